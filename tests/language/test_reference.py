"""The examples of the language reference make up one edition, and one amendment to it."""

import re

import pytest

from tariff.language.checking.checker import load
from tariff.language.editions.library import Library
from tariff.language.formatting.formatter import format_text
from tests.language.waterworks import HERE

PAGE = (HERE.parent.parent / "docs/reference/language.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"^```tariff\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


def test_the_examples_load(tmp_path):
    *edition, amendment = EXAMPLES
    (tmp_path / "water").mkdir()
    (tmp_path / "water" / "water.tariff").write_text("\n".join(edition), encoding="utf-8")
    (tmp_path / "drought.tariff").write_text(amendment, encoding="utf-8")
    library = Library(tmp_path)
    assert [charge.name for charge in load(library, "water").charges()] == ["usage"]
    assert (
        load(library, "water", [tmp_path / "drought.tariff"]).declarations["pumping_share"].clause == "2(c)"
    )


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_an_example_is_in_the_canonical_layout(number):
    assert format_text(EXAMPLES[number], "example") == EXAMPLES[number]
