"""The bundled editions against the filings, and documents that LibreOffice has laid out."""

import json
import random
from contextlib import suppress
from functools import cache

import pytest

from tariff.analysis.sources.documents.document import Document
from tariff.analysis.sources.documents.opening import open_document
from tariff.analysis.sources.drift import compare
from tariff.analysis.sources.fingerprints import origins
from tariff.api.sources import check_source
from tariff.errors import TariffError
from tariff.language.syntax import declarations as d
from tariff.resources import bundled
from tariff.runs.rule_choice import RuleChoice
from tests.analysis.sources import harbour as invented
from tests.analysis.sources.harbour import edited, paginated, pdf_files, word_file, wrapped

CLEAN = "2016-tariff-clean.txt"
NEGATIVE = "Scheduling Coordinator\u2019s negative sum"
FINGERPRINTED = sorted(path.parent.name for path in bundled("rules").rglob("fingerprints.json"))


@cache
def edition(name):
    choice = RuleChoice(name)
    book = choice.load()
    return origins(choice, book), {clause.name for clause in book.all(d.Clause)}


def expected_state(clause):
    """The filing restates only 27.4.1 of Section 27, which has a document of its own."""
    return "not_covered" if clause.partition(".")[0] == "27" and clause != "27.4.1" else "unchanged"


def exceptions(document):
    found = compare(document, *edition("frp-2016"))
    return {clause: each.state for clause, each in found.items() if each.state != expected_state(clause)}


def reworded(text):
    return edited(text, NEGATIVE, NEGATIVE.replace("negative", "positive"))


@pytest.fixture(scope="module")
def clean(shared):
    return (shared / "sources" / CLEAN).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", FINGERPRINTED)
def test_each_edition_matches_its_filings_however_they_are_wrapped(shared, name):
    sources, register = edition(name)
    unchanged = set()
    for path in (shared / "sources" / origin.name for origin in sources):
        document = open_document(path)
        for each in (document, Document(path, wrapped(document.text, 47))):
            found = compare(each, sources, register).values()
            assert [(e.clause, e.state) for e in found if e.drifted] == [], path.name
            unchanged |= {e.clause for e in found if e.state == "unchanged"}
    assert unchanged == {clause for origin in sources for clause in origin.held.values()}
    assert sorted(clause for clause in register - unchanged if clause[0].isdigit()) == []


def test_the_filed_tariff_passes_and_covers_every_clause_that_it_filed(shared, tariff):
    done = tariff("check", "--edition", "frp-2016", "--source", shared / "sources" / CLEAN, "--json")
    assert done.status == 0
    filed = {clause for clause in edition("frp-2016")[1] if expected_state(clause) == "unchanged"}
    assert set(json.loads(done.out)["unchanged"]) == filed


@pytest.mark.parametrize("width", [1, 24, 61, 132, 10**6])
def test_the_filed_tariff_at_any_width_and_on_numbered_pages(clean, tmp_path, width):
    text = wrapped(clean, width)
    assert exceptions(Document(tmp_path, text)) == {}
    assert exceptions(Document(tmp_path, paginated(text, 50, "Fifth Replacement Tariff", "Page {}"))) == {}
    assert exceptions(Document(tmp_path, wrapped(reworded(clean), width))) == {"11.25.2.2.4(b)(2)": "changed"}


def test_one_changed_word_is_named_with_what_rests_on_it(clean, tmp_path, tariff, recalling):
    source = word_file(tmp_path / "tariff.docx", reworded(clean))
    done = tariff("check", "--edition", "frp-2016", "--source", source, "--json")
    (drift,) = json.loads(done.out)["drifted"]
    assert (done.status, drift["clause"]) == (1, "11.25.2.2.4(b)(2)")
    assert drift["rules"]
    assert any(each.startswith("11.25.2.2.4") for each in drift["scenarios"])


def test_the_filed_tariff_as_word_and_pdf(clean, tmp_path):
    lines = word_file(tmp_path / "lines.docx", clean)
    flowed = word_file(tmp_path / "flowed.docx", " ".join(reworded(clean).split()))
    as_lines, as_flowed = pdf_files(tmp_path, lines, flowed)
    assert exceptions(open_document(lines)) == exceptions(open_document(as_lines)) == {}
    assert exceptions(open_document(as_flowed)) == {"11.25.2.2.4(b)(2)": "changed"}


def test_a_pdf_with_automatic_numbers_whole_and_damaged(harbour, tmp_path):
    (path,) = pdf_files(tmp_path, invented.numbered_word_file(tmp_path / "tariff.docx", invented.outline()))
    found = check_source(path, rules=harbour.rules)
    assert (found.drifted, len(found.unchanged)) == ((), 13)
    dice, whole, read = random.Random(1), path.read_bytes(), 0
    for _ in range(30):
        start = dice.randrange(8, len(whole))
        path.write_bytes(whole[:start] + dice.randbytes(20) + whole[start + dice.choice([20, 10**6]) :])
        with suppress(TariffError):
            read += bool(open_document(path).words)
    assert 0 < read < 30
