"""``manifest.json``: what a run was given, what it assumed, and how its checks came out."""

import json
import os
from calendar import monthrange
from collections import Counter
from datetime import date
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from typing import Final

from pydantic import BaseModel, ValidationError

from tariff.data.bundle import Bundle, InputFile
from tariff.engine.lowering.program import Assumption
from tariff.engine.results.checks import CheckResult
from tariff.engine.settlement import Settlement, Skipped
from tariff.errors import Diagnostic, Span, TariffError
from tariff.runs import MANIFEST, governing
from tariff.runs.governing import GoverningText, NotCurrent
from tariff.runs.grounds import ADDED_UP, Grounds
from tariff.runs.market import Market
from tariff.runs.part_periods import part_period_notes
from tariff.runs.whole_periods import whole_period_notes
from tariff.text import read_text

FILE: Final = MANIFEST
FORMAT: Final = 1


class Place(BaseModel, frozen=True):
    """A path, kept two ways so that it is found whether or not the run's folder moves with it."""

    absolute: str
    relative: str | None

    @classmethod
    def of(cls, path: Path, out: Path | None) -> "Place":
        try:
            relative = Path(os.path.relpath(path.resolve(), out.resolve())).as_posix() if out else None
        except ValueError:  # On another drive.
            relative = None
        return cls(absolute=str(path.resolve()), relative=relative)

    def find(self, out: Path) -> Path:
        beside = out / self.relative if self.relative else None
        return beside.resolve() if beside and beside.exists() else Path(self.absolute)


class Month(BaseModel, frozen=True):
    period: str
    days: int
    """How many of its days the data has, whole or in part."""
    partial: bool


class KeptInputs(BaseModel, frozen=True):
    path: str
    """Of the data's copy, within the run's folder."""
    hashes: dict[str, str]


class Manifest(BaseModel, frozen=True):
    format: int = FORMAT
    not_current: NotCurrent | None = None
    """Set if days were computed under a text that is known not to be the one in force on them."""
    version: str
    """Of the program that made the run."""
    edition: str
    """With any amendments, as ``base+amendment``."""
    base_edition: str
    why_edition: str | None
    """Set where the edition was picked by date."""
    texts: list[GoverningText] = []
    """In order of time. Empty in a run made by release 75cade9, which applied one text to every day."""
    date_notes: list[str] = []
    """Each text that was left out or applied early, and what else the dates of texts and rows may hide."""
    readings: dict[str, str]
    exact: bool
    rules_folder: Place | None
    amendments: list[Place]
    rule_hashes: dict[str, str]
    data: Place | None
    """None where the data was given as frames."""
    inputs: list[InputFile]
    days: list[date]
    months: list[Month]
    charges: list[str]
    skipped: list[Skipped]
    supplied: list[str]
    checks: list[CheckResult]
    assumptions: list[Assumption]
    rounding: dict[str, Decimal]
    """For each period, the total of its rounded lines less the unrounded total."""
    kept_inputs: KeptInputs | None = None
    grounds: Grounds | None = None
    """None in a run made by release 75cade9."""

    @property
    def lapse(self) -> str | None:
        """What is said before any result of this run, if its text is known not to be current."""
        return self.not_current.message if self.not_current else None

    @property
    def about_dates(self) -> list[str]:
        """Which texts governed, and what to know of dates."""
        return [*governing.in_sentences(self.texts), *self.date_notes]

    @property
    def cautions(self) -> list[str]:
        """All that goes with any result of this run, the gravest first."""
        return [*filter(None, [self.lapse]), *self.doubts, *self.about_dates]

    @property
    def doubts(self) -> list[str]:
        """What anyone who reads a result of this run has to be told about its data."""
        totals = self.grounds.totals if self.grounds else {}
        if self.grounds and self.grounds.market == "part":
            skipped = ", ".join(name for name in totals if name not in self.charges)
            tail = f" Not computed, for lack of its totals: {skipped}." if skipped else ""
            return [f"The run's data is only part of the market.{tail}"]
        if not any(each.text == ADDED_UP for each in self.assumptions):
            return []
        resting = ", ".join(name for name in self.charges if name in totals) or "the shares of its totals"
        return [
            "The run added up the market's totals from data that looks like only part of the market. "
            f"Unless it is the whole, do not rely on the run's amounts for {resting}."
        ]


def describe(settlement: Settlement, market: Market, out: Path | None) -> Manifest:
    found, bundle, choice = market.in_force, market.bundle, market.in_force.choice
    whole = whole_period_notes(settlement.rulebook, bundle, settlement.readings, settlement.charges)
    whole += part_period_notes(settlement, bundle)
    partly = [
        f"{each.name} was not computed under every text that has it: the data lacks {', '.join(each.lacks)}."
        for each in settlement.skipped
        if each.name in settlement.charges
    ]
    return Manifest(
        not_current=governing.not_current(governing.days_of(found.texts), found.dates),
        version=version("tariff-rules"),
        edition=settlement.rulebook.name,
        base_edition=choice.base_of(settlement.rulebook),
        why_edition=found.why_edition,
        texts=governing.record(found, settlement.rounding),
        date_notes=[*found.notes, *partly, *whole, *bundle.cautions],
        readings=dict(settlement.readings),
        exact=settlement.exact,
        rules_folder=Place.of(choice.rules, out) if choice.rules else None,
        amendments=[Place.of(path, out) for path in choice.amendments],
        rule_hashes=settlement.rulebook.file_hashes(),
        data=Place.of(bundle.source, out) if isinstance(bundle.source, Path) else None,
        inputs=bundle.files(),
        days=list(settlement.days),
        months=_months(bundle),
        charges=list(settlement.charges),
        skipped=list(settlement.skipped),
        supplied=list(settlement.supplied),
        checks=list(settlement.checks),
        assumptions=[*settlement.assumptions, *map(Assumption, bundle.notes)],
        rounding=dict(settlement.rounding),
    )


def _months(bundle: Bundle) -> list[Month]:
    present = Counter(day.date.replace(day=1) for day in bundle.days)
    whole = Counter(
        day.date.replace(day=1)
        for day in bundle.days
        if len(day.ticks) == len(bundle.calendar.day(day.date).ticks)
    )
    return [
        Month(
            period=f"{first:%Y-%m}", days=days, partial=whole[first] < monthrange(first.year, first.month)[1]
        )
        for first, days in present.items()
    ]


def read_manifest(out: Path) -> Manifest:
    path = out / FILE

    def refuse(message: str, hint: str) -> TariffError:
        return TariffError(Diagnostic("U007", message, Span(str(path if path.is_file() else out)), hint))

    if not path.is_file():
        inner = sorted(out.glob(f"*/{FILE}"))
        hint = f"There is a run in {inner[0].parent}." if inner else "Name the folder given to 'run -o'."
        raise refuse(f"this is not the folder of a run: it has no {FILE}", hint)
    try:
        found = json.loads(read_text(path))
        if isinstance(found, dict) and isinstance(found.get("format"), int) and found["format"] > FORMAT:
            raise refuse(
                f"this is format {found['format']}, and this release reads {FORMAT}", "Install a later one."
            )
        return Manifest.model_validate(found)
    except (ValidationError, ValueError, RecursionError) as error:
        raise refuse(f"this file is damaged: {str(error).splitlines()[0]}", "Make the run again.") from None
