"""The golden statements, byte for byte, under the default readings and under each alternative."""

import pytest

from tariff.data.bundle import open_bundle
from tariff.engine.settlement import settle_each
from tests.caiso.oracle import READINGS
from tests.caiso.test_properties import frp_2016

VARIANTS = {"frp-2016": {}} | {
    f"frp-2016,{name}={option}": {name: option}
    for name, options in READINGS.items()
    for option in options[1:]
}


@pytest.fixture(scope="module", params=[False, True], ids=["floats", "fractions"])
def settlements(request, shared):
    book = frp_2016()
    with open_bundle(shared / "cases" / "golden" / "data", book.schema) as data:
        results = settle_each([(book, readings) for readings in VARIANTS.values()], data, exact=request.param)
    return dict(zip(VARIANTS, results, strict=True))


@pytest.mark.parametrize("variant", VARIANTS)
def test_statement(settlements, shared, variant):
    expected = shared / "cases" / "golden" / "expected" / f"{variant}.csv"
    assert settlements[variant].statement.write_csv() == expected.read_text(encoding="utf-8")
    assert settlements[variant].passed


def test_every_golden_statement_of_the_edition_is_compared(shared):
    assert {path.stem for path in (shared / "cases/golden/expected").glob("frp-2016*")} == set(VARIANTS)
