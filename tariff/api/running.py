"""Settle market data."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from pathlib import Path

import polars as pl

from tariff.data.interruptible import result_of
from tariff.engine.evaluator import Progress
from tariff.engine.heap import release_freed_memory
from tariff.engine.results.day_results import DayResults
from tariff.engine.settlement import Settlement, Skipped, settle
from tariff.errors import Diagnostic, Span, TariffError
from tariff.reporting.folder import output_folder
from tariff.runs import kept_inputs, kept_rules
from tariff.runs.edition_dates import read_dates
from tariff.runs.governing import with_texts
from tariff.runs.grounds import survey_grounds
from tariff.runs.manifest import Manifest, describe
from tariff.runs.market import Data, open_market
from tariff.runs.market_totals import withholding
from tariff.runs.missed_results import settled_usefully
from tariff.runs.past_run import Makings, is_small
from tariff.runs.required_tables import by_clause
from tariff.runs.rule_choice import RuleChoice, StrPath

_MONTH = 31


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
    clauses: Mapping[str, str] = field(default_factory=dict)
    """The clause of each charge that was computed."""
    doubtful_totals: tuple[str, ...] = ()
    """Totals over all parties that were added up from data that looks like only part of a market."""
    makings: Makings | None = field(default=None, repr=False, compare=False)
    """Internal: it lets ``explain`` and ``reconcile`` take this result in place of a folder."""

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
    keep_inputs: bool = False,
    part: bool = False,
    detail: bool = False,
    dates: StrPath | None = None,
) -> Run:
    """Execute the rules on a folder of data or a frame for each table, and write the run to any ``out``.

    With ``xlsx``, the folder also gets the statement as a workbook, and with ``keep_inputs`` a copy of
    the data that was read. ``detail`` adds each charge by item and interval. ``part`` says that the data is
    only part of the market, so that what needs the whole is skipped unless its totals are supplied.
    ``dates`` is a file that gives editions their effective dates.
    A failed check is a finding, and shows in ``Run.passed``. Bad rules or data raise ``TariffError``.
    """
    choice, target = RuleChoice(edition, amend, rules), None if out is None else Path(out)
    saved = [save] if isinstance(save, str) else save
    if target and not isinstance(data, Mapping) and Path(data).resolve().is_relative_to(target.resolve()):
        message = "the output would replace the folder that holds the data"
        raise TariffError(Diagnostic("U106", message, Span(str(target)), "Choose a new folder."))
    with (
        output_folder(target) if target else nullcontext() as folder,
        _meanwhile(bool(folder)) as meanwhile,
        open_market(data, choice, readings, read_dates(Path(dates)) if dates else None) as market,
    ):
        frames = market.bundle.frames() if isinstance(data, Mapping) else None
        makings = Makings(market.in_force.choice, market.rulebook, frames)
        grounds, doubtful = survey_grounds(market.rulebook, market.bundle, readings, part=part)
        market = replace(market, rulebook=withholding(market.rulebook, grounds.withheld))
        rulebook, bundle = market.rulebook, market.bundle
        choice = market.in_force.choice
        keeping = folder and meanwhile.submit(
            lambda: kept_rules.write(kept_rules.gather(choice, rulebook), folder)
        )
        settling = partial(settle, rulebook, bundle, readings, exact=exact, save=saved, jobs=jobs)
        large = frames is None and len(bundle.days) > 1 and not is_small(bundle)
        with closing(DayResults(folder, bundle)) if folder and large else nullcontext() as days:
            done, missed = settled_usefully(
                rulebook, bundle, lambda: _in_clause_order(settling(progress=progress, day_results=days))
            )
        done = replace(done, assumptions=(*doubtful, *done.assumptions))
        manifest = describe(done, market, target)
        manifest = manifest.model_copy(update={"grounds": grounds})
        if folder and keeping:
            result_of(keeping)
            if len(bundle.days) > _MONTH:
                release_freed_memory()
            from tariff.reporting.run.files import write_run

            if keep_inputs:
                manifest = manifest.model_copy(update={"kept_inputs": kept_inputs.keep(bundle, folder)})
            write_run(folder, done, manifest, market, missed, xlsx=xlsx, detail=detail)
    clauses = {name: rulebook.declarations[name].clause or "" for name in done.charges}
    totals = tuple(each.rule for each in doubtful if each.rule)
    lines = with_texts(done.statement, manifest.texts)
    return Run(lines, done.outputs, done.saved, manifest, target, missed, clauses, totals, makings)


def _meanwhile(writing: bool) -> ThreadPoolExecutor:
    """A thread for what needs no results. Its first job is to import what writes them."""
    thread = ThreadPoolExecutor(1)
    if writing:
        thread.submit(import_module, "tariff.reporting.run.files")
    return thread


def _in_clause_order(done: Settlement) -> Settlement:
    declared = done.rulebook.declarations
    return replace(
        done,
        charges=tuple(sorted(done.charges, key=lambda name: by_clause(declared[name]))),
        skipped=tuple(sorted(done.skipped, key=lambda it: (it.keyword, by_clause(declared[it.name])))),
    )
