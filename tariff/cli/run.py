"""``tariff run``."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, show_json, show_table
from tariff.wording import counted

if TYPE_CHECKING:
    from tariff.api.running import Run

_EXAMPLES = 3


def run(
    data: Annotated[Path, typer.Argument(metavar="DATA", help="A folder or workbook of market data.")],
    out: options.Out,
    edition: options.Edition = None,
    reading: options.Readings = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    exact: Annotated[bool, typer.Option("--exact", help="Compute in fractions. Much slower.")] = False,
    save: Annotated[
        list[str] | None,
        typer.Option("--save", metavar="RULE", help="Also write a rule's values. Repeatable."),
    ] = None,
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Also write the statement for Excel.")] = False,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Execute the rules on market data, and write the statement."""
    from tariff.api import running

    with progress_bar("Settling") as progress:
        done = running.run(
            data,
            out,
            edition=edition,
            readings=options.pairs(reading),
            amend=amend or (),
            rules=rules,
            exact=exact,
            save=save or (),
            xlsx=xlsx,
            jobs=jobs,
            progress=progress,
        )
    finish(done, as_json, xlsx=xlsx)


def finish(done: "Run", as_json: bool, *, xlsx: bool = False) -> None:
    if as_json:
        show_json(done.manifest.model_dump(mode="json"))
    else:
        _show_totals(done)
        _show_findings(done)
        _show_files(done, xlsx)
    raise typer.Exit(0 if done.passed else 1)


def _show_totals(done: "Run") -> None:
    from tariff.reporting.formats import MINUS, money
    from tariff.reporting.run_report import rounding

    manifest, lines = done.manifest, done.statement
    if manifest.why_edition:
        say(manifest.why_edition)
    days = counted(len(manifest.days), "day")
    span = f" on {days}, {manifest.days[0]} to {manifest.days[-1]}" if manifest.days else ""
    say(f"Ran {manifest.edition}{span}: {counted(len(lines), 'statement line')}.")
    if manifest.charges:
        totals = dict(lines.select("charge", "amount").group_by("charge").sum().iter_rows())
        say()
        show_table(["Charge", "Total $"], [(n, totals.get(n, Decimal("0.00"))) for n in manifest.charges])
        say("\nA positive amount is a charge, and a negative one a payment.")
        left = rounding(manifest)
        net = sum(totals.values(), Decimal(0))
        by, before, after = (money(each).replace(MINUS, "-") for each in (left, net - left, net))
        say(f"Rounding each line to the cent moves the total by {by}, from {before} to {after}.")
        for month in (each for each in manifest.months if each.partial):
            say(f"{month.period} is a partial month: its lines cover {counted(month.days, 'day')}.")


def _show_findings(done: "Run") -> None:
    manifest = done.manifest
    lacking: dict[tuple[str, ...], list[str]] = {}
    for each in done.wanting:
        lacking.setdefault(each.lacks, []).append(each.name)
    for lacks, names in lacking.items():
        say(f"Skipped {', '.join(names)}: the data lacks {', '.join(lacks)}.")
    if others := len(manifest.skipped) - len(done.wanting):
        say(f"Other tables would give {counted(others, 'further output')}, which the report lists.")
    if manifest.supplied:
        say(f"Supplied, not computed: {', '.join(manifest.supplied)}.")
    for check in (each for each in manifest.checks if each.status == "failed"):
        say(f"\nFAILED {check.name} ({check.clause}) in {counted(check.failures, 'cell')}.")
        say(f"  {check.description}")
        for example in check.examples[:_EXAMPLES]:
            cell = ", ".join(f"{name}={member}" for name, member in example.cell.items())
            say(f"  {': '.join(filter(None, [cell, example.found]))}")
    outcomes = [check.status for check in manifest.checks]
    tally = ", ".join(f"{outcomes.count(word)} {word}" for word in ("passed", "failed", "skipped"))
    say(f"\nChecks: {tally}. The report lists {counted(len(manifest.assumptions), 'assumption')}.")


def _show_files(done: "Run", xlsx: bool) -> None:
    assert done.folder is not None
    files = [
        ("Statement", "statement.csv"),
        *([("Workbook", "statement.xlsx")] if xlsx else []),
        *(("Output", f) for f in done.outputs),
        ("Report", "report.html"),
    ]
    for title, file in files:
        say(f"{title + ':':<11}{done.folder / file}")
