"""Builds the kernels in pricing/ and gathers the packages. Everything else is declared in pyproject.toml."""

import os
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import PlatformError

# No -march=native: a wheel must run on any x86-64 machine. No fused multiply-add: a run repeats on any other.
OPTIMISED = ["-O3", "-g0", "-ffp-contract=off"]
SANITIZED = ["-O1", "-g", "-fno-wrapv", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
FLAGS = SANITIZED if os.environ.get("JRTJAX_SANITIZE") else OPTIMISED
MSVC_FLAGS = ["/std:c++17", "/O2", "/fp:precise", "/bigobj"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
}
NO_COMPILER = """
jrtjax needs a C++ compiler and Python's headers to build, and {}. Install them:
  Debian, Ubuntu:  apt install g++ python3-dev
  Fedora:          dnf install gcc-c++ python3-devel
  macOS:           xcode-select --install
  Windows:         Microsoft's "Build Tools for Visual Studio", with "Desktop development with C++"
Or install a ready-made wheel, which needs neither: see docs/install.md.
"""


class BuildKernels(build_ext):
    """Translates and compiles on every core, and only when a build is asked for."""

    def run(self) -> None:
        if self.editable_mode:
            # Where a wheel is built, in place of a temporary folder: the next build compiles only what has changed.
            self.build_lib = f"build/lib.{self.plat_name}-{sys.implementation.cache_tag}"
        super().run()

    def build_extensions(self) -> None:
        self.require_compiler()
        self.parallel = min(8, os.cpu_count() or 1)
        translated = cythonize(
            self.extensions, build_dir="build", nthreads=self.parallel, compiler_directives=DIRECTIVES
        )
        for extension, translation in zip(self.extensions, translated, strict=True):
            extension.sources = translation.sources
            if self.compiler.compiler_type == "msvc":
                extension.extra_compile_args, extension.extra_link_args = MSVC_FLAGS, []
        super().build_extensions()

    def require_compiler(self) -> None:
        if self.compiler.compiler_type == "msvc":
            try:
                self.compiler.initialize()
            except PlatformError as error:
                raise SystemExit(NO_COMPILER.format("Microsoft's compiler was not found")) from error
        else:
            for role in "compiler_so_cxx", "linker_so_cxx":
                program = getattr(self.compiler, role, ["g++"])[0]
                if not shutil.which(program):
                    raise SystemExit(NO_COMPILER.format(f"`{program}` was not found"))
        if not Path(sysconfig.get_paths()["include"], "Python.h").exists():
            raise SystemExit(NO_COMPILER.format("Python.h was not found"))


def kernel(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        language="c++",
        extra_compile_args=["-std=c++17", *FLAGS],
        extra_link_args=FLAGS,
    )


if __name__ == "__main__":
    setup(
        packages=[*find_namespace_packages(include=["jrtjax*", "pricing*"]), "jrtjax.configs"],
        package_dir={"jrtjax.configs": "configs"},
        ext_modules=[kernel(source) for source in sorted(Path("pricing").rglob("*.pyx"))],
        exclude_package_data={"": ["*.pyx", "*.pxd"]},
        cmdclass={"build_ext": BuildKernels},
    )
