"""Which clauses a Word file's tracked changes touch."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher

from tariff.analysis.sources.clauses import is_beside, owner, text_of
from tariff.analysis.sources.documents.normal_form import normalised, tidied
from tariff.analysis.sources.documents.opening import Document
from tariff.analysis.sources.documents.word_stream import Words
from tariff.analysis.sources.finder import find_passages
from tariff.language.editions.clauses import reading_order

_SIMILAR = 0.6


@dataclass(frozen=True)
class TrackedChange:
    """A clause's number before and after. An inserted one has no ``old``, and a struck one no ``new``."""

    old: str | None
    new: str | None
    reworded: bool
    encoded: bool
    """Whether it lies in a part of the tariff that the register follows."""

    def __str__(self) -> str:
        if not (self.old and self.new):
            return f"{self.old} is struck" if self.old else f"{self.new} is inserted"
        verbs = ["reworded"] * self.reworded + [f"renumbered as {self.new}"] * (self.old != self.new)
        return f"{self.old} is {' and '.join(verbs)}"


def tracked_changes(document: Document, register: Collection[str]) -> list[TrackedChange]:
    if document.before is None:
        return []
    before, after = (_clauses(text, register) for text in (document.before, document.text))
    moves = _paired(before, after)
    pairs: list[tuple[str | None, str | None]] = [(old, moves.get(old)) for old in before]
    pairs += [(None, new) for new in after.keys() - moves.values()]
    changes = []
    for old, new in pairs:
        reworded = bool(old and new and normalised(before[old]) != normalised(after[new]))
        if reworded or old != new:
            number = old or new or ""
            encoded = bool(owner(number, register)) or (old is None and is_beside(number, register))
            changes.append(TrackedChange(old, new, reworded, encoded))
    return sorted(changes, key=lambda each: (reading_order(each.new or each.old or ""), bool(each.new)))


def _clauses(text: str, register: Collection[str]) -> dict[str, str]:
    """In Word a paragraph starts a line, so a list within a sentence stays in its paragraph."""
    passages = find_passages(Words(tidied(text)), register, by_line=True)
    own = {n for n, each in passages.items() if each.starts_line or n in register or not n.endswith(")")}
    folded: dict[str | None, list[str]] = {}
    for number in (each for each in passages if each not in own):
        folded.setdefault(owner(number, own), []).append(number)
    return {number: text_of(number, folded.get(number, ()), passages) for number in passages if number in own}


def _paired(before: Mapping[str, str], after: Mapping[str, str]) -> dict[str, str]:
    """The new number of each clause that survives: by its words first, and else by its number."""
    moves = {number: number for number, text in before.items() if after.get(number) == text}
    olds = {number: text for number, text in before.items() if number not in moves}
    news = {number: text for number, text in after.items() if number not in moves}
    candidates = [(old, new) for *_, old, new in sorted(_likenesses(olds, news), reverse=True)]
    for old, new in [*candidates, *((number, number) for number in olds if number in news)]:
        if old in olds and new in news:
            moves[old] = new
            del olds[old], news[new]
    return moves


def _likenesses(olds: Mapping[str, str], news: Mapping[str, str]) -> Iterator[tuple[float, bool, str, str]]:
    for new, text in news.items():
        matcher = SequenceMatcher(None, b=text.split(), autojunk=False)
        for old, earlier in olds.items():
            matcher.set_seq1(earlier.split())
            if (
                matcher.real_quick_ratio() >= _SIMILAR
                and matcher.quick_ratio() >= _SIMILAR <= matcher.ratio()
            ):
                yield matcher.ratio(), old == new, old, new
