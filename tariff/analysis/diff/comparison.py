"""The results of ``diff`` and ``readings``, as callers and reports receive them."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from tariff.analysis.diff.changes import Change
from tariff.analysis.diff.flips import ScenarioDiff
from tariff.analysis.diff.pricing import Impact
from tariff.analysis.diff.readings import Ambiguity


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


@dataclass(frozen=True)
class Readings:
    edition: str
    readings: tuple[Ambiguity, ...]
    days: tuple[date, ...] | None
    """The days that were priced, if there was data."""
    notes: tuple[str, ...]
    folder: Path | None
