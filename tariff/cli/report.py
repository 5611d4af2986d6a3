"""``tariff report``."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import say, say_lapse, show_json
from tariff.cli.defaults import say_rulebook
from tariff.wording import counted

_NAMED = 10


def report(
    out: options.Out,
    source: Annotated[
        list[Path] | None,
        typer.Option("--source", metavar="FILE", help="The tariff as text, Word or PDF. Repeatable."),
    ] = None,
    run: Annotated[
        Path | None, typer.Option("--run", metavar="RUN", help="A run's folder, for each charge's dollars.")
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="NAME", help="Just a section, or what a charge rests on. Repeatable."),
    ] = None,
    approvals: options.Approvals = None,
    prove: Annotated[
        bool, typer.Option("--prove", help="Judge every claim, as tariff prove does. Slower.")
    ] = False,
    edition: options.Edition = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    as_json: options.Json = False,
) -> None:
    """Write the traceability report: each clause with its rules, scenarios and charges."""
    from tariff.api.report import report as write

    made = write(
        out,
        source=source or (),
        edition=edition,
        amend=amend or (),
        rules=rules,
        run=run,
        only=only or (),
        approvals=approvals,
        prove=prove,
    )
    if as_json:
        show_json(made)
    else:
        say_lapse(made.not_current)
        passed = f"{made.scenarios - len(made.failed):,} of {counted(made.scenarios, 'scenario')} passed"
        say(f"{made.edition}: {counted(made.clauses, 'clause')}; {passed}.")
        lists = {
            "Refuted": made.refuted,
            "Drifted": made.drifted,
            "Failed": made.failed,
            "Gaps": made.gaps,
            "Lapsed": made.lapsed,
        }
        for title, names in lists.items():
            if names:
                more = f", and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
                say(f"{title}: {', '.join(names[:_NAMED])}{more}")
        for part in made.unread:
            say(f"Unread: {part}")
        say("Rules: those that made the run") if run and not (edition or amend) else say_rulebook(rules)
        for title, file in (("Report:", made.page), ("Word:", made.document), ("Matrix:", made.workbook)):
            say(f"{title:<8}{file}")
    if not made.passed:
        raise typer.Exit(1)
