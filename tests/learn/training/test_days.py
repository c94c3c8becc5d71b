import pickle

from jrtjax.api.inputs import travel_times
from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.learn.training.days import Days
from jrtjax.problem import limits
from jrtjax.problem.trips import Trips
from tests.support.builders import service, straight_times, trip


def test_what_is_printed_on_manifests_is_in_no_job_and_changes_no_key():
    printed = (("Name", "Ada Example"),)
    named = Trips((trip("a", 1, 9, printed=printed),), will_call=(trip("b", 9, 1, printed=printed),))
    days = Days({"named": (named, service()), "bare": (Trips((trip("a", 1, 9),)), service())}, straight_times)
    assert b"Ada" not in pickle.dumps(days["named"])
    assert fingerprint(days["named"]) == fingerprint(days["bare"])


def test_a_day_has_one_key_whether_or_not_its_matrix_is_kept(monkeypatch):
    days = Days({"day": (Trips((trip("a", 1, 9), trip("b", 4, 2))), service())}, travel_times)
    kept = days["day"]
    monkeypatch.setattr(limits, "MATRIX_PLACES", 0)
    assert type(days["day"].travel) is not type(kept.travel)
    assert fingerprint(days["day"]) == fingerprint(kept)
