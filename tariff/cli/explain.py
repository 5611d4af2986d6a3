"""``tariff explain``."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, say_lapse, show_json

RunFolder = Annotated[Path, typer.Argument(metavar="OUT", help="The folder of a run.")]
MovedData = Annotated[
    Path | None, typer.Option("--data", metavar="DATA", help="The run's data, if it has moved.")
]
MovedRules = Annotated[
    Path | None,
    typer.Option("--rules", metavar="DIR", help="Your rulebook, if it has moved and the run has no copy."),
]


def explain(
    run: RunFolder,
    name: Annotated[str, typer.Argument(metavar="NAME", help="A charge, or any other rule.")],
    keys: Annotated[
        list[str] | None, typer.Argument(metavar="KEY=VALUE...", help="Which of its values.")
    ] = None,
    depth: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Open every step, N rules down. Default: the dominant path."),
    ] = None,
    terms: Annotated[int, typer.Option(min=1, metavar="N", help="How many terms of each sum to list.")] = 3,
    exact: Annotated[
        bool | None, typer.Option("--exact/--fast", help="Fractions or floats. Default: by the data's size.")
    ] = None,
    data: MovedData = None,
    rules: MovedRules = None,
    out: Annotated[
        Path | None, typer.Option("-o", "--out", metavar="FILE", help="An HTML file to write.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Derive one statement line or rule value, down to input cells."""
    from tariff.api import explain as api
    from tariff.reporting.derivations import as_text, opened, verdict

    cell = options.pairs(keys, "KEY=VALUE")
    with progress_bar("Deriving"):
        found = api.explain(
            run, name, cell, out, data=data, rules=rules, depth=depth, terms=terms, exact=exact
        )
    if as_json:
        show_json(found)
    else:
        say_lapse(found.not_current)
        say(f"Under {found.edition}, {found.step.name} is {found.step.text}. {verdict(found)}".strip())
        say(f"{' '.join(found.notes)}\n")
        for line in as_text(found.step, everything=depth is not None):
            say(line)
        shown = {step.key for step in opened(found.step)}
        if closed := next((s for s in found.step.walk() if s.closed and s.key not in shown), None):
            say("To open any other rule above, name it as it is listed. --terms lists more of each sum.")
            say(f"  {found.command} {closed.label}")
        if found.page:
            say(f"Page: {found.page}")
    raise typer.Exit(0 if found.agrees else 1)
