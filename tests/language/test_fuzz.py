"""Whatever the text, a diagnostic is the only way to fail."""

import re
from random import Random

import pytest

from tariff.language.formatting.formatter import format_text
from tariff.language.formatting.printer import print_expression
from tests.language.random_rules import random_formula
from tests.language.waterworks import BAD, GOOD, codes

WORD = re.compile(r'"[^"]*"|[\w$/%]+|\S')


def test_random_formulas_are_accepted_or_diagnosed():
    rng = Random(4)
    seen = set()
    for _ in range(60):
        lines = [print_expression(random_formula(rng, rng.choice([1, 1, 2, 3]))) for _ in range(20)]
        rules = (f"rule r{n} [meter, quarter, season]: m3 = {line}" for n, line in enumerate(lines))
        seen.update(codes("section 3", "\n".join(rules)))
    assert len(seen) >= 10
    assert "R001" not in seen


def test_damaged_files_are_accepted_or_diagnosed():
    rng = Random(5)
    texts = [path.read_text(encoding="utf-8") for path in (*GOOD, *BAD) if path.stem != "syntax"]
    strays = ["", '"', "\\", "(", "]", "é", "\x00", "\u2028", "#", "9" * 40, "\n"]
    outcomes = set()
    for _ in range(500):
        text = rng.choice(texts)
        words = list(WORD.finditer(text))
        word = rng.choice(words)
        alike = [other[0] for other in words if other[0][0].isalpha() == word[0][0].isalpha()]
        stand_in = rng.choice(strays if rng.random() < 0.2 else alike)
        found = codes(text[: word.start()] + stand_in + text[word.end() :])
        outcomes.add("accepted" if not found else "syntax" if "R001" in found else "checked")
    assert outcomes == {"accepted", "syntax", "checked"}


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (" + ".join(["1"] * 5000), ["R002"]),
        ("-" * 2000 + "1", ["R002"]),
        ("if yes then 1 else " * 1000 + "1", ["R002"]),
        (f"steps of 1 {' '.join(f'up to {n}: 1' for n in range(1000))} else: 1", ["R002"]),
        ("(" * 3000 + "1" + ")" * 3000, []),
        (f"lesser of ({', '.join(['1'] * 2000)})", []),
        (f"if 1 is one of ({', '.join(['1'] * 2000)}) then 1 else 2", []),
        ("lesser of (1, " * 97 + "1" + ")" * 97, []),
        ("(sum of 1 over meter by " * 48 + "meter" + ")" * 48, ["R033"]),
        ("(yes is one of (" * 95 + "yes" + "))" * 95, ["R032"]),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "",
)
def test_a_huge_formula_is_refused_or_handled(body, expected):
    text = f"section 3 rule a: number = {body}"
    assert codes(text) == expected
    if "R002" not in expected:
        assert codes(format_text(text, "a")) == expected


@pytest.mark.parametrize(
    ("link", "end"),
    [
        ("rule x{0}: number = x{1}", "rule x{0}: number = 1"),
        ("unit x{0} = 1 x{1}", "unit x{0}"),
        ("dimension x{0} includes x{1}", "dimension x{0}: a rule r [x0]: yes/no = x0 is a"),
    ],
)
def test_a_long_chain_is_accepted_and_a_long_cycle_is_one_error(link, end):
    chain = "section 3\n" + "\n".join(link.format(n, n + 1) for n in range(2000))
    assert codes(chain, "section 3 " + end.format(2000)) == []
    assert codes(chain, "section 3 " + link.format(2000, 0)) == ["R040"]


def test_a_long_chain_of_shadow_prices_is_accepted():
    link = "optimize b{0}: number minimize 1 constraint c{0} of b{0} require 1 <= {1}"
    chain = [link.format(n, f"shadow price of c{n + 1}") for n in range(400)]
    assert codes("\n".join(["section 3", *chain, link.format(400, 1)])) == []


def test_units_cannot_grow_without_bound():
    squares = " ".join(f"unit u{n + 1} = 7 u{n}*u{n}" for n in range(100))
    assert codes(f"unit u0 {squares} section 3 rule a: u100 = 1") == ["R022"]
