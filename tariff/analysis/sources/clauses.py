"""Puts passages together as the clauses of a register, and takes their fingerprints."""

import re
from collections.abc import Collection, Mapping, Sequence

from tariff.analysis.sources.documents.normal_form import digest, landmarks
from tariff.analysis.sources.documents.opening import Document
from tariff.analysis.sources.finder import Passage, find_passages, first_use
from tariff.analysis.sources.fingerprints import Record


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


def text_of(clause: str, folded: Sequence[str], passages: Mapping[str, Passage]) -> str:
    """A clause's own words, then those of the paragraphs folded into it, each with its label."""
    own = passages[clause]
    pieces = [own.merged, own.text]
    for passage in (passages[number] for number in folded if number in passages):
        number = first_use(passage.number)
        label = number[number.rindex("(") :] if number.endswith(")") else number
        pieces += [passage.merged or label, passage.text]
    return " ".join(filter(None, pieces))


def take(document: Document, register: Collection[str]) -> Record:
    """The fingerprint of each registered clause that a document has. No word within one is left out."""
    passages = find_passages(document.words, register)
    record = Record(words=len(document.words), landmarks=landmarks(document.words.text))
    present = {number for number in passages if number in register}
    for number in (each for each in passages if each not in register):
        if clause := owner(number, present):
            record.folded.setdefault(clause, []).append(number)
        elif is_beside(number, present):
            record.beside.append(number)
    for clause in present:
        record.clauses[clause] = digest(text_of(clause, record.folded.get(clause, ()), passages))
    return record


def unregistered(document: Document, register: Collection[str], within: Collection[str]) -> list[str]:
    """What starts a line as a paragraph would, inside one of these clauses, and is not in the register."""
    passages = find_passages(document.words, register, by_line=True).values()
    return [
        each.number
        for each in passages
        if each.starts_line and each.number not in register and owner(each.number, register) in within
    ]
