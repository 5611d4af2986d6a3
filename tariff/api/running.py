"""Settle market data."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from tariff.analysis.editions import RuleChoice, StrPath
from tariff.analysis.manifest import Manifest, describe
from tariff.analysis.market import Data, open_market
from tariff.analysis.wanting import wanting
from tariff.engine.evaluator import Progress
from tariff.engine.settlement import Skipped, settle
from tariff.reporting.folder import output_folder
from tariff.reporting.run_folder import write_run


@dataclass(frozen=True)
class Run:
    statement: pl.DataFrame
    """The lines of ``statement.csv``. ``amount`` is a decimal, and is negative for a payment."""
    outputs: Mapping[str, pl.DataFrame]
    """Each further table that the rules declare as an output, by file name."""
    values: Mapping[str, pl.DataFrame]
    """The values of each rule named in ``save``."""
    manifest: Manifest
    """The contents of ``manifest.json``."""
    folder: Path | None
    wanting: tuple[Skipped, ...] = ()
    """The manifest's ``skipped``, less the outputs for which the data has no table of their own."""

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return all(check.status != "failed" for check in self.manifest.checks)


def run(
    data: Data,
    out: StrPath | None = None,
    *,
    edition: str | None = None,
    readings: Mapping[str, str] | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    exact: bool = False,
    save: str | Sequence[str] = (),
    xlsx: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Run:
    """Execute the rules on a folder of data or a frame for each table, and write the run to any ``out``.

    With ``xlsx``, the folder also gets the statement as a workbook.
    A failed check is a finding, and shows in ``Run.passed``. Bad rules or data raise ``TariffError``.
    """
    choice, target = RuleChoice(edition, amend, rules), None if out is None else Path(out)
    saved = [save] if isinstance(save, str) else save
    with (
        output_folder(target) if target else nullcontext() as folder,
        open_market(data, choice, readings) as market,
    ):
        done = settle(
            market.rulebook, market.bundle, readings, exact=exact, save=saved, jobs=jobs, progress=progress
        )
        manifest = describe(done, choice, market.bundle, market.why_edition, target)
        missed = wanting(done, market.bundle)
        if folder:
            write_run(folder, done, manifest, market, xlsx=xlsx)
    return Run(done.statement, done.outputs, done.saved, manifest, target, missed)
