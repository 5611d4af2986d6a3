"""Charges opened to their items and intervals."""

from datetime import date, datetime

import polars as pl
import pytest

from tariff.data.bundle import open_bundle
from tariff.engine.detail import Detail
from tariff.engine.settlement import settle
from tariff.runs.rule_choice import RuleChoice
from tests import canal

FORMULAS = {
    "difference": "(sum of lift_payment[up] over pump, slot by pump.firm, day) - 2 * tap_rent / 3",
    "flat": "tap_rent + 5 $",
    "chosen": 'if firm is "Ash" then tap_rent else sum of pump_wear[up] over pump, slot by pump.firm, day',
    "filtered": "sum of lift_payment over pump, slot, way by pump.firm, day where prices.price > 1 $/m3",
    "repeated": "sum of tap_rent over slot by day",
    "nested": "sum of (sum of pump_wear[up] over pump, slot by feeds, day) over tap by tap.firm",
    "capped": "lesser of (tap_rent, 100 $)",
}
MORE = """rule tap_rent [firm, day]: $ = sum of draws.drawn * 1 $/m3 over tap, slot by tap.firm, day
rule feeds [pump]: tap or blank = if pump is "P1" then "T4" else if pump is "P3" then "T1" else blank
""" + "".join(f"charge {name} [firm, day]: $ = {formula}\n" for name, formula in FORMULAS.items())
MARKET = canal.Canal(first=datetime(2030, 1, 31, 22), hours=4)


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    rulebook = RuleChoice(None, (), canal.write_rules(tmp_path_factory.mktemp("rules"), MORE)).load()
    with open_bundle(MARKET.frames(), rulebook.schema) as bundle:
        yield Detail(rulebook, bundle), settle(rulebook, bundle).statement


def test_each_cell_is_that_of_a_separate_calculation(opened):
    expected = {(it.period, *it[:6]): float(it.amount) for it in MARKET.cells()}
    rows = pl.concat(opened[0].frames(charges={key[2] for key in expected}))
    keys = rows.select("period", "firm", "charge", "way", "pump", "tap", "interval_start").rows()
    assert dict(zip(keys, rows["amount"], strict=True)) == pytest.approx(expected)
    assert dict(rows.select("charge", "rule").unique().rows())["lift"] == "lift_payment"


@pytest.mark.parametrize("charge", FORMULAS)
def test_the_cells_of_any_formula_add_up_to_its_lines(opened, charge):
    detail, statement = opened
    rows = pl.concat(detail.frames(charges=[charge]))
    found = {(p, f): a for p, f, a in rows.group_by("period", "firm").agg(pl.sum("amount")).rows()}
    lines = statement.filter(charge=charge).select("period", "firm", "amount").rows()
    assert found == pytest.approx({(p, f): float(a) for p, f, a in lines}, abs=0.0051)
    itemised = rows["pump"].is_not_null().any() or rows["tap"].is_not_null().any()
    assert itemised == (charge not in ("repeated", "capped"))


def test_a_party_and_a_day_can_be_chosen(opened):
    rows = pl.concat(opened[0].frames(charges=["rent", "wear"], parties=["Birch"], days=[date(2030, 2, 1)]))
    wanted = [it for it in MARKET.cells() if (it.firm, it.start.day) == ("Birch", 1)]
    assert len(rows) == sum(it.charge in ("rent", "wear") for it in wanted)
