"""Reopens a run: its statement, and the very rules and data that it was made from."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Protocol, runtime_checkable

import polars as pl

from tariff.data.bundle import Bundle
from tariff.data.tables.discovery import BundleSource
from tariff.engine.results.lines import key_names
from tariff.engine.results.statement import MONEY
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.rulebook import Rulebook
from tariff.runs import kept_rules
from tariff.runs.governing import recorded
from tariff.runs.kept_inputs import hash_of
from tariff.runs.manifest import FILE, Manifest, read_manifest
from tariff.runs.market import Data
from tariff.runs.market_totals import withholding
from tariff.runs.rule_choice import RuleChoice, StrPath

EXACT_ROWS = 100_000
"""The most rows of input that are worked in fractions without being asked."""

Key = tuple[str, ...]
"""What tells a statement line apart, in the order of its columns. A key that it lacks is empty."""

_STATEMENT = "statement.csv"
_CHANGED = "The rule files have changed or gone since the run. These are the rules that made it."


@dataclass(frozen=True)
class Makings:
    """What a run's folder would keep, for a run that is still in memory."""

    choice: RuleChoice
    rulebook: Rulebook
    frames: Mapping[str, pl.DataFrame] | None


@runtime_checkable
class Finished(Protocol):
    """The result of ``tariff.run``."""

    @property
    def statement(self) -> pl.DataFrame: ...

    @property
    def manifest(self) -> Manifest: ...

    @property
    def folder(self) -> Path | None: ...

    @property
    def makings(self) -> Makings | None: ...


RunOrFolder = StrPath | Finished


class PastRun:
    """A run, with the rules that made it. Given folders to stay ``within``, it reads no others."""

    def __init__(self, out: RunOrFolder, rules: StrPath | None = None, within: Collection[Path] = ()) -> None:
        self._within = within
        # Its folder may since have been given to another run, so a result speaks for itself.
        self._held = out if isinstance(out, Finished) else None
        self._makings = self._held.makings if self._held else None
        self.folder = folder = (out.folder or Path()) if isinstance(out, Finished) else Path(out)
        self.manifest: Manifest = self._held.manifest if self._held else read_manifest(folder)
        own = self.manifest.rules_folder
        self._own = Path(rules) if rules else own.find(folder) if own else None
        self.amendments = [each.find(folder) for each in self.manifest.amendments]
        """Where the amendments that the run was given are now, or were then."""
        self.notes: list[str] = []
        self.choice, self.whole_rulebook = self._rules()
        withheld = self.manifest.grounds.withheld if self.manifest.grounds else []
        self.rulebook = withholding(self.whole_rulebook, withheld)
        """As it was run: on part of a market, without what needs the whole."""
        self.notes += [*self.manifest.about_dates, *self.manifest.doubts]
        self.keys = key_names(self.rulebook)

    def _rules(self) -> tuple[RuleChoice, Rulebook]:
        """The files in place if they are just as they were, since their trees are cached. Else the copy."""
        if self._makings:
            return self._makings.choice, self._makings.rulebook
        kept, edition = kept_rules.read(self.folder), self.manifest.base_edition
        barred = [each for each in (self._own, *self.amendments) if each and not self._may_read(each)]
        if barred and kept is None:
            raise _barred("rules are", barred[0])
        try:
            if not barred:
                choice, rulebook = self._loaded(RuleChoice(edition, self.amendments, self._own))
                if kept is None or kept == kept_rules.gather(choice, rulebook):
                    return choice, rulebook
        except TariffError:
            self.notes.append(_CHANGED)
        if kept is not None:
            self._unpacked = kept_rules.Unpacked(kept)
            return self._loaded(self._unpacked.choice(edition))
        self._unpacked = kept_rules.first_release()
        return self._loaded(RuleChoice(edition, self.amendments, self._own, self._unpacked.release))

    def _may_read(self, path: Path) -> bool:
        return not self._within or any(path.resolve().is_relative_to(each) for each in self._within)

    def _loaded(self, choice: RuleChoice) -> tuple[RuleChoice, Rulebook]:
        rulebook = recorded(choice, self.manifest.texts, self.manifest.days)
        _refuse_changes("rule file", self.manifest.rule_hashes, rulebook.file_hashes())
        return choice, rulebook

    def todays_editions(self) -> RuleChoice:
        """The rulebook that the run chose from, as it is now. If that is gone, what the run kept of it."""
        try:
            return RuleChoice(None, (), self._own)
        except TariffError:
            return RuleChoice(None, (), self.choice.rules, self.choice.library.release)

    def source(self, data: Data | None) -> BundleSource:
        """Where the run's data is now: in the place named, in the run's folder, or where it was."""
        if data is not None:
            return data if isinstance(data, Mapping) else Path(data)
        if self._makings and self._makings.frames is not None:
            return self._makings.frames
        if (kept := self._kept_inputs()) and self._may_read(kept) and kept.exists():
            return kept
        if self.manifest.data is None:
            message = "this run was given frames, not files"
            raise TariffError(Diagnostic("U152", message, hint="From Python, pass the same frames as data=."))
        if not self._may_read(found := self.manifest.data.find(self.folder)):
            raise _barred("data is", found)
        if not found.exists():
            hint = "If it has moved, say where with --data."
            raise TariffError(Diagnostic("U152", "the run's data is no longer here", Span(str(found)), hint))
        return found

    def _kept_inputs(self) -> Path | None:
        return self.folder / kept.path if (kept := self.manifest.kept_inputs) else None

    def verified(self, source: BundleSource, open_data: Callable[[], Bundle]) -> Bundle:
        """Refuses data that differs from the run's. Whoever gives ``open_data`` closes the bundle."""
        before = {file.path: file.sha256 for file in self.manifest.inputs}
        if self.manifest.data is None and self.manifest.kept_inputs and isinstance(source, Path):
            before = self.manifest.kept_inputs.hashes  # Frames, which were kept as files.
        try:
            bundle = open_data()
        except TariffError:
            # The run could read it, so the likely cause is a change.
            if isinstance(source, Path):
                files = {name: source / name for name in before if (source / name).is_file()}
                now = {name: hash_of(path) for name, path in files.items()}
                _refuse_changes("input file", {name: before[name] for name in now}, now)
            raise
        _refuse_changes("input file", before, {file.path: file.sha256 for file in bundle.files()})
        return bundle

    def statement(self) -> pl.DataFrame:
        if self._held:
            return self._held.statement.select(pl.col(self.keys).cast(pl.String).fill_null(""), "amount")
        path = self.folder / _STATEMENT
        try:
            lines = pl.read_csv(path.read_bytes(), infer_schema=False)
            keys = pl.col(self.keys).fill_null("").str.replace(r"^'('*[=+\-@\t\r])", "${1}")
            return lines.select(keys, pl.col("amount").fill_null("blank").cast(MONEY))
        except (OSError, pl.exceptions.PolarsError):
            message = "the run's statement is missing, or has been altered"
            raise TariffError(Diagnostic("U007", message, Span(str(path)), "Make the run again.")) from None


