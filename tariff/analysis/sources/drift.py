"""Holds a document against the fingerprints that were taken from documents like it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from tariff.analysis.sources.clauses import (
    Wording,
    is_beside,
    owner,
    passages_of,
    picture_hash,
    strays,
    wording_of,
)
from tariff.analysis.sources.documents.details import WHOLE_PAGE, Detail
from tariff.analysis.sources.documents.document import Document
from tariff.analysis.sources.documents.normal_form import digest
from tariff.analysis.sources.finder import Passage, find_passages
from tariff.analysis.sources.fingerprints import Origin
from tariff.analysis.sources.verdicts import Print, verdict
from tariff.language.editions.clauses import reading_order

State = Literal[
    "unchanged",
    "changed",
    "missing",
    "added",
    "unread",
    "not_covered",
    "no_fingerprint",
    "no_clean_fingerprint",
]
DRIFTED = ("changed", "missing", "added")
FUTURE = " [future text]"
"""Ends the name of the boxed text that follows a clause, and is not yet in force."""

_MARKED = "its fingerprint is from a redline in which struck and inserted words run together"
_ALIKE = 0.5
"""The share of a fingerprinted document's landmarks that makes another a version of it."""


@dataclass(frozen=True)
class SourceClause:
    """One clause as a document has it."""

    clause: str
    state: State
    """``not_covered``: its fingerprint is from a different document. ``added``: it is not in the register."""
    text: str | None
    """Its own words, without its registered paragraphs. ``None`` if the document lacks it."""
    fingerprinted_from: str | None = None
    same_text_as: str | None = None
    """The clause whose fingerprint a changed or added one matches, as after a renumbering."""
    why: str | None = None
    """What differs, if it is not the running words; or why it cannot be told whether anything does."""
    pictures: Sequence[Detail] = ()

    @property
    def drifted(self) -> bool:
        return self.state in DRIFTED


@dataclass(frozen=True)
class Unread:
    """Something that may hold wording, and was neither read nor known by its hash."""

    what: str
    place: str | None
    clause: str | None

    def __str__(self) -> str:
        where = ", in ".join(filter(None, [self.place, self.clause])) or "outside the registered clauses"
        return f"{where}: {self.what}"


@dataclass(frozen=True, eq=False)
class _Match:
    """One way to read a document against one origin."""

    document: Document
    origin: Origin
    numbers: Mapping[str, str]
    """The number to look for in this document, by the number in the origin."""
    passages: Mapping[str, Passage]

    def folded(self, written: str) -> list[str]:
        numbers, now = self.origin.record.folded.get(written, ()), self.numbers[written]
        return [now + each.removeprefix(written) if owner(each, [written]) else each for each in numbers]

    @cached_property
    def wordings(self) -> dict[str, Wording]:
        present = ((written, now) for written, now in self.numbers.items() if now in self.passages)
        return {written: wording_of(now, self.folded(written), self.passages) for written, now in present}

    def holds(self, written: str) -> bool:
        wording = self.wordings.get(written)
        return wording is not None and Print(self.origin.record, written).fits(wording, self.document.kind)

    def known(self) -> set[str]:
        folded = (number for written in self.numbers for number in self.folded(written))
        return {*self.numbers.values(), *folded, *self.origin.record.beside}

    @cached_property
    def score(self) -> tuple[int, int, float]:
        """How many wordings it finds under any number, how many under their own, and the share of numbers."""
        holding = {written for written in self.numbers if self.holds(written)}
        lost = {self.origin.record.clauses[written] for written in self.numbers.keys() - holding}
        moved = lost & {digest(each.text) for each in self.passages.values()} if lost else lost
        present = sum(number in self.passages for number in self.numbers.values())
        return len(holding) + len(moved), len(holding), present / len(self.numbers)


