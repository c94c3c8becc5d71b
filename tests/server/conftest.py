import pytest

from jrtjax.server.days import turns


@pytest.fixture(autouse=True)
def brief_searches(monkeypatch):
    """A search for room that is not there takes all the time that it is given."""
    monkeypatch.setattr(turns, "ANSWER_SECONDS", 0.1)
