"""Seeded synthetic tariffs, altered in each way that a file can be, and written again without alteration."""

import os
import random
import shutil
import subprocess

import pytest

from tariff.analysis.sources.clauses import take
from tariff.analysis.sources.documents.opening import open_document
from tariff.analysis.sources.drift import compare, unread
from tariff.analysis.sources.fingerprints import Origin
from tests.analysis.sources.harbour import pdf_files
from tests.analysis.sources.typesetting import (
    FOOTNOTE,
    OBJECT,
    PICTURE,
    math,
    paragraph,
    run,
    table,
    text_box,
    write_pdf,
    write_word,
)

SEEDS = range(int(os.environ.get("TARIFF_FUZZ_SEEDS", 2)))
WORDS = ("ferry", "crate", "toll", "master", "quay", "night", "rate", "office", "pays", "weighs", "each")


def tariff_of(seed):
    """Each clause's label and sentence, and the clause to alter."""
    dice, clauses = random.Random(seed), {}

    def sentence():
        return " ".join(dice.choices(WORDS, k=dice.randint(8, 30))).capitalize()

    for section in (f"4.{at}" for at in range(1, dice.randint(4, 7))):
        clauses[section] = f"{section} Tolls. {sentence()}"
        for letter in "abc"[: dice.randint(1, 3)]:
            clauses[f"{section}({letter})"] = f"({letter}) {sentence()}"
    return clauses, dice.choice(list(clauses))


def word(path, seed, piece="", *, below="", **options):
    clauses, target = tariff_of(seed)
    body = [
        paragraph(f"{text} ", piece, " is due.") + below if name == target else paragraph(f"{text}.")
        for name, text in clauses.items()
    ]
    return write_word(path, [*options.pop("front", []), *body], **options)


def pdf(path, seed, piece="", *, below=(), front=(), **options):
    clauses, target = tariff_of(seed)
    body = (
        [f"{text} {piece} is due.", *below] if name == target else [f"{text}."]
        for name, text in clauses.items()
    )
    return write_pdf(path, [*front, *(each for group in body for each in group)], **{"rows": 9} | options)


def findings(seed, old, new):
    """What is not simply unchanged."""
    register = tariff_of(seed)[0]
    record = take(open_document(old), register)
    assert record.clauses.keys() == register.keys()
    origins, document = [Origin(old.name, record, {each: each for each in register})], open_document(new)
    found = compare(document, origins, register)
    states = {name: each.state for name, each in found.items() if each.state != "unchanged"}
    return {each.clause: "unread" for each in unread(document, origins, found)} | states


def formula(*items):
    return dict(piece=math("oMath", *items))


def styled(look):
    return dict(piece=run("half", look))


def future(text):
    return table(
        [paragraph("[Notice 3: Replace the paragraph above upon implementation:]") + paragraph(text)]
    )


