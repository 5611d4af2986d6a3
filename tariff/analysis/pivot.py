"""A run's amounts added up along any of its axes, and what stands behind any one of those sums."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final

import numpy as np
import polars as pl

from tariff.engine.detail import AMOUNT, NOISE, RULE, Detail, Slab, period_of
from tariff.engine.lowering.itemising import pieces
from tariff.engine.numbers import Array
from tariff.engine.results.lines import key_names
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Grain
from tariff.runs.manifest import Manifest
from tariff.runs.required_tables import program_given

PERIOD, CHARGE, HOUR, INTERVAL = "period", "charge", "hour starting", "interval starting"
NONE: Final = "(none)"
"""Stands for a key that an amount does not have, such as the resource of a charge to load."""

_MOST_SUMS = 2_000_000

Filters = Mapping[str, str]


@dataclass(frozen=True)
class Value:
    """What ``explain`` takes."""

    name: str
    keys: Mapping[str, str]


class Pivot:
    """Along the statement's keys it adds up rounded lines. A finer axis needs the data, and is unrounded."""

    def __init__(
        self, rulebook: Rulebook, manifest: Manifest, statement: pl.DataFrame, detail: Callable[[], Detail]
    ) -> None:
        self._rulebook, self._manifest, self._detail = rulebook, manifest, detail
        self.keys = key_names(rulebook)
        self._lines = statement.with_columns(pl.col(self.keys).replace("", NONE))

    @cached_property
    def items(self) -> list[str]:
        """The dimensions, finer than the statement's, that its charges can have. It needs no data."""
        tables = {each.table for each in self._manifest.inputs}
        every = {name for name, it in self._rulebook.schema.tables.items() if not it.supplied}
        program = program_given(self._rulebook, tables or every, self._manifest.readings)
        computed = [name for name in self._manifest.charges if program.result(name).op != "lacks"]
        return list(
            dict.fromkeys(item for name in computed for it in pieces(program, name) for item in it.items)
        )

    def members(self, axis: str) -> list[str]:
        """Of a key of the statement."""
        return self._lines[axis].unique().sort().to_list()

    def is_fine(self, *axes: str) -> bool:
        return not set(axes) <= set(self.keys)

    def sums(self, groupings: Sequence[Sequence[str]], filters: Filters) -> list[pl.DataFrame]:
        """For each grouping, a frame of its axes and ``amount``."""
        fine = [each for each in groupings if self.is_fine(*each, *filters)]
        found = self._fine_sums(fine, filters) if fine else []
        return [
            found[fine.index(each)] if each in fine else _added(self._chosen(filters), each)
            for each in groupings
        ]

    def behind(self, filters: Filters) -> Value | str:
        """The one value that a sum consists of, or else the next axis along which it has several."""
        lines = self._chosen({axis: it for axis, it in filters.items() if axis in self.keys})
        order = [CHARGE, *(each for each in self.keys if each != CHARGE)]
        fine = self.is_fine(*filters)
        for axis in order[:2] if fine else order:
            if lines[axis].n_unique() > 1 and not (axis == PERIOD and {HOUR, INTERVAL} & filters.keys()):
                return axis
        if fine:
            order += [*self._detail().items, HOUR, INTERVAL, RULE]
            (lines,) = self._fine_sums([order], filters)
            if axis_left := next((each for each in order if lines[each].n_unique() > 1), None):
                return axis_left
        if lines.is_empty():
            raise TariffError(Diagnostic("U150", "the run has no amount there"))
        cell = {axis: it for axis, it in lines.row(0, named=True).items() if it != NONE}
        name = cell.get(RULE, cell[CHARGE])
        keys = {dim: cell[dim] for dim in self._rulebook.dims(name) if dim in cell}
        if time := self._rulebook.schema.time_of(self._rulebook.dims(name)):
            keys[time.name] = cell.get(INTERVAL, cell[PERIOD])
        return Value(name, keys)

    def _chosen(self, filters: Filters) -> pl.DataFrame:
        return self._lines.filter(True, *(pl.col(axis) == member for axis, member in filters.items()))

    def _fine_sums(self, groupings: Sequence[Sequence[str]], filters: Filters) -> list[pl.DataFrame]:
        known = [*self.keys, *dict.fromkeys([*self.items, *self._detail().items]), HOUR, INTERVAL, RULE]
        for axis in {*filters, *(axis for each in groupings for axis in each)}.difference(known):
            raise TariffError(
                Diagnostic("U150", f"the run has no axis '{axis}'", hint=f"It has {', '.join(known)}.")
            )
        empty = [
            pl.DataFrame(schema={**dict.fromkeys(each, pl.String), AMOUNT: pl.Float64}) for each in groupings
        ]
        parts, size = [[each] for each in empty], 0
        for slab in self._slabs(filters):
            for axes, found in zip(groupings, parts, strict=True):
                found.append(self._summed(slab, axes, filters))
                size += len(found[-1])
            if size > _MOST_SUMS:
                hint = "Filter to a day, a charge or a party first, or use 'tariff run --detail'."
                raise TariffError(Diagnostic("U150", "this view would have millions of cells", hint=hint))
        return [_added(pl.concat(found), axes) for axes, found in zip(groupings, parts, strict=True)]

    def _slabs(self, filters: Filters) -> Iterator[Slab]:
        detail, period = self._detail(), filters.get(PERIOD)
        when = next(
            (filters[axis][:10] for axis in (INTERVAL, HOUR) if filters.get(axis, NONE) != NONE), period
        )
        days = [day for day in self._manifest.days if day.isoformat().startswith(when or "")]
        wanted = [
            (piece, piece.amount)
            for charge, parts in detail.pieces.items()
            if filters.get(CHARGE, charge) == charge
            and (
                not period
                or (len(period) == len("2030-01-01")) == (period_of(self._rulebook, charge) is Grain.DAY)
            )
            for piece in parts
            if all(axis in piece.keys or it == NONE for axis, it in filters.items() if axis in detail.items)
        ]
        return detail.slabs(wanted, days)

    def _summed(self, slab: Slab, axes: Sequence[str], filters: Filters) -> pl.DataFrame:
        keys = {axis: self._key(slab, axis) for axis in (*axes, *filters)}
        counts = np.ones((1,) * slab.values.ndim, np.bool_)
        for axis, member in filters.items():
            texts, places = keys[axis]
            counts = counts & np.array([each == member for each in texts])[places]
        varying = np.broadcast_shapes(counts.shape, *(keys[axis][1].shape for axis in axes))
        sums = slab.values.sum(tuple(n for n, size in enumerate(varying) if size == 1), keepdims=True)
        kept = counts & (np.abs(sums) > NOISE)
        columns = {
            axis: pl.Series(keys[axis][0], dtype=pl.String).gather(
                np.broadcast_to(keys[axis][1], kept.shape)[kept]
            )
            for axis in axes
        }
        return _added(pl.DataFrame({**columns, AMOUNT: np.broadcast_to(sums, kept.shape)[kept]}), axes)

    def _key(self, slab: Slab, axis: str) -> tuple[list[str], Array]:
        """The texts of an axis, and each cell's place among them."""
        clock, starts, grain = slab.axes.calendar, slab.axes.starts(slab.time), slab.axes.grain(slab.time)
        if axis in slab.keys:
            labels = slab.axes.labels
            return [NONE, *labels.members[axis]], labels.positions(axis, slab.keys[axis]) + 1
        if axis in (HOUR, INTERVAL) and grain <= Grain.HOUR:
            minutes = [clock.start(each, Grain.HOUR) for each in starts] if axis == HOUR else starts
            return [clock.label(each, grain) for each in minutes], slab.times
        alike = {
            PERIOD: clock.label(int(starts[0]), period_of(self._rulebook, slab.piece.charge)),
            CHARGE: slab.piece.charge,
            RULE: slab.piece.rule,
        }
        return [alike.get(axis) or NONE], np.zeros((1,) * slab.values.ndim, np.intp)


def _added(frame: pl.DataFrame, axes: Sequence[str]) -> pl.DataFrame:
    total = pl.col(AMOUNT).sum()
    return frame.group_by(axes).agg(total).sort(axes) if axes else frame.select(total)
