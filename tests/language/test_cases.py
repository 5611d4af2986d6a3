"""Each file in bad/ has its expected diagnostics beside it; those in good/ have none.

After a deliberate change, run with TARIFF_ACCEPT=1 to rewrite the expected files, and read the difference.
"""

import os
import re
from pathlib import Path

import pytest

from tariff import language
from tariff.errors import TariffError
from tariff.language.checking.checker import load
from tariff.language.editions.library import Library
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.language.syntax.grammar import grammar
from tariff.language.syntax.snippets import render
from tests.language.waterworks import BAD, GOOD, HERE, amended


@pytest.mark.parametrize("path", GOOD, ids=lambda path: path.stem)
def test_a_good_file_is_accepted(path):
    rulebook = load(Library(HERE / "water"), "water", [path])
    written = [each for each in rulebook.edition.files[-1].statements if isinstance(each, d.Indexed)]
    assert written
    assert all(each.name in rulebook.parts for each in written)


@pytest.mark.parametrize("path", BAD, ids=lambda path: path.stem)
def test_a_bad_file_gives_its_expected_diagnostics(path, monkeypatch):
    monkeypatch.chdir(HERE)
    with pytest.raises(TariffError) as caught:
        load(Library(Path("water")), "water", [path.relative_to(HERE)])
    shown = "\n\n".join(map(render, caught.value.diagnostics)).replace(
        f"{os.sep}{path.name}", f"/{path.name}"
    )
    shown = shown.replace(f"water{os.sep}", "water/") + "\n"
    if os.environ.get("TARIFF_ACCEPT"):
        path.with_suffix(".expected").write_text(shown, encoding="utf-8")
    assert shown == path.with_suffix(".expected").read_text(encoding="utf-8")


def test_every_error_code_is_tested_and_documented():
    def codes_in(paths):
        return {
            code for path in paths for code in re.findall(r"\bR\d{3}\b", path.read_text(encoding="utf-8"))
        }

    raised = codes_in(Path(language.__file__).parent.rglob("*.py"))
    assert raised == codes_in([*HERE.glob("bad/*.expected"), *HERE.glob("test_*.py")])
    assert raised <= codes_in([HERE.parent.parent / "docs" / "reference" / "errors.md"])


def test_the_good_files_use_every_rule_of_the_grammar():
    texts = [path.read_text(encoding="utf-8") for path in (*GOOD, HERE / "water" / "water.tariff")]
    used = {tree.data for text in texts for tree in grammar().parse(text).iter_subtrees()}
    kept = (rule for rule in grammar().rules if rule.alias or not rule.options.expand1)
    named = {name for rule in kept if not (name := rule.alias or rule.origin.name).startswith("_")}
    assert named - used == {"include", "repeal_code"}, "test_library.py and test_charge_codes.py cover these"


@pytest.mark.parametrize("ending", ["= 5", "= 5 m3", "= x", "= x\nsection 3"])
@pytest.mark.parametrize("following", ["add unit u", "replace unit u", "amendment a", "sparse table t"])
def test_the_first_word_of_a_statement_is_never_a_unit_or_a_name(ending, following):
    tree = grammar().parse(f"rule a: number {ending}\n{following}")
    assert tree.children[-1] == grammar().parse(following).children[0]


def test_a_phrase_may_break_across_lines():
    rulebook = amended("section 3 rule a [quarter]: m3 = sum\n of positive\tpart\nof volume over meter")
    body = rulebook.get("a", d.Formula).body
    assert (body.function, body.value) == (
        "sum of",
        e.Unary(None, "positive part of", e.Name(None, "volume")),
    )
