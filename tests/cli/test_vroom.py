"""`solve --format vroom`, judged by VROOM itself and by problems worked by hand."""

import json
import math
import random
from pathlib import Path

import pytest

from jrtjax.cli.main import main

QUICK = ["--work", "0.05", "--scorer", "nearest"]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(problem):
    Path("problem.json").write_text(json.dumps(problem))
    return main(["solve", "problem.json", "--format", "vroom", *QUICK])


def solved(problem):
    assert run(problem) == 0
    return json.loads(Path("out/solution.json").read_text())


def on_a_line(vehicles, shipments):
    """Place i is 100 seconds from place i + 1."""
    matrix = [[100 * abs(a - b) for b in range(6)] for a in range(6)]
    fleet = [{"id": n, "start_index": 0, "end_index": 0, **own} for n, own in enumerate(vehicles, 1)]
    return {"vehicles": fleet, "shipments": shipments, "matrices": {"car": {"durations": matrix}}}


def shipment(number, origin, destination, at=None, **keys):
    window = {} if at is None else {"time_windows": [[at, at]]}
    pickup = {"id": number, "location_index": origin, **window}
    return {"pickup": pickup, "delivery": {"id": number, "location_index": destination}, **keys}


def picked_up(solution):
    return {step["id"] for route in solution["routes"] for step in route["steps"] if step["type"] == "pickup"}


def random_problem(seed):
    draw = random.Random(seed)
    origin, size = draw.choice([0, 1_800_000_000]), 9
    points = [(draw.uniform(0, 900), draw.uniform(0, 900)) for _ in range(size)]
    durations = [[round(math.dist(a, b) * draw.uniform(1, 1.3)) for b in points] for a in points]

    def window(width):
        start = origin + draw.randrange(1000, 6000)
        return [start, start + width]

    def step(number):
        own = {"id": number, "location_index": draw.randrange(size), "service": 60, "setup": draw.choice([0, 0, 30])}
        return own | ({"time_windows": [window(1500)]} if draw.random() < 0.5 else {})

    def vehicle(number):
        ends = draw.choice([["start_index"], ["end_index"], *2 * [["start_index", "end_index"]]])
        own = {
            "id": number,
            "capacity": [draw.randint(2, 4), 10, 99],
            "skills": draw.sample([1, 2], draw.randint(1, 2)),
        }
        own |= {name: draw.randrange(size) for name in ends} | {"costs": {"fixed": draw.choice([0, 500])}}
        own |= {"time_window": [origin, origin + 9000]} if draw.random() < 0.7 else {}
        rests = [{"id": n, "service": 300, "time_windows": [[origin + at, origin + at + 900]]} for n, at in breaks]
        return own | {"breaks": rests[: draw.randint(0, 2)]}

    breaks = [(1, 3000), (2, 7000)] if seed % 2 else []
    shipments = [
        {
            "pickup": step(2 * n),
            "delivery": step(2 * n + 1),
            "amount": [draw.randint(1, 3), draw.choice([0, 5]), 1],
            "skills": draw.sample([1, 2], draw.randint(0, 1)),
            "priority": draw.choice([0, 0, 10, 100]),
        }
        for n in range(8)
    ]
    matrices = {"car": {"durations": durations, "distances": [[11 * cell for cell in row] for row in durations]}}
    return {"vehicles": [vehicle(1), vehicle(2)], "shipments": shipments, "matrices": matrices}


@pytest.mark.parametrize("seed", range(12))
def test_vroom_finds_no_violation_and_no_better_solution(seed):
    import vroom

    problem = random_problem(seed)
    ours = solved(problem)
    theirs = vroom.Input.from_json("problem.json").solve(exploration_level=5, nb_threads=1).to_dict()["summary"]
    for route in ours["routes"]:
        steps = list(map(planned, route["steps"]))
        next(own for own in problem["vehicles"] if own["id"] == route["vehicle"])["steps"] = steps
    Path("plan.json").write_text(json.dumps(problem))
    judged = vroom.Input.from_json("plan.json").check().to_dict()["summary"]
    assert judged["violations"] == []
    for key in "cost", "routes", "unassigned", "duration", "setup", "service", "priority", "pickup":
        assert ours["summary"][key] == judged[key], key
    # VROOM may take a break with a load aboard, and jrtjax does not.
    if not any(own["breaks"] for own in problem["vehicles"]):
        assert (judged["priority"], -judged["unassigned"]) >= (theirs["priority"], -theirs["unassigned"])


