import errno
import gc
from datetime import date
from decimal import Decimal

import docx
import openpyxl
import polars as pl
import pytest

from tariff.errors import TariffError
from tariff.reporting.office import workbook
from tariff.reporting.office.word import WordDocument, bookmark_name
from tariff.reporting.office.workbook import Sheet, write_workbook
from tariff.reporting.typeset.lines import Run


def written(tmp_path, *sheets, small=False):
    write_workbook(tmp_path / "book.xlsx", sheets, small=small)
    return openpyxl.load_workbook(tmp_path / "book.xlsx")


@pytest.mark.parametrize("small", [False, True])
def test_text_stays_text(tmp_path, small):
    texts = ["=1+1", "{=A1}", "007", "https://example.com", "<r>a & b</r>"]
    cells = written(tmp_path, Sheet("a", pl.DataFrame({"=id": texts})), small=small).active["A"]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(t, "s", None) for t in ["=id", *texts]]


def test_types_notes_and_filters(tmp_path):
    frame = pl.DataFrame({"day": [date(2030, 1, 2)], "due": [Decimal("-1234.50")], "x": [float("inf")]})
    page = written(tmp_path, Sheet("a", frame, notes=["Read me."], headings={"due": "Due"})).active
    assert (page["A1"].value, page["B3"].value, page["B4"].value, page["C4"].value) == (
        "Read me.",
        "Due",
        -1234.5,
        "inf",
    )
    assert page["A4"].value.date() == date(2030, 1, 2)
    assert page["B4"].number_format.startswith("#,##0.00")
    assert (page.freeze_panes, page.auto_filter.ref) == ("A4", "A3:C4")


def test_a_long_frame_continues_on_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 3)
    book = written(tmp_path, Sheet("a/b", pl.DataFrame({"n": range(5)})))
    assert book.sheetnames == ["a b", "a b (2)", "a b (3)"]
    assert [[row[0] for row in page.values] for page in book] == [["n", 0, 1], ["n", 2, 3], ["n", 4]]


def test_word_cleans_text_and_links_only_to_bookmarks(tmp_path):
    word = WordDocument("Title\x00")
    word.paragraph([Run("here", "name", "clause 1(a)"), " \x0b\ud800 ", Run("nowhere", "name", "gone")])
    word.heading("Target", bookmark="clause 1(a)")
    word.table(["Who", "Due"], [["Ann", Decimal("1234.5")]])
    word.save(tmp_path / "a.docx")
    read = docx.Document(tmp_path / "a.docx")
    assert read.paragraphs[1].text == "here \ufffd\ufffd nowhere"
    anchors = [link.fragment for link in read.paragraphs[1].hyperlinks]
    assert anchors == read.element.xpath("//w:bookmarkStart/@w:name") == [bookmark_name("clause 1(a)")]
    assert read.tables[0].cell(1, 1).text == "$1,234.50"


def test_contents_link_to_the_two_highest_levels_of_heading(tmp_path):
    word = WordDocument("Title")
    word.contents()
    for level, title in enumerate(["Part", "Section", "Clause"], 1):
        word.heading(title, level)
    word.save(tmp_path / "a.docx")
    read = docx.Document(tmp_path / "a.docx")
    entries = [each for each in read.paragraphs if each.style.name in ("toc 1", "toc 2")]
    assert [each.text for each in entries] == ["Part\t", "Section\t"]
    marked = read.element.xpath("//w:bookmarkStart/@w:name")
    assert [each.hyperlinks[0].fragment for each in entries] == marked
    fields = read.element.xpath("//w:fldSimple/@w:instr")
    assert fields == [rf"PAGEREF {name} \h" for name in marked]


@pytest.mark.parametrize("write", [lambda path: write_workbook(path, []), WordDocument("Title").save])
def test_a_file_that_cannot_be_written(tmp_path, write):
    with pytest.raises(TariffError, match="U105"):
        write(tmp_path / "absent" / "file")


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("step", ["zipfile.ZipFile.write", "pathlib.Path.write_bytes"])
def test_a_full_disk_gives_one_error_and_no_traceback(tmp_path, monkeypatch, step):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(step, full)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with pytest.raises(TariffError, match="cannot write the workbook: No space left on device"):
        write_workbook(tmp_path / "a.xlsx", [Sheet("a", pl.DataFrame({"a": [1]}))])
    gc.collect()
    assert not list(tmp_path.iterdir())


def test_markup_in_a_users_text_stays_text_in_word(tmp_path):
    text = '</w:t></w:r><w:r w:x="&amp;"> a\tb\nc <![CDATA['
    document = WordDocument(text)
    document.contents()
    document.heading(text, bookmark=text)
    document.paragraph(Run(text, target=text))
    document.table([text], [[Run(text, "keyword")]])
    document.save(tmp_path / "a.docx")
    read = docx.Document(tmp_path / "a.docx")
    assert [each.text.removesuffix("\t") for each in read.paragraphs].count(text) == 4
    assert [row.cells[0].text for row in read.tables[0].rows] == [text] * 2
