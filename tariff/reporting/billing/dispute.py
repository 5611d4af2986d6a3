"""A reconciliation in words, and as a workbook to attach to a dispute."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import polars as pl

from tariff.analysis.billing.reconciliation import Reconciliation
from tariff.analysis.explain.steps import Step
from tariff.language.syntax import declarations as d
from tariff.reporting.amounts import capital, money
from tariff.reporting.derivations import listing, opened, origin, remarks
from tariff.reporting.office.workbook import Sheet, write_workbook
from tariff.reporting.run.sheets import SIGNS, provenance, table
from tariff.runs.past_run import PastRun
from tariff.wording import counted

DIFFERENCE = "A difference is billed less computed: if positive, the bill charges more or pays less."
_STATUS = {"differs": "with another amount", "missing": "missing from the bill", "extra": "extra in the bill"}


def outcome(found: Reconciliation) -> str:
    within = f"within {found.tolerance:f}" if found.tolerance else "to the cent"
    compared = counted(found.compared, "line")
    if found.passed:
        return f"The bill agrees with {found.edition} {within}, on {compared}."
    lines = found.differences
    kinds = ", ".join(f"{n:,} {words}" for s, words in _STATUS.items() if (n := (lines["status"] == s).sum()))
    over, under = (money(Decimal(part.sum()), found.symbol) for part in _sides(lines["difference"]))
    beyond = f" by more than {found.tolerance:f}" if found.tolerance else ""
    return (
        f"The bill differs from {found.edition}{beyond} on {len(lines):,} of {compared}: {kinds}. "
        f"Lines billed too high come to {over}, and those too low to {under}."
    )


def _sides(differences: pl.Series) -> tuple[pl.Series, pl.Series]:
    return differences.filter(differences > 0), differences.filter(differences < 0).abs()


def causes(found: Reconciliation) -> list[str]:
    """What accounts for the bill, if anything that was tried does."""
    tried = [each for each in found.alternatives if each.accounts != "untried"]
    if whole := [each for each in tried if each.accounts == "wholly"]:
        scope = "the whole bill" if not found.unchecked else "every line that the run can check"
        return [f"{capital(each.name)} accounts for {scope}. {each.detail}".strip() for each in whole]
    if tried and (best := tried[0]).accounts == "mostly":
        left = f"{money(best.amount_left or 0, found.symbol)} on {counted(best.lines_left or 0, 'line')}"
        return [
            f"{capital(best.name)} accounts for most of the difference, leaving {left}. {best.detail}".strip()
        ]
    return [f"No other reading or edition accounts for the bill ({len(tried)} tried)."] if tried else []


def write_dispute(path: Path, found: Reconciliation, past: PastRun, bill: str) -> None:
    summary = [
        ("Bill", bill),
        ("Finding", outcome(found)),
        *(("Cause", text) for text in causes(found)),
        ("Total billed", money(found.billed_total, found.symbol)),
        ("Total computed", money(found.computed_total, found.symbol)),
        ("Billed less computed", money(found.billed_total - found.computed_total, found.symbol)),
        ("Signs", f"{SIGNS} {DIFFERENCE}"),
        *(("Note", text) for text in found.notes),
        *(("Failed check", each.name) for each in past.manifest.checks if each.status == "failed"),
    ]
    sheets = [Sheet("Summary", table(["Reconciliation", f"Under {found.edition}"], summary))]
    if not found.passed:
        lines = found.differences.with_row_index("rank", 1)
        sheets += [
            Sheet("Differences", lines, notes=[DIFFERENCE], headings={"bill_row": "row of bill"}),
            Sheet("By charge", _by_charge(found, past), notes=["Of the lines that differ."]),
        ]
    if found.derivations:
        rows = [row for rank, step in found.derivations.items() for row in _rows(rank, step)]
        heads = ["rank", "step", "value", "what it is", "clause", "formula, or source"]
        about = "How the largest lines were computed. Each follows its dominant path to an input cell."
        sheets.append(Sheet("Derivations", table(heads, rows), notes=[about]))
    if found.alternatives:
        tried = [(a.name, a.accounts, a.lines_left, a.amount_left, a.detail) for a in found.alternatives]
        heads = ["tried", "accounts for the bill", "lines left", "amount left", "about it"]
        sheets.append(Sheet("Other readings", table(heads, tried)))
    assumed = [("Assumption", each.text) for each in past.manifest.assumptions]
    sheets.append(Sheet("Basis", table(["item", "value"], [*provenance(past.manifest), *assumed])))
    write_workbook(path, sheets, title=f"Reconciliation under {found.edition}")


def _by_charge(found: Reconciliation, past: PastRun) -> pl.DataFrame:
    paraphrases = {each.name: each.description for each in past.rulebook.all(d.Clause)}
    sums = found.differences.group_by("charge", "clause", maintain_order=True).agg(
        pl.len().alias("lines"), pl.col("computed", "billed", "difference").sum()
    )
    words = [paraphrases.get(clause) for clause in sums["clause"]]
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
