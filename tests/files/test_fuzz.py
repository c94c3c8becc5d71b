"""Any bytes give a result or our own error. Set JRTJAX_FUZZ_ROUNDS for a longer run."""

import io
import os
import random
import re
import zipfile

import pytest

from jrtjax.api.inputs import read_days, read_instance, read_service, read_trips, travel_times
from jrtjax.files.bookings.proposal import propose
from jrtjax.files.config import read_config, section
from jrtjax.files.keys import read_toml
from jrtjax.files.matrix_file import read_matrix
from jrtjax.files.service.draft import service_draft
from jrtjax.problem.errors import InputError
from jrtjax.problem.trips import Place
from tests.files.bookings.test_forms import workbook
from tests.files.bookings.test_times import dated
from tests.files.input_files import CLEAN, as_csv, records, saved, service_with
from tests.files.service.test_reader import FIXTURE
from tests.files.test_config import Example
from tests.files.test_instances import CORDEAU, LI_LIM
from tests.files.test_matrix_file import LISTED, LOCATED, SQUARE

ROUNDS = int(os.environ.get("JRTJAX_FUZZ_ROUNDS", "150"))
AWKWARD = [
    *(
        '"',
        "'",
        ",",
        ";",
        "\n",
        "\r",
        "\0",
        "\\",
        "[",
        "]]",
        "{}",
        "[]",
        "=",
        "-",
        ".",
        " ",
        "",
        "\ufeff",
        "²",
        "٣",
        "İ",
    ),
    *("0", "-1", "1e99", "1e999", "1e-99", "nan", "inf", "true", "9" * 30, "9" * 5000, "0x" + "f" * 900, "[" * 900),
    *(
        "99999:00",
        "0001-01-01 0:00",
        "9998-12-31T23:59-19:00",
        "1899-01-01 1:00",
        "31/02/26",
        "7 Mar 26",
        "45000.123456",
    ),
]


def mutated(content, draw):
    """Mostly whole words replaced, since that gets past the first checks; sometimes raw damage."""
    pieces = re.split(rb'([,;\n =<>"])', content)
    for _ in range(draw.choice([1, 1, 2, 5])):
        at = draw.randrange(len(pieces))
        choices = draw.choice(AWKWARD).encode(), draw.choice(pieces), pieces[at] * 2, draw.randbytes(3)
        pieces[at] = draw.choices(choices, [6, 3, 1, 1])[0]
    joined = b"".join(pieces)
    return draw.choices([joined, joined[: draw.randint(0, len(joined))], draw.randbytes(40)], [20, 2, 1])[0]


def survives(read, folder, samples, mutate=mutated, rounds=ROUNDS):
    draw, refused = random.Random(0), 0
    for _ in range(rounds):
        sample = draw.choice(samples)
        try:
            read(saved(folder, mutate(sample.encode() if isinstance(sample, str) else sample, draw), "fuzzed"))
        except InputError:
            refused += 1
    assert 0 < refused < rounds, "the damage must be neither always harmless nor always fatal"


BOOKINGS = [
    CLEAN,
    as_csv(records(date=["3/4/26", "3/4/26", "4 Mar 2026"], notes="abc", must_serve="yny", boarding_minutes="123")),
    as_csv(dated("%Y-%m-%dT%H:%M:%S+01:00")),
    as_csv(dated("%d/%m/%Y %I:%M %p")),
    as_csv(
        records(pickup_earliest=[""] * 3, pickup_latest=[""] * 3, pickup_time=["705", "", "1200"], mobility=["WC"] * 3)
    ),
]


@pytest.mark.parametrize("keys", ["", 'bare_times = "hhmm"\ntime_zone = "Asia/Tokyo"', 'bare_times = "excel"'])
def test_bookings(tmp_path, keys):
    service = service_with(tmp_path, f"[windows]\n[bookings]\n{keys}")

    def read(path):
        read_days(path, service, skip_bad_rows=True)
        read_trips(path, service if keys else None, date="2026-03-04" if "excel" in keys else None)

    survives(read, tmp_path, BOOKINGS)


def test_init_always_writes_toml(tmp_path):
    def read(path):
        draft = saved(tmp_path, service_draft(propose(path)), "draft.toml")
        try:
            read_toml(draft, 1)
        except InputError as error:
            pytest.fail(str(error))

    survives(read, tmp_path, BOOKINGS)


def test_workbooks(tmp_path):
    def inside(content, draw):
        packed, source = io.BytesIO(), zipfile.ZipFile(io.BytesIO(content))
        victim = draw.choice(["xl/worksheets/sheet2.xml"] * 8 + source.namelist())
        with zipfile.ZipFile(packed, "w") as archive:
            for name in source.namelist():
                archive.writestr(name, mutated(source.read(name), draw) if name == victim else source.read(name))
        return packed.getvalue() if draw.random() < 0.8 else mutated(content, draw)

    workbook().save(tmp_path / "day.xlsx")
    survives(read_trips, tmp_path, [(tmp_path / "day.xlsx").read_bytes()], inside, ROUNDS // 3)


def test_service_files(tmp_path):
    survives(read_service, tmp_path, [FIXTURE.read_text()])


def test_configs(tmp_path):
    sample = '[tune]\nrounds = 2\nrate = 0.1\nkind = "b"\nsteps = [1, "all"]\ncap = 3\n'
    survives(lambda path: section(Example, read_config(path), "tune"), tmp_path, [sample])


def test_matrices(tmp_path):
    survives(lambda path: read_matrix(str(path), [Place(35, -85.25, "garage")]), tmp_path, [SQUARE, LISTED, LOCATED])


@pytest.mark.parametrize(("sample", "format"), [(CORDEAU, "cordeau"), (LI_LIM, "li-lim")], ids=["cordeau", "li-lim"])
def test_instances(tmp_path, sample, format):
    survives(lambda path: travel_times(*read_instance(path, format)), tmp_path, [sample])
