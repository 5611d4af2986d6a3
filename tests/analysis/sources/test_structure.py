"""What only Word and PDF files have: real paragraphs, equations, redlines and unread pages."""

import json
import shutil

import pytest

from tariff.analysis.sources.documents.opening import open_document
from tariff.analysis.sources.finder import find_passages
from tariff.api.report import report
from tariff.api.sources import check_source, fingerprint
from tests.analysis.sources.harbour import TEXT, edited
from tests.analysis.sources.typesetting import FOOTNOTE, math, paragraph, run, table, write_pdf, write_word

LINES = TEXT.replace(" 1.2 Tugs", "\n1.2 Tugs").replace("- Berth\n", "Berth\n").splitlines()


def changed(old, new):
    return edited("\n".join(LINES), old, new).splitlines()


def passages(tmp_path, lines, expected):
    document = open_document(write_word(tmp_path / "t.docx", map(paragraph, lines)))
    return {number: each.text for number, each in find_passages(document.paragraphs, expected).items()}


@pytest.mark.parametrize(
    "words",
    [
        "Pay, but see this: (b) Rebates",
        "Pay as (b) requires",
        "Pay the dues in (b) below and (a) above",
        "Pay. 5.2 Fines applies too",
        "Pay what is due under Section 9.9",
    ],
)
def test_a_cross_reference_is_no_label(tmp_path, words):
    lines = ["5.1 Fees", f"(a) {words}", "(b) the rebate is half.", "5.2 Fines", "They double."]
    assert passages(tmp_path, lines, ["5.1", "5.1(a)", "5.1(b)", "5.2"]) == {
        "5.1": "Fees",
        "5.1(a)": words,
        "5.1(b)": "the rebate is half.",
        "5.2": "Fines They double.",
    }


def test_a_cross_reference_does_not_stand_in_for_a_paragraph_that_is_gone(tmp_path):
    found = passages(tmp_path, ["5.1 Fees", "(a) Pay, unless (b) applies."], ["5.1", "5.1(a)", "5.1(b)"])
    assert list(found) == ["5.1", "5.1(a)"]


def test_labels_may_still_follow_a_title_or_number_a_sentence(tmp_path):
    lines = ["5.1 Fees. (a) Pay for (1) the hull, and (2) the mast.", "(b)(1) Pay soon."]
    expected = ["5.1", "5.1(a)", "5.1(a)(1)", "5.1(a)(2)", "5.1(b)", "5.1(b)(1)"]
    assert list(passages(tmp_path, lines, expected)) == expected


def test_a_list_s_overrides_hold_at_a_skipped_level(tmp_path):
    labels = ("%1.", "%1.%2", "%1.%2.%3")
    levels = "".join(
        f'<w:lvl w:ilvl="{n}"><w:start w:val="1"/><w:lvlText w:val="{it}"/></w:lvl>'
        for n, it in enumerate(labels)
    )
    starts = "".join(
        f'<w:lvlOverride w:ilvl="{n}"><w:startOverride w:val="{it}"/></w:lvlOverride>'
        for n, it in enumerate("323")
    )
    numbering = f'<w:abstractNum w:abstractNumId="0">{levels}</w:abstractNum>'
    numbering += f'<w:num w:numId="1"><w:abstractNumId w:val="0"/>{starts}</w:num>'
    body = [
        paragraph("T", look=f'<w:numPr><w:ilvl w:val="{n}"/><w:numId w:val="1"/></w:numPr>') for n in "0221"
    ]
    text = open_document(write_word(tmp_path / "t.docx", body, numbering=numbering)).text
    assert text.splitlines() == ["3. T", "3.2.3 T", "3.2.4 T", "3.3 T"]


