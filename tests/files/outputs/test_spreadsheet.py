import csv
import io

import pytest

from jrtjax.files.outputs.spreadsheet import Clock, csv_bytes

FORMULAS = ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "\uff1d1"]
NUMBERS = ["007", "1234567890123456", "1E5", "1.10", "1,5", "$3.50", "5%", "(5)", "1 1/2", "TRUE", "#N/A"]
DATES = ["3-4", "MAR1", "2026-03-04", "1-2-3", "3/4/26", "4.3.2026", "4-Mar-26", "March 4, 2026", "2026-03-04T07:05"]
TIMES = ["7:05", "25:10:00", "7:05 pm", "7 AM", "3/4/26 7:05"]


def cell_of(text):
    [_, [cell]] = csv.reader(io.StringIO(csv_bytes(["id"], [[text]]).decode("utf-8-sig"), newline=""))
    return cell


@pytest.mark.parametrize("text", [*FORMULAS, *NUMBERS, *DATES, *TIMES])
def test_what_a_spreadsheet_would_run_or_alter_is_marked_as_text(text):
    assert cell_of(text).startswith("'")
    assert cell_of(text).replace("'", "") == text


@pytest.mark.parametrize("text", ["t17", "QQ42A", "423-555-0100", "12 May Street", "May", "7A", "9001-return"])
def test_ordinary_text_is_not_marked(text):
    assert cell_of(text) == text


def test_other_cells_are_left_alone_and_excel_is_told_the_encoding():
    row = ["17515", "120-17", Clock("25:10:00"), 'é,"\n', -85.5, None, "a;=1"]
    assert csv_bytes(["x"], [row]) == '\ufeffx\r\n17515,120-17,25:10:00,"é,""\n",-85.5,,a;\'=1\r\n'.encode()
