"""Follows each clause through the editions beneath its own, and those built on it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from tariff.analysis.diff.rule_changes.changes import Change, find_changes
from tariff.analysis.diff.rule_changes.meaning import Dependencies
from tariff.analysis.diff.rule_changes.numbering import earlier_numbers
from tariff.analysis.sources.fingerprints import origins
from tariff.errors import TariffError
from tariff.language.checking.checker import load
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice

_Prints = Mapping[str, str]
"""The fingerprint of each clause that has one."""


@dataclass(frozen=True)
class Version:
    """A clause in one edition, and how that differs from the edition that it amends."""

    edition: str
    clause: d.Clause | None
    """``None`` where this edition repeals it."""
    before: d.Clause | None
    changes: tuple[Change, ...]
    """To what stands under it."""
    amends: bool
    text_differs: bool
    """Whether both editions have a fingerprint of its words, and the two differ."""


@dataclass(frozen=True)
class History:
    editions: Sequence[Rulebook]
    """The lineage, oldest first, and then each edition built on it."""
    versions: Mapping[str, Sequence[Version]]
    repealed: Sequence[tuple[str, d.Clause]]
    """Each clause that the lineage has lost, after the edition that repealed it."""
    unreadable: Sequence[str]
    """Editions that have errors, and are left out."""


def trace_history(choice: RuleChoice, book: Rulebook) -> History:
    unreadable: list[str] = []
    members = list(_family(choice, book, unreadable))
    family = {each.edition.lineage: each for each, _ in members}
    prints = {each.edition.lineage: found for each, found in members}
    sides = {lineage: Dependencies(each) for lineage, each in family.items()} if len(family) > 1 else {}
    numbers = {lineage: earlier_numbers(each.edition, book.edition) for lineage, each in family.items()}
    versions: dict[str, list[Version]] = {clause.name: [] for clause in book.all(d.Clause)}
    repealed = []
    for lineage, edition in family.items():
        base = lineage[:-1]
        parent = family.get(base)
        changes = find_changes(sides[base], sides[lineage]) if parent else ()
        if parent and len(lineage) <= len(book.edition.lineage):
            lost = (each for each in changes if (each.kind, each.keyword) == ("removed", "clause"))
            repealed += [(lineage[-1], parent.get(each.key, d.Clause)) for each in lost]
        for name, found in versions.items():
            now = _clause(edition, numbers[lineage].get(name))
            was = _clause(parent, numbers[base].get(name)) if parent else None
            if now or was:
                own = tuple(each for each in changes if _bears_on(each, was, now))
                words = {prints[at].get(it.name) for at, it in ((lineage, now), (base, was)) if it} - {None}
                found.append(Version(lineage[-1], now, was, own, parent is not None, len(words) > 1))
    return History(list(family.values()), versions, repealed, unreadable)


def _bears_on(change: Change, was: d.Clause | None, now: d.Clause | None) -> bool:
    if change.keyword == "clause":
        return False
    left = was is not None and change.old_clause == was.name
    return left or (now is not None and change.clause == now.name and change.kind != "removed")


def _clause(book: Rulebook, name: str | None) -> d.Clause | None:
    found = book.declarations.get(d.key_of("clause", name or ""))
    return found if isinstance(found, d.Clause) else None


def _family(choice: RuleChoice, book: Rulebook, unreadable: list[str]) -> Iterator[tuple[Rulebook, _Prints]]:
    library, amendments = choice.library, choice.amendments
    named = book.edition.lineage[: len(book.edition.lineage) - len(amendments)]
    layers = [(name, amendments[:0]) for name in named]
    layers += [(named[-1], amendments[: count + 1]) for count in range(len(amendments))]
    built_on = set() if amendments else {book.name}
    later = []
    for name in library.names():
        if library.entry(name).amends in built_on:
            built_on.add(name)
            later.append((name, amendments))
    for at, (name, files) in enumerate([*layers, *later], 1):
        try:
            member = book if at == len(layers) else load(library, name, files)
            held = origins(RuleChoice(name, files, choice.rules, library.release), member)
            yield member, {now: it.record.clauses[old] for it in held for old, now in it.held.items()}
        except TariffError:
            unreadable.append("+".join([name, *(path.stem for path in files)]))
