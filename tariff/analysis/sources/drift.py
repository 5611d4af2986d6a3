"""Holds a document against the fingerprints that were taken from documents like it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from tariff.analysis.sources import fingerprints
from tariff.analysis.sources.clauses import is_beside, owner, text_of
from tariff.analysis.sources.documents.normal_form import digest
from tariff.analysis.sources.documents.opening import Document, open_document
from tariff.analysis.sources.finder import Passage, find_passages
from tariff.analysis.sources.fingerprints import Origin
from tariff.language.editions.clauses import reading_order
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice, StrPath

State = Literal[
    "unchanged", "changed", "missing", "added", "not_covered", "no_fingerprint", "no_clean_fingerprint"
]
DRIFTED = ("changed", "missing", "added")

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

    @property
    def drifted(self) -> bool:
        return self.state in DRIFTED


@dataclass(frozen=True, eq=False)
class _Match:
    """One way to read a document against one origin."""

    origin: Origin
    numbers: Mapping[str, str]
    """The number to look for in this document, by the number in the origin."""
    passages: Mapping[str, Passage]

    def folded(self, written: str) -> list[str]:
        numbers = self.origin.record.folded.get(written, ())
        return [self.numbers[written] + number.removeprefix(written) for number in numbers]

    def text(self, written: str) -> str | None:
        number = self.numbers[written]
        return text_of(number, self.folded(written), self.passages) if number in self.passages else None

    def holds(self, written: str) -> bool:
        return (text := self.text(written)) is not None and digest(text) == self.origin.record.clauses[
            written
        ]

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


def source_clauses(choice: RuleChoice, book: Rulebook, source: StrPath) -> dict[str, SourceClause]:
    """Each registered clause's text in a document and its state, with any added clause, in reading order."""
    register = {clause.name for clause in book.all(d.Clause)}
    return compare(open_document(Path(source)), fingerprints.origins(choice, book), register)


def compare(
    document: Document, origins: Sequence[Origin], register: Collection[str]
) -> dict[str, SourceClause]:
    """Every registered clause and every added one, in reading order."""
    matches = [_best_match(document, origin, register) for origin in origins]
    nearest = max(matches, key=lambda match: (_is_alike(document, match.origin), match.score), default=None)
    held = [m for m in matches if m.score[2] and (m is nearest or _is_alike(document, m.origin))]
    found: dict[str, SourceClause] = {}
    for match in matches:
        for written, clause in match.origin.held.items():
            text, name = match.text(written), match.origin.name
            if match.holds(written):
                found[clause] = SourceClause(clause, "unchanged", text, name)
            elif match not in held:
                found[clause] = SourceClause(clause, "not_covered", None, name)
            elif written in match.origin.record.marked:
                found[clause] = SourceClause(clause, "no_clean_fingerprint", text, name)
            elif text is None:
                found[clause] = SourceClause(clause, "missing", None, name)
            else:
                found[clause] = SourceClause(clause, "changed", text, name, _twin(text, match.origin))
    if lacking := [clause for clause in register if clause not in found]:
        passages = find_passages(document.words, register)
        for clause in lacking:
            inner = [each for each in passages if each != clause and owner(each, register) == clause]
            text = text_of(clause, inner, passages) if clause in passages else None
            found[clause] = SourceClause(clause, "no_fingerprint", text)
    known = {*register, *(number for match in held for number in match.known())}
    for match in held:
        _note_additions(match, known, found, is_fuller=len(document.words) > _fuller(match.origin))
    return {clause: found[clause] for clause in sorted(found, key=reading_order)}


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
    ways = [(document.words, False)]
    if _is_alike(document, origin):
        ways.append((document.words, True))
        if document.every_word.words != document.words.words:
            ways.append((document.every_word, False))
    for words, by_line in ways:
        for numbers in numberings:
            known = _Match(origin, numbers, {}).known()
            # Fingerprints are taken expecting the register alone, so that reading must be among these.
            for expected in dict.fromkeys(map(frozenset, (known, {*known, *register}, register))):
                yield _Match(origin, numbers, find_passages(words, expected, by_line=by_line))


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
    for number, passage in match.passages.items():
        if number in known or number in found:
            continue
        clause = found.get(held.get(owner(number, recorded) or "", ""))
        if clause and clause.state == "changed" and number.endswith(")") and not passage.starts_line:
            text = f"{clause.text} {number[number.rindex('(') :]} {passage.text}"
            found[clause.clause] = replace(clause, text=text, same_text_as=None)
        elif owner(number, recorded) or (is_beside(number, held) and not is_fuller):
            twin = _twin(passage.text, match.origin)
            found[number] = SourceClause(number, "added", passage.text, None, twin)
