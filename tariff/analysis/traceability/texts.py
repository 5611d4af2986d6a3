"""Each clause's own words, from whichever of a user's documents has them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tariff.analysis.sources.documents.opening import open_document
from tariff.analysis.sources.drift import SourceClause, Unread, compare, unread
from tariff.analysis.sources.fingerprints import origins
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.editions.clauses import reading_order
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice

_PRECEDENCE = ("changed", "unread", "unchanged", "added", "missing", "no_clean_fingerprint", "no_fingerprint")
"""A change in any document is shown. A clause is missing only if no document has it."""


@dataclass(frozen=True)
class Supplied:
    document: str
    found: SourceClause


def supplied_texts(
    choice: RuleChoice, book: Rulebook, sources: Sequence[Path]
) -> tuple[dict[str, Supplied], list[tuple[str, Unread]]]:
    """In reading order, without the clauses that no document speaks to; and what is unread in each."""
    register, doubts = {clause.name for clause in book.all(d.Clause)}, []
    offers: list[Supplied] = []
    for path in sources:
        document, prints = open_document(path), origins(choice, book)
        states = compare(document, prints, register)
        found = states.values()
        doubts += [(path.name, each) for each in unread(document, prints, states)]
        if not any(each.text is not None for each in found):
            message = f"this document holds no clause of {book.name}"
            hint = "Check the file, or name its edition with --edition."
            raise TariffError(Diagnostic("U170", message, Span(str(path)), hint))
        offers += [Supplied(path.name, each) for each in found if each.text is not None or each.drifted]
    best: dict[str, Supplied] = {}
    for offer in sorted(offers, key=lambda each: _PRECEDENCE.index(each.found.state)):
        best.setdefault(offer.found.clause, offer)
    return {name: best[name] for name in sorted(best, key=reading_order)}, doubts
