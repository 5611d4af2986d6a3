"""A folder is surveyed without being read, and a choice is written to its bundle.toml."""

import pytest

from tariff.api.data_setup import choose
from tariff.data.bundle import open_bundle
from tariff.data.survey import survey
from tariff.errors import Choice, TariffError
from tests.data.ferries import BOATS, SCHEMA, assert_fuel, first_hour, trips, write
from tests.data.saving import workbook, zipped

HOUR = trips(ticks=slice(12))


def test_each_file_and_sheet_is_shown_with_its_table_or_those_it_could_be(tmp_path):
    files = {
        "boats.csv": "Fleet list\n" + BOATS,
        "log.xlsx": workbook({"June": HOUR, "Remarks": [["Nothing here"]]}),
        "tides.parquet": HOUR,
        "photo.png": b"",
    }
    boats, june, remarks, photo, tides = survey(write(tmp_path, files), SCHEMA, rows=2).files
    assert (boats.tables, boats.header_row, boats.choices) == (("boats",), 2, ())
    assert boats.rows == ((3, ("B10", "North", "steel", "")), (4, ("B2", "South", "wood", "")))
    assert (june.name, june.tables, june.header) == ("log.xlsx[June]", (), ("boat", "interval_start", "fuel"))
    assert june.choices[0].label == "This is trips"
    assert "boats" not in [choice.table for choice in remarks.choices]
    assert "not one that is read" in photo.problems[0].message
    assert tides.rows[1] == (3, ("B10", "2021-06-01T00:00-07:00", "1000"))
    assert [fault.message for fault in tides.problems] == [
        "column 'port' of table 'tides' is missing",
        "column 'height' of table 'tides' is missing",
    ]


@pytest.mark.parametrize(
    "files",
    [
        {"log.csv": first_hour()},
        {"in/log.zip": zipped({"a.csv": first_hour()})},
        {"log.xlsx": workbook({"June": HOUR, "July": HOUR}), "boats.csv": BOATS},
        {"log.xlsx": workbook({"June": HOUR, "boats": [row.split(",") for row in BOATS.split()]})},
    ],
)
def test_the_likeliest_choice_makes_a_file_its_table(tmp_path, files):
    before = survey(write(tmp_path, files), SCHEMA).files
    choose(tmp_path, next(file for file in before if file.choices).choices[0])
    after = survey(tmp_path, SCHEMA).files
    assert {t for file in after for t in file.tables} == {
        "trips",
        *(t for file in before for t in file.tables),
    }
    with open_bundle(tmp_path, SCHEMA) as bundle:
        assert_fuel(bundle)


@pytest.mark.parametrize(
    "section",
    [
        "[tables.trips]\ncolumns = { boat = 'Vessel' }  # As the yard calls it.\n",
        "[tables.trips.columns]\nboat = 'Vessel'  # As the yard calls it.\n[tables.tides]\ndecimal = ','\n",
        "tables.trips.columns.boat = 'Vessel'  # As the yard calls it.\n",
        "[tables]\ntrips = { columns = { boat = 'Vessel' } }  # As the yard calls it.\n",
    ],
)
def test_a_choice_keeps_what_the_user_wrote(tmp_path, section):
    data = first_hour().replace("boat", "Vessel").replace("fuel", "Diesel")
    write(tmp_path, {"trips.csv": data, "bundle.toml": f"# June\nformat = 1\n{section}"})
    (fault,) = survey(tmp_path, SCHEMA).files[0].problems
    others = Choice("trips", ("decimal",), ".", ""), Choice("dues", ("columns", "amount"), "Due", "")
    text = choose(tmp_path, *fault.choices, *others).read_text()
    assert text.startswith("# June\n")
    assert "# As the yard calls it." in text
    with open_bundle(tmp_path, SCHEMA) as bundle:
        assert_fuel(bundle)


@pytest.mark.parametrize(("before", "setting"), [("format = 1\n", "colour"), ("[tables", "decimal")])
def test_a_choice_that_cannot_be_made_changes_nothing(tmp_path, before, setting):
    write(tmp_path, {"bundle.toml": before})
    with pytest.raises(TariffError, match="D002"):
        choose(tmp_path, Choice("trips", (setting,), ".", ""))
    assert (tmp_path / "bundle.toml").read_text() == before
