"""Cuts a document into passages, one for each numbered section, paragraph and defined term.

In plain text it goes by the words alone, so re-wrapping cannot move a boundary. Where a file has real
paragraphs, it goes by those first.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from tariff.analysis.sources.documents.details import Placed
from tariff.analysis.sources.documents.word_stream import Lead, Words
from tariff.analysis.sources.headings import Heading, headings
from tariff.analysis.sources.paragraphs import LABEL, paragraphs

_REPEAT = re.compile(r" \[(?:\d+|future text)\]$")
_LONGEST_TITLE = 20


@dataclass(frozen=True)
class Passage:
    """The text from one label to the next."""

    number: str
    """A number that the document uses a second time ends in " [2]"."""
    text: str
    merged: str = ""
    starts_line: bool = True
    details: Sequence[Placed] = ()


def first_use(number: str) -> str:
    return _REPEAT.sub("", number)


def find_passages(
    words: Words, expected: Collection[str] = (), *, by_line: bool = False
) -> dict[str, Passage]:
    """``expected`` numbers settle doubts, and others are found too.

    ``by_line`` also trusts the lines, as one can where each paragraph starts its own.
    """
    by_line |= words.in_paragraphs
    found: dict[str, Passage] = {}
    uses: Counter[str] = Counter()
    sections = list(_within_parts(headings(words, expected, by_line=by_line), expected))
    for section, end in _without_contents(words, _with_ends(sections, len(words))):
        for heading, stop in _with_ends(
            [section, *paragraphs(words, section, end, expected, by_line=by_line)], end
        ):
            uses[heading.number] += 1
            number = heading.number + (f" [{uses[heading.number]}]" if uses[heading.number] > 1 else "")
            text = words.between(heading.body, _trimmed(words, heading.body, stop))
            details = words.details_between(heading.start, heading.body, stop)
            found[number] = Passage(number, text, heading.merged, words.starts_line(heading.start), details)
    return found


def _with_ends(found: list[Heading], end: int) -> list[tuple[Heading, int]]:
    return list(zip(found, [*(each.start for each in found[1:]), end], strict=False))


def _within_parts(found: Iterable[Heading], expected: Collection[str]) -> Iterator[Heading]:
    """An appendix may number its own sections, which a register names as ``Appendix B: 4.2``."""
    part = ""
    for heading in found:
        if not heading.number[0].isdigit():
            part = heading.number.partition(":")[0]
        inner = f"{part}: {heading.number}"
        yield replace(heading, number=inner) if inner in expected else heading


def _without_contents(words: Words, sections: list[tuple[Heading, int]]) -> Iterator[tuple[Heading, int]]:
    """An entry recurs later. One that has lost its page number is known by standing among the others."""
    last = {section.number: section.start for section, _ in sections}
    recurring = [(section, end) for section, end in sections if section.start < last[section.number]]
    entries = [section.start for section, end in recurring if _is_in_contents(words, section, end)]
    dropped = set(entries) | {
        section.start
        for section, end in recurring
        if entries and entries[0] < section.start < entries[-1] and end - section.body <= _LONGEST_TITLE
    }
    return (each for each in sections if each[0].start not in dropped)


def _is_in_contents(words: Words, section: Heading, end: int) -> bool:
    """A title and a page number, and then the next entry."""
    return any(
        re.fullmatch(r"(?:.*\.\.)?\d+", words[place]) and (place + 1 == end or words[place + 1][:1].isdigit())
        for place in range(section.body, min(end, section.body + _LONGEST_TITLE))
    )


def _trimmed(words: Words, start: int, end: int) -> int:
    """Leaves out an omission mark, a bullet or a stray label after the last sentence."""
    while end > start:
        stray = LABEL.fullmatch(words[end - 1]) or words.is_bullet(end - 1)
        if not (words.is_omission(end - 1) or (stray and words.lead(end - 1) is Lead.STOP)):
            break
        end -= 1
    return end
