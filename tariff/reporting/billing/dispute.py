"""A reconciliation as a workbook, whose first page can be sent as it is."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from tariff.analysis.billing.reconciliation import Reconciliation
from tariff.analysis.explain.steps import Step
from tariff.language.syntax import declarations as d
from tariff.reporting.billing.findings import DIFFERENCE
from tariff.reporting.billing.first_page import first_page
from tariff.reporting.derivations import listing, opened, origin, remarks
from tariff.reporting.office.workbook import Sheet, write_workbook
from tariff.reporting.run.sheets import provenance, table
from tariff.runs.past_run import PastRun

MOST_LINES = 100_000
_HEADINGS = {
    "bill_row": "row of bill",
    "charge_code": "charge code",
    "interval_start": "interval start",
    "implied_rate": "implied rate",
    "ask_for": "totals to ask for",
    "quantity": "own quantity",
}


def write_dispute(path: Path, found: Reconciliation, past: PastRun) -> None:
    sheets = []
    if not found.passed:
        lines = found.differences.head(MOST_LINES).with_row_index("rank", 1)
        cut = [f"The {MOST_LINES:,} largest of {len(found.differences):,}. --json lists them all."]
        notes = [DIFFERENCE, *cut * (len(found.differences) > MOST_LINES)]
        sheets += [
            Sheet("Differences", lines, notes=notes, headings=_HEADINGS),
            Sheet("By charge", _by_charge(found, past), notes=["Of the lines that differ."]),
        ]
    if found.derivations:
        rows = [row for rank, step in found.derivations.items() for row in _rows(rank, step)]
        heads = ["rank", "step", "value", "what it is", "clause", "formula, or source"]
        about = "How the largest lines were computed. Each follows its dominant path to an input cell."
        sheets.append(Sheet("Derivations", table(heads, rows), notes=[about]))
    if found.unchecked:
        about = "These lines are neither accepted nor disputed."
        sheets.append(Sheet("Unchecked", found.unchecked_lines, notes=[about], headings=_HEADINGS))
    if len(found.shares):
        about = "The rate is the billed amount over your own quantity, and so is an average over the period."
        sheets.append(Sheet("Shares", found.shares, notes=[about], headings=_HEADINGS))
    if found.alternatives:
        tried = [(a.name, a.accounts, a.lines_left, a.amount_left, a.detail) for a in found.alternatives]
        heads = ["tried", "accounts for the bill", "lines left", "amount left", "about it"]
        sheets.append(Sheet("Other readings", table(heads, tried)))
    assumed = [
        ("Assumption", ": ".join(filter(None, [it.rule, it.text]))) for it in past.manifest.assumptions
    ]
    basis = [*provenance(past.manifest), *(("Note", text) for text in found.notes), *assumed]
    sheets.append(Sheet("Basis", table(["item", "value"], basis)))
    write_workbook(
        path, sheets, title=f"Reconciliation under {found.edition}", letter=first_page(found, past)
    )


def _by_charge(found: Reconciliation, past: PastRun) -> pl.DataFrame:
    paraphrases = {each.name: each.description for each in past.rulebook.all(d.Clause)}
    sums = found.differences.group_by("charge", "clause", maintain_order=True).agg(
        pl.len().alias("lines"), pl.col("computed", "billed", "difference").sum()
    )
    words = [
        " ".join(paraphrases.get(each, "") for each in (them or "").split(", ")) for them in sums["clause"]
    ]
    return sums.with_columns(pl.Series("the clause, paraphrased", words, pl.String))


def _rows(rank: int, root: Step) -> Iterator[tuple[object, ...]]:
    steps = opened(root)
    numbers = {step.key: n for n, step in enumerate(steps, 1)}
    for number, step in enumerate(steps, 1):
        how = [step.formula, step.working and f"= {step.working}", origin(step), *remarks(step)]
        what = "\n".join(filter(None, [step.label, step.description]))
        yield rank, f"[{number}]", step.text, what, step.clause, "\n".join(filter(None, how))
        for level, value, what, each in listing(step, everything=False):
            source = each and (f"see [{numbers[each.key]}]" if each.key in numbers else origin(each))
            yield rank, None, value, f"{'    ' * (level + 1)}{what}", each and each.clause, source
