"""What must hold of any settlement, on seeded bundles that are full of half cents and empty pools."""

import random
from decimal import Decimal
from functools import cache

import polars as pl
import pytest

from tariff.data.bundle import open_bundle
from tariff.engine.settlement import settle
from tariff.language.checker import check
from tariff.language.library import Library
from tests.caiso import oracle
from tests.caiso.bundles import LONG_DAY, MONTH_END, SHORT_DAY, make_bundle

SPANS = {
    "month end": dict(start=MONTH_END, first_hour=23, hours=2),
    "morning peak": dict(start=MONTH_END, first_hour=5, hours=3),
    "evening peak": dict(start=SHORT_DAY, first_hour=20, hours=4),
    "repeated hour": dict(start=LONG_DAY, hours=4),
    "long day": dict(start=LONG_DAY, hours=26),
    "short day": dict(start=SHORT_DAY, hours=24),
}
CASES = list(enumerate([*SPANS, *list(SPANS)[:4] * 2]))


@cache
def frp_2016():
    problems = []
    return check(Library().edition("frp-2016", [], problems), problems)


def settled(folder, readings, **options):
    with open_bundle(folder, frp_2016().schema) as data:
        return settle(frp_2016(), data, readings, **options)


class Case:
    """One bundle. Even seeds take the default readings, and odd ones a random mixture."""

    def __init__(self, folder, seed, span):
        rng = random.Random(seed)
        self.seed, self.span = seed, SPANS[span]
        self.readings = {name: rng.choice(options) for name, options in oracle.READINGS.items() if seed % 2}
        self.folder = make_bundle(folder, seed, **self.span)
        self.result = settled(self.folder, self.readings)
        self.text = self.result.statement.write_csv()


@pytest.fixture(scope="module", params=CASES, ids=[f"{seed} {span}" for seed, span in CASES])
def case(request, tmp_path_factory):
    return Case(tmp_path_factory.mktemp("bundle"), *request.param)


def test_the_statement_is_the_oracles(case):
    assert case.text == oracle.statement(case.folder, "frp-2016", case.readings)


def test_floats_give_the_same_cents_as_fractions(case):
    assert settled(case.folder, case.readings, exact=True).statement.write_csv() == case.text


def test_the_market_is_neutral_but_for_rounding(case):
    assert {each.status for each in case.result.checks if each.status != "skipped"} == {"passed"}
    statement = case.result.statement
    days = statement.filter(pl.col("period").str.len_chars() > len("2017-07"))
    for period, total in days.group_by("period").agg(pl.col("amount").sum()).rows():
        assert total == case.result.rounding[period]
    assert abs(statement["amount"].sum()) <= len(statement) * Decimal("0.005")


def test_the_order_of_rows_does_not_matter(case, tmp_path):
    shuffled = make_bundle(tmp_path, case.seed, shuffle=True, **case.span)
    assert settled(shuffled, case.readings).statement.write_csv() == case.text
