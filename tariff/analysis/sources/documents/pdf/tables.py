"""Finds the blank cells of ruled tables, since words alone do not say which column a figure is in."""

from bisect import bisect
from itertools import pairwise

from tariff.analysis.sources.documents.details import Anchors, Detail
from tariff.analysis.sources.documents.pdf.page import Page

_NARROWEST = 6
"""Lines that are closer than this are one border."""


def mark_blank_cells(page: Page, anchors: Anchors) -> None:
    """The last character of a row with a blank cell is followed by the pattern of its cells."""
    if len(page.uprights) < 3:
        return
    for bottom, top in pairwise(_apart([each.level for each in page.rules])):
        middle = (bottom + top) / 2
        sides = _apart([each.left for each in page.uprights if each.bottom <= middle <= each.top])
        if len(sides) < 3:
            continue
        row = [it for it in page.glyphs if bottom < it.baseline < top and sides[0] < it.middle < sides[-1]]
        filled = {bisect(sides, each.middle) for each in row}
        blanks = "".join("x" if at in filled else "-" for at in range(1, len(sides)))
        if row and "-" in blanks:
            row[-1].anchors += anchors.of(Detail("cells", blanks))


def _apart(places: list[float]) -> list[float]:
    found: list[float] = []
    for each in sorted(places):
        found += [each] * (not found or each - found[-1] >= _NARROWEST)
    return found
