"""The difference of two runs, and how much of it the data, the rules and the readings each account for."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import polars as pl

from tariff.analysis.diff.check_changes import worse_checks
from tariff.analysis.diff.input_changes import Restated, TableChange, changed_table, misfits
from tariff.analysis.diff.pricing import Attribution, Cause, Impact
from tariff.analysis.diff.shifts import Shift, common_keys, remainder, shift
from tariff.analysis.diff.sides import offered
from tariff.data.bundle import Bundle, open_bundle
from tariff.data.dataset import Dataset
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook
from tariff.runs.past_run import PastRun
from tariff.runs.variants import Effort, settled, try_each
from tariff.wording import counted, in_words

DATA, RULES, READINGS = "the data", "the rules", "the readings"
_MOST_PRICED, _MOST_READ = 25, 20_000_000
"""To price a row takes a run. So many are priced at most, and only if that reads no more rows than this."""


@dataclass(frozen=True)
class _Stored:
    rulebook: Rulebook
    statement: pl.DataFrame


def true_up(old: PastRun, new: PastRun, effort: Effort, *, attribute: bool) -> Impact:
    """The whole comes from the two statements as they were stored. Only its causes need the data."""
    with _TrueUp(old, new, effort) as work:
        attribution, tables = (work.causes(), work.tables()) if attribute else (None, ())
    before, after = old.manifest, new.manifest
    return Impact(
        tuple(sorted({*before.days, *after.days})),
        work.total,
        attribution,
        tuple(dict.fromkeys([*_warnings(old, new), *work.doubts])),
        (),
        worse_checks(before.checks, after.checks),
        sum(each.status != "skipped" for each in after.checks),
        tables,
    )


def _warnings(old: PastRun, new: PastRun) -> Iterator[str]:
    yield from (f"In both runs: {it}" for it in old.manifest.about_dates if it in new.manifest.about_dates)
    for which, own, other in (("old", old.manifest, new.manifest), ("new", new.manifest, old.manifest)):
        yield from (
            f"In the {which} run: {each}" for each in own.about_dates if each not in other.about_dates
        )
        if days := sorted(set(own.days) - set(other.days)):
            span = f"{counted(len(days), 'day')} from {days[0]}"
            yield f"Only the {which} run has {span}, so the other counts zero there."
        for each in (it for it in own.skipped if it.name in other.charges):
            lacks = ", ".join(each.lacks)
            yield f"The {which} run could not compute {each.name}, so counts zero: it lacked {lacks}."


class _TrueUp(ExitStack):
    def __init__(self, old: PastRun, new: PastRun, effort: Effort) -> None:
        super().__init__()
        self._old, self._new = old, new
        self._effort = replace(effort, exact=effort.exact or old.manifest.exact)
        self._before, after = (_Stored(each.rulebook, each.statement()) for each in (old, new))
        self._keys = common_keys(self._before, after)
        self.total = shift(self._before, after)
        self.doubts: list[str] = []
        self._bundles: dict[tuple[PastRun, Rulebook], Bundle] = {}

    @cached_property
    def _differing(self) -> dict[str, Callable[[], Shift]]:
        """What differs, each with the way to price it alone."""
        old, new = self._old, self._new
        was, now = old.manifest, new.manifest
        found = {}
        if self._changed_files() or not (was.inputs and now.inputs):
            found[DATA] = lambda: self._priced(old.rulebook, was.readings, self._data(new, old.rulebook))
        dates = [[it.effective for it in each.texts[1:]] for each in (was, now)]
        if sorted(was.rule_hashes.values()) != sorted(now.rule_hashes.values()) or dates[0] != dates[1]:
            kept = offered(new.rulebook, {**now.readings, **was.readings})
            found[RULES] = lambda: self._priced(new.rulebook, kept, self._data(old, new.rulebook))
        if (chosen := was.readings | offered(old.rulebook, now.readings)) != was.readings:
            found[READINGS] = lambda: self._priced(old.rulebook, chosen, self._data(old, old.rulebook))
        return found

    def _changed_files(self) -> set[str | None]:
        """Their tables. ``bundle.toml`` has none."""
        before, after = (
            {(f.table, f.path, f.sha256) for f in it.manifest.inputs} for it in (self._old, self._new)
        )
        return {table for table, _, _ in before ^ after}

    def causes(self) -> Attribution:
        differing, causes, failed = self._differing, [], {}
        otherwise = _made_otherwise(self._old, self._new)
        if len(differing) == 1 and not otherwise:
            causes = [Cause(tuple(differing), (), self.total)]
        else:
            for name, price in differing.items():
                try:
                    self._confirm()
                    causes.append(Cause((name,), (), price()))
                except TariffError as error:
                    failed[name] = _why(error)
        rest = remainder(self.total, [each.shift for each in causes])
        if failed or (len(rest.altered) and (otherwise or len(differing) < 2)):
            names = (*failed, *otherwise) or ("something that neither run recorded",)
            reasons = tuple(dict.fromkeys(failed.values()))
            self.doubts += [
                f"Could not price {in_words(list(failed))} alone, because {it}." for it in reasons
            ]
            causes.append(Cause(names, reasons, rest))
            rest = remainder(self.total, [each.shift for each in causes])
        return Attribution(tuple(causes), rest, ())

    def tables(self) -> tuple[TableChange, ...]:
        """Each table whose values differ, the one that moves most first."""
        if DATA not in self._differing:
            return ()
        book, files = self._old.rulebook, self._changed_files()
        try:
            old, new = (self._data(each, book) for each in (self._old, self._new))
        except TariffError as error:
            named = f" of {in_words(sorted(filter(None, files)))}" if any(files) else ""
            self.doubts.append(f"Could not tell which rows{named} differ, because {_why(error)}.")
            return ()
        found = []
        for name, table in book.schema.tables.items():
            given = [[it.name for it in table.columns if each.gives(name, it.name)] for each in (old, new)]
            if any(given) and (name in files or None in files or not files):
                change = changed_table(book.schema, table, old, new)
                found += [change] if change.count or given[0] != given[1] else []
                if any(each.roster and name in each.roster.varying for each in (old, new)):
                    self.doubts.append(f"Of the dated rows of {name}, only each key's last was compared.")
        try:
            if unlike := misfits(book.schema, old, new):
                raise TariffError(Diagnostic("U146", in_words(unlike)))
            self._confirm()
            found = [*self._each_priced(found, old, new)]
        except TariffError as error:
            self.doubts.append(f"Could not price each table and row alone, because {_why(error)}.")
        return tuple(sorted(found, key=lambda it: -_moved(it.shift)))

    def _each_priced(self, tables: list[TableChange], old: Bundle, new: Bundle) -> Iterator[TableChange]:
        book, readings = self._old.rulebook, self._old.manifest.readings
        size = sum(each.rows or 0 for each in old.files())
        left = min(_MOST_PRICED, _MOST_READ // max(size, 1))
        whole = {
            it.name: self._priced(book, readings, Restated(book.schema, old, new, it.name)) for it in tables
        }
        for table in sorted(tables, key=lambda it: -_moved(whole[it.name])):
            rows = list(table.rows)
            for at, row in enumerate(rows[: 1 if table.count == 1 else left]):
                alone = Restated(book.schema, old, new, table.name, row.cell)
                rows[at], left = replace(row, shift=self._priced(book, readings, alone)), max(left - 1, 0)
            rows.sort(key=lambda row: -_moved(row.shift))
            yield replace(table, rows=tuple(rows), shift=whole[table.name])

    @cached_property
    def _drift(self) -> int:
        old = self._old
        return len(self._priced(old.rulebook, old.manifest.readings, self._data(old, old.rulebook)).altered)

    def _confirm(self) -> None:
        """A part is measured from the old statement, so that must be what the old run gives today."""
        if self._drift:
            message = f"the old run, made again, differs from its statement in {counted(self._drift, 'line')}"
            raise TariffError(Diagnostic("U146", message))

    def _priced(self, rulebook: Rulebook, readings: Mapping[str, str], data: Dataset) -> Shift:
        done = settled(*try_each([(rulebook, readings)], data, self._effort))
        both = set(self._old.manifest.charges) & set(self._new.manifest.charges)
        if lost := [each for each in done.skipped if each.name in both]:
            raise TariffError(Diagnostic("U146", f"{lost[0].name} would lack {', '.join(lost[0].lacks)}"))
        return shift(self._before, done, self._keys)

    def _data(self, run: PastRun, rulebook: Rulebook) -> Bundle:
        """A run's data as these rules read it. Its own rules first confirm that it has not changed."""
        if rulebook.schema == run.rulebook.schema:
            rulebook = run.rulebook
        if (run, rulebook) not in self._bundles:
            source = run.source(None)

            def read() -> Bundle:
                return self.enter_context(open_bundle(source, rulebook.schema))

            if rulebook is not run.rulebook:
                self._data(run, run.rulebook)
            self._bundles[run, rulebook] = run.verified(source, read) if rulebook is run.rulebook else read()
        return self._bundles[run, rulebook]


def _made_otherwise(old: PastRun, new: PastRun) -> list[str]:
    settings = {"version": "the release of tariff", "exact": "--exact"}
    return [
        words
        for name, words in settings.items()
        if getattr(old.manifest, name) != getattr(new.manifest, name)
    ]


def _moved(by: Shift | None) -> float:
    return -1 if by is None else float(by.altered["change"].abs().sum())


def _why(error: TariffError) -> str:
    first = error.diagnostics[0]
    return first.message.splitlines()[0] + (f" ({Path(first.span.file).name})" if first.span else "")
