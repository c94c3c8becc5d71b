import pickle

from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.learn.training.days import Days
from jrtjax.problem.trips import Trips
from tests.support.builders import service, straight_times, trip


def test_what_is_printed_on_manifests_is_in_no_job_and_changes_no_key():
    printed = (("Name", "Ada Example"),)
    named = Trips((trip("a", 1, 9, printed=printed),), will_call=(trip("b", 9, 1, printed=printed),))
    days = Days({"named": (named, service()), "bare": (Trips((trip("a", 1, 9),)), service())}, straight_times)
    assert b"Ada" not in pickle.dumps(days["named"])
    assert fingerprint(days["named"]) == fingerprint(days["bare"])
