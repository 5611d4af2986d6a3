"""Takes a page's characters, lines, pictures and annotations from PDFium."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from ctypes import (
    addressof,
    c_double,
    c_float,
    c_int,
    c_size_t,
    c_ubyte,
    c_uint,
    c_ulong,
    c_ushort,
    create_string_buffer,
)
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import pairwise
from typing import Any

import pypdfium2.raw as pdfium
from pypdfium2 import PdfMatrix, PdfPage

from tariff.analysis.sources.documents.details import Detail, own_characters
from tariff.analysis.sources.documents.pdf.page import Box, Glyph, Page
from tariff.analysis.sources.documents.symbols import from_symbol_font

_THIN = 2.5
_STRAIGHT = 0.3
_WHITE = 0xF0
_MARKUP = {pdfium.FPDF_ANNOT_STRIKEOUT: "struck", pdfium.FPDF_ANNOT_REDACT: "struck"}
_MARKUP |= {pdfium.FPDF_ANNOT_UNDERLINE: "underlined", pdfium.FPDF_ANNOT_LINK: "links"}
_WRITTEN = (pdfium.FPDF_ANNOT_FREETEXT, pdfium.FPDF_ANNOT_CARET, pdfium.FPDF_ANNOT_WIDGET)
_COMMENTS = (
    pdfium.FPDF_ANNOT_TEXT,
    pdfium.FPDF_ANNOT_POPUP,
    pdfium.FPDF_ANNOT_HIGHLIGHT,
    pdfium.FPDF_ANNOT_SQUIGGLY,
)
_LONGEST_WATERMARK = 40

_Point = tuple[float, float]


@dataclass(frozen=True)
class _Run:
    """What the characters of one text object share."""

    size: float
    angle: int
    font: str
    is_invisible: bool
    is_furniture: bool
    is_white: bool
    handle: Any

    @cached_property
    def font_digest(self) -> str:
        font, size = pdfium.FPDFTextObj_GetFont(self.handle), c_size_t()
        pdfium.FPDFFont_GetFontData(font, None, 0, size)
        pdfium.FPDFFont_GetFontData(font, data := (c_ubyte * size.value)(), size.value, size)
        return sha256(data).hexdigest()


def extracted(source: PdfPage, number: int) -> Page:
    text = source.get_textpage()
    count = pdfium.FPDFText_CountChars(text)
    angles = Counter(_angle(text, at) for at in range(0, count, 1 + count // 50))
    turn = PdfMatrix().rotate(max(angles, key=lambda each: angles[each], default=0))
    page = Page(number, _turned(source.get_cropbox(), turn))
    objects = (pdfium.FPDFPage_GetObject(source, at) for at in range(pdfium.FPDFPage_CountObjects(source)))
    orders = {}
    for order, (each, matrix) in enumerate(_walk(objects, turn)):
        kind = pdfium.FPDFPageObj_GetType(each)
        if kind == pdfium.FPDF_PAGEOBJ_TEXT:
            orders[addressof(each.contents)] = order
        elif kind == pdfium.FPDF_PAGEOBJ_PATH:
            _add_path(page, each, matrix, order)
        elif kind == pdfium.FPDF_PAGEOBJ_IMAGE:
            _add_picture(page, each, matrix)
    _add_glyphs(page, text, turn, orders)
    for at in range(pdfium.FPDFPage_GetAnnotCount(source)):
        annotation = pdfium.FPDFPage_GetAnnot(source, at)
        _add_annotation(page, annotation, turn)
        pdfium.FPDFPage_CloseAnnot(annotation)
    text.close()
    return page


def _turned(box: Iterable[float], matrix: PdfMatrix) -> Box:
    return Box(*matrix.on_rect(*box))


def _matrix(get: Callable[..., object], *of: object) -> PdfMatrix:
    get(*of, raw := pdfium.FS_MATRIX())
    return PdfMatrix.from_raw(raw)


def _angle(text: Any, at: int) -> int:
    matrix = _matrix(pdfium.FPDFText_GetMatrix, text, at)
    return round(math.degrees(math.atan2(matrix.b, matrix.a))) % 360


def _walk(objects: Iterable[Any], outer: PdfMatrix) -> Iterator[tuple[Any, PdfMatrix]]:
    """Each object in the order of painting, with what takes its own space to the page's."""
    for each in objects:
        matrix = _matrix(pdfium.FPDFPageObj_GetMatrix, each).multiply(outer)
        if pdfium.FPDFPageObj_GetType(each) == pdfium.FPDF_PAGEOBJ_FORM:
            count = pdfium.FPDFFormObj_CountObjects(each)
            yield from _walk((pdfium.FPDFFormObj_GetObject(each, at) for at in range(count)), matrix)
        else:
            yield each, matrix


