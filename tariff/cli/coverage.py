"""``tariff coverage``."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import say, show_json
from tariff.cli.defaults import say_rulebook


def coverage(
    edition: options.Edition = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    as_json: options.Json = False,
    matrix: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the matrix as Markdown, and print only a summary."),
    ] = None,
    approvals: options.Approvals = None,
) -> None:
    """List each clause with its status, rules and scenarios."""
    from tariff.api.coverage import coverage
    from tariff.cli.coverage_text import show_clauses, show_summary

    found = coverage(edition=edition, amend=amend or (), rules=rules, matrix=matrix, approvals=approvals)
    if as_json:
        show_json(found.as_json())
    else:
        show_summary(found.editions)
        say(f"\nWrote {matrix}") if matrix else show_clauses(found.editions, len(amend or ()))
        say_rulebook(rules)
    raise typer.Exit(0 if found.passed else 1)
