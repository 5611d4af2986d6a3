"""``tariff test``."""

# The function is named after its command, and is no pytest test.
# ruff: noqa: PT028

import json
from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options


def test(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PATH", help="Feature files or folders. Default: the bundled features."),
    ] = None,
    edition: options.Edition = None,
    reading: options.Readings = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    as_json: options.Json = False,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write JUnit XML.")] = None,
) -> None:
    """Run Gherkin features, each under its own edition and those that amend it."""
    from tariff.api.testing import run_features

    results = run_features(
        paths or (),
        edition=edition,
        readings=options.pairs(reading),
        amend=amend or (),
        rules=rules,
        junit=junit,
        through_pytest=True,
    )
    print(json.dumps(results.as_json(), indent=2) if as_json else results.as_text())
    raise typer.Exit(2 if results.count("error") else 0 if results.passed else 1)
