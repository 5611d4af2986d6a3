"""A unit that a file states is converted or refused, and never dropped."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import polars as pl
import pytest

from tariff.data.bundle import open_bundle
from tariff.data.cells import units
from tariff.errors import TariffError
from tariff.language.schema import Column, Kind
from tests.data.ferries import DAY, SCHEMA, table, write
from tests.data.saving import workbook
from tests.data.test_loose_files import setting

AT = f"{DAY}T06:00-07:00"
POWER = Column("binding_mw", Kind("number"), "MW")
PRICE = Column("price", Kind("number"), "$/MWh", optional=True)
TABLES = [
    table("rtd", "five", POWER, PRICE),
    table("meter", "hour", Column("metered_mwh", Kind("number"), "MWh", nonnegative=True)),
    table("plain", "hour", Column("v", Kind("number"), "number")),
]
ELECTRIC = replace(SCHEMA, tables={each.name: each for each in TABLES})


def read(folder, files):
    with open_bundle(write(folder, files), ELECTRIC) as bundle:
        (name,) = {file.table for file in bundle.files()} - {None}
        columns = bundle.read(name, bundle.days[0]).values()
        return [value for cells in columns for value in cells.values.tolist()], bundle.notes


def refusal(folder, files):
    with pytest.raises(TariffError) as caught:
        read(folder, files)
    return caught.value.diagnostics[0]


def rtd(header, cells, settings=""):
    return {"rtd.csv": f"Dispatch\ninterval_start,{header}\n{AT},{cells}\n"} | setting("rtd", settings)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        *((name, 1234.5) for name in ["Binding (MW)", "binding [mw]", "Binding in megawatts", "BindingMW"]),
        *(
            (name, 1.2345)
            for name in ["Binding (kW)", "BINDING_KW", "bindingkw", "Binding (RTD kW)", "kW Binding"]
        ),
        ("Binding \uff08kW\uff09", 1.2345),
        ("Binding (GW)", 1234500),
        ("Binding (W)", 0.0012345),
    ],
)
def test_a_header_may_give_its_unit(tmp_path, header, expected):
    values, notes = read(tmp_path, rtd(header, 1234.5))
    assert values == [expected]
    assert any("converted binding_mw" in note for note in notes) == (expected != 1234.5)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("LMP ($/kWh)", 25000),
        ("LMP (US$/MWh)", 25),
        ("lmp_usd_per_kwh", 25000),
        ("LMP c/kWh", 250),
        ("LMP (cents per kilowatt-hour)", 250),
        ("LMP per kWh", 25000),
        ("LMP ($000/MWh)", 25000),
        *((name, 25) for name in ["LMP ($)", "lmp_mwh", "LMP (RTD)", "LMP (5 min)", "LMP (avg)", "LMP min"]),
    ],
)
def test_a_mapped_column_keeps_its_unit(tmp_path, header, expected):
    files = rtd(f"binding_mw,{header}", "1,25", f"columns.price = '{header}'")
    assert read(tmp_path, files)[0] == [1, expected]


@pytest.mark.parametrize("unit", ["(MWh)", "kWh", "(MVA)", "MVAr", "(MW/min)", "(%)", "(furlongs)", "(000s)"])
def test_a_unit_of_something_else_is_refused(tmp_path, unit):
    fault = refusal(tmp_path, rtd(f"Output {unit}", 1, f"columns.binding_mw = 'Output {unit}'"))
    assert (fault.code, fault.span.line, "the rules take binding_mw in MW" in fault.message) == (
        "D018",
        2,
        True,
    )
    assert bool(fault.choices) == (unit == "(furlongs)")


@pytest.mark.parametrize("header", ["Price (€/MWh)", "Price (NOK per MWh)", "price_kwh", "Price (cents)"])
def test_a_price_in_doubt_is_refused(tmp_path, header):
    assert refusal(tmp_path, rtd(f"binding_mw,{header}", "1,2")).code == "D018"


def test_the_rules_own_unit_is_preferred(tmp_path):
    assert read(tmp_path, rtd("Binding (kW),Binding (MW)", "1999,2"))[0] == [2]


def test_over_an_hour_power_is_energy(tmp_path):
    values, notes = read(tmp_path, {"meter.csv": f"interval_start,Metered (kW)\n{AT},1500"})
    assert (values, notes[-1]) == ([1.5], "meter.csv: converted metered_mwh from kW to MWh.")


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("binding_mw,price,UOM", "1500,20,kW", [1.5, 20]),
        ("binding_mw,price,Unit", "1500,0.02,$/kWh", [1500, 20]),
        ("binding_mw,Cost,UOM", "1500,20,$/MWh", [1500]),
        ("binding_mw,price,Unit", "1500,20,W1", [1500, 20]),
        ("binding_mw,price,Unit", "1500,20,Harbour MW 2", [1500, 20]),
        ("Binding (kW),price,Binding unit,price_uom", "1500,2,KW,c/kWh", [1.5, 20]),
    ],
)
def test_a_column_of_units(tmp_path, header, cells, expected):
    assert read(tmp_path, rtd(header, cells))[0] == expected


@pytest.mark.parametrize(
    ("header", "cells"),
    [("binding_mw,uom", "1,MWh"), ("binding_mw,uom", "1,knots"), ("Binding (MW),unit", "1,kW")],
)
def test_a_column_of_units_that_does_not_fit(tmp_path, header, cells):
    fault = refusal(tmp_path, rtd(header, cells))
    assert (fault.code, fault.span.line) == ("D018", 3)


def test_a_row_of_units_under_the_header(tmp_path):
    text = f"interval_start,binding_mw,price\n,(kW),-\n{AT},1500,20\n"
    assert read(tmp_path, {"rtd.csv": text})[0] == [1.5, 20]
    assert (
        "both MW and kW" in refusal(tmp_path, {"rtd.csv": text.replace("binding_mw", "Binding (MW)")}).message
    )


def test_units_that_vary_by_row_and_item(tmp_path):
    rows = "P,1500,kW\nL,2,cents/kWh".replace("\n", f",{AT}\n")
    files = {"rtd.csv": f"DATA_ITEM,MW,UOM,interval_start\n{rows},{AT}"}
    assert read(tmp_path, files | setting("rtd", "items = { binding_mw = 'P', price = 'L' }"))[0] == [1.5, 20]


def test_a_plain_number_takes_any_one_unit(tmp_path):
    text = f"interval_start,v,unit\n{AT},5,kW\n{DAY}T07:00-07:00,6,kW\n"
    values, notes = read(tmp_path, {"plain.csv": text})
    assert (values, "took v as it stands, in kW" in notes[-1]) == ([5, 6], True)
    assert "others are in kW" in refusal(tmp_path, {"plain.csv": text.replace("6,kW", "6,MW")}).message


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('#,##0.0" kW"', 1.5),
        (r"0\ \k\W;[Red]\-0\ \k\W", 1.5),
        ('0.0,"MW"', 1.5),
        ('General" MW"', 1500),
        ('#,##0,"k"', 1500),
        ("_($* #,##0.00_);_($* (#,##0.00)", 1500),
        ('0" MWh"', None),
        ("[$€-407]0.00", None),
    ],
)
def test_a_unit_in_the_format_of_a_cell(tmp_path, code, expected):
    def show(book, page):
        page.write_number(1, 1, 1500, book.add_format({"num_format": code}))

    files = {"rtd.xlsx": workbook({"a": [["interval_start", "binding_mw"], [AT]]}, show)}
    if expected:
        assert read(tmp_path, files)[0] == [expected]
    else:
        assert refusal(tmp_path, files).code == "D018"


def test_a_declared_unit_and_sign(tmp_path):
    files = {"meter.csv": f"interval_start,metered_mwh\n{AT},-1500"}
    files |= setting("meter", "units.metered_mwh = 'kWh'\nsigns.metered_mwh = 'reversed'")
    assert read(tmp_path, files)[0] == [1.5]


def test_numbers_that_are_left_in_their_file_are_converted_too(tmp_path, monkeypatch):
    monkeypatch.setattr("tariff.data.tables.coded.LARGE_ROWS", 0)
    frame = pl.DataFrame({"interval_start": [AT], "Binding (kW)": [1500.0]})
    values, notes = read(tmp_path, {"rtd.parquet": frame})
    assert (values, notes[-1]) == ([1.5], "rtd.parquet: converted binding_mw from kW to MW.")


@pytest.mark.parametrize("by", ["0.001", "0.01", "10", "1000", "60"])
def test_a_converted_figure_is_the_float_nearest_its_decimal(by):
    chance = random.Random(by)
    figures = [Decimal(chance.randint(-(10**9), 10**9)).scaleb(-chance.randint(0, 6)) for _ in range(3000)]
    converted = units.converted(np.array([0, *figures], np.float64), Fraction(by))
    assert converted.tolist() == [0, *(float(figure * Decimal(by)) for figure in figures)]
