"""Puts passages together as the clauses of a register, and takes their fingerprints."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

from tariff.analysis.sources.documents.details import Detail, as_printed, spelt_out
from tariff.analysis.sources.documents.document import Document
from tariff.analysis.sources.documents.normal_form import digest, landmarks, normalised
from tariff.analysis.sources.finder import Passage, find_passages, first_use
from tariff.analysis.sources.fingerprints import Record
from tariff.language.editions.clauses import reading_order

_IN_LINE = ("equation", "footnote", "script")
"""Their place among the words is part of the wording."""
_TYPED_SCRIPT = re.compile("[\u00b2\u00b3\u00b9\u2070-\u209f]")
"""The hash of the words takes these for ordinary digits and letters."""


@dataclass(frozen=True)
class Wording:
    """A clause's own passage, then those folded into it."""

    passages: Sequence[Passage]

    @cached_property
    def text(self) -> str:
        """Its running words."""
        return self._joined([each.text for each in self.passages])

    @cached_property
    def digest(self) -> str:
        return digest(self.text)

    @property
    def shown(self) -> str:
        return " ".join(self._joined([spelt_out(each.text, each.details) for each in self.passages]).split())

    @property
    def pictures(self) -> list[Detail]:
        return [it for each in self.passages for _, it in each.details if it.sort == "picture"]

    @property
    def future(self) -> str:
        return " ".join(
            it.shown for each in self.passages for _, it in each.details if it.sort == "future text"
        )

    @cached_property
    def hashes(self) -> dict[str, str]:
        """One for each sort of detail that it has. ``print`` is that of its words as a page shows them."""
        sorts: dict[str, list[str]] = {}
        before = 0
        for passage in self.passages:
            for at, each in passage.details:
                place = before + sum(map(str.isalnum, passage.text[:at])) if each.sort in _IN_LINE else ""
                content = each.content if each.sort in ("equation", "cells") else normalised(each.content)
                sorts.setdefault(each.sort, []).append(f"{place} {content}")
            for typed in _TYPED_SCRIPT.finditer(passage.text):
                place = before + sum(map(str.isalnum, passage.text[: typed.start()]))
                sorts.setdefault("script", []).append(f"{place} {typed[0]}")
            before += sum(map(str.isalnum, passage.text))
        found = {sort: _hashed("\n".join(each)) for sort, each in sorts.items() if sort != "print"}
        if self.pictures:
            found["picture"] = " ".join(sorted(map(picture_hash, self.pictures)))
        if sorts:
            printed = digest(self._joined([as_printed(each.text, each.details) for each in self.passages]))
            found |= {"print": printed} if printed != self.digest else {}
        return dict(sorted(found.items()))

    def _joined(self, texts: Sequence[str]) -> str:
        pieces = [self.passages[0].merged, texts[0]]
        for passage, text in zip(self.passages[1:], texts[1:], strict=True):
            number = first_use(passage.number)
            pieces += [
                passage.merged or (number[number.rindex("(") :] if number.endswith(")") else number),
                text,
            ]
        return " ".join(filter(None, pieces))


def picture_hash(picture: Detail) -> str:
    return _hashed(picture.content)


def _hashed(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:32]


def owner(number: str, clauses: Collection[str]) -> str | None:
    """The innermost of these clauses that holds a passage."""
    number = first_use(number)
    cuts = [len(number), *(each.start() for each in reversed(list(re.finditer("[.(:]", number))))]
    return next((number[:cut] for cut in cuts if number[:cut] in clauses), None)


def is_beside(number: str, clauses: Collection[str]) -> bool:
    """Whether this is a paragraph or definition with a sibling among these clauses, or the next section."""
    number = first_use(number)
    if numbered := re.fullmatch(r"([\d.]+\.|)(\d{1,9})", number):
        return f"{numbered[1]}{int(numbered[2]) - 1}" in clauses
    parent = re.match(r"[^:]+:|.+\(", number)
    return parent is not None and any(each.startswith(parent[0]) for each in clauses)


def wording_of(clause: str, folded: Sequence[str], passages: Mapping[str, Passage]) -> Wording:
    return Wording([passages[number] for number in (clause, *folded) if number in passages])


def strays(passages: Mapping[str, Passage], clauses: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each passage that is numbered out of turn between two clauses of one section, with the one before.

    It is new text, or words of that clause which only look like a heading.
    """
    last, waiting = None, []
    for number in passages:
        if not (clause := owner(number, clauses)):
            waiting.append(number)
            continue
        if last and waiting and re.split("[.(]", last)[0] == re.split("[.(]", clause)[0]:
            low, high = reading_order(last), reading_order(clause)
            if low <= high:
                yield from ((each, last) for each in waiting if not low < reading_order(each) < high)
        last, waiting = clause, []


def passages_of(document: Document, register: Collection[str]) -> dict[str, Passage]:
    """By its real paragraphs, unless its clauses run on within them."""
    by_words = find_passages(document.words, register)
    if document.paragraphs is None:
        return by_words
    real = find_passages(document.paragraphs, register)
    opening = sum(each.starts_line for number, each in by_words.items() if number in register)
    return real if 2 * opening >= sum(number in register for number in by_words) else by_words


def take(document: Document, register: Collection[str]) -> Record:
    """The fingerprint of each registered clause that a document has. Nothing within one is left out."""
    passages, words = passages_of(document, register), document.words
    record = Record(kind=document.kind, words=len(words), landmarks=landmarks(words.text))
    present = {number for number in passages if number in register}
    astray = dict(strays(passages, present))
    for number in (each for each in passages if each not in register):
        if clause := owner(number, present) or astray.get(number):
            record.folded.setdefault(clause, []).append(number)
        elif is_beside(number, present):
            record.beside.append(number)
    inside = set()
    for clause in present:
        wording = wording_of(clause, record.folded.get(clause, ()), passages)
        record.clauses[clause], record.details[clause] = wording.digest, wording.hashes
        inside.update(wording.pictures)
    outside = (each for _, each in words.details if each.sort == "picture" and each not in inside)
    record.pictures = sorted({picture_hash(each) for each in outside if each.content})
    return record


def unregistered(document: Document, register: Collection[str], within: Collection[str]) -> list[str]:
    """What starts a line as a paragraph would, inside one of these clauses, and is not in the register."""
    passages = find_passages(document.paragraphs or document.words, register, by_line=True).values()
    return [
        each.number
        for each in passages
        if each.starts_line and each.number not in register and owner(each.number, register) in within
    ]
