"""Whatever a document holds, the outcome is a list of clauses or a diagnostic."""

import random
import re
import zipfile
from contextlib import suppress
from pathlib import Path

from hypothesis import example, given, settings
from hypothesis import strategies as st

from tariff.analysis.sources.clauses import take
from tariff.analysis.sources.documents.document import Document
from tariff.analysis.sources.documents.opening import open_document
from tariff.analysis.sources.drift import compare
from tariff.analysis.sources.fingerprints import Origin
from tariff.analysis.sources.redline import tracked_changes
from tariff.analysis.sources.unused_figures import _figures
from tariff.errors import TariffError
from tests.analysis.sources.harbour import TEXT, numbered_word_file, outline, wrapped
from tests.analysis.sources.test_finder import REGISTER

PIECES = st.one_of(
    st.sampled_from(TEXT.split()),
    st.sampled_from(
        ["(i)", "(cb)", "(0)", "2.21", "* * *", "-", "\f", "\n", "Page 2", "Appendix A", "Section"]
    ),
    st.sampled_from(["9" * 5000, "\u00b2", "(\u0663)", "~~", "$.", "1e9%", "\ud800", "2.1 [2]"]),
    st.text(max_size=6),
)
QUICK = settings(max_examples=60, derandomize=True, deadline=None, database=None)


def document(text, before=None):
    return Document(Path("fuzz.txt"), text, before=before)


def origin(text):
    record = take(document(text), REGISTER)
    return [Origin("fuzz.txt", record, {each: each for each in record.clauses})] if record.clauses else []


ORIGINAL = origin(TEXT)


@QUICK
@example([(189, 27, "(cb)")])
@given(st.lists(st.tuples(st.integers(0, len(TEXT)), st.integers(0, 40), PIECES), max_size=12))
def test_any_text_is_read_and_matches_its_own_fingerprints(edits):
    text = TEXT
    for start, length, piece in edits:
        text = f"{text[:start]} {piece} {text[start + length :]}"
    assert set(compare(document(text), ORIGINAL, REGISTER)) >= set(REGISTER)
    assert not [each for each in compare(document(text), origin(text), REGISTER).values() if each.drifted]
    tracked_changes(document(text, TEXT), REGISTER)
    list(_figures(text))


def test_no_word_can_be_changed_or_dropped_unseen():
    start = TEXT.index("1. Scope")
    for count, word in enumerate(re.finditer(r"\w+", TEXT[start:])):
        if word[0] != "Appendix" and TEXT[start : start + word.end()][-10:] != "Appendix A":
            text = TEXT[: start + word.start()] + ("7x" * (count % 2)) + TEXT[start + word.end() :]
            found = compare(document(wrapped(text, 20 + count % 70)), ORIGINAL, REGISTER)
            assert any(each.drifted for each in found.values()), word


def test_a_damaged_word_file_gives_a_diagnostic_at_worst(tmp_path):
    dice, path = random.Random(1), tmp_path / "damaged.docx"
    with zipfile.ZipFile(numbered_word_file(tmp_path / "whole.docx", outline())) as whole:
        parts = {
            name: whole.read(name) for name in ("_rels/.rels", "word/document.xml", "word/numbering.xml")
        }
    read = 0
    for _ in range(120):
        name = dice.choice(list(parts))
        value = dice.choice(list(re.finditer(rb'(?<==")[^"]*', parts[name])))
        junk = dice.choice([b"", b"-1", b"%9", b"9" * 30, b"x", b"<", b"\xff"])
        with zipfile.ZipFile(path, "w") as damaged:
            for each, data in parts.items():
                damaged.writestr(
                    each, data[: value.start()] + junk + data[value.end() :] if each == name else data
                )
        with suppress(TariffError):
            read += bool(compare(open_document(path), ORIGINAL, REGISTER))
    assert 0 < read < 120
