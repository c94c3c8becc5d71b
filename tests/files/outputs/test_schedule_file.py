import json
import random
from pathlib import Path

import pytest

from jrtjax.files import json_fields
from jrtjax.files.outputs.schedule_file import read_schedule, schedule_json
from jrtjax.problem.errors import InputError
from jrtjax.problem.schedule import Break, Offer, Route, RuleException, Schedule, Stop, Transfer, Unserved
from jrtjax.problem.trips import Place

FIXTURE = Path(__file__).parents[2] / "fixtures" / "schedule-v1.json"
OFFER = Offer((("Zoë", -600),), (("van-1", Stop("Zoë", "pickup", 32400)), ("van-1", Stop("Zoë", "dropoff", 33600))))
STOPS = (Stop("007", "pickup", 28135), Stop("007", "dropoff", 29019))
SCHEDULE = Schedule(
    routes=(Route(27000, 90070, STOPS, "van-1", "van", Break(39600, 41400)),),
    unserved=(Unserved("Zoë", "No room was found.", "no_room", (OFFER,)),),
    served=1,
    upper_bound=2,
    cost=12.5,
    time_scale=1000,
    out_of_service=(("van-2", "van"),),
)


def saved(folder, content):
    path = folder / "schedule.json"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def test_version_one_is_read_and_written_as_the_fixture():
    assert read_schedule(FIXTURE) == SCHEDULE
    assert schedule_json(SCHEDULE) == FIXTURE.read_text(encoding="utf-8")


LIVE = Schedule(
    routes=(Route(27000, 55800, STOPS, "3", "van", Break(27300, 27900, at_next_stop=True), van="2"),),
    unserved=(),
    served=1,
    upper_bound=1,
    transfers=(Transfer("007", "1", Place(35.05, -85.3, "Clinic"), 27600),),
    exceptions=(RuleException("window", 12, trip_id="007"), RuleException("fleet", vehicle="3")),
    expected_on_time=0.981,
    revision=17,
)


def test_vans_exceptions_and_transfers_are_read_and_written_as_their_fixture():
    fixture = FIXTURE.with_name("schedule-v1-live.json")
    assert read_schedule(fixture) == LIVE
    assert schedule_json(LIVE) == fixture.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"rule": "window", "minutes": 3}, 'exception 1: it needs a "trip_id" or a "vehicle"'),
        ({"trip_id": "a", "minutes": 3}, 'exception 1: "rule" is missing'),
        ({"trip_id": "a", "rule": "window", "minutes": -1}, '"minutes" must be 0 or more'),
        ({"trip_id": "a", "rule": "window", "minute": 3}, 'did you mean "minutes"'),
    ],
)
def test_a_bad_exception_is_named(tmp_path, entry, words):
    with pytest.raises(InputError, match=words):
        read_schedule(saved(tmp_path, json.dumps({"routes": [], "exceptions": [entry]})))


def test_money_taxis_calls_and_later_breaks_are_read_and_written_as_their_fixture():
    fixture = FIXTURE.with_name("schedule-v1-priced.json")
    route = Route(27000, 55800, STOPS, "101", "101", Break(32400, 33000), (Break(41400, 43200), Break(48600, 49200)))
    schedule = Schedule((route,), (), 2, 2, None, None, (), ("Zoë",), 412.55, 398.1, ("w1",), (("007", 27900),))
    assert read_schedule(fixture) == schedule
    assert schedule_json(schedule) == fixture.read_text(encoding="utf-8")


def test_trips_in_taxis_are_counted_and_must_be_named(tmp_path):
    assert read_schedule(saved(tmp_path, '{"routes": [], "overflow": ["a", 17]}')).served == 2
    with pytest.raises(InputError, match='"overflow" must be text, not an object'):
        read_schedule(saved(tmp_path, '{"routes": [], "overflow": [{"trip_id": "a"}]}'))


def test_an_empty_schedule_has_only_the_basic_keys():
    expected = {"format_version": 1, "served": 0, "upper_bound": 0, "routes": [], "unserved": []}
    assert json.loads(schedule_json(Schedule((), (), 0, 0))) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_is_found_in_its_folder(tmp_path, encoding):
    saved(tmp_path, FIXTURE.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert read_schedule(tmp_path) == SCHEDULE


def test_a_hand_made_file_needs_only_routes(tmp_path):
    stops = [{"trip_id": 17, "kind": "Pick-up", "time": "7:45"}, {"trip_id": "17", "kind": "drop off", "time": "8:00"}]
    text = json.dumps({"routes": [{"shift_start": "7:30", "shift_end": "9:00", "stops": stops, "driver": "early"}]})
    route = Route(27000, 32400, (Stop("17", "pickup", 27900), Stop("17", "dropoff", 28800)))
    assert read_schedule(saved(tmp_path, text)) == Schedule((route,), (), served=1, upper_bound=1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format_version": 1', '"format_version": 2', "format_version 2 is newer"),
        ('"served": 1,', '"served": 1', "line 4, column 3: not valid JSON"),
        ('"served": 1', '"served": 1.5', '"served" must be a whole number, not 1.5'),
        ('"served": 1', '"served": true', '"served" must be a number, not true'),
        ('"cost": 12.5', '"cost": NaN', '"cost" must be a number'),
        ('"cost": 12.5', '"served": 1', '"served" is given twice'),
        ('"08:03:39"', '"8.03"', 'route 1, stop 2: "time" must be a time'),
        ('"08:03:39"', '"999999:00"', 'route 1, stop 2: "time" must be a time'),
        ('"shift_end": "25:01:10",', "", 'route 1: "shift_end" is missing'),
        ('"break"', '"breaks"', 'did you mean "break"'),
        ('"kind": "pickup", "time": "07', '"kind": "break", "time": "07', "a break goes under"),
        ('"trip_id": "007"', '"trip_id": "\\ud800"', '"trip_id" must be text'),
    ],
)
def test_a_slip_of_the_hand_is_named_with_its_place(tmp_path, old, new, message):
    path = saved(tmp_path, FIXTURE.read_text(encoding="utf-8").replace(old, new))
    with pytest.raises(InputError, match=message) as caught:
        read_schedule(path)
    assert str(path) in str(caught.value)


@pytest.mark.parametrize("content", [b"", b"[]", b"{}", b"\xff\xfe\xfd", b"[" * 100_000, b"9" * 5000])
def test_what_is_no_schedule_is_refused(tmp_path, content):
    with pytest.raises(InputError, match=r"schedule\.json"):
        read_schedule(saved(tmp_path, content))


def test_missing_and_oversized_files_are_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="cannot read"):
        read_schedule(tmp_path / "absent.json")
    monkeypatch.setattr(json_fields, "MAX_SCHEDULE_BYTES", 100)
    with pytest.raises(InputError, match="too large"):
        read_schedule(FIXTURE)


def test_damaged_bytes_give_a_schedule_that_can_be_written_or_our_own_error(tmp_path):
    chance, original, refused = random.Random(0), FIXTURE.read_bytes(), 0
    pieces = [b"null", b"[]", b"{}", b"-1", b"1e999", b'""', b"true", b"\xe9", b"7", b""]
    for _ in range(400):
        at = chance.randrange(len(original))
        content = original[:at] + chance.choice(pieces) + original[at + chance.randrange(12) :]
        try:
            schedule_json(read_schedule(saved(tmp_path, content))).encode()
        except InputError:
            refused += 1
    assert 0 < refused < 400
