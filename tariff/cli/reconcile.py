"""``tariff reconcile``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, show_json, show_table
from tariff.cli.explain import MovedData, MovedRules, RunFolder

if TYPE_CHECKING:
    import polars as pl

    from tariff.analysis.billing.reconciliation import Reconciliation

_SHOWN = 15


def reconcile(
    run: RunFolder,
    billed: Annotated[
        Path, typer.Argument(metavar="BILLED", help="A bill: a table of charges or charge codes.")
    ],
    tolerance: Annotated[str, typer.Option(metavar="AMOUNT", help="How far a line may differ.")] = "0",
    derive: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="How many lines to derive. Default: 10, or 1 on large data."),
    ] = None,
    previous: Annotated[
        Path | None, typer.Option(metavar="BILL", help="An earlier statement: say which differences are new.")
    ] = None,
    signs: Annotated[
        Literal["reversed", "as-written"] | None,
        typer.Option(help="Reversed if the bill writes a payment as positive."),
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
    from tariff.api import reconcile as api

    with progress_bar("Checking the bill") as progress:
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
            previous=previous,
            signs=signs,
        )
    if as_json:
        show_json(found.as_json())
    else:
        _show(found)
    raise typer.Exit(0 if found.passed else 1)


def _show(found: "Reconciliation") -> None:
    from tariff.reporting.billing.findings import DIFFERENCE, causes, headline, unchecked_by_reason
    from tariff.reporting.derivations import as_text

    said = (found.not_current, headline(found), *causes(found), *found.limits, *found.doubts, found.allowance)
    for text in filter(None, [*said, *found.notes]):
        say(text)
    if not found.passed:
        lines = found.differences.head(_SHOWN)
        texts = lines["remark"].drop_nulls().unique(maintain_order=True)
        remarks = {text: f"({n})" for n, text in enumerate(texts, 1)}
        marks = lines["remark"].replace_strict(remarks, default="").alias("")
        _table(lines.drop("bill_row", "remark", "allowance").with_columns(marks), len(found.differences))
        say(f"\n{DIFFERENCE}")
        for text, mark in remarks.items():
            say(f"{mark} {text}")
    if found.unchecked:
        say("\nUnchecked:")
        for charges, count, amount, reason in unchecked_by_reason(found):
            say(f"  {charges}: {count}, {amount} on balance. {reason}")
    if len(shares := found.shares.drop_nulls("quantity").drop("ask_for")):
        say("\nYour own quantity in each share, and the rate that the bill implies:")
        _table(shares.head(_SHOWN), len(shares))
    for rank, step in list(found.derivations.items())[:1]:
        say(f"\nHow line {rank}, or the largest amount in it, was computed. 'tariff explain' does others.\n")
        for line in as_text(step):
            say(line)
    if untried := [each.name for each in found.alternatives if each.accounts == "untried"]:
        say(f"This data does not allow {', '.join(untried)}.")
    if found.workbook:
        say(f"Workbook: {found.workbook}")


def _table(lines: "pl.DataFrame", count: int) -> None:
    """Without the columns that are blank, and with a code in place of the charges that it adds up."""
    if "charge_code" in lines and not lines["charge_code"].has_nulls() and "status" in lines:
        lines = lines.drop("charge", "clause")
    shown = [each for each in lines if any(cell not in (None, "") for cell in each)]
    columns = []
    for column in shown:
        cells = [_cell(cell) for cell in column]
        width = max(map(len, [column.name, *cells])) if column.dtype.is_numeric() else 0
        columns.append([each.rjust(width) for each in (column.name, *cells)])
    header, *rows = zip(*columns, strict=True)
    say()
    show_table(header, rows)
    if count > len(lines):
        say(f"  and {count - len(lines):,} more, which -o and --json list.")


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        ""
        if value is None
        else value
        if isinstance(value, str)
        else format(value, ",.6f" if isinstance(value, float) else ",")
    )
