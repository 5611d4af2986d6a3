"""The part of an edition that a report is limited to: some sections, or what some charges rest on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tariff.analysis.coverage.clause_coverage import EditionCoverage
from tariff.errors import Diagnostic, TariffError, did_you_mean
from tariff.language.editions.clauses import lies_within
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.scenarios.results import Results


@dataclass(frozen=True)
class Extract:
    names: Sequence[str]
    """As they were asked for. None stands for the whole edition."""
    sections: Sequence[str]
    beneath: frozenset[str]
    """The charges named, and all that they rest on under any reading."""

    def has_section(self, clause: str) -> bool:
        return not self.names or any(lies_within(clause, each) for each in self.sections)

    def of(self, whole: EditionCoverage) -> EditionCoverage:
        """With each scenario that is direct evidence for one of its clauses, or fails by way of one.

        A clause that has no direct evidence keeps the shortest scenario that passes through it.
        """
        if not self.names:
            return whole
        clauses = [
            each
            for each in whole.clauses
            if self.has_section(each.name) or any(it.key in self.beneath for it in each.declarations)
        ]
        kept = set()
        for each in clauses:
            shown = [it for it in each.results if each.is_direct(it) or not it.passed]
            kept |= {it.scenario.id for it in shown or sorted(each.results, key=lambda it: len(it.rules))[:1]}
        results = Results(tuple(each for each in whole.results.results if each.scenario.id in kept))
        return replace(whole, clauses=tuple(clauses), results=results)


def extract_of(book: Rulebook, names: Sequence[str]) -> Extract:
    charges, clauses = [each.name for each in book.charges()], [each.name for each in book.all(d.Clause)]
    sections = [name for name in names if name not in charges]
    for name in sections:
        if not any(lies_within(each, name) for each in clauses):
            hint = did_you_mean(name, [*charges, *clauses]) or "Give a section's number, or a charge's name."
            raise TariffError(Diagnostic("U173", f"{book.name} has no section or charge '{name}'", hint=hint))
    return Extract(names, sections, frozenset(book.upstream(name for name in names if name in charges)))
