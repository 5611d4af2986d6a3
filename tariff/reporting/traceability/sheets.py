"""The traceability matrix as sheets of a workbook."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

import polars as pl

from tariff.reporting.office.workbook import Sheet
from tariff.reporting.traceability import summary
from tariff.reporting.traceability.phrases import REVIEWS, STATES, STATUSES, plain
from tariff.reporting.traceability.views import NEAREST, Views
from tariff.reporting.typeset.lines import plain_text

Row = Sequence[str | int | Decimal | None]

_PRINTED = {
    "Clause": 19,
    "Section": 11,
    "Status": 12,
    "Verified": 10,
    "Scenarios passed": 11,
    "Scenarios failed": 11,
    "Drift": 12,
    "Paraphrase": 40,
    "Paraphrase by": 13,
    "Reason": 26,
    "Rules": 30,
}


def sheets(views: Views) -> Iterator[Sheet]:
    yield _matrix(views)
    facts = [("Warning", each) for each, _ in summary.warnings(views)]
    facts += [*((label, figure) for label, figure, _ in summary.figures(views)), *summary.basis(views)]
    yield _sheet("Summary", ["Item", "Detail"], facts)
    yield _rules(views)
    yield _scenarios(views)
    pairs = [
        (clause.name, it.title, it.outcome, steps, it.result.scenario.id, title)
        for clause in views.traced.clauses
        for title, found in views.evidence(clause)
        for it, steps in ((views.scenarios[number], steps) for number, steps in found)
    ]
    header = ["Clause", "Scenario", "Result", "Rules between", "Id", "Evidence"]
    yield _sheet("Clause to scenario", header, pairs)
    for panel in (each for each in summary.panels(views) if each.grid.rows):
        grid = panel.grid
        numeric = [grid.is_numeric(at) for at in range(len(grid.header))]
        rows = [
            [
                (None if numeric[at] else plain(it)) if isinstance(it, tuple) else it
                for at, it in enumerate(row)
            ]
            for row in grid.rows
        ]
        yield _sheet(panel.title, grid.header, rows)


def _sheet(name: str, header: Sequence[str], rows: Sequence[Row]) -> Sheet:
    return Sheet(name, pl.DataFrame({title: [row[at] for row in rows] for at, title in enumerate(header)}))


def _matrix(views: Views) -> Sheet:
    rows = []
    for clause in views.traced.clauses:
        it, found = clause.coverage, clause.supplied.found if clause.supplied else None
        history = views.history(clause) if views.has_history(clause) else []
        rows.append(
            {
                "Clause": clause.name,
                "Section": clause.section,
                "Status": STATUSES[it.status],
                "Verified": ("yes" if it.verified else "no") if it.claims_rules else "",
                "Scenarios passed": len(it.scenarios),
                "Scenarios failed": len(it.results) - len(it.scenarios),
                "Drift": STATES[found.state if found else "no_fingerprint"],
                "Paraphrase": it.clause.description,
                "Paraphrase by": "a model" if clause.is_bundled else "the rulebook",
                "Reason": it.reason,
                "Rules": plain(views.pointers(clause)[0] if it.through_paragraphs else views.named(it.rules)),
                **({"Supplied text": found.text if found else None} if views.traced.documents else {}),
                "Sign-off": REVIEWS[it.review.state],
                "Direct scenarios passed": len(it.direct_scenarios),
                "Nearest scenarios": "\n".join(
                    views.scenarios[n].title for n, _ in clause.scenarios[:NEAREST]
                ),
                "Charges fed": plain(views.named(clause.charges)),
                "History": "\n".join(f"{edition}: {plain(happened)}" for edition, happened in history),
            }
        )
    return Sheet("Matrix", pl.DataFrame(rows, infer_schema_length=None), printed=_PRINTED)


def _rules(views: Views) -> Sheet:
    names = [*(name for clause in views.traced.clauses for name in views.own(clause)), *views.unregistered]
    rows = [
        (
            it.clause,
            it.title,
            it.kind,
            it.description,
            plain_text(it.body),
            len(views.links.scenarios([it.name])),
            plain(views.named(views.links.charges_fed([it.name]))),
            it.name,
        )
        for it in (views.typeset[name] for name in names)
    ]
    header = ["Clause", "Rule", "Kind", "Description", "Formula", "Scenarios", "Charges fed", "Name"]
    return _sheet("Rules", header, rows)


def _scenarios(views: Views) -> Sheet:
    rows = [
        (
            it.result.scenario.feature.name,
            it.title,
            it.outcome,
            plain(views.sources(it)),
            ", ".join(views.clauses_tested(it)),
            it.result.scenario.id,
        )
        for it in views.scenarios
    ]
    return _sheet(
        "Scenarios", ["Group", "Scenario", "Result", "Source", "Depends on the clauses", "Id"], rows
    )
