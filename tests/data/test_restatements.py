"""A later file of a table replaces the rows of an earlier one, and each value keeps its file and row."""

import pytest

from tariff.errors import Span
from tests.data.ferries import DAY, opened, refused
from tests.data.test_loose_files import setting, values

REPLACE = "later_files = 'replace'"


def rents(**amounts):
    return "port,trade_date,rent\n" + "".join(f"{port},{DAY},{amount}\n" for port, amount in amounts.items())


FILES = {
    "rents/T+3.csv": rents(A=1, B=2, C=3),
    "rents/T+12.csv": rents(C=30, B=20),
    "rents/T+55.csv": rents(D=400, C=300),
}


def test_files_are_in_the_natural_order_of_their_names(tmp_path):
    bundle = opened(tmp_path, FILES | setting("rents", REPLACE))
    assert values(bundle) == [1, 20, 300, 400]
    assert [bundle.locate("rents", {"port": port}) for port in "ABC"] == [
        Span("rents/T+3.csv", 2),
        Span("rents/T+12.csv", 3),
        Span("rents/T+55.csv", 3),
    ]
    assert bundle.notes == [
        "rents: 3 rows gave way to a later file, as bundle.toml declares. "
        "From first to last, the files are rents/T+3.csv, rents/T+12.csv, rents/T+55.csv."
    ]


def test_a_list_gives_the_order(tmp_path):
    files = {"initial.csv": rents(A=1, B=2), "final.csv": rents(A=10)}
    bundle = opened(tmp_path, files | setting("rents", f"file = ['initial.csv', 'final.csv']\n{REPLACE}"))
    assert values(bundle) == [10, 2]
    assert [file.path for file in bundle.files()] == ["bundle.toml", "final.csv", "initial.csv"]


def test_a_table_without_time_and_one_of_items(tmp_path):
    head, prices = "boat,port,hull,club\n", "boat,interval_start,DATA_ITEM,MW\n"
    files = {
        "boats/1.csv": f"{head}A,North,wood,",
        "boats/2.csv": f"{head}A,North,steel,",
        "trips/1.csv": f"{prices}A,{DAY} 06:00,F,1\nA,{DAY} 06:00,R,2",
        "trips/2.csv": f"{prices}A,{DAY} 06:00,F,10",
    }
    bundle = opened(
        tmp_path,
        files
        | setting("boats", f"{REPLACE}\n[tables.trips]\n{REPLACE}\nitems = {{ fuel = 'F', riders = 'R' }}"),
    )
    assert bundle.read("boats", None)["hull"].values.tolist() == [1]
    assert (values(bundle, "trips", "fuel"), values(bundle, "trips", "riders")) == ([10], [2])


@pytest.mark.parametrize(
    "files",
    [
        FILES,
        {"rents/a.csv": rents(A=1), "rents/b.csv": rents(A=2) + f"A,{DAY},3"} | setting("rents", REPLACE),
    ],
)
def test_rows_still_conflict_without_the_setting_or_within_a_file(tmp_path, files):
    assert refused(tmp_path, files)[0].code == "D013"
