"""Word documents in the house style, with typeset rules, bookmarks and real tracked changes."""

import re
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from functools import cache
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor
from lxml.etree import SubElement  # type: ignore[import-untyped]

from tariff.errors import Diagnostic, Span, TariffError
from tariff.reporting.amounts import money
from tariff.reporting.typeset.declarations import Typeset
from tariff.reporting.typeset.lines import Line, Run
from tariff.reporting.typeset.redline import Mark, MarkedLine

Text = str | Run | Sequence[str | Run]
Cell = Text | Decimal | int

AUTHOR = "tariff"
_FORBIDDEN = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_ACCENT, _MUTED, _WIDTH = RGBColor(0x17, 0x50, 0x8A), RGBColor(0x55, 0x61, 0x6E), 6.5
_LISTED = 2
"""The lowest level of heading in a table of contents."""
_qualified = cache(qn)
_TAGS = {"inserted": "w:ins", "deleted": "w:del"}


def clean(text: str) -> str:
    """With U+FFFD in place of each character that XML forbids."""
    return _FORBIDDEN.sub("\ufffd", text)


@cache
def bookmark_name(key: str) -> str:
    """Word allows 40 letters, digits and underscores, so a hash keeps similar keys apart."""
    digest = sha256(clean(key).encode()).hexdigest()[:8]
    return f"t_{re.sub(r'[^A-Za-z0-9]+', '_', key)[:28]}_{digest}"


