"""Reads a PDF file's wording, as it is with or without what is struck and underlined."""

import io
import logging
import re
import threading
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from hashlib import sha256
from pathlib import Path

from pypdfium2 import PdfDocument

from tariff.analysis.sources.documents.boxes import with_future_text_aside
from tariff.analysis.sources.documents.details import ANCHOR, WHOLE_PAGE, Anchors, Detail
from tariff.analysis.sources.documents.document import Document
from tariff.analysis.sources.documents.pdf.extraction import extracted
from tariff.analysis.sources.documents.pdf.footnotes import take_footnotes
from tariff.analysis.sources.documents.pdf.lines import Line, lines_of
from tariff.analysis.sources.documents.pdf.marks import mark
from tariff.analysis.sources.documents.pdf.page import Box, Page
from tariff.analysis.sources.documents.pdf.tables import mark_blank_cells
from tariff.analysis.sources.documents.redlines import View, earlier_texts, without_underlines
from tariff.analysis.sources.documents.running_heads import bodies

_AFTER: View = "after"
_BEFORE: View = "before"
_MARGIN = 0.12
"""The share of a page's height, at its top and at its bottom, that a header or footer may take."""
_LEADING = 2.4
"""Lines of one paragraph are no further apart than this, in multiples of their size."""
_LARGEST_BULLET = 7
_PDFIUM = threading.Lock()
"""It must not be called from two threads at once."""


@dataclass(frozen=True)
class _Row:
    """A line as it reads in each view."""

    texts: dict[View, str]
    is_boxed: bool = False
    runs_on: bool = False
    """Whether it continues the sentence of the line before, which was full."""


@dataclass
class _Sheet:
    """A page once it is read, without its characters."""

    rows: list[_Row] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    """The plain text of each row."""
    details: list[tuple[int, Detail, bool]] = field(default_factory=list)
    """Each with how many rows precede it, and whether it lies in a margin."""
    watermark: str = ""


def read_pdf(path: Path, raw: bytes) -> Document:
    anchors, sheets = Anchors(), []
    with _PDFIUM, PdfDocument(raw) as file:
        for number in range(len(file)):
            source = file[number]
            sheets.append(_read(extracted(source, number + 1), anchors))
            source.close()
        attached = (file.get_attachment(at) for at in range(file.count_attachments()))
        start = "".join(
            anchors.of(
                Detail("picture", sha256(each.get_data()).hexdigest(), "an attached file", each.get_name())
            )
            for each in attached
        )
    body = list(_rows(sheets, bodies([each.lines for each in sheets]), anchors))
    every = list(_rows(sheets, [slice(0, len(each.rows)) for each in sheets], anchors))
    after, marked, whole = (
        f"{start}\n{_text(rows, view, anchors)}"
        for rows, view in ((body, _AFTER), (body, _BEFORE), (every, _AFTER))
    )
    before, others = earlier_texts(marked, after)
    marks = dict.fromkeys(each.watermark for each in sheets if each.watermark)
    notes = [f"The slanted text '{each}' was taken for a watermark." for each in marks]
    return Document(
        path,
        after,
        "pdf",
        anchors.details,
        before,
        others,
        whole,
        lambda: "" if before else _flat(raw),
        notes,
    )


def _flat(raw: bytes) -> str:
    """As format 1 hashed it. That took in struck words, so it is not asked of a file that has any."""
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        return "\f".join(page.extract_text() for page in PdfReader(io.BytesIO(raw)).pages)
    except Exception:  # Then no fingerprint of that format was taken from it.
        return ""


def _in_margin(page: Page, bottom: float, top: float) -> bool:
    margin = _MARGIN * page.frame.height
    return top < page.frame.bottom + margin or bottom > page.frame.top - margin