def _add_picture(page: Page, image: Any, matrix: PdfMatrix) -> None:
    box = _turned((0, 0, 1, 1), matrix)
    if box.height <= _THIN < box.width:  # Some writers draw their lines so.
        page.rules.append(box)
    elif box.width > _THIN:
        size = pdfium.FPDFImageObj_GetImageDataDecoded(image, None, 0)
        pdfium.FPDFImageObj_GetImageDataDecoded(image, data := create_string_buffer(size), size)
        page.details.append((box, Detail("picture", sha256(data).hexdigest(), "a picture")))


def _strokes(path: Any, matrix: PdfMatrix) -> tuple[list[list[_Point]], bool]:
    """Its unbroken stretches, and whether any is curved."""
    strokes: list[list[_Point]] = []
    x, y, is_curved = c_float(), c_float(), False
    for at in range(pdfium.FPDFPath_CountSegments(path)):
        segment = pdfium.FPDFPath_GetPathSegment(path, at)
        pdfium.FPDFPathSegment_GetPoint(segment, x, y)
        kind = pdfium.FPDFPathSegment_GetType(segment)
        is_curved |= kind == pdfium.FPDF_SEGMENT_BEZIERTO
        if kind == pdfium.FPDF_SEGMENT_MOVETO or not strokes:
            strokes.append([])
        strokes[-1].append(matrix.on_point(x.value, y.value))
    return [each for each in strokes if len(each) > 1], is_curved


