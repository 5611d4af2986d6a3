import os
import subprocess
import sys
from pathlib import Path

import pytest

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.checking.checker import load
from tariff.language.editions.library import Library
from tariff.language.syntax import parser
from tariff.language.syntax.cache import cached
from tariff.language.syntax.parser import parse
from tariff.language.syntax.snippets import render
from tariff.resources import bundled


def library(folder, **files):
    for name, text in files.items():
        path = folder / f"{name.replace('__', '/')}.tariff"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return Library(folder)


def refusal(action):
    with pytest.raises(TariffError) as caught:
        action()
    return [problem.code for problem in caught.value.diagnostics]


def test_editions_share_an_included_file_and_files_may_include_each_other(tmp_path):
    include = 'include "../common/units.tariff"'
    found = library(
        tmp_path,
        a__main=f"edition a {include}",
        b__main=f"edition b {include}",
        common__units=f"unit m3 {include}",
    )
    assert [list(load(found, name).declarations) for name in found.names()] == [["unit m3"], ["unit m3"]]


def test_an_edition_is_not_found_in_a_comment_or_a_description(tmp_path):
    text = 'unit m3 "As in the first\n  edition printed"\n# "\nedition real # edition other'
    assert library(tmp_path, a__main=text).names() == ["real"]


def test_editions_that_amend_each_other_are_refused(tmp_path):
    found = library(tmp_path, a__main="edition a amends b", b__main="edition b amends a")
    assert refusal(lambda: load(found, "a")) == ["R013"]


def test_absent_and_repeated_editions_are_refused(tmp_path):
    assert refusal(lambda: library(tmp_path)) == ["U002"]
    assert refusal(lambda: load(library(tmp_path, a__main="edition a amends b"), "a")) == ["U003"]
    assert refusal(lambda: library(tmp_path, b__main="edition a")) == ["R010"]


def test_an_impossible_include_is_refused(tmp_path):
    found = library(tmp_path, a__main=f'edition a include "{"x" * 5000}.tariff"')
    assert refusal(lambda: load(found, "a")) == ["R004"]


def test_a_text_is_parsed_once():
    assert parse("unit m3", "a") is parse("unit m3", "a")


def test_loading_rules_imports_no_array_library_nor_lark_until_a_file_is_parsed():
    stages = "tariff.language.checking.checker, tariff.language.formatting.formatter"
    modules = f"import sys, {stages}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", modules], capture_output=True, text=True, check=True)
    assert {"lark", "numpy", "polars"} & set(loaded.stdout.split()) == set()


def test_the_cache_is_used_and_survives_damage(tmp_path, monkeypatch):
    def kept(key, fresh):
        return cached("entry", key, [Span], lambda: fresh)

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert [kept("a", Span("1")), kept("a", Span("2")), kept("b", Span("3"))] == [Span(n) for n in "113"]
    [path] = (tmp_path / "tariff").iterdir()
    path.write_bytes(path.read_bytes()[:-3])
    assert kept("b", 4) == 4

    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    kept("c", MakesAFolder())
    assert kept("c", 5) == 5
    assert not (tmp_path / "made").exists()

    monkeypatch.setenv("XDG_CACHE_HOME", str(path))
    assert [kept("d", 6), kept("d", 7)] == [6, 7]


def test_bundled_rules_come_from_the_cache_until_their_text_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    read, path = parser.parse.__wrapped__, str(bundled("rules") / "any.tariff")
    text = "effective 2030-01-01 section 1 rule r: number = -1 # note"
    first = read(text, path)
    with monkeypatch.context() as patch:
        patch.setattr(parser, "_parsed", None)
        assert read(text, path) == first
    assert read("unit m3", path).statements[0].name == "m3"


def test_checked_rules_come_from_the_cache_and_an_edit_is_still_checked(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (change := tmp_path / "change.tariff").write_text("replace parameter last_peak_hour: number = 21")
    first = load(Library(), "frp-nodal", [change])
    with monkeypatch.context() as patch:
        patch.setattr("tariff.language.checking.checker.check", None)
        patch.setattr("tariff.language.checking.checker._latest", {})
        again = load(Library(), "frp-nodal", [change])
    assert (again.schema, again.parts["last_peak_hour"]["body"].detail) == (first.schema, 21)
    change.write_text("replace parameter last_peak_hour: number = 21 MW")
    assert refusal(lambda: load(Library(), "frp-nodal", [change]))


def test_a_snippet_underlines_the_span_or_else_the_line(tmp_path):
    path = tmp_path / "a.feature"
    path.write_bytes("Feature: a\r\n\tGiven 水 is wet\r\n".encode())
    shown = render(Diagnostic("E001", "no", Span(str(path), 2, 10, 2, 12), "Try again."))
    assert shown.split("\n")[1:] == ["  2 |  Given 水 is wet", "    |           ^^", "  hint: Try again."]
    assert render(Diagnostic("E001", "no", Span(str(path), 1))).endswith("Feature: a\n    | ^^^^^^^^^^")


@pytest.mark.parametrize(
    ("name", "line"), [("a.csv", 1), ("gone.tariff", 1), ("a.tariff", 0), ("a.tariff", 9)]
)
def test_a_diagnostic_with_no_line_of_rules_is_shown_plain(tmp_path, name, line):
    for each in ("a.csv", "a.tariff"):
        (tmp_path / each).write_text("unit m3\n")
    problem = Diagnostic("D001", "no", Span(str(tmp_path / name), line))
    assert render(problem) == str(problem)


def test_rule_files_are_found_in_any_case_but_not_in_hidden_folders(tmp_path):
    for name in ("a/HEAD.TARIFF", ".venv/b/head.tariff"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(f"edition {Path(name).parent.name}")
    assert Library(tmp_path).names() == ["a"]
