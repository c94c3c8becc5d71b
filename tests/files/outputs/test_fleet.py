from jrtjax.files.outputs.fleet import FleetRow, fleet_table, write_fleet
from tests.files.output_days import columns

# One van is cheapest but leaves a trip out; two cost less than three.
PRICED = [
    FleetRow(1, 9, 9, 1, 5, 900.0, 880.0),
    FleetRow(2, 10, 10, 0, 2, 1000.5, 990.0),
    FleetRow(3, 10, 10, 0, 0, 1100.0),
]


def test_the_cheapest_size_is_chosen_among_those_that_serve_most(tmp_path):
    heading, *rows = fleet_table(PRICED, present=3)
    assert heading.split()[4:7] == ["By", "taxi", "Cost"]
    assert rows[1].split() == ["2", "10", "10", "0", "2", "1,000.50", "990.00", "(cheapest)"]
    write_fleet(tmp_path, PRICED, 2, "Vans")
    assert columns(tmp_path / "fleet.csv", "operating_cost", "cost_lower_bound")[1:] == [
        ("1000.5", "990.0"),
        ("1100.0", ""),
    ]


def test_a_service_with_no_costs_gets_no_columns_for_them():
    assert [line.split() for line in fleet_table([FleetRow(1, 9, 9, 1)], present=2)] == [
        ["Vehicles", "Served", "Bound", "Unserved"],
        ["1", "9", "9", "1"],
    ]