HALF, NOTHING = dict(piece="half"), {}
SUM = dict(sub="i", sup="n")
WORD_ALTERATIONS = {
    "a word": (HALF, dict(piece="twice"), "changed"),
    "struck": (HALF, styled("<w:strike/>"), "changed"),
    "struck twice over": (HALF, styled("<w:dstrike/>"), "changed"),
    "struck by a style": (HALF, styled('<w:rStyle w:val="Gone"/>'), "changed"),
    "struck by a style's base": (HALF, styled('<w:rStyle w:val="Heir"/>'), "changed"),
    "struck by a paragraph's style": (
        dict(below=paragraph("Or half.")),
        dict(below=paragraph("Or half.", look='<w:pStyle w:val="Old"/>')),
        "changed",
    ),
    "hidden by a style": (HALF, styled('<w:rStyle w:val="Veil"/>'), "changed"),
    "turned white": (HALF, styled('<w:color w:val="FFFFFF"/>'), "changed"),
    "styled as contents": (
        NOTHING,
        dict(below=paragraph("Or half.", look='<w:pStyle w:val="V1"/>')),
        "changed",
    ),
    "in a Strict file": (HALF, styled("<w:strike/>") | dict(strict=True), "changed"),
    "the Symbol font": (
        dict(piece=run("\u00a3")),
        dict(piece=run("\u00a3", '<w:rFonts w:ascii="Symbol"/>')),
        "changed",
    ),
    "a power": (
        dict(piece="102"),
        dict(piece=run("10") + run("2", '<w:vertAlign w:val="superscript"/>')),
        "changed",
    ),
    "a typed power": (dict(piece="102"), dict(piece="10\u00b2"), "changed"),
    "an unknown drawing": (NOTHING, dict(piece="<w:r><w:drawing/></w:r>"), "unread"),
    "a subscript": (HALF, styled('<w:vertAlign w:val="subscript"/>'), "changed"),
    "a fraction's reach": (
        formula(math("f", num="a-b", den="c")),
        formula("a-", math("f", num="b", den="c")),
        "changed",
    ),
    "a denominator's reach": (
        formula(math("f", num="a", den="bc")),
        formula(math("f", num="a", den="b"), "c"),
        "changed",
    ),
    "brackets moved": (formula(math("d", "a+b"), "c"), formula("a+", math("d", "b"), "c"), "changed"),
    "brackets made bars": (
        formula(math("d", "a")),
        formula(math("d", "a", settings=dict(begChr="|", endChr="|"))),
        "changed",
    ),
    "a sum made a product": (
        formula(math("nary", "x", settings=dict(chr="\u2211"), **SUM)),
        formula(math("nary", "x", settings=dict(chr="\u220f"), **SUM)),
        "changed",
    ),
    "an index made a power": (
        formula(math("sSub", "x", sub="2")),
        formula(math("sSup", "x", sup="2")),
        "changed",
    ),
    "a root": (formula("x"), formula(math("rad", "x", deg="")), "changed"),
    "a minus between letters": (formula("a-b"), formula("ab"), "changed"),
    "a footnote added": (NOTHING, dict(piece=FOOTNOTE, note="Not at night."), "changed"),
    "a footnote reworded": (
        dict(piece=FOOTNOTE, note="By day."),
        dict(piece=FOOTNOTE, note="By night."),
        "changed",
    ),
    "a footnote removed": (dict(piece=FOOTNOTE, note="By day."), NOTHING, "changed"),
    "a text box added": (NOTHING, dict(piece=text_box("Not at night.")), "changed"),
    "a text box reworded": (dict(piece=text_box("By day.")), dict(piece=text_box("By night.")), "changed"),
    "a figure in another column": (
        dict(below=table(["Day", "5", ""])),
        dict(below=table(["Day", "", "5"])),
        "changed",
    ),
    "words after a figure like a heading": (
        dict(below=table(["Day", "12.50"], ["Night", "9"])),
        dict(below=table(["Day", "12.50"], ["Night", "8"])),
        "changed",
    ),
    "a picture added": (NOTHING, dict(piece=PICTURE, image=b"1"), "unread"),
    "a picture replaced": (dict(piece=PICTURE, image=b"1"), dict(piece=PICTURE, image=b"2"), "unread"),
    "a picture removed": (dict(piece=PICTURE, image=b"1"), NOTHING, "changed"),
    "a picture that is not in the file": (
        NOTHING,
        dict(piece=PICTURE.replace('"image"', '"absent"')),
        "unread",
    ),
    "an object replaced": (dict(piece=OBJECT, oleObject=b"1"), dict(piece=OBJECT, oleObject=b"2"), "unread"),
    "a document embedded": (
        NOTHING,
        dict(below='<w:altChunk r:id="aFChunk"/>', aFChunk=b"<p>Half"),
        "unread",
    ),
}
PDF_ALTERATIONS = {
    "a word": ("half", "twice", "changed"),
    "struck by a line": ("half of it", "{strike:half of} it", "changed"),
    "struck by a thin rectangle": ("half", "{rect:half}", "changed"),
    "struck by an annotation": ("half", "{pen:half}", "changed"),
    "one digit struck": ("125", "1{strike:2}5", "changed"),
    "painted over": ("half", "{cover:half}", "changed"),
    "inserted and underlined": ("", "{under:or half}", "changed"),
    "typed on the page": ("", "{typed:or half}", "changed"),
    "a power": ("102", "10{raise:2}", "changed"),
    "a fraction's reach": ("{over:a+b/c}", "a+{over:b/c}", "changed"),
    "a footnote added": ("half", "half{note:Not at night.}", "changed"),
    "a footnote reworded": ("half{note:By day.}", "half{note:By night.}", "changed"),
    "a picture added": ("", "{picture:half}", "unread"),
    "a picture replaced": ("{picture:half}", "{picture:more}", "unread"),
    "words as outlines": ("", "{outline:half}", "unread"),
    "a scanned page": ("", "{scan:half}", "unread"),
    "a scanned page replaced": ("{scan:half}", "{scan:more}", "unread"),
}


@pytest.mark.parametrize("name", WORD_ALTERATIONS)
def test_an_altered_word_file_names_just_its_clause(name, tmp_path):
    before, after, state = WORD_ALTERATIONS[name]
    for seed in SEEDS:
        old, new = word(tmp_path / "old.docx", seed, **before), word(tmp_path / "new.docx", seed, **after)
        assert findings(seed, old, new) == {tariff_of(seed)[1]: state}
        assert findings(seed, old, word(tmp_path / "strict.docx", seed, strict=True, **before)) == {}


@pytest.mark.parametrize("name", PDF_ALTERATIONS)
def test_an_altered_pdf_names_just_its_clause(name, tmp_path):
    before, after, state = PDF_ALTERATIONS[name]
    for seed in SEEDS:
        old, new = pdf(tmp_path / "old.pdf", seed, before), pdf(tmp_path / "new.pdf", seed, after)
        assert findings(seed, old, new) == {tariff_of(seed)[1]: state}
        layout = dict(size=9 + seed % 4, columns=50 + 3 * (seed % 4), rows=6 + seed % 4, turned=seed == 1)
        assert findings(seed, old, pdf(tmp_path / "again.pdf", seed, before, **layout)) == {}


