"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli.defaults import default_rules
from tariff.errors import Diagnostic, TariffError

Edition = Annotated[str | None, typer.Option("--edition", metavar="NAME", help="The edition of the tariff.")]
Readings = Annotated[
    list[str] | None,
    typer.Option("--reading", metavar="NAME=OPTION", help="Read an ambiguity another way. Repeatable."),
]
Amend = Annotated[
    list[Path] | None, typer.Option("--amend", metavar="FILE", help="Apply an amendment file. Repeatable.")
]
Rules = Annotated[
    Path | None,
    typer.Option(
        "--rules",
        metavar="DIR",
        callback=default_rules,
        help="A rulebook of your own. Default: that of tariff.toml, or else the bundled one.",
    ),
]
Approvals = Annotated[
    Path | None,
    typer.Option(
        "--approvals", metavar="FILE", exists=True, dir_okay=False, help="A file that 'tariff review' wrote."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Out = Annotated[Path, typer.Option("-o", "--out", metavar="OUT", help="The folder to write.")]
OptionalOut = Annotated[Path | None, typer.Option("-o", "--out", metavar="OUT", help="A folder to write.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", min=1, metavar="N", help="Days to work on at once. Default: one a core."),
]


def pairs(texts: list[str] | None, example: str = "NAME=OPTION") -> dict[str, str]:
    """Arguments of the form ``name=value``."""
    found: dict[str, str] = {}
    for text in texts or []:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise TariffError(Diagnostic("U008", f"cannot read '{text}'", hint=f"Write it as {example}."))
        if found.setdefault(name, value) != value:
            raise TariffError(Diagnostic("U008", f"'{name}' is given twice", hint="Keep one of them."))
    return found
