"""``tariff review``."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import say, show_json, wrapped
from tariff.cli.defaults import say_rulebook
from tariff.cli.source_text import listed


def review(
    clauses: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CLAUSE]...", help="The clauses approved. With none, lists the approvals."),
    ] = None,
    by: Annotated[str | None, typer.Option("--by", metavar="NAME", help="Who reviewed them.")] = None,
    note: Annotated[str, typer.Option("--note", metavar="TEXT", help="A remark to keep with it.")] = "",
    paragraphs: Annotated[bool, typer.Option("--paragraphs", help="With every clause within them.")] = False,
    withdraw: Annotated[bool, typer.Option("--withdraw", help="Take their approval back.")] = False,
    source: Annotated[
        list[Path] | None,
        typer.Option("--source", metavar="FILE", help="The tariff that was read. Its wording must match."),
    ] = None,
    approvals: Annotated[
        Path | None, typer.Option("--approvals", metavar="FILE", help="Keep the approvals in this file.")
    ] = None,
    edition: options.Edition = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    as_json: options.Json = False,
) -> None:
    """Record that a person approved these clauses' rules, or list which approvals still hold."""
    from tariff.analysis.review.standing import tally
    from tariff.api.review import review as record

    done = record(
        *clauses or (),
        by=by,
        note=note,
        paragraphs=paragraphs,
        withdraw=withdraw,
        source=source or (),
        edition=edition,
        amend=amend or (),
        rules=rules,
        approvals=approvals,
    )
    if as_json:
        show_json(done)
    else:
        listed(f"{'Withdrawn' if withdraw else 'Approved'} in {done.file}", done.recorded)
        listed("Against the paraphrase alone, having no fingerprint", done.without_wording)
        for state in ("lapsed",) if clauses else ("approved", "lapsed"):
            for each in (it for it in done.clauses if it.state == state):
                wrapped(f"{each.clause}: {each}", 0, 2)
        say_rulebook(rules)
        say(f"{done.edition}: {tally(done.clauses)}.")
    raise typer.Exit(0 if clauses or done.passed else 1)
