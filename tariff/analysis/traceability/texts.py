"""Each clause's own words, from whichever of a user's documents has them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tariff.analysis.sources.drift import SourceClause, source_clauses
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.editions.clauses import reading_order
from tariff.language.rulebook import Rulebook
from tariff.runs.rule_choice import RuleChoice

_PRECEDENCE = ("changed", "unchanged", "added", "missing", "no_clean_fingerprint", "no_fingerprint")
"""A change in any document is shown. A clause is missing only if no document has it."""


@dataclass(frozen=True)
class Supplied:
    document: str
    found: SourceClause


def supplied_texts(choice: RuleChoice, book: Rulebook, sources: Sequence[Path]) -> dict[str, Supplied]:
    """In reading order, without the clauses that no document speaks to."""
    offers: list[Supplied] = []
    for path in sources:
        found = source_clauses(choice, book, path).values()
        if not any(each.text is not None for each in found):
            message = f"this document holds no clause of {book.name}"
            hint = "Check the file, or name its edition with --edition."
            raise TariffError(Diagnostic("U170", message, Span(str(path)), hint))
        offers += [Supplied(path.name, each) for each in found if each.text is not None or each.drifted]
    best: dict[str, Supplied] = {}
    for offer in sorted(offers, key=lambda each: _PRECEDENCE.index(each.found.state)):
        best.setdefault(offer.found.clause, offer)
    return {name: best[name] for name in sorted(best, key=reading_order)}