def compare(
    document: Document, origins: Sequence[Origin], register: Collection[str]
) -> dict[str, SourceClause]:
    """Every registered clause and every added one, in reading order."""
    matches = [_best_match(document, origin, register) for origin in origins]
    nearest = max(matches, key=lambda match: (_is_alike(document, match.origin), match.score), default=None)
    held = [m for m in matches if m.score[2] and (m is nearest or _is_alike(document, m.origin))]
    found: dict[str, SourceClause] = {}
    for match in matches:
        flat = _flat_texts(match, register) if match in held else {}
        for written, clause in match.origin.held.items():
            if match in held or match.holds(written):
                found |= {each.clause: each for each in _judged(match, written, flat.get(written))}
            else:
                found[clause] = SourceClause(clause, "not_covered", None, match.origin.name)
    if lacking := [clause for clause in register if clause not in found]:
        passages = passages_of(document, register)
        for clause in lacking:
            inner = [each for each in passages if each != clause and owner(each, register) == clause]
            text = wording_of(clause, inner, passages).shown if clause in passages else None
            found[clause] = SourceClause(clause, "no_fingerprint", text)
    known = {*register, *(number for match in held for number in match.known())}
    for match in held:
        _note_additions(match, known, found, is_fuller=len(document.words) > _fuller(match.origin))
    return {clause: found[clause] for clause in sorted(found, key=reading_order)}


def unread(document: Document, origins: Sequence[Origin], found: Mapping[str, SourceClause]) -> list[Unread]:
    """Where the fingerprints are of an excerpt, a picture elsewhere in the tariff is beside the point."""
    names = {each.fingerprinted_from for each in found.values() if each.state != "not_covered"}
    is_fuller = all(len(document.words) > _fuller(each) for each in origins if each.name in names)
    known = {each for origin in origins for each in origin.record.pictures}
    known |= {
        h for o in origins for each in o.record.details.values() for h in each.get("picture", "").split()
    }
    homes = {picture: each for each in found.values() for picture in each.pictures}
    parts = []
    for picture in dict.fromkeys(each for _, each in document.words.details if each.sort == "picture"):
        is_known = picture.content and picture_hash(picture) in known
        home = homes.get(picture)
        if not is_known and (home or not is_fuller or picture.shown == WHOLE_PAGE):
            parts.append(Unread(picture.shown, picture.place or None, home.clause if home else None))
    explained = {each.clause for each in parts}
    doubted = (each for each in found.values() if each.state == "unread" and each.clause not in explained)
    return list(dict.fromkeys([*parts, *(Unread(each.why or "", None, each.clause) for each in doubted)]))


def _judged(match: _Match, written: str, flat: str | None) -> Iterator[SourceClause]:
    """A clause, then any future text under it that has changed."""
    origin, kind = match.origin, match.document.kind
    clause, then, now = origin.held[written], Print(origin.record, written), match.wordings.get(written)
    if written in origin.record.marked and not match.holds(written):
        yield SourceClause(
            clause, "no_clean_fingerprint", now.shown if now else None, origin.name, why=_MARKED
        )
    elif now is None:
        pages = (each for _, each in match.document.words.details if each.shown == WHOLE_PAGE)
        if any(picture_hash(each) not in origin.record.pictures for each in pages):
            yield SourceClause(clause, "unread", None, origin.name, why="it may be on a page that is unread")
        else:
            yield SourceClause(clause, "missing", None, origin.name)
    else:
        said = verdict(then, now, kind, flat)
        twin = _twin(now.text, origin) if said.state == "changed" and not match.holds(written) else None
        yield SourceClause(clause, said.state, now.shown, origin.name, twin, said.why, now.pictures)
        was, has = then.details.get("future text"), now.hashes.get("future text")
        if was != has and flat is None and (match.holds(written) or said.state == "changed"):
            state: State = "changed" if was and has else "added" if has else "missing"
            yield SourceClause(clause + FUTURE, state, now.future or None, origin.name)