def _read(page: Page, anchors: Anchors) -> _Sheet:
    page.glyphs = [
        e for e in page.glyphs if not (e.is_furniture and _in_margin(page, e.baseline, e.baseline))
    ]
    mark_blank_cells(page, anchors)
    mark(page, anchors)
    lines = lines_of(page)
    sheet = _Sheet(watermark=page.watermark)
    notes = [(note, note.mark.anchors) for note in take_footnotes(lines)]
    texts = {}
    for view in (_AFTER, _BEFORE):
        for note, own in notes:
            words = without_underlines("\n".join(each.written(view, anchors) for each in note.lines))
            note.mark.anchors = own + anchors.passage("footnote", words)
        texts[view] = [line.written(view, anchors) for line in lines]
    edge = max((line.right for line in lines), default=0)
    edge = max(edge, page.frame.right - 1.5 * min((line.left - page.frame.left for line in lines), default=0))
    for at, line in enumerate(lines):
        runs_on = at > 0 and _runs_on(lines[at - 1], line, edge)
        sheet.rows.append(_Row({view: each[at] for view, each in texts.items()}, _is_boxed(line), runs_on))
        sheet.lines.append(line.plain)
    is_bare = all(_in_margin(page, line.baseline, line.baseline) for line in lines) and len(lines) < 5
    for box, detail in page.details:
        if not _is_bullet(box, lines):
            is_page = detail.sort == "picture" and (
                not lines or (is_bare and box.height > page.frame.height / 2)
            )
            detail = replace(
                detail, shown=WHOLE_PAGE if is_page else detail.shown, place=f"page {page.number}"
            )
            above = max(
                (at + 1 for at, line in enumerate(lines) if line.baseline >= box.bottom - 2), default=0
            )
            sheet.details.append((above, detail, bool(lines) and _in_margin(page, box.bottom, box.top)))
    return sheet


def _runs_on(previous: Line, line: Line, edge: float) -> bool:
    word = next((each for each in line.glyphs[1:] if each.is_spaced), None)
    width = (word.left if word else line.right) - line.left
    is_next = 0 < previous.baseline - line.baseline < _LEADING * line.size
    is_open = not re.search(r"[.;:]\W*$|[;,] (?:and|or)$", previous.plain)
    return is_next and is_open and previous.right + width + line.size / 2 > edge


def _is_boxed(line: Line) -> bool:
    """Shaded, or between two upright lines."""
    page, level = line.page, line.baseline + line.size / 3
    shades = (box for box, _ in page.fills if box.width < page.frame.width * 0.95)
    if any(box.holds(line.left + 1, level) and box.holds(line.right - 2, level) for box in shades):
        return True
    sides = [each.left for each in page.uprights if each.bottom <= level <= each.top]
    return min(sides, default=line.left) < line.left and max(sides, default=0) > line.right - 2


def _is_bullet(box: Box, lines: list[Line]) -> bool:
    """A small shape just before a line."""
    return max(box.width, box.height) <= _LARGEST_BULLET and any(
        0 <= line.left - box.right < 3 * line.size and 0 <= box.level - line.baseline < line.size
        for line in lines
    )


def _rows(sheets: list[_Sheet], kept: list[slice], anchors: Anchors) -> Iterator[_Row]:
    """A picture that recurs in the margins belongs to the header or the footer."""
    counts = Counter(
        each for sheet in sheets for each in {it.content for _, it, is_out in sheet.details if is_out}
    )
    for sheet, body in zip(sheets, kept, strict=True):
        placed: dict[int, str] = {}
        for above, detail, is_out in sheet.details:
            if not (is_out and counts[detail.content] >= max(2, len(sheets) * 0.4)):
                at = min(max(above, body.start), body.stop)
                placed[at] = placed.get(at, "") + anchors.of(detail)
        for at in range(body.start, body.stop + 1):
            if at in placed:
                is_boxed = (
                    body.start < at < body.stop and sheet.rows[at].is_boxed and sheet.rows[at - 1].is_boxed
                )
                yield _Row({_AFTER: placed[at], _BEFORE: placed[at]}, is_boxed)
            if at < body.stop:
                yield replace(sheet.rows[at], runs_on=False) if at == body.start else sheet.rows[at]


def _text(rows: list[_Row], view: View, anchors: Anchors) -> str:
    """One paragraph a line, as far as that can be told."""
    lines: list[tuple[str, bool]] = []
    for row in rows:
        if row.runs_on and lines and lines[-1][1] == row.is_boxed and not _is_entry(lines[-1][0]):
            joint = "" if re.search(r"[^\W\d]-$", ANCHOR.sub("", lines[-1][0][-9:])) else " "
            lines[-1] = (lines[-1][0] + joint + row.texts[view], row.is_boxed)
        else:
            lines.append((row.texts[view], row.is_boxed))
    return "\n".join(with_future_text_aside(lines, anchors))


def _is_entry(line: str) -> bool:
    """Of a table of contents, whose lines are all full."""
    return bool(re.search(r"(?:[.\u00b7_\u2026] ?){3}\S{1,9}$", line[-20:]))
