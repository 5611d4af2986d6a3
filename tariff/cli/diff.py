"""``tariff diff``."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, show_json

_SIDE = "An edition, or an amendment file."


def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help=_SIDE)],
    new: Annotated[str, typer.Argument(metavar="NEW", help=_SIDE)],
    data: Annotated[
        Path | None, typer.Option("--data", metavar="DATA", help="Market data to price the change on.")
    ] = None,
    out: options.OptionalOut = None,
    reading: options.Readings = None,
    rules: options.Rules = None,
    features: Annotated[
        list[Path] | None, typer.Option("--features", metavar="PATH", help="More scenarios. Repeatable.")
    ] = None,
    no_scenarios: Annotated[bool, typer.Option("--no-scenarios", help="Run no scenario.")] = False,
    no_attribution: Annotated[
        bool, typer.Option("--no-attribution", help="Price the whole change, and not each rule. Faster.")
    ] = False,
    exact: Annotated[bool, typer.Option("--exact", help="Compute in fractions. Much slower.")] = False,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Compare two editions or amendments: rules, scenarios and dollars."""
    from tariff.api.diff import diff as compare
    from tariff.cli.diff_text import show_diff
    from tariff.reporting.diff.views import diff_json

    with progress_bar("Pricing") as progress:
        found = compare(
            old,
            new,
            data,
            out,
            rules=rules,
            readings=options.pairs(reading),
            features=features or (),
            scenarios=not no_scenarios,
            attribution=not no_attribution,
            exact=exact,
            jobs=jobs,
            progress=progress,
        )
    if as_json:
        show_json(diff_json(found))
        return
    show_diff(found)
    if found.folder:
        from tariff.reporting.diff.files import DOCUMENT, PAGE, WORKBOOK

        say()
        for title, file in (("Redline:", PAGE), ("Word:", DOCUMENT), ("Workbook:", WORKBOOK)):
            say(f"{title:<10}{found.folder / file}")
