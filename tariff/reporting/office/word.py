"""Word documents in the house style, with typeset rules, bookmarks and real tracked changes."""

import re
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from functools import cache, lru_cache
from hashlib import sha256
from html import escape
from itertools import count, starmap
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Pt, RGBColor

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
_BREAK, _BREAKS = re.compile("([\t\n\r])"), {"\t": "<w:tab/>", "\n": "<w:br/>", "\r": "<w:br/>"}
_TABLE = (
    '<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:type="auto" w:w="0"/>'
    '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0420" w:firstRow="1" w:noVBand="1"/></w:tblPr>'
    "<w:tblGrid>{grid}</w:tblGrid>"
)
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

    Paragraph styles: ``Normal``, ``Formula``, ``Remark``. The body is written as text and parsed once,
    because python-docx searches the whole document for the place of each element.
    """

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._document: Any = docx.Document()
        self._body: list[str | Run] = []
        """Markup, and the runs that may turn out to be links."""
        self._ids = count(1)
        self._bookmarks: set[str] = set()
        self._outline: list[tuple[int, str, str]] = []
        self._contents: int | None = None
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
        self._contents = len(self._body)
        self.paragraph(())

    def paragraph(self, text: Text, style: str = "Normal", *, bookmark: str | None = None) -> None:
        start = end = ""
        if bookmark is not None and bookmark not in self._bookmarks:
            self._bookmarks.add(bookmark)
            number = next(self._ids)
            start = f'<w:bookmarkStart w:id="{number}" w:name="{bookmark_name(bookmark)}"/>'
            end = f'<w:bookmarkEnd w:id="{number}"/>'
        self._write(self._opening(style) + start, text, end + "</w:p>")

    def page_break(self) -> None:
        self._body.append(self._opening("Normal") + '<w:r><w:br w:type="page"/></w:r></w:p>')

    def lines(self, lines: Iterable[Line], style: str = "Formula") -> None:
        for line in lines:
            self._write(self._opening(style, line.indent), line.runs, "</w:p>")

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
            # The paragraph's end is tracked too, so that no empty line is left.
            end = "" if line.mark == "same" else f"<w:rPr>{self._revision(line.mark, '')}</w:rPr>"
            self._body.append(self._opening(style, line.indent, end))
            for mark, run in line.runs:
                if mark == "same":
                    self._write("", run, "")
                else:
                    tag = "w:delText" if mark == "deleted" else "w:t"
                    self._body.append(self._revision(mark, _run(run.text, self._styles.get(run.style), tag)))
            self._body.append("</w:p>")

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
        sizes = [Inches(_WIDTH * share / sum(shares)).twips for share in shares]
        grid = "".join(f'<w:gridCol w:w="{size}"/>' for size in sizes)
        self._body.append(_TABLE.format(style=self._styles["Light List Accent 1"], grid=grid))
        openings = [
            f'<w:tc><w:tcPr><w:tcW w:type="dxa" w:w="{size}"/></w:tcPr>'
            + self._opening("Table Text", more='<w:jc w:val="right"/>' * (at in right))
            for at, size in enumerate(sizes)
        ]
        every: list[Sequence[Cell]] = [header, *body]
        for values in every:
            self._body.append(
                f"<w:tr><w:trPr><w:{'tblHeader' if values is header else 'cantSplit'}/></w:trPr>"
            )
            for opening, value in zip(openings, values, strict=True):
                if isinstance(value, Decimal | int):
                    value = money(value) if isinstance(value, Decimal) else f"{value:,}"
                self._write(opening, value, "</w:p></w:tc>")
            self._body.append("</w:tr>")
        self._body.append("</w:tbl>")
        self.paragraph((), "Table Text")

    def save(self, path: Path) -> None:
        pieces = [each if isinstance(each, str) else self._linked(each) for each in self._body]
        if self._contents is not None:
            pieces.insert(self._contents, "".join(starmap(self._entry, self._outline)))
        old, new = (
            self._document.element.body,
            parse_xml(f"<w:body {nsdecls('w')}>{''.join(pieces)}</w:body>"),
        )
        new.append(old.sectPr)
        self._document.element.replace(old, new)
        try:
            self._document.save(str(path))
        except OSError as error:
            message = f"cannot write the document: {error.strerror or error}"
            hint = "Check the free space and your permissions, and close the file if it is open."
            raise TariffError(Diagnostic("U105", message, Span(str(path)), hint)) from error

    def _entry(self, level: int, title: str, key: str) -> str:
        """Each page number is its own field. LibreOffice would leave them blank inside a TOC field."""
        link = _link(key, _run(title, None) + "<w:r><w:tab/></w:r>")
        page = f'<w:fldSimple w:instr="PAGEREF {bookmark_name(key)} \\h"/>'
        return self._opening(f"toc {level}") + f"{link}{page}</w:p>"

    def _opening(self, style: str, indent: int = 0, more: str = "") -> str:
        left = f'<w:ind w:left="{Inches(0.4 + 0.25 * indent).twips}"/>' if indent else ""
        return f'<w:p><w:pPr><w:pStyle w:val="{self._styles[style]}"/>{left}{more}</w:pPr>'

    def _write(self, before: str, text: Text, after: str) -> None:
        runs = [run if run.target else _run(run.text, self._styles.get(run.style)) for run in _runs(text)]
        self._body += (before, *runs, after)

    def _linked(self, run: Run) -> str:
        if run.target and run.target in self._bookmarks:
            return _link(run.target, _run(run.text, self._styles["Reference"]))
        return _run(run.text, self._styles.get(run.style))

    def _revision(self, mark: Mark, inside: str) -> str:
        return f'<{_TAGS[mark]} w:id="{next(self._ids)}" w:author="{AUTHOR}">{inside}</{_TAGS[mark]}>'


def _runs(text: Text) -> list[Run]:
    return [
        Run(it) if isinstance(it, str) else it for it in ([text] if isinstance(text, str | Run) else text)
    ]


@lru_cache(maxsize=4096)
def _run(text: str, style: str | None, tag: str = "w:t") -> str:
    """The only way by which a user's text enters the markup."""
    pieces = _BREAK.split(clean(text))
    inside = (
        _BREAKS.get(it) or f'<{tag} xml:space="preserve">{escape(it, False)}</{tag}>' for it in pieces if it
    )
    look = f'<w:rPr><w:rStyle w:val="{style}"/></w:rPr>' if style else ""
    return f"<w:r>{look}{''.join(inside)}</w:r>"


def _link(key: str, inside: str) -> str:
    return f'<w:hyperlink w:anchor="{bookmark_name(key)}">{inside}</w:hyperlink>'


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
    footer._p.append(page := OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    page.append(footer.add_run("1")._r)
    ids = {style.name: style.style_id for style in styles}
    emphases = {"keyword": "Strong", "operator": "Strong", "member": "Emphasis", "remark": "Subtle Emphasis"}
    return ids | {run: ids[name] for run, name in emphases.items()}
