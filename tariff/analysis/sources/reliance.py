"""The rules and scenarios that rest on a clause."""

from collections.abc import Collection
from dataclasses import dataclass

from tariff.analysis.evidence import evidence
from tariff.analysis.sources.unused_figures import cited_by
from tariff.language.editions.clauses import lies_within
from tariff.language.rulebook import Rulebook
from tariff.runs.rule_choice import RuleChoice


@dataclass(frozen=True)
class Reliance:
    rules: tuple[str, ...]
    scenarios: tuple[str, ...]


def reliance(choice: RuleChoice, book: Rulebook, clauses: Collection[str]) -> dict[str, Reliance]:
    """Runs the scenarios, to learn which rules their assertions really depend on."""
    rules = {clause: _rules(book, clause) for clause in clauses}
    results = evidence(choice, book).results if any(rules.values()) else ()
    found = {}
    for clause, names in rules.items():
        resting = (
            f"{each.scenario.feature.path.name}: {each.scenario.name}"
            for each in results
            if clause in each.clauses or not set(names).isdisjoint([*each.rules, *dict(each.readings)])
        )
        found[clause] = Reliance(names, tuple(dict.fromkeys(resting)))
    return found


def _rules(book: Rulebook, clause: str) -> tuple[str, ...]:
    """Those of the clause itself. Words that only lead into paragraphs bear on the rules of those."""
    cited = {each.name: cited_by(each) for each in book.declarations.values() if cited_by(each)}
    own = tuple(name for name, clauses in cited.items() if clause in clauses)
    return own or tuple(
        name for name, clauses in cited.items() if any(lies_within(c, clause) for c in clauses)
    )
