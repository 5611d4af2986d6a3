import pytest

from tariff.analysis.sources.documents import opening
from tariff.api.sources import check_source
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice
from tests.analysis.sources.harbour import numbered_word_file, outline


def place(paragraphs, start):
    return next(n for n, each in enumerate(paragraphs) if each[1].startswith(start))


def drafted(harbour, tmp_path, paragraphs):
    source, draft = numbered_word_file(tmp_path / "redline.docx", paragraphs), tmp_path / "2031 Dues.tariff"
    found = check_source(source, rules=harbour.rules, draft=draft)
    book = RuleChoice(amend=draft, rules=harbour.rules).load()
    return [str(each) for each in found.tracked_changes], book, draft.read_text()


def test_automatic_numbers_are_read(harbour, tmp_path):
    found = check_source(numbered_word_file(tmp_path / "tariff.docx", outline()), rules=harbour.rules)
    assert (found.drifted, found.tracked_changes, len(found.unchanged)) == ((), (), 13)


def test_a_redline_is_listed_and_drafted(harbour, tmp_path):
    paragraphs = outline()
    at = place(paragraphs, "Daily Rate")
    before, after = paragraphs[at][1].split("12.50")
    paragraphs[at] = [2, before, "{-12.50", "{+14.00", after]
    paragraphs.insert(at + 1, [2, "{+Night Rate. Nights are free;"])
    paragraphs[place(paragraphs, "Records")][1] = "{-" + paragraphs[place(paragraphs, "Records")][1]
    changes, book, text = drafted(harbour, tmp_path, paragraphs)
    assert changes == [
        "2.1(a) is reworded",
        "2.1(b) is inserted",
        "2.1(c) is struck",
        "2.1(b) is renumbered as 2.1(c)",
        "2.1(b)(1) is renumbered as 2.1(c)(1)",
        "2.1(b)(2) is renumbered as 2.1(c)(2)",
    ]
    assert [each.name for each in book.all(d.Clause) if each.status == "todo"] == ["2.1(a)", "2.1(b)"]
    assert book.declarations["rebate"].clause == "2.1(c)"
    assert "repeal 2.1(c)\n\nrenumber 2.1(b) as 2.1(c)\n\n" in text
    assert "replace parameter daily_rate: $\n  = 12.5 $" in text
    assert "Nights" not in text


def test_a_struck_clause_with_rules_stays_until_they_are_dealt_with(harbour, tmp_path):
    paragraphs = outline()
    paragraphs[place(paragraphs, "Daily Rate")][1] = "{-" + paragraphs[place(paragraphs, "Daily Rate")][1]
    changes, book, _ = drafted(harbour, tmp_path, paragraphs)
    assert changes[:2] == ["2.1(a) is struck", "2.1(b) is renumbered as 2.1(a)"]
    assert book.declarations["daily_rate"].clause == "Struck 2.1(a)"
    assert book.declarations["rebate"].clause == "2.1(a)"
    assert book.get("clause Struck 2.1(a)", d.Clause).status == "todo"


def test_a_draft_needs_a_redline_and_replaces_no_file(harbour, tmp_path, tariff):
    draft = harbour.write("Mine", "draft.tariff")
    arguments = ("check", "--rules", harbour.rules, "--draft", draft)
    assert tariff(*arguments).status == 2
    assert "T008" in tariff(*arguments, "--source", harbour.source).err
    redline = numbered_word_file(tmp_path / "redline.docx", [*outline(), [None, "{+It ends at midnight."]])
    assert "T009" in tariff(*arguments, "--source", redline).err
    assert draft.read_text() == "Mine"


def test_a_file_too_large_once_unpacked_is_refused(tmp_path, monkeypatch):
    source = numbered_word_file(tmp_path / "tariff.docx", outline())
    monkeypatch.setattr(opening, "MOST_BYTES", source.stat().st_size + 1)
    with pytest.raises(opening.TariffError, match="T003"):
        opening.open_document(source)
