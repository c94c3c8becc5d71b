"""A test that needs something which is not installed is skipped, with how to get it. In CI it fails."""

import os
from importlib.util import find_spec

import pytest

JAX = "JAX comes with jrtjax wherever jaxlib has a wheel: see docs/install.md"
EXTRA = 'pip install --editable ".[test]"'
REMEDIES = {
    **dict.fromkeys(["jax", "flax", "jraph", "optax", "orbax"], JAX),
    **dict.fromkeys(["distributed", "optuna", "osmium", "routingkit_cch", "fastapi", "uvicorn"], EXTRA),
    **dict.fromkeys(["httpx", "pandas", "playwright", "polars", "xlwt"], EXTRA),
    **dict.fromkeys(["argon2", "axe_playwright_python", "dateutil", "hypothesis", "shapely", "vroom"], EXTRA),
}


def reason(module):
    return f"{module} is not installed; {REMEDIES[module]}"


def missing_module(error):
    """The optional module whose absence led to this error, if any."""
    if error is None or os.environ.get("CI"):
        return None
    if isinstance(error, ModuleNotFoundError) and (module := (error.name or "").partition(".")[0]) in REMEDIES:
        return module
    return missing_module(error.__cause__)


class Module(pytest.Module):
    def collect(self):
        try:
            return super().collect()
        except Exception as error:
            if module := missing_module(error):
                pytest.skip(f"{self.nodeid}: {reason(module)}", allow_module_level=True)
            raise


def pytest_pycollect_makemodule(module_path, parent):
    return Module.from_parent(parent, path=module_path)


def pytest_collection_modifyitems(items):
    """`needs` is for a test that cannot see the error, because a command or another process meets it."""
    for item in items:
        for module in (module for mark in item.iter_markers("needs") for module in mark.args):
            item.add_marker(
                pytest.mark.skipif(not find_spec(module) and not os.environ.get("CI"), reason=reason(module))
            )


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.failed and call.excinfo and (module := missing_module(call.excinfo.value)):
        report.outcome, report.longrepr = "skipped", (str(item.path), item.location[1] + 1, reason(module))
    return report
