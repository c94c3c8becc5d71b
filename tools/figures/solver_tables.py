"""The tables on trips served, cost and proven bounds, alone and beside other solvers."""

import csv
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean

from measuring import Bench, Solved, markdown

# The lengths of the best known schedules for two instances of Cordeau and Laporte (2003).
_BEST_KNOWN = {"R1a": 190.02, "R10a": 855.15}
_PEERS = {"vroom": "VROOM", "pyvrp": "PyVRP", "ortools": "OR-Tools"}


def _sum(runs: Sequence[Solved], figure: str) -> int:
    return round(sum(getattr(run, figure) for run in runs))


def _effort(runs: Sequence[Solved]) -> tuple[str, str]:
    return f"{max(run.seconds for run in runs):.1f} s", f"{max(run.megabytes for run in runs):,.0f} MB"


def trips_served(bench: Bench) -> str:
    cases = [("triple", "free", 3), ("triple", "tight", 3), ("triple", "street", 10)]
    cases += [("single", "tight", 3), ("seoul", "seoul", 60), ("manhattan", "manhattan", 120)]
    rows = []
    for days, rules, limit in cases:
        runs = bench.solve_days(bench.days(days), bench.rules(rules), limit)
        trips, served = _sum(runs, "trips"), _sum(runs, "served")
        name = days.title() if days == rules else f"{days.title()}, {rules}"
        rows.append((name, f"{limit} s", trips, served, f"{served / trips:.1%}", _sum(runs, "bound"), *_effort(runs)))
    return markdown("Days, rules | Limit | Trips | Served | Share | Proven bound | Wall time | Memory", rows)


def _proofs(bench: Bench, cases: Sequence[tuple[str, Sequence[Path], Path, int]]) -> str:
    rows = []
    for name, days, rules, limit in cases:
        runs = bench.solve_days(days, rules, limit)
        served, bound = _sum(runs, "served"), _sum(runs, "bound")
        gaps = f"{1 - served / bound:.1%}", f"{max(1 - run.served / run.bound for run in runs):.1%}"
        optimal = sum(run.served == run.bound for run in runs)
        rows.append((name, f"{limit} s", _sum(runs, "trips"), served, bound, *gaps, optimal, _effort(runs)[1]))
    return markdown("Days, rules | Limit | Trips | Served | Bound | Gap | Worst day | Proven optimal | Memory", rows)


def proof(bench: Bench) -> str:
    cases = [("Single, tight", bench.days("single"), bench.rules("tight"), 60)]
    cases += [("Triple, scarce", bench.days("triple"), bench.rules("scarce"), 60)]
    return _proofs(bench, [*cases, ("Seoul, 24 trips a van", bench.days("seoul"), bench.rules("seoul", 24), 120)])


def long_proof(bench: Bench) -> str:
    return _proofs(bench, [("Every other single day, tight", bench.days("single")[::2], bench.rules("tight"), 600)])


def peers(bench: Bench) -> str:
    days, rules, limit = bench.days("triple"), bench.rules("free"), 10
    ours = _sum(bench.solve_days(days, rules, limit), "served")
    theirs = {
        name: sum(int(row["served"]) for row in bench.peer(key, days, rules, limit)) for key, name in _PEERS.items()
    }
    rows = [(name, served, f"{ours / served:.2f} x") for name, served in theirs.items()]
    return markdown("Solver | Served | jrtjax against it", [("jrtjax", ours, ""), *rows])


def search_speed(bench: Bench) -> str:
    days, rules = bench.days("triple")[:3], bench.rules("free", 27)
    peer = sum(int(row["served"]) for row in bench.peer("pyvrp", days, rules, 30))
    ours = {limit: _sum(bench.solve_days(days, rules, limit), "served") for limit in (1, 3, 30)}
    rows = [("jrtjax", f"{limit} s", served, f"{served / peer:.3f} x") for limit, served in ours.items()]
    return markdown("Solver | Limit | Served | Against PyVRP", [*rows, ("PyVRP", "30 s", peer, "")])