@pytest.mark.parametrize(
    ("items", "shown"),
    [
        ([math("f", num="D-F", den="20")], "(D-F)/20"),
        (["D-", math("f", num="F", den="20"), "x"], "D-F/20 x"),
        (
            [math("nary", math("sSub", "x", sub="i"), settings=dict(chr="\u2211"), sub="i=1", sup="n")],
            "\u2211_(i=1)^n (x_i)",
        ),
        (["max", math("d", "0", "a-b", settings=dict(sepChr=","))], "max(0,a-b)"),
        ([math("rad", "a+b", deg="3")], "\u221a[3](a+b)"),
    ],
)
def test_an_equation_is_shown_with_its_structure(harbour, tmp_path, items, shown):
    body = [*map(paragraph, LINES), paragraph("It is ", math("oMath", *items), ".", FOOTNOTE)]
    (drift,) = check_source(write_word(tmp_path / "t.docx", body, note="Or so."), rules=harbour.rules).drifted
    assert drift.text.endswith(f"at noon. It is {shown}. [Footnote: Or so.]")


def test_a_pdf_redline_is_listed_and_drafted_and_its_emphasis_is_not(harbour, tmp_path):
    lines = changed("$12.50", "${strike:12.50}{under:14.00}")
    lines = [
        each.replace("2.2 Waivers", "{under:2.2 Waivers}").replace("a storm", "{under:a storm}")
        for each in lines
    ]
    lines.insert(lines.index("{under:2.2 Waivers}"), "{under:(d) Appeals. The master may appeal.}")
    draft = tmp_path / "new.tariff"
    found = check_source(write_pdf(tmp_path / "t.pdf", lines, rows=12), rules=harbour.rules, draft=draft)
    assert {each.clause: each.state for each in found.drifted} == {"2.1(a)": "changed", "2.1(d)": "added"}
    assert [str(each) for each in found.tracked_changes] == ["2.1(a) is reworded", "2.1(d) is inserted"]
    assert "$12.50 a day" in found.tracked_changes[0].before
    assert "$14.00 a day" in found.tracked_changes[0].after
    assert "add clause 2.1(d) todo" in draft.read_text()


def test_underlining_alone_is_a_redline_only_where_the_words_are_new(harbour, tmp_path):
    for old, new, changes in (
        ("a storm", "{under:a storm}", []),
        ("a storm", "a {under:bad }storm", ["2.2"]),
    ):
        found = check_source(write_pdf(tmp_path / "t.pdf", changed(old, new), rows=12), rules=harbour.rules)
        assert [e.new for e in found.tracked_changes] == [e.clause for e in found.drifted] == changes


def test_a_draft_does_not_repeal_a_paragraph_whose_words_remain(harbour, tmp_path):
    at = next(n for n, each in enumerate(LINES) if each.startswith("(c) Records"))
    body, draft = list(map(paragraph, LINES)), tmp_path / "new.tariff"
    body[at] = paragraph(run("(c) ", "<w:strike/>"), LINES[at][4:])
    found = check_source(write_word(tmp_path / "t.docx", body), rules=harbour.rules, draft=draft)
    assert "2.1(c) loses its number, and its words remain" in map(str, found.tracked_changes)
    assert "repeal" not in draft.read_text()
    assert "replace clause 2.1(c) todo" in draft.read_text()


def test_a_draft_repeals_nothing_for_a_change_to_future_text(harbour, tmp_path):
    at = LINES.index("2.2 Waivers")
    box = paragraph("[Revision 4: Replace paragraph (c) upon implementation:]")
    box += paragraph(run("(c) No file is kept.", "<w:strike/>")) + paragraph("(d) Files are burnt.")
    body = [*map(paragraph, LINES[:at]), table([box]), *map(paragraph, LINES[at:])]
    found = check_source(
        write_word(tmp_path / "t.docx", body), rules=harbour.rules, draft=tmp_path / "new.tariff"
    )
    assert len(found.unchanged) == 13
    assert [str(each) for each in found.tracked_changes] == ["Future text under 2.1(c) is reworded"]
    assert "repeal" not in (tmp_path / "new.tariff").read_text()


def test_an_unrelated_heading_between_two_clauses_is_reported(harbour):
    assert harbour.drift(edited(TEXT, "\n2.2 W", "\n9.4 Surcharge. All pay double.\n2.2 W")) == {
        "9.4": "added"
    }


