"""``tariff readings``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, say_lapse, show_json, show_table, wrapped
from tariff.cli.defaults import default_data, say_rulebook
from tariff.wording import counted

if TYPE_CHECKING:
    from tariff.analysis.diff.comparison import Readings


def readings(
    data: Annotated[
        Path | None,
        typer.Option(
            "--data", metavar="DATA", callback=default_data, help="Market data to price each option on."
        ),
    ] = None,
    out: options.OptionalOut = None,
    edition: options.Edition = None,
    reading: options.Readings = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    exact: Annotated[bool, typer.Option("--exact", help="Compute in fractions. Much slower.")] = False,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """List the ambiguities with their evidence, and price each."""
    from tariff.api.readings import readings as listed
    from tariff.reporting.diff.readings_views import readings_json

    with progress_bar("Pricing") as progress:
        found = listed(
            data,
            out,
            edition=edition,
            readings=options.pairs(reading),
            amend=amend or (),
            rules=rules,
            exact=exact,
            jobs=jobs,
            progress=progress,
        )
    if as_json:
        show_json(readings_json(found))
        return
    _show(found)
    say()
    say_rulebook(rules)
    if found.folder:
        from tariff.reporting.diff.readings_files import PAGE, WORKBOOK

        say(f"\nPage:     {found.folder / PAGE}\nWorkbook: {found.folder / WORKBOOK}")


def _show(found: "Readings") -> None:
    from tariff.reporting.diff import readings_views as views
    from tariff.wording import span_of

    say_lapse(found.not_current)
    say(f"{found.edition} has {counted(len(found.readings), 'reading')}.")
    for it in found.readings:
        say(f"\n{it.name} ({it.clause})")
        for text in (it.question, *it.evidence):
            wrapped(text, 2)
        for option in it.options:
            standing = f" ({views.standing(option)})" if option.chosen else ""
            wrapped(f"* {option.name}{standing}{': ' * bool(option.description)}{option.description}", 2)
            for text in (*option.evidence, views.effect(option)):
                wrapped(text, 6)
    if found.days is not None:
        say(f"\nPriced on {span_of(found.days)}.\n{views.METHOD}\n")
        if rows := [(f"{it.name}={o.name}", by.more, by.less) for it, o, by in views.priced(found)]:
            show_table(["Option", "Increases $", "Decreases $"], rows)
    for note in found.notes:
        wrapped(note)
