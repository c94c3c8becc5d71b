# Each target does its own set-up, in .venv. It needs Python 3.11 or later and a C++ compiler.
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
INSTALL := "$(BIN)/python" -m pip install --quiet $(PIP_FLAGS)
KERNELS := $(wildcard pricing/*/*.pyx pricing/*/*.pxd)

.PHONY: demo test lint sanitize clean

demo: $(VENV)/.core
	"$(BIN)/jrtjax" solve --time-limit 10 --out out

test: $(VENV)/.test
	"$(BIN)/python" -m pytest -q --numprocesses auto --maxprocesses 4 --dist worksteal $(PYTEST_FLAGS)

# cython-lint looks for pycodestyle on the path.
lint: $(VENV)/.test
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	PATH="$(BIN):$$PATH" cython-lint $(KERNELS)
	"$(BIN)/lint-imports"
	"$(BIN)/mypy"

# The kernels' tests under the address and undefined-behaviour sanitizers, in a copy so that this build stays fast.
# Leak detection is off because the interpreter frees little at exit.
sanitize: $(VENV)/.test
	mkdir -p build/sanitize
	tar -c --exclude '*.so' --exclude __pycache__ jrtjax pricing configs tests setup.py pyproject.toml README.md LICENSE \
		| tar -x -C build/sanitize
	cd build/sanitize && JRTJAX_SANITIZE=1 "$(BIN)/python" setup.py --quiet build_ext --inplace
	cd build/sanitize && PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		"$(BIN)/python" -m pytest -q --capture sys tests/pricing tests/solver tests/operations

clean:
	rm -rf build dist *.egg-info pricing/*/*.so $(VENV)/.core $(VENV)/.test

$(VENV)/.tools:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "jrtjax needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) "pip>=25" "setuptools>=77" "cython>=3.3,<4"
	touch $@

# Built with the tools above, not in a fresh environment, so that only changed kernels are compiled again.
$(VENV)/.core: $(VENV)/.tools pyproject.toml setup.py $(KERNELS)
	@echo "Installing and compiling: a few minutes, the first time."
	$(INSTALL) --no-build-isolation --editable .
	touch $@

$(VENV)/.test: $(VENV)/.tools pyproject.toml setup.py $(KERNELS)
	@echo "Installing and compiling: a few minutes, the first time."
	$(INSTALL) --no-build-isolation --editable ".[test,lint]"
	touch $@ $(VENV)/.core