def _flat_texts(match: _Match, register: Collection[str]) -> dict[str, str]:
    """The clauses that match their fingerprints only when the document is read flat, as theirs was."""
    record, document = match.origin.record, match.document
    is_flat = record.kind == "text" and document.kind != "text"
    failing = [
        e
        for e in match.origin.held
        if (is_flat or e in record.format_1) and e in match.wordings and not match.holds(e)
    ]
    if not failing or document.flat.words.text == document.words.text:
        return {}
    flat = _best_match(document.flat, match.origin, register)
    return {each: flat.wordings[each].text for each in failing if flat.holds(each)}


def _is_alike(document: Document, origin: Origin) -> bool:
    marks = origin.record.landmarks.split()
    return bool(marks) and sum(mark in document.phrases for mark in marks) >= _ALIKE * len(marks)


def _best_match(document: Document, origin: Origin, register: Collection[str]) -> _Match:
    """The first way to read it in which every fingerprint holds, or else that in which most do."""
    tried = []
    for match in _matches(document, origin, register):
        tried.append(match)
        if match.score[1] == len(match.numbers):
            break
    return max(tried, key=lambda match: match.score)


def _matches(document: Document, origin: Origin, register: Collection[str]) -> Iterator[_Match]:
    """A document may number its clauses as the origin did, or as the edition does now."""
    numberings = [{written: written for written in origin.record.clauses}]
    if any(written != now for written, now in origin.held.items()):
        numberings.append(dict(origin.held))
    ways = [(each, False) for each in (document.paragraphs, document.words) if each is not None]
    if _is_alike(document, origin):
        ways.append((document.words, True))
        if document.every_word.words != document.words.words:
            ways.append((document.every_word, False))
    for words, by_line in ways:
        for numbers in numberings:
            known = _Match(document, origin, numbers, {}).known()
            # Fingerprints are taken expecting the register alone, so that reading must be among these.
            for expected in dict.fromkeys(map(frozenset, (known, {*known, *register}, register))):
                yield _Match(document, origin, numbers, find_passages(words, expected, by_line=by_line))


def _fuller(origin: Origin) -> int:
    """Past this many words, the origin was an excerpt, and what stands beside its clauses is not new."""
    return max(2 * origin.record.words, origin.record.words + 1000)


def _twin(text: str, origin: Origin) -> str | None:
    wanted = digest(text)
    twins = [now for written, now in origin.held.items() if origin.record.clauses[written] == wanted]
    return twins[0] if len(twins) == 1 else None


def _note_additions(
    match: _Match, known: Collection[str], found: dict[str, SourceClause], *, is_fuller: bool
) -> None:
    """A new list within a sentence of a changed clause is part of that change."""
    held = {match.numbers[written]: now for written, now in match.origin.held.items()}
    recorded = set(match.numbers.values())
    record = match.origin.record
    astray = dict(strays(match.passages, recorded))
    # Format 1 did not record these, so one is new only if the document has grown by about as much.
    grown = len(match.document.words) - record.words
    if record.format_1 and grown < 0.8 * sum(len(match.passages[each].text.split()) for each in astray):
        astray = {}
    # A paragraph is part of its clause, though a later document has restated that.
    elsewhere = {clause for clause, each in found.items() if each.state == "not_covered"}
    for number, passage in match.passages.items():
        if number in known or number in found:
            continue
        if number.endswith(")") and owner(number, found) in elsewhere:
            continue
        shown = Wording([passage]).shown
        clause = found.get(held.get(owner(number, recorded) or "", ""))
        if clause and clause.state == "changed" and number.endswith(")") and not passage.starts_line:
            text = f"{clause.text} {number[number.rindex('(') :]} {shown}"
            found[clause.clause] = replace(clause, text=text, same_text_as=None)
        elif (
            owner(number, recorded)
            or astray.get(number) in held
            or (is_beside(number, held) and not is_fuller)
        ):
            twin = _twin(passage.text, match.origin)
            found[number] = SourceClause(number, "added", shown, None, twin)