def _barred(what: str, path: Path) -> TariffError:
    hint = "Make the run again with --keep-inputs, so that its folder holds all that it needs."
    return TariffError(
        Diagnostic("U152", f"the run's {what} outside the folder in use", Span(str(path)), hint)
    )


def is_small(bundle: Bundle, most_rows: int = EXACT_ROWS) -> bool:
    rows = sum(file.rows or 0 for file in bundle.files())
    return rows + sum(map(len, bundle.frames().values())) <= most_rows


def amounts(statement: pl.DataFrame, keys: list[str]) -> dict[Key, Decimal]:
    rows = statement.select(pl.col(keys).fill_null(""), "amount").iter_rows()
    return {row[:-1]: row[-1] for row in rows}


def _refuse_changes(noun: str, before: Mapping[str, str], now: Mapping[str, str]) -> None:
    """A rule file may have been renamed. An input may not, since its name says what it is."""
    gone = {before[name] for name in before.keys() - now.keys()}
    new = {now[name] for name in now.keys() - before.keys()}
    moved = gone & new if noun == "rule file" else set()
    problems = [
        Diagnostic(
            "U151",
            f"this {noun} has {'been added' if name not in before else 'changed' if name in now else 'gone'} "
            "since the run",
            Span(name),
            "Put it back as it was, or make the run again.",
        )
        for name in sorted({*before, *now})
        if before.get(name) != now.get(name) and (before.get(name) or now[name]) not in moved
    ]
    if problems:
        raise TariffError(problems)


def is_run(folder: StrPath) -> bool:
    return os.path.isfile(Path(folder, FILE))
