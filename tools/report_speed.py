"""Time the reports of a real `jrtjax serve` on a year of generated days, and the bookings that are made meanwhile.

python tools/report_speed.py [--days 365] [--trips 1000]

Every past day has all its stops reported, and a full log for each run. A caller books for tomorrow, half
a second after each answer.
"""

import argparse
import datetime
import itertools
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from desk_load import Rows, generated, plan_days, running, write_service

from jrtjax.server.days.desk import Desk
from jrtjax.server.drivers.store import RunRecords
from jrtjax.server.reports.day_summary import SUMMARY_KIND, summarise
from jrtjax.server.store.summaries import keep_summaries

CALL_GAP, LEAST_CALLS, MONTH = 0.5, 3, 31


def complete_days(folder: Path, dates: list[str]) -> None:
    """Log every run, and summarise all but the last month. The days are copies of one, so their summaries are too."""
    with closing(Desk(folder)) as desk:
        RunRecords(desk.database, desk.clock)
        readings = [
            (route.vehicle, *reading)
            for route in desk.day(dates[0]).current.workday.schedule.routes
            for reading in (
                ("pull_out", route.shift_start, 1000),
                ("first_pickup", None, 1005),
                ("last_dropoff", None, 1100),
                ("pull_in", route.shift_end, 1105),
            )
        ]
        with desk.database.transaction() as connection:
            rows = [(date, *reading) for date in dates for reading in readings]
            connection.executemany("INSERT INTO readings VALUES (?, ?, ?, ?, ?, 'km', 'driver')", rows)
            drivers = "INSERT INTO assignments SELECT DISTINCT day, run, 'Driver ' || run FROM readings"
            connection.execute(drivers)
        summary, heads = summarise(dates[0], desk.day(dates[0]).current.workday), desk.store.heads(dates[-1], dates[0])
        keep_summaries(desk.database, SUMMARY_KIND, {(date, heads[date].revision): summary for date in dates[MONTH:]})


def prepare(folder: Path, days: int, count: int) -> tuple[datetime.date, list[str], list[Rows]]:
    """Returns today, the past days with the latest first, and the callers' requests."""
    today, (trips, requests) = write_service(folder, count).date(), generated(count)
    plan_days(folder, trips, today, days)
    dates = [str(today - datetime.timedelta(days=back)) for back in range(1, days + 1)]
    complete_days(folder, dates)
    return today, dates, requests


def measure(folder: Path, today: datetime.date, dates: list[str], requests: list[Rows]) -> None:
    year, tomorrow = f"?first={dates[-1]}&last={dates[0]}", f"/days/{today + datetime.timedelta(days=1)}"
    month = f"?first={dates[:MONTH][-1]}&last={dates[0]}"
    reports = {
        "None, for comparison": "/health",
        "A month's figures, with no day summarised yet": f"/reports{month}",
        "The year's figures": f"/reports{year}",
        "The year's workbook": f"/reports/workbook{year}",
        "A month's completed trips": f"/reports/completed-trips{month}",
    }
    calls = itertools.cycle(requests)
    print("| Report | Answered in | Bookings meanwhile | The slowest |\n" + "| --- " * 4 + "|")
    with running(folder) as server, ThreadPoolExecutor(1) as office:
        server.ask("", "POST", f"{tomorrow}/bookings", {"trips": next(calls)})
        for name, path in reports.items():
            report, bookings = office.submit(server.ask, name, "GET", path), server.seconds[f"{name}: bookings"]
            while not report.done() or len(bookings) < LEAST_CALLS:
                server.ask(f"{name}: bookings", "POST", f"{tomorrow}/bookings", {"trips": next(calls)})
                time.sleep(CALL_GAP)
            report.result()
            print(f"| {name} | {server.seconds[name][0]:.1f} s | {len(bookings)} | {max(bookings):.2f} s |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--trips", type=int, default=1000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder), *prepare(Path(folder), options.days, options.trips))


if __name__ == "__main__":
    main()