def planned(step):
    """For VROOM's plan mode, which holds each pickup and delivery to its time and lists the rules that this breaks."""
    fixed = {"service_at": step["arrival"] + step["waiting_time"]} if "job" in step else {}
    return {key: step[key] for key in ("type", "id") if key in step} | fixed


def test_a_route_is_written_as_vroom_writes_it():
    rest = {"id": 7, "service": 50, "time_windows": [[1450, 1500]], "description": "tea"}
    problem = on_a_line([{"capacity": [4], "breaks": [rest], "costs": {"fixed": 9, "per_hour": 7200}}], [])
    problem["shipments"] = [shipment(1, 1, 3, at=1000, amount=[2]), shipment(2, 1, 2, amount=[5])]
    solution = solved(problem)
    (route,) = solution["routes"]
    steps = [(s["type"], s["arrival"], s["waiting_time"], s["duration"], s["load"]) for s in route["steps"]]
    assert steps == [
        ("start", 900, 0, 0, [0]),
        ("pickup", 1000, 0, 100, [2]),
        ("delivery", 1200, 0, 300, [0]),
        ("break", 1450, 0, 550, [0]),
        ("end", 1550, 0, 600, [0]),
    ]
    assert (route["cost"], route["steps"][3]["description"]) == (9 + 1200, "tea")
    assert [(task["type"], task["id"]) for task in solution["unassigned"]] == [("pickup", 2), ("delivery", 2)]


@pytest.mark.parametrize(("priority", "expected"), [(4, {2, 3}), (6, {2, 3}), (7, {1})])
def test_the_sum_of_priorities_decides_and_then_the_number_served(priority, expected):
    rivals = [shipment(2, 1, 1, at=1000, priority=3), shipment(3, 1, 1, at=1000, priority=3)]
    assert picked_up(solved(on_a_line([{}], [shipment(1, 5, 5, at=1000, priority=priority), *rivals]))) == expected


def test_the_cheaper_vehicle_is_used_at_its_own_speed():
    fleet = [{"costs": {"fixed": 500}, "speed_factor": 0.5}, {"costs": {"per_hour": 3960}, "speed_factor": 0.5}]
    (route,) = solved(on_a_line(fleet, [shipment(1, 1, 2)]))["routes"]
    assert (route["vehicle"], route["duration"], route["cost"]) == (2, 800, 880)


def test_a_problem_with_no_shipments_has_an_empty_solution():
    assert solved(on_a_line([{}], []))["routes"] == []


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (["jobs"], [{"id": 1, "location_index": 1}], "jobs is not supported"),
        (["vehicles", 0, "max_tasks"], 0, "vehicles[0].max_tasks is not supported"),
        (["vehicles", 0, "costs"], {"per_km": 5}, "vehicles[0].costs.per_km is not supported"),
        (["vehicles", 0, "speed_factor"], 2, "speed_factor differs"),
        (["vehicles", 0, "profile"], "bike", "matrices.bike.durations is missing"),
        (["vehicles", 0, "skils"], [1], "did you mean 'vehicles[0].skills'"),
        (["vehicles", 1, "id"], 1, "vehicle id 1 is used 2 times"),
        (["vehicles", 0, "breaks"], [{"id": 1, "time_windows": [[9, 9]], "service": 2**31}], "breaks of vehicle 1"),
        (["shipments", 0, "amount"], [1], "shipments[0].amount has 1 entries"),
        (["shipments", 0, "pickup", "time_windows"], [[0, 5], [8, 9]], "shipments[0].pickup.time_windows has 2"),
        (["shipments", 0, "pickup", "time_windows"], [[9, 5]], "with the start first"),
        (["shipments", 0, "delivery", "location_index"], 6, "location_index is 6"),
        (["shipments", 0, "delivery"], "home", "shipments[0].delivery must be an object"),
        (["matrices", "car", "costs"], [[1]], "matrices.car.costs is not supported"),
        (["matrices", "car", "durations", 2, 1], 1.5, "durations[2] must hold only whole numbers"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(path, value, words, capsys):
    problem = parent = on_a_line([{}, {}], [shipment(1, 1, 2)])
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    assert run(problem) == 2
    message = capsys.readouterr().err
    assert "problem.json" in message
    assert words in message
    assert not Path("out").exists()