class WordDocument:
    """Built from top to bottom. A run's ``target`` is a link if the document has a bookmark of that key.

    Paragraph styles: ``Normal``, ``Formula``, ``Remark``. Paragraphs, rows and runs are
    made as elements, because python-docx searches the whole document for the place of each.
    """

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._document: Any = docx.Document()
        self._end = self._document.element.body.sectPr
        self._ids = count(1)
        self._bookmarks: set[str] = set()
        self._links: list[tuple[Any, str]] = []
        self._outline: list[tuple[int, str, str]] = []
        self._contents: Any = None
        self._styles = _house_styles(self._document)
        properties = self._document.core_properties
        properties.title, properties.comments = clean(title)[:255], ""
        properties.author = properties.last_modified_by = AUTHOR
        self.paragraph(title, "Title")
        if subtitle:
            self.paragraph(subtitle, "Subtitle")

    def heading(self, text: Text, level: int = 1, *, bookmark: str | None = None) -> None:
        if self._contents is not None and level <= _LISTED:
            bookmark = bookmark or f"heading {len(self._outline)}"
            self._outline.append((level, "".join(run.text for run in _runs(text)), bookmark))
        self.paragraph(text, f"Heading {level}", bookmark=bookmark)

    def contents(self) -> None:
        """A table of the headings that follow. Their page numbers are for the word processor to fill in."""
        self.paragraph("Contents", "TOC Heading")
        self.paragraph("Each line is a link. If no page numbers show, select all and press F9.", "Remark")
        self._contents = self._paragraph("Normal")

    def paragraph(self, text: Text, style: str = "Normal", *, bookmark: str | None = None) -> None:
        paragraph = self._paragraph(style)
        self._write(paragraph, text)
        if bookmark is not None and bookmark not in self._bookmarks:
            self._bookmarks.add(bookmark)
            number = next(self._ids)
            paragraph.insert(1, _element("w:bookmarkStart", id=number, name=bookmark_name(bookmark)))
            paragraph.append(_element("w:bookmarkEnd", id=number))

    def page_break(self) -> None:
        _child(_child(self._paragraph("Normal"), "w:r"), "w:br", type="page")

    def lines(self, lines: Iterable[Line], style: str = "Formula") -> None:
        for line in lines:
            self._write(self._paragraph(style, line.indent), line.runs)

    def declaration(self, it: Typeset, level: int = 3) -> None:
        """A rule or other declaration, bookmarked by its key."""
        self.heading([it.title, Run(f"  {it.kind}", "remark")], level, bookmark=it.key)
        if it.description:
            self.paragraph(it.description)
        self.lines(it.scope, "Remark")
        self.lines(it.body)
        self.lines(it.notes, "Remark")

    def tracked(self, lines: Iterable[MarkedLine], style: str = "Formula") -> None:
        """Accepting every change leaves the new lines, and rejecting them leaves the old."""
        for line in lines:
            paragraph = self._paragraph(style, line.indent)
            if line.mark != "same":  # The paragraph's end is tracked too, so that no empty line is left.
                paragraph.get_or_add_pPr().append(properties := OxmlElement("w:rPr"))
                properties.append(self._revision(line.mark))
            for mark, run in line.runs:
                made = self._run(paragraph, run, link=mark == "same")
                if mark != "same":
                    made.addprevious(revision := self._revision(mark))
                    revision.append(made)
                    for text in made.findall(qn("w:t")) if mark == "deleted" else ():
                        text.tag = qn("w:delText")

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[Cell]],
        *,
        widths: Sequence[float] | None = None,
        right: Collection[int] = (),
    ) -> None:
        """``widths`` are proportions. A Decimal is money; numbers and the ``right`` columns are set right."""
        body, shares = [list(row) for row in rows], widths or [1.0] * len(header)
        right = {*right, *(at for row in body for at, it in enumerate(row) if isinstance(it, Decimal | int))}
        self._end.addprevious(table := _child(self._end.getparent(), "w:tbl"))
        _child(look := _child(table, "w:tblPr"), "w:tblStyle", val=self._styles["Light List Accent 1"])
        _child(look, "w:tblW", type="auto", w=0)
        _child(look, "w:tblLayout", type="fixed")
        _child(look, "w:tblLook", val="0420", firstRow=1, noVBand=1)
        grid = _child(table, "w:tblGrid")
        sizes = [Inches(_WIDTH * share / sum(shares)) for share in shares]
        for size in sizes:
            _child(grid, "w:gridCol", w=size.twips)
        every: list[Sequence[Cell]] = [header, *body]
        for values in every:
            row = _child(table, "w:tr")
            _child(_child(row, "w:trPr"), "w:tblHeader" if values is header else "w:cantSplit")
            for at, (size, value) in enumerate(zip(sizes, values, strict=True)):
                cell = _child(row, "w:tc")
                _child(_child(cell, "w:tcPr"), "w:tcW", type="dxa", w=size.twips)
                paragraph = _child(cell, "w:p")
                _child(properties := _child(paragraph, "w:pPr"), "w:pStyle", val=self._styles["Table Text"])
                if at in right:
                    _child(properties, "w:jc", val="right")
                if isinstance(value, Decimal | int):
                    value = money(value) if isinstance(value, Decimal) else f"{value:,}"
                self._write(paragraph, value)
        self._paragraph("Table Text")

    def save(self, path: Path) -> None:
        self._fill_contents()
        for run, key in self._links:
            if key in self._bookmarks:
                run.addprevious(link := _child(run.getparent(), "w:hyperlink", anchor=bookmark_name(key)))
                link.append(run)
                for old in run.findall(_qualified("w:rPr")):
                    run.remove(old)
                run.insert(0, properties := _child(run, "w:rPr"))
                _child(properties, "w:rStyle", val=self._styles["Reference"])
        self._links.clear()
        try:
            self._document.save(str(path))
        except OSError as error:
            message = f"cannot write the document: {error.strerror or error}"
            hint = "Check the free space and your permissions, and close the file if it is open."
            raise TariffError(Diagnostic("U105", message, Span(str(path)), hint)) from error

    def _fill_contents(self) -> None:
        """Each page number is its own field. LibreOffice would leave them blank inside a TOC field."""
        for level, title, key in self._outline:
            self._contents.addprevious(entry := self._paragraph(f"toc {level}"))
            link = _child(entry, "w:hyperlink", anchor=bookmark_name(key))
            self._write(link, title)
            _child(_child(link, "w:r"), "w:tab")
            _child(entry, "w:fldSimple", instr=f"PAGEREF {bookmark_name(key)} \\h")
        self._outline.clear()

    def _paragraph(self, style: str, indent: int = 0) -> Any:
        self._end.addprevious(paragraph := _child(self._end.getparent(), "w:p"))
        _child(properties := _child(paragraph, "w:pPr"), "w:pStyle", val=self._styles[style])
        if indent:
            _child(properties, "w:ind", left=Inches(0.4 + 0.25 * indent).twips)
        return paragraph

    def _write(self, paragraph: Any, text: Text) -> None:
        for run in _runs(text):
            self._run(paragraph, run)

    def _run(self, paragraph: Any, run: Run, *, link: bool = True) -> Any:
        made, text = _child(paragraph, "w:r"), clean(run.text)
        if style := self._styles.get(run.style):
            _child(_child(made, "w:rPr"), "w:rStyle", val=style)
        if text.isprintable():
            words = _child(made, "w:t")
            words.text, words.attrib[_qualified("xml:space")] = text, "preserve"
        else:
            made.text = text  # Tabs and line breaks are elements of their own.
        if run.target and link:
            self._links.append((made, run.target))
        return made

    def _revision(self, mark: Mark) -> Any:
        return _element(_TAGS[mark], id=next(self._ids), author=AUTHOR)