def _bounds(points: Iterable[_Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def _add_path(page: Page, path: Any, matrix: PdfMatrix, order: int) -> None:
    """Rules and rectangles are layout. Any other shape may be a letter, or a line that crosses text out."""
    strokes, is_curved = _strokes(path, matrix)
    pdfium.FPDFPath_GetDrawMode(path, filled := c_int(), stroked := c_int())
    if not strokes or not (filled.value or stroked.value):
        return

    def is_plain(stroke: list[_Point]) -> bool:
        whole, sides = _bounds(stroke), map(_bounds, pairwise(stroke))
        is_square = not is_curved and all(min(e.width, e.height) < _STRAIGHT for e in sides)
        return min(whole.width, whole.height) <= _THIN or (
            is_square and (len(stroke) <= 6 or not filled.value)
        )

    if not all(map(is_plain, strokes)):
        box = _bounds(point for stroke in strokes for point in stroke)
        outline = [f"{x - box.left:.0f},{y - box.bottom:.0f}" for stroke in strokes for x, y in stroke]
        page.details.append((box, Detail("picture", " ".join(outline), "a drawing")))
        return
    for stroke in strokes:
        whole = _bounds(stroke)
        if filled.value and min(whole.width, whole.height) > _THIN:
            page.fills.append((whole, -1 if pdfium.FPDFPageObj_HasTransparency(path) else order))
            if not stroked.value:
                continue
        for side in [whole] if min(whole.width, whole.height) <= _THIN else map(_bounds, pairwise(stroke)):
            (page.rules if side.width > side.height else page.uprights).append(side)


def _run(text: Any, at: int, handle: Any) -> _Run:
    matrix = _matrix(pdfium.FPDFText_GetMatrix, text, at)
    scale = abs(matrix.a * matrix.d - matrix.b * matrix.c) / (math.hypot(matrix.a, matrix.b) or 1)
    pdfium.FPDFText_GetFontInfo(text, at, font := create_string_buffer(128), len(font), None)
    colour, marks = [c_uint() for _ in range(4)], []
    is_filled = bool(pdfium.FPDFPageObj_GetFillColor(handle, *colour))
    for place in range(pdfium.FPDFPageObj_CountMarks(handle)):
        name = (c_ushort * 16)()
        pdfium.FPDFPageObjMark_GetName(pdfium.FPDFPageObj_GetMark(handle, place), name, 32, c_ulong())
        marks.append(bytes(name).decode("utf-16-le", errors="replace").rstrip("\0"))
    return _Run(
        abs(pdfium.FPDFText_GetFontSize(text, at) * scale) or 1,
        _angle(text, at),
        font.value.decode(errors="replace").rpartition("+")[2],
        pdfium.FPDFTextObj_GetTextRenderMode(handle) == pdfium.FPDF_TEXTRENDERMODE_INVISIBLE,
        "Artifact" in marks,
        is_filled and min(each.value for each in colour[:3]) >= _WHITE,
        handle,
    )


def _add_glyphs(page: Page, text: Any, turn: PdfMatrix, orders: dict[int, int]) -> None:
    """Invisible text counts only over a picture, where text recognition puts it."""
    upright = round(math.degrees(math.atan2(-turn.b, turn.a))) % 360
    runs: dict[int, _Run] = {}
    slanted: list[Glyph] = []
    box, x, y, is_spaced, raw = pdfium.FS_RECTF(), c_double(), c_double(), False, text.raw
    for at in range(pdfium.FPDFText_CountChars(raw)):
        code = pdfium.FPDFText_GetUnicode(raw, at)
        if code in (9, 10, 13, 32, 0xA0) or not (handle := pdfium.FPDFText_GetTextObject(raw, at)):
            is_spaced |= code not in (10, 13)
            continue
        if (key := addressof(handle.contents)) not in runs:
            runs[key] = _run(raw, at, handle)
        run = runs[key]
        pdfium.FPDFText_GetLooseCharBox(raw, at, box)
        pdfium.FPDFText_GetCharOrigin(raw, at, x, y)
        origin, right = (x.value, y.value), box.right
        if upright:
            origin, right = turn.on_point(*origin), turn.on_rect(box.left, box.bottom, box.right, box.top)[2]
        if run.is_invisible and not any(each.holds(*origin) for each, _ in page.details):
            continue
        glyph = Glyph("", origin[0], right, origin[1], run.size, run.font, orders.get(key, 0), is_spaced)
        glyph.is_furniture, glyph.is_white, is_spaced = run.is_furniture, run.is_white, False
        tilt = (run.angle - upright + 5) % 360
        glyph.is_upright = tilt <= 10
        _name(glyph, code, raw, at, run)
        (slanted if tilt % 90 > 10 else page.glyphs).append(glyph)
    if len(slanted) > _LONGEST_WATERMARK:
        page.glyphs += slanted
    else:
        page.watermark = "".join(" " * each.is_spaced + each.text for each in slanted).strip()


def _name(glyph: Glyph, code: int, text: Any, at: int, run: _Run) -> None:
    is_odd = code < 32 or 0x7F <= code < 0xA0 or 0xFFFD <= code <= 0xFFFF
    if code == 0xAD or (is_odd and pdfium.FPDFText_IsHyphen(text, at)):
        glyph.text = "-"
    elif 0xF000 <= code <= 0xF0FF and "symbol" in run.font.lower():
        glyph.text = from_symbol_font(chr(code))
    elif is_odd or code > 0x10FFFF or pdfium.FPDFText_HasUnicodeMapError(text, at) == 1:
        glyph.unknown = Detail("picture", f"{code} {run.font_digest}", "a character of no known code")
    else:
        glyph.text = own_characters(chr(code))


def _add_annotation(page: Page, annotation: Any, turn: PdfMatrix) -> None:
    """A comment is not wording. A mark on the text is, and so is what is written or stamped on the page."""
    kind = pdfium.FPDFAnnot_GetSubtype(annotation)
    if kind in _COMMENTS or pdfium.FPDFAnnot_GetFlags(annotation) & pdfium.FPDF_ANNOT_FLAG_HIDDEN:
        return
    pdfium.FPDFAnnot_GetRect(annotation, rect := pdfium.FS_RECTF())
    box = _turned((rect.left, rect.bottom, rect.right, rect.top), turn)
    if kind in _MARKUP:
        boxes = []
        for at in range(pdfium.FPDFAnnot_CountAttachmentPoints(annotation)):
            pdfium.FPDFAnnot_GetAttachmentPoints(annotation, at, quad := pdfium.FS_QUADPOINTSF())
            boxes.append(
                _bounds(turn.on_point(getattr(quad, f"x{n}"), getattr(quad, f"y{n}")) for n in "1234")
            )
        getattr(page, _MARKUP[kind]).extend(boxes or [box])
        return
    key = b"V" if kind == pdfium.FPDF_ANNOT_WIDGET else b"Contents"
    words = " ".join(_string(pdfium.FPDFAnnot_GetStringValue, annotation, key).split())
    if kind in _WRITTEN and words:
        page.details.append((box, Detail("text box", words, words)))
    elif kind != pdfium.FPDF_ANNOT_WIDGET:
        look = _string(pdfium.FPDFAnnot_GetAP, annotation, pdfium.FPDF_ANNOT_APPEARANCEMODE_NORMAL)
        page.details.append((box, Detail("picture", f"{kind} {words} {look} {box}", "an annotation")))


def _string(get: Callable[..., int], *of: object) -> str:
    size = get(*of, None, 0)
    get(*of, buffer := (c_ushort * (size // 2 + 1))(), size)
    return own_characters(bytes(buffer).decode("utf-16-le", errors="replace").rstrip("\0"))
