"""Builds the kernels in pricing/. Everything else is declared in pyproject.toml."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# No -march=native: a wheel must run on any x86-64 machine.
FLAGS = ["-O3", "-g0", "-std=c++17"]
DIRECTIVES = {"language_level": 3, "boundscheck": False, "wraparound": False, "cdivision": True, "initializedcheck": False}

kernels = [
    Extension(f"pricing.{source.stem}", [source.as_posix()], language="c++", extra_compile_args=FLAGS)
    for source in sorted(Path("pricing").glob("*.pyx"))
]
setup(ext_modules=cythonize(kernels, build_dir="build", compiler_directives=DIRECTIVES))
