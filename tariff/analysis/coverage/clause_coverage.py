"""Each clause of an edition, with the declarations that implement it and the scenarios that verify them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tariff.analysis.evidence import evidence
from tariff.analysis.review.standing import Standing, standings
from tariff.analysis.sources.fingerprints import origins
from tariff.analysis.sources.unused_figures import cited_by
from tariff.language.editions.clauses import lies_within, reading_order
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice
from tariff.scenarios.results import Result, Results
from tariff.scenarios.suite import Suite
from tariff.wording import in_words


@dataclass(frozen=True, eq=False)
class ClauseCoverage:
    clause: d.Clause
    declarations: tuple[d.Declaration, ...]
    """All that stands under the clause itself or cites it, tables and readings included."""
    rules: tuple[str, ...]
    """Those of them that compute something or are readings. If there is none, those of its paragraphs."""
    through_paragraphs: bool
    """Whether ``rules`` are those of its paragraphs."""
    results: tuple[Result, ...]
    """The scenarios, passing or not, with an assertion that depends on one of ``rules``."""
    verified: bool
    """Whether one of them passes. Through paragraphs, every encoded paragraph must be verified too."""
    fingerprint: str | None
    review: Standing
    short: tuple[str, ...] = ()
    """Where it is encoded through its paragraphs, those of them that are ``partial`` or ``outside``."""
    paragraphs: tuple[str, ...] = ()
    """Where it is encoded through its paragraphs, all of them."""

    @property
    def name(self) -> str:
        return self.clause.name

    @property
    def status(self) -> str:
        """A clause is no more encoded than the paragraphs through which it is."""
        return "partial" if self.short else self.clause.status

    @property
    def reason(self) -> str:
        short = f"The rules leave out some or all of {in_words(self.short)}." if self.short else ""
        return " ".join(filter(None, [self.clause.reason, short]))

    @property
    def claims_rules(self) -> bool:
        return self.status in ("encoded", "partial")

    @property
    def is_heading(self) -> bool:
        """One that is encoded through its paragraphs adds nothing to them."""
        return self.status == "heading" or self.through_paragraphs

    @property
    def is_gap(self) -> bool:
        return self.status == "todo" or (self.claims_rules and not self.verified)

    @property
    def scenarios(self) -> list[str]:
        """The ids of those that pass."""
        return sorted(each.scenario.id for each in self.results if each.passed)

    @cached_property
    def direct_scenarios(self) -> list[str]:
        return sorted(each.scenario.id for each in self.results if each.passed and self.is_direct(each))

    def is_direct(self, result: Result) -> bool:
        """Whether one of ``results`` asserts a rule of the clause, or is tagged as written for it.

        Any other only passes through the rules on its way to something else.
        """
        asserted = {name for assertion in result.assertions for name in assertion.names}
        tagged = not {self.name, *self.paragraphs}.isdisjoint(result.clauses)
        return tagged or not asserted.isdisjoint(self.rules)


@dataclass(frozen=True, eq=False)
class EditionCoverage:
    rulebook: Rulebook
    clauses: tuple[ClauseCoverage, ...]
    """In document order."""
    results: Results
    """Every scenario that the edition has or inherits."""

    @property
    def name(self) -> str:
        return self.rulebook.name

    @property
    def gaps(self) -> list[ClauseCoverage]:
        return [each for each in self.clauses if each.is_gap]

    def as_json(self) -> list[dict[str, Any]]:
        return [
            {
                "edition": self.name,
                "clause": each.name,
                "status": each.status,
                "reason": each.reason,
                "rules": list(each.rules),
                "scenarios": each.scenarios,
                "verified": each.verified,
                "through_paragraphs": each.through_paragraphs,
                "fingerprint": each.fingerprint,
                "paraphrase": each.clause.description,
                "heading": each.is_heading,
                "direct_scenarios": each.direct_scenarios,
                "review": each.review.state,
                "reviewed_by": each.review.by,
                "reviewed_at": each.review.at,
                "lapsed_because": each.review.why,
            }
            for each in self.clauses
        ]


def measure(choice: RuleChoice, approvals: Path | None = None) -> list[EditionCoverage]:
    """Runs the scenarios of the chosen edition, or else of every one."""
    if choice.amendments:
        book = choice.load()
        return [covered(choice, book, evidence(choice, book), approvals)]
    suite = Suite(rules=choice.rules, edition=choice.named)
    results = suite.run().by_edition()
    return [
        covered(choice, each, results.get(each.name, Results(())), approvals) for each in suite.rulebooks()
    ]


def covered(
    choice: RuleChoice, rulebook: Rulebook, results: Results, approvals: Path | None = None
) -> EditionCoverage:
    """The coverage that these results give an edition."""
    register = sorted(rulebook.all(d.Clause), key=lambda each: reading_order(each.name))
    prints = {now: o.record.clauses[old] for o in origins(choice, rulebook) for old, now in o.held.items()}
    reviews = standings(choice, rulebook, approvals)
    citing: dict[str, list[d.Declaration]] = {}
    for declaration in rulebook.declarations.values():
        for name in dict.fromkeys(cited_by(declaration)):
            citing.setdefault(name, []).append(declaration)
    reached = [(each, {*each.rules, *dict(each.readings)}) for each in results.results]
    found: dict[str, ClauseCoverage] = {}
    for clause in sorted(register, key=lambda each: -len(each.name)):
        declarations = citing.get(clause.name, [])
        own = _computing(declarations)
        inner = [] if own else _paragraphs(clause, register, found)
        rules = own or tuple(dict.fromkeys(name for each in inner for name in each.rules))
        resting = tuple(result for result, names in reached if not names.isdisjoint(rules))
        verified = any(each.passed for each in resting) and not any(each.is_gap for each in inner)
        found[clause.name] = ClauseCoverage(
            clause,
            tuple(declarations),
            rules,
            bool(rules and not own),
            resting,
            verified,
            prints.get(clause.name),
            reviews[clause.name],
            tuple(each.name for each in inner if rules and each.clause.status in ("partial", "outside")),
            tuple(each.name for each in inner),
        )
    return EditionCoverage(rulebook, tuple(found[each.name] for each in register), results)


def _computing(declarations: Iterable[d.Declaration]) -> tuple[str, ...]:
    return tuple(each.name for each in declarations if isinstance(each, d.Indexed | d.Reading))


def _paragraphs(
    clause: d.Clause, register: Sequence[d.Clause], found: dict[str, ClauseCoverage]
) -> list[ClauseCoverage]:
    """Only a clause that claims to be encoded is held to its paragraphs."""
    if clause.status != "encoded":
        return []
    return [
        found[each.name] for each in register if each is not clause and lies_within(each.name, clause.name)
    ]
