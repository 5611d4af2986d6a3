"""Finds the nested paragraphs of one section, such as (a)(1)(A)(i).

A label may open a paragraph, cite one or number the items of a sentence, and (i) may be a letter or a
numeral. So each way to read the labels is scored, and the outline that fits best as a whole is taken.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache

from tariff.analysis.sources.documents.numerals import roman
from tariff.analysis.sources.documents.word_stream import Lead, Words
from tariff.analysis.sources.headings import Heading
from tariff.analysis.sources.unused_figures import NUMBER_WORDS

LABEL = re.compile(r"(\(?)([A-Za-z0-9]{1,5})\)")

_ROMAN = {roman(value): value for value in range(1, 40)}
_POINTING = ("above", "below", "of", "hereof", "through", "and", "or")
"""After a label, these show it to be a cross-reference."""
_DEEPEST = 7
_OUTLINES_KEPT = 24

_AFTER = {
    Lead.OMISSION: 2.0,
    Lead.STOP: 2.0,
    Lead.COMMA: 0.25,
    Lead.TITLE: -0.25,
    Lead.PROSE: -2.0,
    Lead.LIST: -4.0,
    Lead.CITATION: -9.0,
}
_CAPITAL = 0.75
_OWN_LINE = 3.75
_NEW_LEVEL = -1.5
_REPEATED_STYLE = -0.25
_OUT_OF_TURN = -3.5
_MERGED = -0.5

_Level = tuple[str, int, str]
"""A style of numbering, a position in it, and the label."""
_Path = tuple[_Level, ...]


@dataclass(frozen=True)
class _Outline:
    score: float = 0
    last: Heading | None = None
    earlier: "_Outline | None" = None


def paragraphs(
    words: Words, section: Heading, end: int, expected: Collection[str], *, by_line: bool
) -> list[Heading]:
    outlines: dict[_Path, _Outline] = {(): _Outline()}
    for place in range(section.body, end):
        if not (match := LABEL.fullmatch(words[place])):
            continue
        if match[2].isdigit() and words.plain(place - 1) in NUMBER_WORDS:
            continue
        lead = _lead(words, place, section)
        fit = _AFTER[lead] + _CAPITAL * words.is_capital(place + 1)
        opens = words.starts_line(_first_in_row(words, place, section) if words.in_paragraphs else place)
        if by_line:
            fit += _OWN_LINE if opens else -_OWN_LINE
        is_inline = words.in_paragraphs and not opens
        if is_inline and words.plain(place + 1).rstrip(",.;:") in _POINTING:
            continue
        for path, outline in list(outlines.items()):
            for level in _levels(match[2]):
                merged = words[place] if level[2] != match[2] else ""
                for following, cost in _moves(path, level, lead is Lead.OMISSION):
                    number = section.number + "".join(f"({each[2]})" for each in following)
                    if not match[1] and number not in expected:
                        continue
                    is_run_in = lead in (Lead.STOP, Lead.OMISSION) and words.is_capital(place + 1)
                    if is_inline and not is_run_in and not _is_listed(words, outline, following, path):
                        continue
                    gain = fit + cost + _MERGED * bool(merged)
                    if number in expected and lead is not Lead.CITATION:
                        gain = _as_expected(gain, is_ambiguous=len(_levels(match[2])) > 1)
                    best = outlines.get(following)
                    if best is None or outline.score + gain > best.score:
                        heading = Heading(number, place, place + 1, merged)
                        outlines[following] = _Outline(outline.score + gain, heading, outline)
        outlines = dict(sorted(outlines.items(), key=lambda each: -each[1].score)[:_OUTLINES_KEPT])
    found = []
    chosen: _Outline | None = next(iter(outlines.values()))
    while chosen and chosen.last:
        found.append(chosen.last)
        chosen = chosen.earlier
    return found[::-1]


def _as_expected(gain: float, *, is_ambiguous: bool) -> float:
    """A registered number is always worth taking, but not at the cost of a plain paragraph that is new."""
    return max(gain, 1.5 + gain / 10) + (3 if is_ambiguous else 0.25)


def _is_listed(words: Words, outline: _Outline, following: _Path, path: _Path) -> bool:
    """Within a real paragraph, a label opens a list or goes on with one that was opened there."""
    if len(following) > len(path):
        return following[-1][1] == 1
    for _ in range(len(path) - len(following)):
        if outline.last and words.starts_line(outline.last.start):
            return False
        outline = outline.earlier or outline
    return outline.last is not None and not words.starts_line(outline.last.start)


def _first_in_row(words: Words, place: int, section: Heading) -> int:
    for _ in range(_DEEPEST):
        is_first = words.in_paragraphs and words.starts_line(place)
        if place > section.body and not is_first and LABEL.fullmatch(words[place - 1]):
            place -= 1
    return place


def _lead(words: Words, place: int, section: Heading) -> Lead:
    """Labels in a row, as in "(a)(1)" or after a stray one, all follow what the first follows."""
    place = _first_in_row(words, place, section)
    if place == section.body:
        return Lead.STOP
    lead = words.lead(place)
    if lead is Lead.LIST and not any(words[place - back].rstrip(",").endswith(")") for back in (1, 2)):
        return Lead.COMMA  # A label does not continue a list of bare section numbers.
    return lead


@lru_cache(maxsize=1024)
def _levels(label: str) -> tuple[_Level, ...]:
    """What a label can be. In a redline it may be a struck label and an inserted one, run together."""
    if whole := tuple(_styles(label)):
        return whole
    halves = ((tuple(_styles(label[:cut])), tuple(_styles(label[cut:]))) for cut in range(1, len(label)))
    return tuple(level for first, second in halves if first and second for level in (*first, *second))


def _styles(label: str) -> Iterator[_Level]:
    if label.isdigit():
        yield from [("1", int(label), label)] if int(label) else []
    elif label.isalpha() and (label.islower() or label.isupper()):
        if len(set(label)) == 1 and len(label) <= 2:
            position = ord(label[0].lower()) - ord("a") + 1 + 26 * (len(label) - 1)
            yield "a" if label.islower() else "A", position, label
        if label.lower() in _ROMAN:
            yield "i" if label.islower() else "I", _ROMAN[label.lower()], label


def _moves(path: _Path, level: _Level, after_omission: bool) -> Iterator[tuple[_Path, float]]:
    """Each place that a paragraph can take after ``path``, and how unlikely it is."""
    style, position, _ = level
    skipping = -0.25 if after_omission else _OUT_OF_TURN
    for depth, (other, reached, _) in enumerate(path):
        if other == style and position > reached:
            yield (*path[:depth], level), 0 if position == reached + 1 else skipping
    repeated = any(each[0] == style for each in path)
    if len(path) < _DEEPEST and (position == 1 or not repeated):
        yield (*path, level), _NEW_LEVEL + _REPEATED_STYLE * repeated + skipping * (position > 1)
