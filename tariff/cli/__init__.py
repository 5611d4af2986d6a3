"""The ``tariff`` command. Each command is the function named after its module."""

import os
import sys
from collections.abc import Sequence
from glob import glob
from importlib import import_module
from typing import Annotated

import typer

from tariff.cli.console import show_error
from tariff.cli.process import tune
from tariff.errors import TariffError

COMMANDS = (
    "serve",
    "demo",
    "run",
    "explain",
    "reconcile",
    "diff",
    "readings",
    "check",
    "test",
    "prove",
    "coverage",
    "report",
    "review",
    "fingerprint",
    "fmt",
    "new",
    "sample",
    "lsp",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"tariff {version('tariff-rules')}")
        raise typer.Exit


def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Run, test and trace electricity market tariffs that are written as rule files.

    Exit status: 0 fine; 1 a finding; 2 bad usage, rules or data; 130 interrupted.
    """


def build(commands: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    app.callback()(_about)
    for name in commands:
        app.command(name)(getattr(import_module(f"tariff.cli.{name}"), name))
    return app


def _expanded(arguments: list[str]) -> list[str]:
    """What a Unix shell does with * and ?. As on Windows itself, a bracket is part of a name."""
    patterns = (
        glob(each.replace("[", "[[]"), recursive=True) if {*each} & {*"*?"} else [] for each in arguments
    )
    return [word for each, found in zip(arguments, patterns, strict=True) for word in sorted(found) or [each]]


def main(arguments: list[str] | None = None) -> None:
    """Always ends in ``SystemExit``."""
    if arguments is None:
        arguments = _expanded(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:]
        tune()
    needed = arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS
    try:
        build(needed)(arguments, prog_name="tariff")
    except TariffError as error:
        show_error(error, as_json="--json" in arguments)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # The reader has gone, as with `| head`. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
