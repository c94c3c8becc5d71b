import errno
import subprocess
import sys
import warnings

import pytest

from jrtjax.cli.commands import solve
from jrtjax.cli.main import COMMANDS, main
from jrtjax.problem.errors import InputError, OutsideServiceError


def test_help_lists_every_command_and_no_command_is_bad_usage(capsys):
    assert main(["--help"]) == 0
    assert set(COMMANDS) <= set(capsys.readouterr().out.split())
    assert main([]) == main(["slove"]) == 2


def test_no_help_loads_a_heavy_library():
    script = (
        "import sys; from jrtjax.cli.main import COMMANDS, main\n"
        "assert not any(main([name, '--help']) for name in COMMANDS)\n"
        "sys.exit(sorted({'jax', 'matplotlib', 'sklearn', 'plotly', 'optuna', 'dask'} & set(sys.modules)) or 0)"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (InputError("row 3 is wrong"), 2, "jrtjax: error: row 3 is wrong\n"),
        (OutsideServiceError("the server is down"), 3, "jrtjax: error: the server is down\n"),
        (OSError(errno.EIO, "Input/output error", "day.csv"), 2, "day.csv: Input/output error"),
        (MemoryError(), 2, "out of memory"),
        (KeyboardInterrupt(), 130, "interrupted"),
        (ZeroDivisionError("oops"), 70, "This is a fault in jrtjax"),
    ],
)
def test_each_kind_of_error_has_its_status_and_no_traceback(monkeypatch, capsys, error, status, message):
    def fail(_):
        raise error

    monkeypatch.setattr(solve, "run", fail)
    assert main(["solve"]) == status
    printed = capsys.readouterr()
    assert message in printed.err
    assert "Traceback" not in printed.err
    assert not printed.out


def test_a_warning_is_one_plain_line(monkeypatch, capsys):
    monkeypatch.setattr(solve, "run", lambda _: warnings.warn("far from a road", stacklevel=1) or 0)
    assert main(["solve"]) == 0
    assert capsys.readouterr().err == "warning: far from a road\n"
