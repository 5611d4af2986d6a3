"""``tariff check``."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import say, show_json
from tariff.cli.defaults import say_rulebook
from tariff.cli.source_text import show_source_check
from tariff.wording import counted


def check(
    edition: options.Edition = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    source: Annotated[
        Path | None,
        typer.Option("--source", metavar="FILE", help="The tariff to hold them against: text, Word or PDF."),
    ] = None,
    draft: Annotated[
        Path | None,
        typer.Option("--draft", metavar="FILE", help="Draft an amendment from the source's marked changes."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Check the rule files of one edition, or of all. With --source, also find clauses that have changed."""
    if source:
        from tariff.api.sources import check_source

        held = check_source(source, edition=edition, amend=amend or (), rules=rules, draft=draft)
        (show_json if as_json else show_source_check)(held)
        if draft and not as_json:
            say(f"Drafted the amendment in {draft}.")
        raise typer.Exit(0 if held.passed else 1)
    if draft:
        raise typer.BadParameter("It needs --source, a redline in Word or PDF.", param_hint="--draft")
    from tariff.api import checking

    found = checking.check(edition=edition, amend=amend or (), rules=rules)
    if as_json:
        show_json(found)
        return
    say_rulebook(rules)
    for each in found:
        sizes = {"rule": each.rules, "charge": each.charges, "check": each.checks, "reading": each.readings}
        say(f"{each.edition}: no errors in {', '.join(counted(size, noun) for noun, size in sizes.items())}.")
