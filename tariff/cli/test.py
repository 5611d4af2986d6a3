"""``tariff test``."""

# The function is named after its command, and is no pytest test.
# ruff: noqa: PT028

import os
from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, show_json
from tariff.cli.defaults import say_rulebook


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
    mutate: Annotated[
        bool, typer.Option("--mutate", help="Make small mistakes in the rules, and list those not caught.")
    ] = False,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="WHAT", help="Mutate only this rule, clause or rule file. Repeatable."),
    ] = None,
    bar: Annotated[
        float | None,
        typer.Option(min=0, max=100, metavar="PERCENT", help="The share of mutants to kill. Default: 95."),
    ] = None,
    killers: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Note here what killed each mutant, and try that first next time."),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Processes. Default: one a core."),
    ] = None,
    no_cache: Annotated[
        bool, typer.Option("--no-cache", help="Also run what passed before, and no change can reach.")
    ] = False,
) -> None:
    """Run Gherkin features, each under its own edition and those that amend it."""
    from tariff.api import testing
    from tariff.cli.mutation_text import show_mutation
    from tariff.processes import processes
    from tariff.scenarios.memory import SWITCH

    if junit if mutate else only or killers or bar is not None:
        raise typer.BadParameter("--only, --bar and --killers need --mutate, and --junit cannot go with it")
    if no_cache:
        os.environ[SWITCH] = "0"
    if not as_json:
        say_rulebook(rules)
    if mutate:
        with progress_bar("Mutating") as progress:
            found = testing.mutate(
                paths or (),
                only=only or (),
                bar=95 if bar is None else bar,
                edition=edition,
                readings=options.pairs(reading),
                amend=amend or (),
                rules=rules,
                jobs=jobs or min(processes(), 4),
                progress=progress,
                killers=killers,
            )
        show_json(found.as_json()) if as_json else show_mutation(found)
        raise typer.Exit(0 if found.passed else 1)

    results = testing.test(
        paths or (),
        edition=edition,
        readings=options.pairs(reading),
        amend=amend or (),
        rules=rules,
        junit=junit,
        jobs=jobs,
    )
    show_json(results.as_json()) if as_json else say("\n".join([*results.notes, results.as_text()]))
    raise typer.Exit(2 if results.count("error") else 0 if results.passed else 1)
