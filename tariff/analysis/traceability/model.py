"""One edition, traced from each clause to its text, rules, scenarios, charges and history."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from tariff.analysis.coverage.clause_coverage import ClauseCoverage, EditionCoverage, covered
from tariff.analysis.evidence import evidence
from tariff.analysis.proof.verdicts import Claim
from tariff.analysis.review.standing import against_text
from tariff.analysis.sources.clauses import owner
from tariff.analysis.sources.drift import Unread
from tariff.analysis.traceability.claims import guarantees, searched
from tariff.analysis.traceability.dollars import Dollars, dollars_of
from tariff.analysis.traceability.extract import Extract, extract_of
from tariff.analysis.traceability.history import History, Version, trace_history
from tariff.analysis.traceability.links import Links
from tariff.analysis.traceability.texts import Supplied, supplied_texts
from tariff.language.editions.clauses import lies_within
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.processes import aside
from tariff.runs.rule_choice import RuleChoice

if TYPE_CHECKING:
    from tariff.runs.past_run import PastRun


@dataclass(frozen=True, eq=False)
class TracedClause:
    coverage: ClauseCoverage
    section: str
    within: tuple[str, ...]
    """The registered clauses that hold it, outermost first."""
    supplied: Supplied | None
    is_bundled: bool
    """Whether its paraphrase came with this program, and so was written by a model."""
    charges: Sequence[str]
    scenarios: Sequence[tuple[int, int]]
    """As ``Links.scenarios`` gives them."""
    history: Sequence[Version]

    @property
    def name(self) -> str:
        return self.coverage.name

    @property
    def drifted(self) -> bool:
        return self.supplied is not None and self.supplied.found.drifted

    @property
    def failing(self) -> bool:
        return not all(each.passed for each in self.coverage.results)


@dataclass(frozen=True, eq=False)
class Traceability:
    coverage: EditionCoverage
    clauses: Sequence[TracedClause]
    links: Links
    history: History
    documents: Sequence[str]
    texts: Mapping[str, Supplied]
    dollars: Dollars | None
    unread: Sequence[tuple[str, Unread]]
    """Each with its document's name."""
    extract: Extract
    claims: Sequence[Claim]

    @property
    def rulebook(self) -> Rulebook:
        return self.coverage.rulebook

    @property
    def drift(self) -> list[Supplied]:
        return [each for each in self.texts.values() if each.found.drifted]


def trace(
    choice: RuleChoice,
    sources: Sequence[Path] = (),
    run: "PastRun | None" = None,
    only: Sequence[str] = (),
    approvals: Path | None = None,
    every_claim: bool = False,
) -> Traceability:
    """Runs the edition's scenarios, once the documents and the run are known to be sound."""
    book = choice.load()
    extract = extract_of(book, only)
    texts, unread = supplied_texts(choice, book, sources)
    dollars = dollars_of(run, book) if run else None
    with aside(list if every_claim else lambda: guarantees(book)) as quick_proofs:
        history = trace_history(choice, book)
        whole = covered(choice, book, evidence(choice, book, other_options=True), approvals)
        guaranteed = quick_proofs()
    coverage = _with_drift(extract.of(whole), [name for name, it in texts.items() if it.found.drifted])
    register, shown = {each.name for each in whole.clauses}, {each.name for each in coverage.clauses}

    def is_shown(clause: str) -> bool:
        return extract.has_section(clause) or owner(clause, register) in shown

    texts = {name: each for name, each in texts.items() if is_shown(name)}
    unread = [(name, each) for name, each in unread if not each.clause or is_shown(each.clause)]
    links = Links(coverage)
    ours = choice.library.shipped("rules").resolve()
    shipped = {name for name, it in choice.library.entries.items() if it.root.resolve() == ours}
    clauses: list[TracedClause] = []
    for each in coverage.clauses:
        outers = [
            outer.name
            for outer in whole.clauses
            if outer.name != each.name and lies_within(each.name, outer.name)
        ]
        within = tuple(outer for outer in outers if outer in shown)
        tables = [it.name for it in each.declarations if isinstance(it, d.Table)]
        clauses.append(
            TracedClause(
                each,
                re.split(r"[(:]", outers[0] if outers else each.name)[0] or each.name,
                within,
                texts.get(each.name),
                each.clause.edition in shipped,
                links.charges_fed([*each.rules, *tables]),
                links.scenarios(each.rules, each.name),
                history.versions[each.name],
            )
        )
    claims = (
        searched(book, is_shown) if every_claim else [it for it in guaranteed if is_shown(it.clause or "")]
    )
    return Traceability(
        coverage,
        clauses,
        links,
        history,
        [path.name for path in sources],
        texts,
        dollars,
        unread,
        extract,
        claims,
    )


def _with_drift(coverage: EditionCoverage, drifted: Sequence[str]) -> EditionCoverage:
    reviews = against_text({each.name: each.review for each in coverage.clauses}, drifted)
    return replace(coverage, clauses=tuple(replace(it, review=reviews[it.name]) for it in coverage.clauses))
