"""Reopens a run: its statement, and the very rules and data that it was made from."""

import hashlib
from collections.abc import Callable, Mapping
from decimal import Decimal
from pathlib import Path

import polars as pl

from tariff.data.bundle import Bundle
from tariff.data.tables.discovery import BundleSource
from tariff.engine.statement import MONEY, key_names
from tariff.errors import Diagnostic, Span, TariffError
from tariff.runs.manifest import Manifest, read_manifest
from tariff.runs.market import Data
from tariff.runs.rule_choice import RuleChoice, StrPath

EXACT_ROWS = 100_000
"""The most rows of input that are worked in fractions without being asked."""

Key = tuple[str, ...]
"""What tells a statement line apart, in the order of its columns. A key that it lacks is empty."""

_STATEMENT = "statement.csv"


class PastRun:
    """Refuses rules that differ from the run's."""

    def __init__(self, out: StrPath, rules: StrPath | None = None) -> None:
        self.folder = folder = Path(out)
        self.manifest: Manifest = read_manifest(folder)
        recorded = self.manifest.rules_folder
        rules = rules or (recorded.find(folder) if recorded else None)
        amendments = [each.find(folder) for each in self.manifest.amendments]
        self.choice = RuleChoice(self.manifest.base_edition, amendments, rules)
        self.rulebook = self.choice.load()
        _refuse_changes("rule file", self.manifest.rule_hashes, self.rulebook.file_hashes())
        self.keys = key_names(self.rulebook)

    def source(self, data: Data | None) -> BundleSource:
        """Where the run's data is now."""
        if data is not None:
            return data if isinstance(data, Mapping) else Path(data)
        if self.manifest.data is None:
            message = "this run was given frames, not files"
            raise TariffError(Diagnostic("U152", message, hint="From Python, pass the same frames as data=."))
        if not (found := self.manifest.data.find(self.folder)).exists():
            hint = "If it has moved, say where with --data."
            raise TariffError(Diagnostic("U152", "the run's data is no longer here", Span(str(found)), hint))
        return found

    def verified(self, source: BundleSource, open_data: Callable[[], Bundle]) -> Bundle:
        """Refuses data that differs from the run's. Whoever gives ``open_data`` closes the bundle."""
        before = {file.path: file.sha256 for file in self.manifest.inputs}
        try:
            bundle = open_data()
        except TariffError:
            # The run could read it, so the likely cause is a change.
            if isinstance(source, Path):
                files = {name: source / name for name in before if (source / name).is_file()}
                now = {name: _hash(path) for name, path in files.items()}
                _refuse_changes("input file", {name: before[name] for name in now}, now)
            raise
        _refuse_changes("input file", before, {file.path: file.sha256 for file in bundle.files()})
        return bundle

    def statement(self) -> pl.DataFrame:
        path = self.folder / _STATEMENT
        try:
            lines = pl.read_csv(path.read_bytes(), infer_schema=False)
            keys = pl.col(self.keys).fill_null("").str.replace(r"^'('*[=+\-@\t\r])", "${1}")
            return lines.select(keys, pl.col("amount").fill_null("blank").cast(MONEY))
        except (OSError, pl.exceptions.PolarsError):
            message = "the run's statement is missing, or has been altered"
            raise TariffError(Diagnostic("U007", message, Span(str(path)), "Make the run again.")) from None


def is_small(bundle: Bundle, most_rows: int = EXACT_ROWS) -> bool:
    rows = sum(file.rows or 0 for file in bundle.files())
    frames = bundle.source.values() if isinstance(bundle.source, Mapping) else ()
    return rows + sum(map(len, frames)) <= most_rows


def amounts(statement: pl.DataFrame, keys: list[str]) -> dict[Key, Decimal]:
    rows = statement.select(pl.col(keys).fill_null(""), "amount").iter_rows()
    return {row[:-1]: row[-1] for row in rows}


def _hash(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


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
