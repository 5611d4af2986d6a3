"""Each doubt is answered from its own choices, with no other knowledge, and must end in the true figures."""

import re
import shutil
from dataclasses import replace

import pytest

from tariff.api.data_setup import choose
from tariff.data.bundle import open_bundle
from tariff.errors import TariffError
from tariff.language.schema import Column, Kind
from tests.data.ferries import CALENDAR, SCHEMA, member, table, write
from tests.data.saving import workbook

TABLES = [
    table("units", "boat", member("club")),
    table("meter", "boat hour", Column("load_mw", Kind("number"), "MW", nonnegative=True)),
    table("prices", "hour", Column("price", Kind("number"), "$/MWh")),
    table("flows", "five", Column("flow_mw", Kind("number"), "MW")),
]
MARKET = replace(SCHEMA, tables={each.name: each for each in TABLES})
SIX, SEVEN = "2021-06-01T06:00-07:00", "2021-06-01T07:00-07:00"
TRUE = {("A", SIX): 1.5, ("A", SEVEN): 1234}
HEAD = "boat,interval_start,load_mw"
LONG = {("A", "2021-11-07T01:00-07:00"): 5, ("A", "2021-11-07T01:00-08:00"): 5}


def meter(header=HEAD, first=f"A,{SIX},1.5", second=f"A,{SEVEN},1234", *more, name="meter.csv"):
    return {name: "\n".join([header, first, second, *more])}


def hidden():
    rows = [HEAD.split(","), ["A", SIX, 1.5], ["A", SEVEN, 1234], ["B", SIX, 9]]
    return {"meter.xlsx": workbook({"a": rows}, lambda _, page: page.set_row(3, options={"hidden": True}))}


# The files, what their owner would say of them, and the truth.
CASES = {
    "kW under another name": (
        meter("boat,interval_start,Demand (kW)", f"A,{SIX},1500", f"A,{SEVEN},1234000"),
        None,
        TRUE,
    ),
    "kW mistyped": (meter("boat,interval_start,laod_kw", f"A,{SIX},1500", f"A,{SEVEN},1234000"), None, TRUE),
    "kW unsaid": (meter("boat,interval_start,Load", f"A,{SIX},1500", f"A,{SEVEN},1234000"), "in kW", TRUE),
    "an unknown unit": (meter("boat,interval_start,Load (Megas)"), None, TRUE),
    "an end": (
        meter("boat,Period Ending,load_mw", f"A,{SEVEN},1.5", "A,2021-06-01T08:00-07:00,1234"),
        "interval_end",
        TRUE,
    ),
    "GMT": (
        meter("boat,Start GMT,load_mw", "A,2021-06-01 13:00,1.5", "A,2021-06-01 14:00,1234"),
        "is interval_start",
        TRUE,
    ),
    "EST": (
        meter("boat,Interval Start (EST),load_mw", "A,2021-06-01 08:00,1.5", "A,2021-06-01 09:00,1234"),
        "all year",
        TRUE,
    ),
    "a skipped time": (
        meter(HEAD, "A,2021-03-14 01:00,1", "A,2021-03-14 02:00,2"),
        "standard time",
        {("A", "2021-03-14T01:00-08:00"): 1, ("A", "2021-03-14T03:00-07:00"): 2},
    ),
    "a flag": (
        meter("boat,trade_date,hour_ending,load_mw,Again", "A,2021-11-07,2,5,N", "A,2021-11-07,2,5,Y"),
        "second",
        LONG,
    ),
    "a flag of summer": (
        meter(
            "boat,interval_start,load_mw,DSTFlag",
            "A,2021-11-07 00:00,1,Y",
            "A,2021-11-07 01:00,2,Y",
            "A,2021-11-07 01:00,3,N",
        ),
        None,
        {
            ("A", "2021-11-07T00:00-07:00"): 1,
            ("A", "2021-11-07T01:00-07:00"): 2,
            ("A", "2021-11-07T01:00-08:00"): 3,
        },
    ),
    "hours in sequence": (
        meter("boat,trade_date,hour_ending,load_mw", "A,2021-03-14,2,1", "A,2021-03-14,3,2"),
        None,
        {("A", "2021-03-14T01:00-08:00"): 1, ("A", "2021-03-14T03:00-07:00"): 2},
    ),
    "day first": (
        meter("boat;interval_start;load_mw", "A;01/06/2021 06:00;1,5", "A;01/06/2021 07:00;1234"),
        "day is first",
        TRUE,
    ),
    "thousands": (meter(HEAD, f"A,{SIX},2", f'A,{SEVEN},"1,234"'), "is a point", TRUE | {("A", SIX): 2}),
    "signs": (meter(HEAD, f"A,{SIX},-1.5", f"A,{SEVEN},-1234"), None, TRUE),
    "a total": (meter(HEAD, f"A,{SIX},1.5", f"A,{SEVEN},1234", "Total,,1235.5"), "leave them out", TRUE),
    "a hidden row": (hidden(), "do not count", TRUE),
    "a code page": (
        {"meter.csv": f"{HEAD}\nЩит,{SIX},1".encode("cp1251")},
        "Cyrillic",
        {("Щит", SIX): 1},
    ),
    "a stray": (meter(HEAD, f"A,{SIX},1.5", f"a,{SEVEN},1234"), "'a' is 'A'", TRUE),
    "a listed stray": (
        meter(HEAD, f"A,{SIX},1.5", f"a,{SEVEN},1234") | {"units.csv": "boat,club\nA,C"},
        "'a' is 'A'",
        TRUE,
    ),
    "rows of zero": (
        meter(HEAD, f"A,{SIX},1.5", f"A,{SEVEN},1234", f"B,{SIX},1"),
        None,
        TRUE | {("B", SIX): 1, ("B", SEVEN): 0},
    ),
    "two markets": (
        meter(f"{HEAD},Market", f"A,{SIX},1.5,RT", f"A,{SEVEN},1234,RT", f"A,{SIX},7,DA"),
        "is RT",
        TRUE,
    ),
    "items": (
        meter("boat,interval_start,DATA_ITEM,MW", f"A,{SIX},LOAD,1.5", f"A,{SEVEN},LOAD,1234"),
        "LOAD is",
        TRUE,
    ),
    "two files": (meter() | meter(HEAD, f"A,{SIX},9", f"A,{SEVEN},9", name="meter.tsv"), "meter.csv", TRUE),
    "two sheets": (
        {"meter.xlsx": workbook({n: [HEAD.split(","), ["A", SIX, v]] for n, v in (("Old", 9), ("New", 2))})},
        "New",
        {("A", SIX): 2},
    ),
    "a restatement": (
        meter(HEAD, f"A,{SIX},9", name="meter/initial.csv") | {"meter/final.csv": f"{HEAD}\nA,{SIX},1.5"},
        "final.csv restates",
        TRUE,
    ),
}


