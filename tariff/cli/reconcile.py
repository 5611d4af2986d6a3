"""``tariff reconcile``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, show_json, show_table
from tariff.cli.explain import MovedData, MovedRules, RunFolder

if TYPE_CHECKING:
    from tariff.analysis.billing.reconciliation import Reconciliation

_SHOWN = 15


def reconcile(
    run: RunFolder,
    billed: Annotated[Path, typer.Argument(metavar="BILLED", help="A bill, laid out as statement.csv is.")],
    tolerance: Annotated[str, typer.Option(metavar="AMOUNT", help="How far a line may differ.")] = "0",
    derive: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="How many lines to derive. Default: 10, or 1 on large data."),
    ] = None,
    data: MovedData = None,
    rules: MovedRules = None,
    out: Annotated[
        Path | None, typer.Option("-o", "--out", metavar="FILE", help="An Excel workbook to write.")
    ] = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Compare a run with a billed statement, and look for a reading or edition that accounts for it."""
    from tariff.analysis.billing.reconciliation import FORMAT
    from tariff.api import reconcile as api

    with progress_bar("Trying other readings") as progress:
        found = api.reconcile(
            run,
            billed,
            out,
            tolerance=tolerance,
            derive=derive,
            data=data,
            rules=rules,
            jobs=jobs,
            progress=progress,
        )
    if as_json:
        lines = found.differences.to_dicts()
        show_json({"format": FORMAT, "passed": found.passed, **vars(found), "differences": lines})
    else:
        _show(found)
    raise typer.Exit(0 if found.passed else 1)


def _show(found: "Reconciliation") -> None:
    from tariff.reporting.billing.dispute import DIFFERENCE, causes, outcome
    from tariff.reporting.derivations import as_text

    for text in (outcome(found), *causes(found), *found.notes):
        say(text)
    if not found.passed:
        lines = found.differences.head(_SHOWN)
        remarks = {
            text: "*" * n
            for n, text in enumerate(lines["remark"].drop_nulls().unique(maintain_order=True), 1)
        }
        say()
        show_table(
            [*lines.columns[:-2], ""],
            [(*row[:-3], row[-3] or "", remarks.get(row[-1], "")) for row in lines.iter_rows()],
        )
        if more := len(found.differences) - len(lines):
            say(f"  and {more:,} more, which -o and --json list.")
        say(f"\n{DIFFERENCE}")
        for text, mark in remarks.items():
            say(f"{mark} {text}")
    for rank, step in list(found.derivations.items())[:1]:
        say(f"\nHow line {rank} was computed. 'tariff explain' derives any other.\n")
        for line in as_text(step):
            say(line)
    if untried := [each.name for each in found.alternatives if each.accounts == "untried"]:
        say(f"This data does not allow {', '.join(untried)}.")
    if found.workbook:
        say(f"Workbook: {found.workbook}")
