"""``tariff run``."""

import sys
from decimal import Decimal
from pathlib import Path
from shutil import get_terminal_size
from textwrap import fill, shorten
from typing import TYPE_CHECKING, Annotated

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, say_lapse, show_json, show_table
from tariff.cli.defaults import say_rulebook
from tariff.wording import counted

if TYPE_CHECKING:
    import polars as pl

    from tariff.api.running import Run

_EXAMPLES, _NOTES, _LONGEST_NOTE = 3, 5, 300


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
    keep_inputs: Annotated[
        bool, typer.Option("--keep-inputs", help="Copy the data into the run, so that it stands alone.")
    ] = False,
    part: Annotated[
        bool, typer.Option("--part", help="The data is only part of the market: skip what needs the whole.")
    ] = False,
    detail: Annotated[
        bool, typer.Option("--detail", help="Also write each charge by resource or load and interval.")
    ] = False,
    dates: Annotated[
        Path | None, typer.Option("--dates", metavar="FILE", help="A file that gives editions their dates.")
    ] = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Execute the rules on market data, and write the statement."""
    from tariff.data.hashes import hashing_ahead

    with hashing_ahead(data), progress_bar("Settling") as progress:
        from tariff.api import running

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
            keep_inputs=keep_inputs,
            part=part,
            detail=detail,
            dates=dates,
        )
    finish(done, as_json, rules=rules, xlsx=xlsx, detail=detail)


def finish(
    done: "Run", as_json: bool, *, rules: Path | None = None, xlsx: bool = False, detail: bool = False
) -> None:
    if as_json:
        show_json(done.manifest.model_dump(mode="json"))
    else:
        _show_totals(done)
        _show_skipped(done)
        _show_notes(done)
        _show_checks(done)
        say_rulebook(rules)
        _show_files(done, xlsx, detail)
    raise typer.Exit(0 if done.passed else 1)


def _show_totals(done: "Run") -> None:
    from tariff.reporting.amounts import MINUS, money
    from tariff.reporting.run.page import rounding

    manifest, lines = done.manifest, done.statement
    say_lapse(manifest.lapse)
    if manifest.why_edition:
        say(manifest.why_edition)
    days = counted(len(manifest.days), "day")
    ends = dict.fromkeys(map(str, manifest.days[:1] + manifest.days[-1:]))
    span = f" on {days}, {' to '.join(ends)}" if ends else ""
    ran = counted(len(manifest.texts), "text") if manifest.texts[1:] else manifest.edition
    say(f"Ran {ran}{span}: {counted(len(lines), 'statement line')}.")
    for text in manifest.about_dates:
        _wrapped(text)
    if manifest.charges:
        totals = dict(lines.select("charge", "amount").group_by("charge").sum().iter_rows())
        say()
        rows = [(name, clause, totals.get(name, Decimal("0.00"))) for name, clause in done.clauses.items()]
        show_table(["Charge", "Clause", "Total $"], rows)
        say("\nA positive amount is a charge, and a negative one a payment.")
        left = rounding(manifest)
        net = sum(totals.values(), Decimal(0))
        by, before, after = (money(each).replace(MINUS, "-") for each in (left, net - left, net))
        if left:
            say(f"Rounding each line to the cent moves the total by {by}, from {before} to {after}.")
        for month in (each for each in manifest.months if each.partial):
            say(f"{month.period} is a partial month: its lines cover {counted(month.days, 'day')}.")


def _show_skipped(done: "Run") -> None:
    """Results that lack the same tables share a line, and a long list is not repeated."""
    needs: dict[frozenset[str], list[str]] = {}
    for each in sorted(done.wanting, key=lambda each: len(each.lacks)):
        needs.setdefault(frozenset(each.lacks), []).append(each.name)
    if needs:
        charges = any(each.keyword == "charge" for each in done.wanting)
        lead = "No charge could be computed. " if charges and not done.manifest.charges else ""
        say(f"\n{lead}Skipped, for lack of the tables named:")
    for lacks, names in needs.items():
        base = max((other for other in needs if other < lacks), key=len, default=frozenset[str]())
        like = f", and those of {needs[base][0]}" if len(base) > 2 else ""
        _wrapped(f"{', '.join(names)}: {', '.join(sorted(lacks - base if like else lacks))}{like}")
    if others := len(done.manifest.skipped) - len(done.wanting):
        say(f"Other tables would give {counted(others, 'further output')}, which the report lists.")


def _show_notes(done: "Run") -> None:
    manifest = done.manifest
    if notes := [
        each.text
        for each in manifest.assumptions
        if each.rule is None and each.text not in manifest.date_notes
    ]:
        say("\nIn reading the data:")
        for text in notes[:_NOTES]:
            _wrapped(shorten(text, _LONGEST_NOTE, placeholder=" ..."))
        if notes[_NOTES:]:
            say(f"  The report has {counted(len(notes) - _NOTES, 'more note')}.")
    if manifest.supplied:
        say(f"\nSupplied, not computed: {', '.join(manifest.supplied)}.")
    if done.doubtful_totals:
        say("\nWARNING: these totals were added up from your rows. Unless those are the whole market's, the")
        say("charges that share them are wrong: supply each total, or the rule that it feeds, as a table.")
        _wrapped(", ".join(done.doubtful_totals))
    if (grounds := manifest.grounds) and grounds.market == "likely part" and grounds.totals:
        asked = sorted({total for each in grounds.totals.values() for total in each})
        say("\nA bill check disputes none of the charges that need these, the coarsest totals that would do:")
        _wrapped(", ".join(asked))


def _wrapped(text: str) -> None:
    width = min(get_terminal_size().columns, 120) if sys.stdout.isatty() else sys.maxsize
    say(fill(text, width, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False))


def _show_checks(done: "Run") -> None:
    manifest = done.manifest
    for check in (each for each in manifest.checks if each.status == "failed"):
        say(f"\nFAILED {check.name} ({check.clause}) in {counted(check.failures, 'cell')}.")
        say(f"  {check.description}")
        for example in check.examples[:_EXAMPLES]:
            cell = ", ".join(f"{name}={member}" for name, member in example.cell.items())
            say(f"  {': '.join(filter(None, [cell, example.found]))}")
    outcomes = [check.status for check in manifest.checks]
    tally = ", ".join(f"{outcomes.count(word)} {word}" for word in ("passed", "failed", "skipped"))
    say(f"\nChecks: {tally}. The report lists {counted(len(manifest.assumptions), 'assumption')}.")


def _show_files(done: "Run", xlsx: bool, detail: bool) -> None:
    from tariff.reporting.run.detail_files import PARQUET, WORKBOOK

    assert done.folder is not None
    details = [name for name in (PARQUET, WORKBOOK) if detail and (done.folder / name).exists()]
    files = [
        ("Statement", "statement.csv"),
        *([("Workbook", "statement.xlsx")] if xlsx else []),
        *(("Detail", name) for name in details),
        *(("Output", f) for f in done.outputs),
        *([("Inputs", kept.path)] if (kept := done.manifest.kept_inputs) else []),
        ("Report", "report.html"),
    ]
    for title, file in files:
        contents = _contents(done.outputs[file]) if file in done.outputs else ""
        say(f"{title + ':':<11}{done.folder / file}{contents}")
    if details == [PARQUET]:
        say("The detail has too many rows for a sheet. A run of fewer days would have one.")


def _contents(output: "pl.DataFrame") -> str:
    answers = [column for column in output if column.dtype.to_python() is bool]
    noes = "".join(f"; {each.name} is false in {(~each).sum():,}" for each in answers)
    return f" ({counted(len(output), 'row')}{noes})"