def cost(bench: Bench) -> str:
    days, rules = bench.days("triple"), bench.rules("priced")
    peer = round(sum(float(row["cost"]) for row in bench.peer("pyvrp", days, rules, 10)))
    rows: list[tuple[object, ...]] = []
    for limit in 3, 60:
        runs = bench.solve_days(days, rules, limit)
        ours, bound = _sum(runs, "cost"), _sum(runs, "cost_bound")
        rows.append(("jrtjax", f"{limit} s", ours, f"{ours / peer:.2f} x", bound, f"{1 - bound / ours:.1%}"))
    rows.append(("PyVRP", "10 s", peer, "", "", ""))
    return markdown("Solver | Limit | Cost | Against PyVRP | Proven least cost | Gap", rows)


def instances(bench: Bench) -> str:
    def listed(name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((bench.data / name).read_text(encoding="utf-8").splitlines()))

    def with_best_fleet(row: dict[str, str]) -> Path:
        text = (bench.data / "li-lim" / f"{row['instance']}.txt").read_text(encoding="utf-8")
        return bench.file(f"{row['instance']}.txt", f"{row['vehicles']} {text.split(maxsplit=1)[1]}")

    cordeau = bench.data / "cordeau"
    optima = {cordeau / f"{row['instance']}.txt": float(row["optimal_cost"]) for row in listed("cordeau/optima.csv")}
    li_lim = {with_best_fleet(row): float(row["distance"]) for row in listed("li-lim/best_known.csv")}
    sets = [("Cordeau's a and b", "cordeau", 3, {path: best for path, best in optima.items() if path.exists()})]
    sets += [
        (f"Cordeau's {name}", "cordeau", 20, {cordeau / f"{name}.txt": best}) for name, best in _BEST_KNOWN.items()
    ]
    rows = []
    for name, form, limit, references in [*sets, ("Li and Lim's, with the best-known fleet", "li-lim", 3, li_lim)]:
        runs = [bench.solve(path, "--format", form, "--time-limit", limit) for path in references]
        above = [run.cost / best - 1 for run, best in zip(runs, references.values(), strict=True)]
        served = f"{_sum(runs, 'served'):,} of {_sum(runs, 'trips'):,}"
        rows.append((name, len(runs), f"{limit} s", served, f"{fmean(above):z.2%}", f"{max(above):z.2%}"))
    return markdown("Set | Instances | Limit | Served | Mean distance above the reference | Worst", rows)


def network_gains(bench: Bench) -> str:
    rows = []
    for name, days, rules, limit in ("Triple, scarce", "triple", "scarce", 5), ("Seoul", "seoul", "seoul", 20):
        cases = (limit,), (limit, "--tau", 100), (3 * limit, "--tau", 100)
        served = [_sum(bench.solve_days(bench.days(days), bench.rules(rules), *case), "served") for case in cases]
        rows.append((name, f"{limit} s", *served))
    return markdown("Days | Limit | With the network | `--tau 100` | `--tau 100`, three times as long", rows)


def vroom_json(bench: Bench) -> str:
    flags = "--service", bench.rules("free"), "--out", bench.out / "vroom"
    return bench.table_of("vroom_json.py", *bench.days("single")[-3:], *bench.days("triple")[:3], *flags)


def delays(bench: Bench) -> str:
    remedies = "--remedies", "20:0", "5:10"
    return bench.table_of("delays.py", *bench.days("triple"), "--service", bench.rules("delays"), *remedies)


def calibration(bench: Bench) -> str:
    given = bench.data / "manhattan" / "rides.csv", "--service", bench.rules("manhattan")
    lines = bench.run("jrtjax", "calibrate", *given, keeping="service.toml")["printed"].splitlines()
    rows = [words for words in map(str.split, lines) if words[:1] in (["Present"], ["Proposed"])]
    return markdown("Settings | Mean error, minutes | Median error | Bias", rows)


TABLES: dict[str, Callable[[Bench], str]] = {
    "trips-served": trips_served,
    "search-speed": search_speed,
    "proof": proof,
    "cost": cost,
    "vroom-json": vroom_json,
    "calibration": calibration,
    "delays": delays,
    "small-days": lambda bench: bench.table_of("small_days.py"),
    "peers": peers,
    "instances": instances,
    "network-gains": network_gains,
    "long-proof": long_proof,
}
