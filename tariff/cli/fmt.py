"""``tariff fmt``."""

from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import say, show_json
from tariff.wording import counted


def fmt(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PATH]...", help="Rule files or folders. Default: this folder."),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; exit 1 if a file would change.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Lay out rule files in the standard way."""
    from tariff.api import checking

    changed = checking.fmt(*paths or [Path()], write=not check)
    if as_json:
        show_json(changed)
    else:
        for path in changed:
            say(str(path))
        say(f"{counted(len(changed), 'file')} {'would be ' if check else ''}reformatted.")
    raise typer.Exit(1 if check and changed else 0)
