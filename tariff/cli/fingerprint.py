"""``tariff fingerprint``."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import say, show_json
from tariff.cli.source_text import listed
from tariff.wording import counted


def fingerprint(
    source: Annotated[
        Path, typer.Option("--source", metavar="FILE", help="The tariff, as text, Word or PDF.")
    ],
    clauses: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CLAUSE]...", help="The clauses reviewed. Default: all that it has."),
    ] = None,
    marked: Annotated[
        bool,
        typer.Option("--marked", help="It is a redline in which struck and inserted words run together."),
    ] = False,
    edition: options.Edition = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    as_json: options.Json = False,
) -> None:
    """Record the wording of clauses, once their rules have been reviewed against it."""
    from tariff.api import sources

    done = sources.fingerprint(
        source, *clauses or (), edition=edition, amend=amend or (), rules=rules, marked=marked
    )
    if as_json:
        show_json(done)
        return
    sizes = f"{len(done.new)} new, {len(done.refreshed)} refreshed, {len(done.unchanged)} unchanged"
    total = len(done.new) + len(done.refreshed) + len(done.unchanged)
    say(f"{done.edition}: {counted(total, 'fingerprint')} in {done.file} ({sizes}).")
    listed("Refreshed", done.refreshed)
    listed("In the register, but not found in this document", done.not_found)
    listed("Not in the register, so counted as part of the clause above", done.unregistered)
    listed("Hashed, but not read", [it.what + f" ({it.place})" * bool(it.place) for it in done.unread])
    for note in done.notes:
        say(f"Note: {note}")
