"""Moves the footnotes at the bottom of a page to their marks, so that paging cannot change a clause."""

import re
from dataclasses import dataclass
from itertools import groupby

from tariff.analysis.sources.documents.pdf.lines import Line
from tariff.analysis.sources.documents.pdf.page import Glyph

_MARK = re.compile(r"\d{1,4}|[ivx]{1,5}|[*\u2020\u2021]{1,3}")
_WIDEST_GAP = 2.2
"""Between two lines of the notes, in multiples of their size."""


@dataclass(frozen=True)
class Footnote:
    mark: Glyph
    """What is left of it in the body, which has no text."""
    lines: list[Line]


def take_footnotes(lines: list[Line]) -> list[Footnote]:
    """Removes them from a page's lines. A note starts with a mark that is raised in a line above it."""
    marks = [(at, name, run) for at, line in enumerate(lines) for name, run in _marks(line)]
    for start in range(1, len(lines)):
        above = {name: run for at, name, run in marks if at < start}
        if not (_opening(lines[start], above) and _is_set_off(lines, start, marks)):
            continue
        notes: list[Footnote] = []
        end = start
        while end < len(lines):
            line = lines[end]
            if notes and lines[end - 1].baseline - line.baseline > _WIDEST_GAP * line.size:
                break
            if name := _opening(line, above):
                run = above.pop(name)
                for each in (*run, *line.glyphs[: len(name)]):
                    each.text = ""
                notes.append(Footnote(run[-1], []))
            notes[-1].lines.append(line)
            end += 1
        del lines[start:end]
        return notes
    return []


def _marks(line: Line) -> list[tuple[str, list[Glyph]]]:
    runs = (list(group) for shift, group in groupby(line.glyphs, key=line.shift) if shift > 0)
    named = (("".join(each.text for each in run), run) for run in runs if run[0] is not line.glyphs[0])
    return [(name, run) for name, run in named if _MARK.fullmatch(name)]


def _opening(line: Line, marks: dict[str, list[Glyph]]) -> str | None:
    for name in marks:
        rest = line.glyphs[len(name) :]
        if not rest or "".join(each.text for each in line.glyphs[: len(name)]) != name:
            continue
        if rest[0].is_spaced or rest[0].text.isupper() or line.shift(line.glyphs[0]) > line.shift(rest[0]):
            return name
    return None


def _is_set_off(lines: list[Line], start: int, marks: list[tuple[int, str, list[Glyph]]]) -> bool:
    """By a short rule above it, or by smaller type."""
    line, previous = lines[start], lines[start - 1]
    is_ruled = any(
        line.baseline + line.size / 2
        < rule.level
        < min(previous.baseline - previous.size / 3, line.baseline + 3 * line.size)
        and rule.width < line.page.frame.width / 2
        and not any(each.bottom - 1 <= rule.level <= each.top + 1 for each in line.page.uprights)
        for rule in line.page.rules
    )
    return is_ruled or line.size < lines[marks[0][0]].size - 0.4
