"""Sums of the milk tariff. Hill's cows give 15 litres on the first day and 20 on the second, at $2."""

from decimal import Decimal

import pytest

import tariff
from tariff.analysis.pivot import HOUR, NONE, Value
from tariff.api.explore import OpenRun
from tests import dairy


@pytest.fixture(scope="module")
def pivot(tmp_path_factory):
    dairy.write(folder := tmp_path_factory.mktemp("dairy"))
    tariff.run(folder / "data", folder / "run", rules=folder / "rules", edition="dairy")
    with OpenRun(folder / "run") as run:
        yield run.pivot


def sums(pivot, *axes, **filters):
    return {row[:-1]: round(row[-1], 9) for row in pivot.sums([axes], filters)[0].iter_rows()}


def test_along_the_statements_keys(pivot):
    assert sums(pivot, "charge", "period", farm="Hill") == {
        ("levy", "2030-01"): Decimal("3.50"),
        ("milk", "2030-01-01"): 30,
        ("milk", "2030-01-02"): 40,
    }


def test_along_the_items_of_the_data(pivot):
    assert pivot.items == ["cow"]
    assert sums(pivot, "charge", cow="C") == {("levy",): 1.4, ("milk",): 28}  # 2 and 12 litres.
    assert sums(pivot, "cow", farm=dairy.HOSTILE, period="2030-01-02") == {("F",): 14}
    assert sums(pivot, HOUR, period="2030-01") == {(NONE,): 4.8}
    assert sums(pivot, "charge", cow="Z") == {}
    with pytest.raises(tariff.TariffError, match="no axis 'barn'"):
        sums(pivot, "barn")


@pytest.mark.parametrize(
    ("filters", "behind"),
    [
        ({}, "charge"),
        (dict(charge="milk", farm="Hill"), "period"),
        (dict(charge="levy", farm="Hill"), Value("levy", dict(farm="Hill", month="2030-01"))),
        (dict(cow="C", charge="milk"), "period"),
        (dict(cow="C", period="2030-01-02"), Value("worth", dict(cow="C", day="2030-01-02"))),
    ],
)
def test_what_stands_behind_a_sum(pivot, filters, behind):
    assert pivot.behind(filters) == behind
