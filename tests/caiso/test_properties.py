"""What must hold of any settlement, on seeded bundles that are full of half cents and empty pools."""

import random
from decimal import Decimal
from functools import cache

import polars as pl
import pytest

from tariff.data.bundle import open_bundle
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.settlement import settle, settle_each
from tariff.language.checking.checker import load
from tariff.language.editions.library import Library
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
SHORT = list(SPANS)[:4]
CASES = [
    *(("frp-2016", seed, span) for seed, span in enumerate([*SPANS, *SHORT * 2])),
    *(("frp-nodal", seed, span) for seed, span in enumerate(SHORT * 2, 20)),
]
ALTERNATIVES = [{name: option} for name, options in oracle.READINGS.items() for option in options[1:]]


@cache
def rulebook(edition):
    return load(Library(), edition)


def frp_2016():
    return rulebook("frp-2016")


def settled(folder, readings, edition="frp-2016", **options):
    with open_bundle(folder, rulebook(edition).schema) as data:
        return settle(rulebook(edition), data, readings, **options)


class Case:
    """One bundle. Even seeds take the default readings, and odd ones a random mixture."""

    def __init__(self, folder, edition, seed, span):
        rng = random.Random(seed)
        self.edition, self.seed, self.span = edition, seed, SPANS[span]
        self.readings = {name: rng.choice(options) for name, options in oracle.READINGS.items() if seed % 2}
        self.folder = make_bundle(folder, seed, **self.span)
        self.result = settled(self.folder, self.readings, edition)
        self.text = self.result.statement.write_csv()


@pytest.fixture(scope="module", params=CASES, ids=[" ".join(map(str, each)) for each in CASES])
def case(request, tmp_path_factory):
    return Case(tmp_path_factory.mktemp("bundle"), *request.param)


def test_the_statement_is_the_oracles(case):
    assert case.text == oracle.statement(case.folder, case.edition, case.readings)


def test_floats_give_the_same_cents_as_fractions(case):
    assert settled(case.folder, case.readings, case.edition, exact=True).statement.write_csv() == case.text


def test_the_market_is_neutral_but_for_rounding(case):
    assert {each.status for each in case.result.checks if each.status != "skipped"} == {"passed"}
    statement = case.result.statement
    days = statement.filter(pl.col("period").str.len_chars() > len("2017-07"))
    for period, total in days.group_by("period").agg(pl.col("amount").sum()).rows():
        assert abs(total - case.result.rounding[period]) <= Decimal("0.000001")
    assert abs(statement["amount"].sum()) <= len(statement) * Decimal("0.005")


def test_the_order_of_rows_does_not_matter(case, tmp_path):
    shuffled = make_bundle(tmp_path, case.seed, shuffle=True, **case.span)
    assert settled(shuffled, case.readings, case.edition).statement.write_csv() == case.text


@pytest.mark.parametrize(
    ("edition", "moot"), [("frp-2016", set()), ("frp-nodal", {"area_cost_sharing", "demand_scope"})]
)
def test_each_reading_alone_is_the_oracles_and_moves_money_unless_it_is_moot(tmp_path, edition, moot):
    folder = make_bundle(tmp_path, 19, start=MONTH_END, first_hour=5, hours=3)
    book = rulebook(edition)
    with open_bundle(folder, book.schema) as data:
        default, *results = settle_each([(book, each) for each in [{}, *ALTERNATIVES]], data)
    unmoved = set()
    for readings, result in zip(ALTERNATIVES, results, strict=True):
        assert result.statement.write_csv() == oracle.statement(folder, edition, readings), readings
        assert result.passed, readings
        if result.statement.equals(default.statement):
            unmoved |= set(readings)
    assert unmoved == moot


@pytest.mark.parametrize(
    ("readings", "rule"),
    [
        ({"area_cost_sharing": "by_requirement"}, "handed_down_cost"),
        ({"daily_allocation_period": "each_hour"}, "hourly_category_cost"),
    ],
)
def test_the_rules_of_an_alternative_are_computed_only_when_it_is_chosen(tmp_path, readings, rule):
    book = frp_2016()
    with open_bundle(make_bundle(tmp_path, 0, hours=1), book.schema) as data:
        default, chosen = (
            Program(book, Graph(book.schema, data), each).trace(charge.name for charge in book.charges())
            for each in ({}, readings)
        )
    assert rule in set(chosen.rules) - set(default.rules)
