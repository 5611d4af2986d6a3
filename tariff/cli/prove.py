"""``tariff prove``."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tariff.cli import options
from tariff.cli.console import progress_bar, say, show_json, wrapped
from tariff.cli.defaults import say_rulebook
from tariff.wording import counted

if TYPE_CHECKING:
    from tariff.analysis.proof.verdicts import Claim
    from tariff.api.prove import Proof


def prove(
    edition: options.Edition = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    reading: options.Readings = None,
    every_reading: Annotated[
        bool, typer.Option("--every-reading", help="Cover every option of the readings that are not chosen.")
    ] = False,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="NAME", help="Judge just this check or rule. Repeatable."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option("-o", "--out", metavar="OUT", help="A folder for the witnesses.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Prove the rules' guarantees for any market, or find data that breaks them."""
    from tariff.api.prove import prove

    with progress_bar("Proving") as progress:
        found = prove(
            out,
            edition=edition,
            amend=amend or (),
            rules=rules,
            readings=options.pairs(reading),
            every_reading=every_reading,
            only=only or (),
            progress=progress,
        )
    if as_json:
        show_json(found.as_json())
    else:
        _show(found)
        say_rulebook(rules)
    raise typer.Exit(0 if found.passed else 1)


def show_claim(claim: "Claim", title: str = "") -> None:
    verdict = claim.verdict.upper() if claim.witness else claim.verdict
    say(f"  {verdict:<9}{title or claim.name}{f' ({claim.clause})' * bool(claim.clause)}")
    if claim.verdict == "proved":
        for premise in claim.premises:
            wrapped(f"given {premise.name}: {premise.text}", 11, 2)
    else:
        wrapped(claim.grounds, 11)
    if claim.witness and claim.witness.path:
        say(f"{'':11}Witness: {claim.witness.path}, and the scenario {claim.witness.path}.feature")


def _show(proof: "Proof") -> None:
    from tariff.analysis.proof.verdicts import VERDICTS

    chosen = ", ".join(f"{name}={option}" for name, option in proof.readings.items())
    others = "every option of each reading" if proof.every_reading else "each reading at its default"
    wrapped(f"{proof.edition}, with {f'{chosen}, and otherwise ' * bool(chosen)}{others}.")
    claims = sorted(proof.claims, key=lambda claim: VERDICTS.index(claim.verdict))
    checks, values = ([claim for claim in claims if claim.kind == kind] for kind in ("check", "value"))
    say("\nGuarantees" if checks else "\nNo guarantee is judged.")
    for claim in checks:
        show_claim(claim)
    if values:
        say("\nNo rule divides by zero or ends blank")
    for claim in (each for each in values if each.verdict != "proved"):
        show_claim(claim)
    if proved := [claim for claim in values if claim.verdict == "proved"]:
        say(f"  {'proved':<9}for {counted(len(proved), 'rule')}, which --json lists with their premises")
        for name, count in Counter(each.name for claim in proved for each in claim.premises).items():
            wrapped(f"{count} of them given: {name}", 11, 2)
    if refusing := [claim for claim in values if claim.refusals]:
        say("\nStated findings: data that a rule refuses")
    for text in dict.fromkeys(text for claim in refusing for text in claim.refusals):
        wrapped(f"{', '.join(each.subject for each in refusing if text in each.refusals)}: {text}", 2, 2)
    say()
    for note in proof.notes:
        wrapped(note)
    counts = Counter(claim.verdict for claim in claims)
    tally = ", ".join(f"{counts[each]} {each}" for each in reversed(VERDICTS))
    say(f"{counted(len(claims), 'claim')}: {tally}.")
    if not proof.passed and proof.folder is None:
        say("-o OUT writes each witness as data and as a scenario.")
