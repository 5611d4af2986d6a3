"""``tariff sample``."""

from datetime import datetime
from typing import Annotated, Literal

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, show_json
from tariff.errors import Diagnostic, TariffError


def sample(
    out: options.Out,
    recipe: Annotated[
        str | None, typer.Option(metavar="NAME", help="A recipe of the rulebook, or a recipe file.")
    ] = None,
    start: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], help="The first trading day.")
    ] = None,
    days: Annotated[int | None, typer.Option(metavar="N", help="How many days.")] = None,
    size: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=N", help="How many of something the recipe names. Repeatable."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same data.")] = 0,
    format: Annotated[Literal["csv", "parquet", "xlsx"], typer.Option(help="The kind of file.")] = "csv",
    blank: Annotated[bool, typer.Option("--blank", help="Write an empty Excel template to fill in.")] = False,
    job: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Only the template's sheets for one job: bill, or an output."),
    ] = None,
    edition: options.Edition = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    as_json: options.Json = False,
) -> None:
    """Make synthetic market data, or a blank input template."""
    from tariff.api import sampling

    sizes = options.pairs(size, "NAME=N")
    if wrong := [text for text in sizes.values() if not (text.isdecimal() and len(text) < 10)]:
        raise TariffError(Diagnostic("U008", f"'{wrong[0]}' is not a size", hint="Give a whole number."))
    with progress_bar("Making data"):
        files = sampling.sample(
            out,
            recipe=recipe,
            edition=edition,
            amend=amend or (),
            rules=rules,
            start=start.date() if start else None,
            days=days,
            sizes={name: int(text) for name, text in sizes.items()},
            seed=seed,
            format=format,
            blank=blank,
            job=job,
        )
    if as_json:
        show_json(files)
    elif job:
        say(f"Wrote {files[0]}. Its first sheet says what to do.")
    elif blank:
        say(f"Wrote {files[0]}. Its first sheet says which tables each job needs.")
        say("For only the sheets of a bill check, add --job bill.")
    else:
        say(f"Wrote synthetic data in {out}: {', '.join(file.name for file in files)}.")