def _runs(text: Text) -> list[Run]:
    return [
        Run(it) if isinstance(it, str) else it for it in ([text] if isinstance(text, str | Run) else text)
    ]


def _element(tag: str, **attributes: object) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def _child(parent: Any, tag: str, **attributes: object) -> Any:
    named = {_qualified(f"w:{name}"): str(value) for name, value in attributes.items()}
    return SubElement(parent, _qualified(tag), named)


def _house_styles(document: Any) -> dict[str, str]:
    """Sets up the page and its styles. Gives the id of each paragraph style, and of each style of run."""
    styles, section = document.styles, document.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    normal = styles["Normal"]
    normal.font.name, normal.font.size = "Calibri", Pt(10.5)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(6), 1.05
    for name, size in {
        "Title": 22,
        "Heading 1": 16,
        "Heading 2": 14,
        "Heading 3": 12,
        "Heading 4": 11,
    }.items():
        styles[name].font.size, styles[name].font.color.rgb = Pt(size), _ACCENT
    styles["Subtitle"].font.color.rgb = _MUTED
    for name, points in (("Formula", 10.5), ("Remark", 9.5), ("Table Text", 9.5)):
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, style.font.size, style.paragraph_format.space_after = normal, Pt(points), Pt(2)
    for level in range(1, _LISTED + 1):
        style = styles.add_style(f"toc {level}", WD_STYLE_TYPE.PARAGRAPH, builtin=True)
        style.base_style, style.font.bold, layout = normal, level == 1, style.paragraph_format
        layout.left_indent, layout.space_after = Inches(0.25 * (level - 1)), Pt(1)
        layout.tab_stops.add_tab_stop(Inches(_WIDTH), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    formula = styles["Formula"]
    formula.font.name, formula.paragraph_format.left_indent = "Cambria", Inches(0.4)
    formula.paragraph_format.first_line_indent = Inches(-0.15)
    styles["Remark"].font.color.rgb = _MUTED
    styles.add_style("Reference", WD_STYLE_TYPE.CHARACTER).font.color.rgb = _ACCENT
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(page := _element("w:fldSimple", instr="PAGE"))
    page.append(footer.add_run("1")._r)
    ids = {style.name: style.style_id for style in styles}
    emphases = {"keyword": "Strong", "operator": "Strong", "member": "Emphasis", "remark": "Subtle Emphasis"}
    return ids | {run: ids[name] for run, name in emphases.items()}
