"""``tariff diff``."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, show_json
from tariff.cli.defaults import default_data, say_rulebook
from tariff.project import find_project

_SIDE = "An edition, an amendment file, or the folder of a run."


def diff(
    old: Annotated[str | None, typer.Argument(metavar="OLD", help=_SIDE)] = None,
    new: Annotated[str | None, typer.Argument(metavar="NEW", help=_SIDE)] = None,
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
    since: Annotated[
        str | None,
        typer.Option(
            "--since", metavar="REV", help="Compare the rules at a git revision with the working tree."
        ),
    ] = None,
    edition: Annotated[
        str | None,
        typer.Option("--edition", metavar="NAME", help="With --since. Default: each that changed."),
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print a summary for a pull request.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if the change breaks anything.")] = False,
    approvals: options.Approvals = None,
    prove: Annotated[
        bool, typer.Option("--prove", help="Say whether any statement line can differ.")
    ] = False,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Compare two editions, amendments or runs: rules, scenarios and dollars."""
    from tariff.api.diff import diff as compare
    from tariff.cli.diff_text import show_diff
    from tariff.reporting.diff.markdown import diff_markdown
    from tariff.reporting.diff.views import diff_json
    from tariff.runs.past_run import is_run

    if markdown and as_json:
        raise typer.BadParameter("--markdown cannot go with --json")
    if since and not rules and (project := find_project(Path.cwd())):
        rules = project.rules
    if not any(each and is_run(each) for each in (old, new)):
        data = default_data(data)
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
            since=since,
            edition=edition,
            prove=prove,
            claims=strict,
            approvals=approvals,
        )
    if as_json:
        show_json(diff_json(found))
    elif markdown:
        say(diff_markdown(found))
    else:
        show_diff(found)
        say()
        if found.of_runs:
            say("Rules: those that made each run")
        else:
            say_rulebook(rules or (Path("rules") if since else None))
        if found.folder:
            from tariff.reporting.diff.files import DOCUMENT, PAGE, WORKBOOK

            for title, file in (("Redline:", PAGE), ("Word:", DOCUMENT), ("Workbook:", WORKBOOK)):
                say(f"{title:<10}{found.folder / file}")
    raise typer.Exit(1 if strict and not found.passed else 0)
