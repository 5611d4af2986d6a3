"""The results of ``diff`` and ``readings``, as callers and reports receive them."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from tariff.analysis.diff.flips import ScenarioDiff
from tariff.analysis.diff.pricing import Impact
from tariff.analysis.diff.readings import Ambiguity
from tariff.analysis.diff.rule_changes.changes import Change
from tariff.analysis.proof.verdicts import ChangeProof
from tariff.analysis.review.standing import Standing


@dataclass(frozen=True)
class Diff:
    old: str
    new: str
    readings: dict[str, str]
    """The options that were chosen in place of the defaults."""
    changes: tuple[Change, ...]
    scenarios: ScenarioDiff | None
    impact: Impact | None
    folder: Path | None
    others: tuple["Diff", ...] = ()
    """Since a revision, each further edition that has changed."""
    warnings: tuple[str, ...] = ()
    """What could not be compared."""
    of_runs: bool = False
    """Whether it is the true-up between two run folders."""
    reviews: tuple[Standing, ...] = ()
    """Each clause of the new rules, with whether it is approved there."""
    not_current: str | None = None
    """Set if a text was applied to days when it is known not to be current. It is shown before all else."""
    proof: ChangeProof | None = None

    @property
    def findings(self) -> tuple[str, ...]:
        """What the change is shown to break, in this edition and then in the others."""
        checks = self.impact.checks if self.impact else ()
        found = [str(each) for each in checks if each.kind != "untested"]
        found += [each.text for each in (self.proof.shaken if self.proof else ()) if each.is_refuted]
        if scenarios := self.scenarios:
            broken = (each for each in scenarios.flips if each.kind == "broken")
            found += [f"The scenario '{each.name}' is broken: {each.faults[0]}" for each in broken]
            found += [
                f"The scenario {each} was written for the change, and fails." for each in scenarios.unmet
            ]
        later = [f"{it.new}: {each}" for it in self.others for each in it.findings if each not in found]
        return (*found, *later)

    @property
    def passed(self) -> bool:
        """Whether nothing that was tried is broken. ``--strict`` exits 1 if not."""
        return not self.findings


@dataclass(frozen=True)
class Readings:
    edition: str
    readings: tuple[Ambiguity, ...]
    days: tuple[date, ...] | None
    """The days that were priced, if there was data."""
    notes: tuple[str, ...]
    folder: Path | None
    not_current: str | None = None
