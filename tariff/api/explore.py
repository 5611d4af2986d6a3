"""A run that is kept open, so that each question reuses what the last one worked out."""

from collections.abc import Collection, Mapping
from contextlib import ExitStack, closing
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path

import polars as pl

from tariff.analysis.explain.deriver import TERMS, Deriver
from tariff.analysis.explain.figures import PLACES
from tariff.analysis.explain.steps import Explanation, Step
from tariff.analysis.explain.typed_keys import read_cell
from tariff.analysis.explain.viewpoint import ON
from tariff.analysis.pivot import Pivot
from tariff.data.bundle import Bundle, open_bundle
from tariff.engine.detail import Detail
from tariff.engine.results.day_results import DayResults
from tariff.errors import Diagnostic, TariffError
from tariff.reporting.derivations import Formulas
from tariff.reporting.typeset.vocabulary import Vocabulary
from tariff.runs.market import Data
from tariff.runs.past_run import PastRun, RunOrFolder, is_small
from tariff.runs.rule_choice import StrPath
from tariff.wording import counted


class OpenRun(ExitStack):
    """Its data is read only when a question needs it, and nothing is read that is not ``within``."""

    def __init__(
        self,
        run: RunOrFolder,
        data: Data | None = None,
        rules: StrPath | None = None,
        *,
        exact: bool | None = None,
        within: Collection[Path] = (),
    ) -> None:
        super().__init__()
        self.past = PastRun(run, rules, within)
        self.rulebook, self.manifest = self.past.rulebook, self.past.manifest
        self._data, self._exact = data, exact

    @cached_property
    def statement(self) -> pl.DataFrame:
        return self.past.statement()

    @cached_property
    def bundle(self) -> Bundle:
        source = self.past.source(self._data)
        with ExitStack() as opened:
            schema = self.rulebook.schema
            bundle = self.past.verified(source, lambda: opened.enter_context(open_bundle(source, schema)))
            self.push(opened.pop_all())
        return bundle

    @cached_property
    def exact(self) -> bool:
        """By default, small data is worked in fractions."""
        return (self.manifest.exact or is_small(self.bundle)) if self._exact is None else self._exact

    @cached_property
    def pivot(self) -> Pivot:
        detail = cache(lambda: Detail(self.rulebook, self.bundle, self.manifest.readings))
        return Pivot(self.rulebook, self.manifest, self.statement, detail)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.rulebook)

    @property
    def cautions(self) -> list[str]:
        """The doubts that the run recorded, which go with everything that is made from it."""
        failed = [each.name for each in self.manifest.checks if each.status == "failed"]
        checks = f"This run failed {counted(len(failed), 'check')}: {', '.join(failed)}." if failed else None
        return [*self.manifest.cautions, *filter(None, [checks])]

    def explain(
        self,
        name: str,
        keys: Mapping[str, str],
        depth: int | None = None,
        terms: int = TERMS,
        *,
        wide: bool = False,
    ) -> Explanation:
        if terms < 1 or (depth is not None and depth < 1):
            raise TariffError(Diagnostic("U150", "depth and terms must be at least 1"))
        self.rulebook.value_named(name)
        keys = dict(keys)
        on = None if ON in self.rulebook.dims(name) else keys.pop(ON, None)
        cell = read_cell(self.rulebook, self.bundle, name, keys)
        deriver = self._deriver.listing(terms)
        step = deriver.derive(name, cell, depth, wide=wide, on=on)
        billed = self._line(step) if name in self.manifest.charges and not step.on else None
        agrees = billed is None or Fraction(billed) * 100 == deriver.cents(name, cell)
        how = "exact fractions" if self.exact else "floating point"
        notes = [f"Worked in {how}, and shown to {PLACES} decimals.", *self.past.notes]
        if self._days.used:
            notes.append("A day's part in a monthly sum is taken from the run, unless that day is opened.")
        if not isinstance(self.bundle.source, Path):
            notes.append(
                "Frames have no hashes, so nothing shows that these are the ones that the run was given."
            )
        edition, lapsed = step.under or self.rulebook.name, self.manifest.lapse
        return Explanation(edition, self.exact, step, billed, agrees, tuple(notes), "", not_current=lapsed)

    def row(self, table: str, keys: Mapping[str, str]) -> list[Step]:
        """Each value that the run read from one row of an input table."""
        tables = self.rulebook.schema.tables
        if table not in tables or not any(self.bundle.gives(table, it.name) for it in tables[table].columns):
            raise TariffError(Diagnostic("U150", f"the run was given no table '{table}'"))
        dims = tuple(key.dimension for key in tables[table].keys)
        return self._deriver.row(table, read_cell(self.rulebook, self.bundle, table, keys, dims))

    @cached_property
    def _deriver(self) -> Deriver:
        book = self.rulebook
        made = Deriver(book, self.bundle, self.manifest.readings, Formulas(book), exact=self.exact)
        if not self.exact:
            made.probe.draw_on(self._days)
        return made

    @cached_property
    def _days(self) -> DayResults:
        return self.enter_context(closing(DayResults(self.past.folder, self.bundle)))

    def _line(self, step: Step) -> Decimal:
        dimensions = self.rulebook.schema.dimensions
        keys = {"period" if dimensions[name].grain else name: member for name, member in step.cell.items()}
        lines = self.statement.filter(
            pl.col(key) == text for key, text in {**keys, "charge": step.name}.items()
        )
        return sum(lines["amount"], Decimal("0.00"))
