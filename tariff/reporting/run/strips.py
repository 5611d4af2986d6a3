"""Finds where a run's yes/no columns are no, in its outputs and in the small tables that it read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tariff.data.calendar import Minutes
from tariff.engine.settlement import Settlement
from tariff.language.schema import RUN, Grain, Table
from tariff.language.syntax import declarations as d
from tariff.reporting.charts import StripRow
from tariff.runs.market import Market

MOST_ROWS = 40
"""An input table with more rows than this at a time is not small. An output shows its worst rows."""
MOST_SPELLS = 100


@dataclass(frozen=True)
class Spell:
    """Consecutive intervals in which a row is no."""

    label: str
    start: str
    end: str


@dataclass(frozen=True)
class Strip:
    owner: str
    column: str
    rows: list[StripRow]
    ticks: list[tuple[float, str]]
    left_out: int
    spells: list[Spell]
    """The first few."""
    spell_count: int


def strips(settlement: Settlement, market: Market) -> list[Strip]:
    return [*_of_outputs(settlement, market), *_of_inputs(settlement, market)] if market.bundle.days else []


def _of_outputs(settlement: Settlement, market: Market) -> Iterator[Strip]:
    rulebook = settlement.rulebook
    for output in rulebook.all(d.Output):
        dims, frame = rulebook.dims(output.name), settlement.outputs.get(output.file)
        time = rulebook.schema.time_of(dims)
        if frame is None or frame.is_empty() or not (time and time.grain):
            continue
        axis, keys = _Axis(market, time.grain), rulebook.schema.key_columns(dims)
        when = keys.pop(dims.index(time.name))
        times = pl.Enum([axis.calendar.label(start, time.grain) for start in axis.starts.tolist()])
        places = frame[when].cast(times).to_physical().to_numpy()
        names = frame.select(pl.concat_str(keys, separator=", ")).to_series() if keys else None
        labels = [""] if names is None else names.unique(maintain_order=True).to_list()
        rows = np.zeros(frame.height, int) if names is None else names.cast(pl.Enum(labels)).to_physical()
        for column in frame.select(pl.col(pl.Boolean)):
            no = np.zeros((len(labels), len(axis.starts)), bool)
            no[np.asarray(rows), places] = ~column.fill_null(True).to_numpy()
            yield axis.strip(output.name, column.name, labels, no)


def _of_inputs(settlement: Settlement, market: Market) -> Iterator[Strip]:
    rulebook = settlement.rulebook
    outputs = [each.name for each in rulebook.all(d.Output) if each.file in settlement.outputs]
    checks = [each.name for each in settlement.checks if each.status != "skipped"]
    used = rulebook.upstream([*settlement.charges, *outputs, *checks], settlement.readings)
    for table in rulebook.schema.tables.values():
        if table.name in used:
            yield from _of_table(table, market)


def _of_table(table: Table, market: Market) -> Iterator[Strip]:
    schema, bundle = market.rulebook.schema, market.bundle
    dims = schema.axes(table)
    time = schema.time_of(dims)
    flags = [c.name for c in table.columns if c.kind.category == "truth" and bundle.gives(table.name, c.name)]
    historic = any(schema.dimensions[name].timeline not in (None, RUN) for name in dims)
    if not (flags and time and time.grain) or historic:
        return
    members = [bundle.members(name) for name in dims if name != time.name]
    if not 0 < prod(map(len, members)) <= MOST_ROWS:
        return
    axis, labels = _Axis(market, time.grain), [", ".join(each) for each in product(*members)]
    found = {flag: np.zeros((len(labels), len(axis.starts)), bool) for flag in flags}
    for day in bundle.days:
        columns, places = bundle.read(table.name, day), np.searchsorted(axis.starts, day.starts(time.grain))
        for flag in flags:
            cells = columns[flag]
            no = ~cells.values if cells.absent is None else ~(cells.values | cells.absent)
            found[flag][:, places] = np.moveaxis(no, dims.index(time.name), -1).reshape(len(labels), -1)
    for flag in flags:
        yield axis.strip(table.name, flag, labels, found[flag])


class _Axis:
    """The run's intervals of one grain, side by side. Days that the data lacks take no room."""

    def __init__(self, market: Market, grain: Grain) -> None:
        self.calendar, self._grain, days = market.bundle.calendar, grain, market.bundle.days
        self.starts: Minutes = np.unique(np.concatenate([day.starts(grain) for day in days]))
        if len(days) == 1 and grain <= Grain.HOUR:
            marks = {f"{self.calendar.local(m):%H:%M}": m for m in days[0].starts(Grain.HOUR)[::-1].tolist()}
        else:
            unit = max(grain, Grain.DAY)
            marks = {self.calendar.label(day.ticks[0], unit): day.starts(grain)[0] for day in days}
        self._ticks = sorted(
            (int(np.searchsorted(self.starts, at)) / len(self.starts), label) for label, at in marks.items()
        )
        # No grain's intervals are half as long again as usual, so a longer step is a gap in the data.
        self._joined = np.diff(self.starts) < 1.5 * grain

    def strip(self, owner: str, column: str, labels: Sequence[str], no: NDArray[np.bool_]) -> Strip:
        counts, size = no.sum(axis=1), len(self.starts)
        shown = sorted(np.argsort(-counts, kind="stable")[:MOST_ROWS].tolist())
        rows, spells = [], []
        for row in shown:
            goes_on = no[row, :-1] & no[row, 1:] & self._joined
            firsts = np.flatnonzero(no[row] & ~np.append(False, goes_on)).tolist()
            lasts = np.flatnonzero(no[row] & ~np.append(goes_on, False)).tolist()
            pairs = list(zip(firsts, lasts, strict=True))
            spans = [(first / size, (last + 1) / size) for first, last in pairs]
            rows.append(StripRow(labels[row], spans, f"{counts[row]:,} of {size:,}"))
            spells += [(first, last, labels[row]) for first, last in pairs]
        listed = [self._spell(*each) for each in sorted(spells)[:MOST_SPELLS]]
        return Strip(owner, column, rows, self._ticks, len(labels) - len(shown), listed, len(spells))

    def _spell(self, first: int, last: int, label: str) -> Spell:
        ends = (self.starts[first], self.calendar.end(self.starts[last], self._grain))
        return Spell(label, *(f"{self.calendar.local(at):%Y-%m-%d %H:%M %Z}" for at in ends))
