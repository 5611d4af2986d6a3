import re
from random import Random

import pytest

from tariff.errors import TariffError
from tariff.language.formatting import formatter
from tariff.language.formatting.formatter import format_text
from tariff.language.formatting.printer import print_declaration, print_expression
from tariff.language.syntax.parser import parse
from tests.language.random_rules import random_formula
from tests.language.waterworks import GOOD, HERE

CANONICAL = [*GOOD, HERE / "water" / "water.tariff"]
WORD = re.compile(r'"(?:[^"\\]|\\.)*"|#.*|[^\s"]+')


def formula(text):
    return parse(f"rule a: number = {text}", "a").statements[0].body


def test_random_formulas_survive_printing_and_formatting():
    rng = Random(1)
    for _ in range(400):
        expr = random_formula(rng, 4)
        line = print_expression(expr)
        assert "\n" not in line
        assert formula(line) == expr, line
        text = format_text(f"rule a: number = {line}", "a")
        assert format_text(text, "a") == text


def test_no_printed_bracket_can_be_dropped():
    rng = Random(2)
    tried = 0
    for _ in range(150):
        expr = random_formula(rng, 2)
        line = print_expression(expr)
        for inner in re.finditer(r"\(([^()]*)\)", line):
            tried += 1
            try:
                shorter = formula(line[: inner.start()] + inner[1] + line[inner.end() :])
            except TariffError:
                continue
            assert shorter != expr, line
    assert tried > 50


@pytest.mark.parametrize("path", CANONICAL, ids=lambda path: path.stem)
def test_the_layout_is_canonical_whatever_the_line_ends_and_spacing(path):
    text = path.read_text(encoding="utf-8")
    assert max(map(len, text.split("\n"))) <= 110
    assert format_text(text, "a") == text
    assert format_text("\ufeff" + text.replace("\n", " \r\n"), "a") == text
    assert format_text(re.sub(r"\n +", "\t", text), "a") == text


@pytest.mark.parametrize("path", CANONICAL, ids=lambda path: path.stem)
def test_comments_are_kept_wherever_they_are(path):
    rng = Random(3)
    text = path.read_text(encoding="utf-8")
    # A comment cannot stand inside a phrase such as 'sum of', so these go beside punctuation and line ends.
    places = [
        word.end() for word in WORD.finditer(text) if word[0][-1] in ',:=)]"' or text[word.end()] == "\n"
    ]
    for density in (0.1, 0.4, 1):
        noisy = text
        for place in reversed(places):
            if rng.random() < density:
                comment = rng.choice([" ", "\n", "\n\n"]) + f'# "{place}\n'
                noisy = noisy[:place] + comment + noisy[place:]
        result = format_text(noisy, "a")
        assert re.findall("#.*", result) == re.findall("#.*", noisy)
        assert format_text(result, "a") == result


def test_a_comment_stays_beside_what_it_is_about():
    written = """

unit m3   # cubic


unit t
# About the rule.
rule a [season]: m3 # head
= case season when wet: ((1 m3)) # rainy
# The rest.
else: 2 m3
# The end."""
    expected = """\
unit m3  # cubic

unit t

# About the rule.
rule a [season]: m3  # head
  = case season
      when wet: 1 m3  # rainy
      # The rest.
      else: 2 m3

# The end.
"""
    assert format_text(written, "a") == expected


def test_a_long_sum_breaks_before_its_loosest_operators():
    a, b, c = "a" * 40, "b" * 40, "c" * 40
    [rule] = parse(f"replace rule x: m3 = {a} - {b} * 2 + {c}", "a").statements
    assert print_declaration(rule) == f"rule x: m3\n  = {a}\n    - {b} * 2\n    + {c}"


@pytest.mark.parametrize("text", ["", "# Alone.\n"])
def test_a_file_may_have_no_statements(text):
    assert format_text(text, "a") == text


@pytest.mark.parametrize("misprint", ["unit litre", "add unit m3", "unit", "unit m3 # extra"])
def test_text_that_means_something_else_is_refused(misprint, monkeypatch):
    monkeypatch.setattr(formatter, "print_statement", lambda statement: misprint)
    with pytest.raises(TariffError, match="R005"):
        format_text("unit m3", "a")