def outcome(folder):
    try:
        with open_bundle(folder, MARKET) as bundle:
            return {
                (boat, CALENDAR.label(start, 60)): figure
                for day in bundle.days
                for start, row in zip(
                    day.starts(60), bundle.read("meter", day)["load_mw"].values, strict=True
                )
                for boat, figure in zip(bundle.members("boat"), row.tolist(), strict=True)
            }
    except TariffError as error:
        for fault in error.diagnostics:
            assert bool(fault.choices) == bool(re.search(r"under \[tables", fault.hint or "")), fault
        return error.diagnostics


def offered(faults):
    return next((fault.choices for fault in faults if fault.choices), ())


@pytest.mark.parametrize("case", CASES)
def test_the_true_answer_gives_the_true_figures(tmp_path, case):
    """Where nothing is left for the owner to know, so must every answer that is not refused."""
    files, said, truth = CASES[case]
    folders, settled = [write(tmp_path / "0", files)], 0
    assert isinstance(outcome(folders[0]), tuple)
    for folder in folders:
        if isinstance(found := outcome(folder), dict):
            assert found == truth
            settled += 1
            continue
        for choice in (choice for choice in offered(found) if said is None or said in choice.label):
            folders.append(shutil.copytree(folder, tmp_path / str(len(folders))))
            choose(folders[-1], choice)
            assert len(folders) < 9
    assert settled


@pytest.mark.parametrize(
    "files",
    [
        {"flows.csv": f"interval_start,Flow (MWh)\n{SIX},1"},
        {"flows.csv": f"interval_start,flow_mwh_total\n{SIX},1"},
        {
            "flows.csv": "interval_start,flow_mw\n"
            + "".join(f"2021-06-01 06:{n:02},1\n" for n in (0, 15, 30, 45))
        },
        {"prices.csv": f"interval_start,price\n{SIX},1\n2021-06-01T08:00-07:00,1"},
        meter(HEAD, f"A,{SIX},0", f"A,{SEVEN},1", f"B,{SIX},1"),
        meter(HEAD, f"A,{SIX},-1", f"A,{SEVEN},1"),
        meter(
            "boat,trade_date,hour_ending,load_mw", "A,2021-11-07,2,5", "A,2021-11-07,2,6", "A,2021-11-07,3,6"
        ),
    ],
)
def test_no_setting_is_offered_that_would_hide_the_fault(tmp_path, files):
    with pytest.raises(TariffError) as caught:
        open_bundle(write(tmp_path, files), MARKET)
    assert not offered(caught.value.diagnostics)
    assert "Keep the one" not in str(caught.value)
