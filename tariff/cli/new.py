"""``tariff new``."""

from pathlib import Path
from shlex import join
from typing import Annotated, Literal

import typer

from tariff.cli import options
from tariff.cli.console import say, show_json


def new(
    kind: Annotated[Literal["amendment", "rulebook"], typer.Argument(help="What to start.")],
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new folder, which gives it its name.")],
    edition: options.Edition = None,
    replace: Annotated[
        list[str] | None,
        typer.Option("--replace", metavar="NAME", help="A rule or clause to copy in and edit. Repeatable."),
    ] = None,
    rules: options.Rules = None,
    as_json: options.Json = False,
) -> None:
    """Start an amendment with a scenario, or a rulebook with a scenario and synthetic data."""
    from tariff.api.new import new as start
    from tariff.runs.rule_choice import RuleChoice

    files = start(kind, folder, edition=edition, replace=replace or (), rules=rules)
    if as_json:
        show_json({"files": files})
        return
    if kind == "rulebook":
        own = ["--rules", str(folder)]
        steps = [["check", *own], ["test", *own], ["run", str(folder / "data"), *own, "-o", "out"]]
    else:
        own, file = ["--rules", str(rules)] if rules else [], str(files[0])
        base = RuleChoice(None, file, rules).named or ""
        steps = [["check", "--amend", file, *own], ["test", str(folder), *own], ["diff", base, file, *own]]
    say("\n".join(["Wrote", *(f"  {each}" for each in files), "Edit these, then run"]))
    say("\n".join(f"  tariff {join(step)}" for step in steps))
