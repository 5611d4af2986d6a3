"""Prove what the rules guarantee, or find data on which they do not."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tariff.analysis.proof.verdicts import Claim, scope_of
from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.reporting.folder import output_folder
from tariff.reporting.witnesses import Rules, write_witness
from tariff.runs.past_run import is_run
from tariff.runs.rule_choice import RuleChoice, StrPath
from tariff.runs.timeline import dates_set_aside

FORMAT = 1


@dataclass(frozen=True)
class Proof:
    edition: str
    readings: Mapping[str, str]
    """The options that were chosen."""
    every_reading: bool
    claims: tuple[Claim, ...]
    notes: tuple[str, ...]
    """What no verdict covers."""
    folder: Path | None

    @property
    def passed(self) -> bool:
        """Whether no claim is refuted. Some may still be ``bounded`` or ``unknown``."""
        return all(claim.verdict != "refuted" for claim in self.claims)

    def as_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "edition": self.edition,
            "readings": dict(self.readings),
            "every_reading": self.every_reading,
            "passed": self.passed,
            "claims": [claim.as_json() for claim in self.claims],
            "notes": list(self.notes),
        }


def prove(
    out: StrPath | None = None,
    *,
    edition: str | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    readings: Mapping[str, str] | None = None,
    every_reading: bool = False,
    only: str | Iterable[str] = (),
    progress: Callable[[int, int], None] | None = None,
) -> Proof:
    """Judge each guaranteed check, and whether each rule can divide by zero or end blank.

    ``every_reading`` covers all options of the readings that are not chosen. ``only`` names the checks and
    rules to judge. Each witness is written under ``out``.
    """
    from tariff.analysis.proof.claims import Claims
    from tariff.analysis.proof.judging import judged

    choice, chosen = RuleChoice(edition, amend, rules), dict(readings or {})
    rulebook, target = choice.load(), None if out is None else Path(out)
    wanted = [only] if isinstance(only, str) else list(only)
    subjects = Claims(rulebook, chosen, every_reading).subjects()
    names = [subject.declaration.name for subject in subjects]
    if unclaimed := [name for name in wanted if name not in names]:
        hint = (
            did_you_mean(unclaimed[0], names) or "Name a guaranteed check, or a rule that could lack a value."
        )
        raise TariffError(
            Diagnostic("U160", f"{rulebook.name} makes no claim about '{unclaimed[0]}'", hint=hint)
        )
    if target and is_run(target):
        message = "this folder holds a run, which the witnesses would replace"
        raise TariffError(Diagnostic("U172", message, Span(str(target)), "Choose another folder."))
    subjects = [subject for subject in subjects if not wanted or subject.declaration.name in wanted]
    found: list[Claim] = []
    with ExitStack() as stack:
        folder = stack.enter_context(output_folder(target)) if target else None
        source = Rules(choice.base_of(rulebook), choice.amendments, rulebook.schema)
        for claim in stack.enter_context(closing(judged(rulebook, chosen, every_reading, subjects))):
            found.append(write_witness(claim, folder, target, source) if folder and target else claim)
            if progress:
                progress(len(found), len(subjects))
    notes = (*dates_set_aside(choice.amendments), *scope_of(rulebook))
    return Proof(rulebook.name, chosen, every_reading, tuple(found), notes, target)
