"""Which clauses a redline touches: by its tracked changes, or by its struck and underlined words."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from types import MappingProxyType

from tariff.analysis.sources.clauses import Wording, is_beside, owner, wording_of
from tariff.analysis.sources.documents.document import Document
from tariff.analysis.sources.drift import FUTURE, SourceClause
from tariff.analysis.sources.finder import find_passages
from tariff.language.editions.clauses import reading_order

_RUN = 3
"""So many words in a row show where a paragraph has gone."""
_SIMILAR = 0.6


@dataclass(frozen=True)
class TrackedChange:
    """A clause's number before and after. An inserted one has no ``old``, and a struck one no ``new``."""

    old: str | None
    new: str | None
    reworded: bool
    encoded: bool
    """Whether it lies in a part of the tariff that the register follows."""
    before: str | None = None
    after: str | None = None
    remains: bool = False
    """Whether it has no ``new`` number although its words are still there."""

    def __str__(self) -> str:
        if is_future(self):
            verb = "reworded" if self.reworded else "struck" if self.old else "inserted"
            return f"Future text under {(self.old or self.new or '').removesuffix(FUTURE)} is {verb}"
        if self.remains:
            return f"{self.old} loses its number, and its words remain"
        if not (self.old and self.new):
            return f"{self.old} is struck" if self.old else f"{self.new} is inserted"
        verbs = ["reworded"] * self.reworded + [f"renumbered as {self.new}"] * (self.old != self.new)
        return f"{self.old} is {' and '.join(verbs)}"


def is_future(change: TrackedChange) -> bool:
    return (change.old or change.new or "").endswith(FUTURE)


def tracked_changes(
    document: Document,
    register: Collection[str],
    found: Mapping[str, SourceClause] = MappingProxyType({}),
    prints: Collection[str] = (),
) -> list[TrackedChange]:
    """Underlining may be an insertion or mere emphasis. The fingerprints, ``prints``, tell which: it is read
    in the way that gives most of them back, and never as a change to a clause that is ``found`` unchanged."""
    if document.before is None and not document.before_underlines:
        return []
    after = _clauses(document, document.text, register)
    lost = set(prints) - {each.digest for each in after.values()}
    is_redline = document.before is not None or any(each.state == "added" for each in found.values())
    texts = [*document.before_underlines, document.before or document.text]
    ways = [_clauses(document, text, register) for text in (texts if is_redline else texts[::-1])]
    before = max(ways, key=lambda way: len(lost & {each.digest for each in way.values()}))
    changes = list(_changes(before, after, register))
    if document.before_underlines:
        plain = ways[-1] if is_redline else ways[0]
        marked = {(each.old, each.new) for each in _changes(plain, after, register)}
        drifted = {name for name, each in found.items() if each.state != "unchanged"}
        changes = [
            each
            for each in changes
            if (each.old, each.new) in marked
            or each.new in drifted
            or (each.new not in found and (document.before is not None or owner(each.new or "", drifted)))
        ]
    return sorted(changes, key=lambda each: (reading_order(each.new or each.old or ""), bool(each.new)))


def _changes(
    before: Mapping[str, Wording], after: Mapping[str, Wording], register: Collection[str]
) -> Iterator[TrackedChange]:
    olds, news = ({number: each.shown for number, each in side.items()} for side in (before, after))
    moves = _paired(olds, news)
    gone = _runs(olds.values()) - _runs(news.values())
    pairs: list[tuple[str | None, str | None]] = [(old, moves.get(old)) for old in before]
    pairs += [(None, new) for new in after.keys() - moves.values()]
    for old, new in pairs:
        was, now = before.get(old or ""), after.get(new or "")
        reworded = bool(was and now and _live(was) != _live(now))
        number = old or new or ""
        if reworded or old != new:
            encoded = bool(owner(number, register)) or (old is None and is_beside(number, register))
            own = _runs([olds[old]] if old and not new else [])
            remains = 2 * (own & gone).total() < own.total()
            yield TrackedChange(
                old, new, reworded, encoded, olds.get(old or ""), news.get(new or ""), remains
            )
        if was and now and was.hashes.get("future text") != now.hashes.get("future text"):
            name = f"{new}{FUTURE}"
            ends = (name if was.future else None, name if now.future else None)
            yield TrackedChange(
                *ends, all(ends), bool(owner(number, register)), was.future or None, now.future or None
            )


def _live(wording: Wording) -> tuple[str, dict[str, str]]:
    return wording.digest, {k: v for k, v in wording.hashes.items() if k not in ("future text", "print")}


def _runs(texts: Iterable[str]) -> Counter[tuple[str, ...]]:
    """Each word, and each run of them."""
    lists = [re.findall(r"\w+", text.lower()) for text in texts]
    return Counter(
        tuple(words[at : at + size])
        for words in lists
        for size in (1, _RUN)
        for at in range(len(words) - size + 1)
    )


def _clauses(document: Document, text: str, register: Collection[str]) -> dict[str, Wording]:
    """A list within a sentence stays in its paragraph."""
    words = document.words_of(text, in_paragraphs=document.paragraphs is not None)
    passages = find_passages(words, register, by_line=True)
    own = {n for n, each in passages.items() if each.starts_line or n in register or not n.endswith(")")}
    folded: dict[str | None, list[str]] = {}
    for number in (each for each in passages if each not in own):
        folded.setdefault(owner(number, own), []).append(number)
    return {
        number: wording_of(number, folded.get(number, ()), passages) for number in passages if number in own
    }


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
