"""Gathers a page's characters into lines, in reading order, and writes a line out."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from tariff.analysis.sources.documents.details import Anchors
from tariff.analysis.sources.documents.pdf.page import Glyph, Page
from tariff.analysis.sources.documents.redlines import View, underlined
from tariff.analysis.sources.documents.symbols import BULLET, PICTORIAL_FONT, SHAPES

_SPACE, _SHIFT, _NEW_LINE = 0.2, 0.1, 0.65
"""In multiples of the size of the text."""
_SMALLER = 0.87


@dataclass(eq=False)
class Line:
    glyphs: list[Glyph]
    page: Page

    @cached_property
    def size(self) -> float:
        """That of most of it, unless what is smaller only hangs on something larger."""
        sizes = Counter(round(each.size, 1) for each in self.glyphs)
        return max(size for size, count in sizes.items() if count * 5 >= max(sizes.values()))

    @cached_property
    def baseline(self) -> float:
        return next(each.baseline for each in self.glyphs if round(each.size, 1) == self.size)

    @cached_property
    def left(self) -> float:
        return min(each.left for each in self.glyphs)

    @cached_property
    def right(self) -> float:
        return max(each.right for each in self.glyphs)

    @cached_property
    def plain(self) -> str:
        return "".join(" " * each.is_spaced + each.text for each in self.glyphs).strip()

    def shift(self, glyph: Glyph) -> int:
        """1 if it is raised, -1 if it is lowered."""
        rise = (glyph.baseline - self.baseline) / self.size
        is_script = glyph.is_upright and glyph.size < _SMALLER * self.size and abs(rise) > _SHIFT
        return (1 if rise > 0 else -1) if is_script else 0

    def written(self, view: View, anchors: Anchors) -> str:
        text, was_struck = "", False
        for (shift, struck, under, white), group in groupby(
            self.glyphs, key=lambda g: (self.shift(g), g.struck, g.underlined, g.is_white)
        ):
            glyphs = list(group)
            text += " " * (glyphs[0].is_spaced and not (struck and was_struck))
            was_struck = struck
            if struck and view == "after":
                continue
            piece = "".join(" " * each.is_spaced + self._character(each, anchors) for each in glyphs).lstrip()
            piece = piece.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            if shift and not any(each.anchors for each in glyphs):
                piece = anchors.script(text, piece, is_raised=shift > 0)
            elif white:
                piece = anchors.white(piece)
            text += underlined(piece) if under and not struck and view == "before" else piece
        return " ".join(text.split())

    def _character(self, glyph: Glyph, anchors: Anchors) -> str:
        place = f"page {self.page.number}"
        return (
            anchors.of(replace(glyph.unknown, place=place)) if glyph.unknown else glyph.text
        ) + glyph.anchors


def lines_of(page: Page) -> list[Line]:
    rows: list[list[Glyph]] = []
    main = None
    for glyph in page.glyphs:
        if main and not _breaks(rows[-1][-1], main, glyph):
            last = rows[-1][-1]
            glyph.is_spaced |= glyph.is_upright and glyph.left - last.right > _SPACE * max(
                glyph.size, last.size
            )
            main = glyph if glyph.size > main.size else main
            rows[-1].append(glyph)
        else:
            rows.append([main := glyph])
    for row in rows:
        _know_bullet(row)
    return _in_reading_order([Line(row, page) for row in rows])


def _breaks(last: Glyph, main: Glyph, glyph: Glyph) -> bool:
    if not (last.is_upright and glyph.is_upright):
        return last.is_upright != glyph.is_upright or abs(glyph.left - last.left) > glyph.size
    size = max(main.size, glyph.size)
    return abs(glyph.baseline - main.baseline) > _NEW_LINE * size or glyph.left < last.left - 4 * size


def _know_bullet(row: list[Glyph]) -> None:
    first, following = row[0], row[min(1, len(row) - 1)]
    if following is first or not following.is_spaced:
        return
    is_ring = first.text == "o" and "courier" in first.font.lower() and first.font != following.font
    is_private = "\ue000" <= first.text <= "\uf8ff"
    if first.unknown or is_private or is_ring or first.text in SHAPES or PICTORIAL_FONT.search(first.font):
        first.text, first.unknown = BULLET, None


def _in_reading_order(lines: list[Line]) -> list[Line]:
    """As they are painted, which follows columns and cells. What is painted back among earlier lines, as a
    text box is or a body after its footer, goes where it stands."""
    ordered: list[Line] = []
    at = 0
    for line in lines:
        if at and line.baseline > ordered[at - 1].baseline + 2 * line.size:
            lower = [place for place in range(at) if ordered[place].baseline < line.baseline]
            crossed = [p for p in lower if ordered[p].left < line.right and line.left < ordered[p].right]
            is_leftward = line.left < ordered[at - 1].left
            at = lower[0] if lower and (crossed or is_leftward) else at
        else:
            while at < len(ordered) and ordered[at].baseline > line.baseline + line.size:
                at += 1
        ordered.insert(at, line)
        at += 1
    return ordered
