import pytest

from tariff.reporting.amounts import money
from tariff.reporting.anchors import clause_anchor
from tariff.reporting.typeset.declarations import Typesetter
from tariff.reporting.typeset.lines import plain_text
from tests.language.waterworks import GOOD, amended


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("leak - (volume - leak) * 2", "leak \u2212 (volume \u2212 leak) \u00d7 2"),
        ("positive part of volume * 2", "(the positive part of volume) \u00d7 2"),
        ("if volume > leak then 1000 m3 else leak", "if volume is more than leak: 1,000 m3\notherwise: leak"),
        (
            "case leak_size when small: volume else: leak",
            "depending on leak size\n  when small: volume\n  otherwise: leak",
        ),
        ("sum of volume - leak over meter", "the sum of (volume \u2212 leak) over every meter"),
    ],
)
def test_a_formula_reads_as_words(formula, expected):
    rulebook = amended(f"section 3 rule shown [meter, quarter]: m3 = {formula}")
    shown = Typesetter(rulebook).declaration(rulebook.declarations["shown"])
    assert plain_text(shown.scope) == "for each meter and quarter, in m3"
    assert plain_text(shown.body) == expected


@pytest.mark.parametrize("path", GOOD, ids=lambda path: path.stem)
def test_every_construct_links_to_all_that_it_uses(path):
    rulebook = amended(path.read_text(encoding="utf-8"))
    setter = Typesetter(rulebook)
    for name in rulebook.parts:
        assert set(rulebook.uses(name)) <= set(setter.linked([name])), name


def test_clauses_that_look_alike_have_their_own_anchors():
    assert clause_anchor("7.2(b)(1)") == "clause-7.2-b-1"
    assert len({clause_anchor(name) for name in ("7(b)", "7-b", "7 b", "7_b", "7.b")}) == 5


def test_money_rounds_half_away_from_zero_and_has_no_negative_zero():
    assert [money(-1234.565), money(-0.001), money(2, signed=True)] == ["\u2212$1,234.57", "$0.00", "+$2.00"]
