"""The golden statements, byte for byte, under the default readings and under each alternative."""

import pytest

from tariff.data.bundle import open_bundle
from tariff.engine.settlement import settle_each
from tests.caiso.oracle import EDITIONS, READINGS
from tests.caiso.test_properties import rulebook

WITHOUT_GOLDEN_FILE = {"area_cost_sharing", "demand_scope", "daily_allocation_period", "deviation_netting"}
VARIANTS = {edition: (edition, {}) for edition in EDITIONS} | {
    f"frp-2016,{name}={option}": ("frp-2016", {name: option})
    for name, options in READINGS.items()
    for option in options[1:]
    if name not in WITHOUT_GOLDEN_FILE
}


@pytest.fixture(scope="module", params=["floats", "fractions", "as if large"])
def settlements(request, shared):
    found = {}
    for edition in EDITIONS:
        book = rulebook(edition)
        variants = {name: (book, readings) for name, (each, readings) in VARIANTS.items() if each == edition}
        with (
            pytest.MonkeyPatch.context() as patch,
            open_bundle(shared / "cases" / "golden" / "data", book.schema) as data,
        ):
            if request.param == "as if large":
                patch.setattr("tariff.engine.settlement._LARGE", 0)
            results = settle_each(list(variants.values()), data, exact=request.param == "fractions")
        found |= zip(variants, results, strict=True)
    return found


@pytest.mark.parametrize("variant", VARIANTS)
def test_statement(settlements, shared, variant):
    expected = shared / "cases" / "golden" / "expected" / f"{variant}.csv"
    assert settlements[variant].statement.write_csv() == expected.read_text(encoding="utf-8")
    assert settlements[variant].passed


def test_every_golden_statement_is_compared(shared):
    assert {path.stem for path in (shared / "cases/golden/expected").glob("*.csv")} == set(VARIANTS)