@pytest.mark.parametrize("seed", SEEDS)
def test_future_text_is_held_apart_from_its_clause(seed, tmp_path):
    target = tariff_of(seed)[1]
    plain = word(tmp_path / "plain.docx", seed)
    old, new = (word(tmp_path / f"{n}.docx", seed, below=future(f"(b) Pay {n}.")) for n in ("half", "more"))
    assert findings(seed, old, new) == {f"{target} [future text]": "changed"}
    assert findings(seed, plain, new) == {f"{target} [future text]": "added"}
    assert findings(seed, old, plain) == {f"{target} [future text]": "missing"}


@pytest.mark.parametrize("seed", SEEDS)
def test_contents_bullets_and_emphasis_are_not_wording(seed, tmp_path):
    sections = [name for name in tariff_of(seed)[0] if "(" not in name]
    contents = ["Contents", *(f"{name} Tolls {'.' * 30} {at + 2}" for at, name in enumerate(sections))]
    old = word(tmp_path / "old.docx", seed, "half", below=paragraph("\u2022 By day"))
    listed = dict(
        front=[*contents, "List of Figures", "Figure 1: Routes ........ A-1"], below=["{bullet:n} By day"]
    )
    assert findings(seed, old, pdf(tmp_path / "new.pdf", seed, "{under:half}", **listed)) == {}
    bullet = paragraph('<w:r><w:sym w:font="Symbol" w:char="F0B7"/></w:r>', " By day")
    unstruck = run("half", '<w:rStyle w:val="Gone"/><w:strike w:val="0"/><w:u w:val="single"/>')
    new = word(tmp_path / "new.docx", seed, unstruck, below=bullet, front=map(paragraph, contents))
    assert findings(seed, old, new) == {}


def test_white_words_and_moved_figures_are_seen_in_print(tmp_path):
    if not shutil.which("lowriter"):
        pytest.skip("needs LibreOffice")
    ruled = '<w:tblBorders><w:insideV w:val="single" w:sz="4"/>'
    rows = [table(each).replace("<w:tblBorders>", ruled) for each in (["Day", "5", ""], ["Day", "", "5"])]
    white = run("half", '<w:color w:val="FFFFFF"/>')
    files = [
        word(tmp_path / f"{n}.docx", 0, piece, below=rows[row])
        for n, (piece, row) in enumerate([("half", 0), (white, 0), ("half", 1)])
    ]
    old, whitened, moved = pdf_files(tmp_path, *files)
    assert findings(0, old, whitened) == {tariff_of(0)[1]: "changed"}
    assert findings(0, old, moved) == findings(0, files[0], whitened) == {tariff_of(0)[1]: "unread"}
    assert findings(0, files[1], whitened) == findings(0, files[2], moved) == {}


def test_an_equation_cannot_be_held_against_its_printed_page(tmp_path):
    written = word(tmp_path / "old.docx", 1, **formula(math("f", num="a+b", den="c")))
    printed = pdf(tmp_path / "new.pdf", 1, "{over:a+b/c}")
    assert findings(1, written, printed) == findings(1, printed, written) == {tariff_of(1)[1]: "unread"}


def test_a_table_of_rates_with_leaders_is_wording_even_if_its_rows_come_again(tmp_path):
    winter = ["In winter:", "1 Crate ........ 5", "2 Crates ........ 9"]
    old, new = (
        pdf(tmp_path / f"{n}.pdf", 0, below=["1 Crate ........ 4", f"2 Crates ........ {n}", *winter])
        for n in "78"
    )
    assert findings(0, old, new) == {tariff_of(0)[1]: "changed"}


def test_a_re_export_by_libreoffice_is_never_called_changed(tmp_path):
    forms = {
        "footnote": dict(piece=FOOTNOTE, note="Not at night."),
        "text box": dict(piece=text_box("Not at night.")),
        "capitals": styled("<w:caps/>"),
        "symbol": dict(piece='<w:r><w:sym w:font="Symbol" w:char="F0B3"/></w:r>'),
        "table": dict(below=table(["Day", "5", ""], ["Each night that it stays " * 3, "12.50", "Crate"])),
        "future": dict(below=future("(b) Pay more.")),
    }
    files = [word(tmp_path / f"{name}.docx", seed, **it) for seed, (name, it) in enumerate(forms.items())]
    printed = pdf_files(tmp_path, *files)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [shutil.which("soffice"), profile, "--headless", "--convert-to", "docx:MS Word 2007 XML"]
    subprocess.run(
        [*command, "--outdir", tmp_path / "saved", *files], check=True, capture_output=True, timeout=240
    )
    for seed, (old, new) in enumerate(zip(files, printed, strict=True)):
        # A page does not say which words stand in a box.
        doubt = {tariff_of(seed)[1]: "unread"} if old.stem == "text box" else {}
        assert findings(seed, old, new) == findings(seed, new, old) == doubt, old.stem
        assert findings(seed, old, tmp_path / "saved" / old.name) == {}, old.stem