def test_a_scanned_page_is_unread_everywhere_until_it_is_fingerprinted(harbour, tariff, tmp_path):
    start, end = LINES.index("2.2 Waivers"), LINES.index("Appendix A")
    source = write_pdf(tmp_path / "t.pdf", [*LINES[:start], "{scan:Waivers}", *LINES[end:]])
    done = tariff("check", "--rules", harbour.rules, "--source", source)
    assert done.status == 1
    assert "UNREAD page 2, in 2.1(c): a page without text\nUNREAD 2.2: it may be on a page" in done.out
    assert "11 clauses unchanged, 2 unread." in done.out
    made = report(tmp_path / "report", source=source, rules=harbour.rules)
    assert (made.passed, made.drifted, len(made.unread)) == (False, (), 2)
    assert "2 parts of the supplied text are unread" in made.page.read_text(encoding="utf-8")
    whole = write_pdf(tmp_path / "whole.pdf", [*LINES, "{scan:Chart}"], rows=30)
    assert [each.place for each in fingerprint(whole, rules=harbour.rules).unread] == ["page 2"]
    assert check_source(whole, rules=harbour.rules).passed


def test_fingerprints_of_format_1_work_and_say_what_they_cannot_see(harbour, tmp_path):
    """That format hashed an equation's characters among the words, as this text has them."""
    fingerprint(
        harbour.write(edited(TEXT, "at noon.", "at noon. It is D-F20"), "t.docx"), rules=harbour.rules
    )
    path = harbour.rules / "harbour" / "fingerprints.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 1}))
    last = paragraph("It is ", math("oMath", math("f", num="D-F", den="20")))
    found = check_source(
        write_word(tmp_path / "new.docx", [*map(paragraph, LINES), last]), rules=harbour.rules
    )
    assert (found.passed, len(found.unchanged)) == (True, 12)
    assert "cannot see an equation" in found.no_clean_fingerprint["Appendix A: Berth Day"]
    assert "of format 1" in found.notes[0]
    reworded = write_word(tmp_path / "new.docx", [*map(paragraph, changed("at noon", "at dusk")), last])
    assert harbour.drift(reworded) == {"Appendix A: Berth Day": "changed"}


def test_a_clean_copy_is_not_held_against_a_redline_that_lost_its_marks(harbour):
    """Only a clause that the redline touched is in doubt."""
    fingerprint(harbour.write(edited(TEXT, "3 days", "35 days")), rules=harbour.rules, marked=True)
    clean = edited(TEXT, "3 days", "5 days")
    found = check_source(harbour.write(clean), rules=harbour.rules)
    assert (found.passed, list(found.no_clean_fingerprint), len(found.unchanged)) == (True, ["2.2"], 12)
    assert harbour.drift(edited(clean, "negative", "positive")) == {"2.1(b)": "changed"}
    fingerprint(harbour.write(clean), rules=harbour.rules)
    assert harbour.drift(TEXT) == {"2.2": "changed"}


@pytest.mark.parametrize(
    ("codec", "name"), [("cp1252", "Windows-1252"), ("mac_roman", "Mac OS Roman"), ("gb18030", "GB 18030")]
)
def test_a_legacy_encoding_is_decoded_and_named(harbour, codec, name):
    harbour.source.write_bytes(TEXT.encode(codec))
    found = check_source(harbour.source, rules=harbour.rules)
    assert (found.passed, len(found.unchanged)) == (True, 13)
    assert name in found.notes[0]


@pytest.mark.parametrize(
    ("case", "source", "drifted", "unread"),
    [
        ("harbour", "struck.pdf", ["7.2(b)"], []),
        ("harbour", "struck-by-style.docx", ["7.2(b)"], []),
        ("harbour", "scanned-page.pdf", [], ["page 2"]),
        ("harbour", "locked.pdf", [], []),
        ("equation", "new.docx", ["7.2(b)"], []),
        ("contents-page", "new.pdf", ["1.2"], []),
        ("boxed-text", "new.docx", ["5.1(2) [future text]"], []),
    ],
)
def test_files_from_other_writers(shared, tmp_path, case, source, drifted, unread):
    folder = shared / "cases" / "faults" / "documents" / case
    (rules := tmp_path / "rules").mkdir()
    for each in (folder / "rules").iterdir():
        shutil.copyfile(each, rules / each.name)
    for old in folder.glob("old.*"):
        fingerprint(old, rules=rules)
    found = check_source(folder / source, rules=rules)
    assert ([e.clause for e in found.drifted], [e.place for e in found.unread]) == (drifted, unread)
