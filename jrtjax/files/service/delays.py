"""The service file's [delays]."""

from jrtjax.files.keys import Keys, given
from jrtjax.problem.delays import MAX_SPREAD, Delays


def read_delays(document: Keys) -> Delays | None:
    keys = document.section("delays")
    terms = given(
        drive=keys.number("drive", 0, MAX_SPREAD),
        dwell=keys.number("dwell", 0, MAX_SPREAD),
        on_time=keys.number("on_time", 0.5, 0.9999),
    )
    return Delays(**terms) if "delays" in document else None
