"""Every charge by item and interval, before it is summed, a day at a time."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from tariff.data.dataset import Dataset
from tariff.engine.axes import Axes
from tariff.engine.evaluator import Evaluator
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.itemising import Piece, pieces
from tariff.engine.lowering.program import Program
from tariff.engine.nodes import Node
from tariff.engine.numbers import Array
from tariff.engine.results.lines import key_names
from tariff.engine.values import Value, aligned
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Grain

START, END, RULE, AMOUNT = "interval_start", "interval_end", "rule", "amount"

NOISE = 1e-10
"""An amount smaller than this is what floating point leaves of zero."""


@dataclass(frozen=True)
class Slab:
    """A value over the cells of a piece in one day, or in one month if it is no finer than that."""

    piece: Piece
    node: Node
    axes: Axes
    values: Array
    keys: Mapping[str, Array]
    """The label code of each member, or 0 for none. Like ``times``, they broadcast over the values."""
    time: str
    """The dimension."""
    times: Array
    """The position of each cell along it."""


class Detail:
    """The charges of one settlement, opened. Whoever gives the data closes it."""

    def __init__(
        self, rulebook: Rulebook, dataset: Dataset, readings: Mapping[str, str] | None = None
    ) -> None:
        self._program = program = Program(rulebook, Graph(rulebook.schema, dataset), readings)
        self._rulebook, self._opened, self.days = rulebook, dict[str, list[Piece]](), dataset.days
        computed = [each.name for each in rulebook.charges() if program.result(each.name).op != "lacks"]
        self.pieces = {name: [p for p in self.opened(name) if p.amount.op != "lacks"] for name in computed}
        self._evaluator = Evaluator(rulebook.schema, dataset, jobs=1)
        self.labels = self._evaluator.axes.labels
        self.items = list(dict.fromkeys(i for each in self.pieces.values() for p in each for i in p.items))
        """The dimensions, finer than the statement's, that some charge is itemised by."""
        grains = {period_of(rulebook, name) for name in computed}
        instant = pl.Datetime("ms", rulebook.schema.time_zone)
        texts = {
            "period": sorted(
                {dataset.calendar.label(day.ticks[0], g) for day in dataset.days for g in grains}
            ),
            "charge": computed,
            RULE: sorted({piece.rule for each in self.pieces.values() for piece in each if piece.rule}),
        }
        self.schema = pl.Schema(
            {
                **{
                    name: pl.Enum(texts[name] if name in texts else dataset.members(name))
                    for name in [*key_names(rulebook), *self.items]
                },
                START: instant,
                END: instant,
                RULE: pl.Enum(texts[RULE]),
                AMOUNT: pl.Float64(),
            }
        )

    def opened(self, charge: str) -> list[Piece]:
        """The pieces of any charge, whether or not the data allows their amounts."""
        if charge not in self._opened:
            self._opened[charge] = pieces(self._program, charge)
        return self._opened[charge]

    def frames(
        self,
        *,
        charges: Collection[str] | None = None,
        parties: Collection[str] | None = None,
        days: Collection[date] | None = None,
    ) -> Iterator[pl.DataFrame]:
        """Frames of ``schema``, in order of time, each within one day and one charge.

        ``amount`` is unrounded and has the statement's sign, and no row is zero. A dimension that a row
        does not have is null. A row that is no finer than a month comes with any of that month's ``days``.
        """
        chosen = [p for name, each in self.pieces.items() if charges is None or name in charges for p in each]
        codes = None if parties is None else [self.labels.code(each) for each in parties]
        for slab in self.slabs([(piece, piece.amount) for piece in chosen], days):
            kept = np.abs(slab.values) > NOISE
            if codes is not None:
                kept &= np.isin(slab.keys[self._rulebook.statement_dims[0]], codes)
            if kept.any():
                yield self._frame(slab, kept)

    def slabs(self, wanted: Sequence[tuple[Piece, Node]], days: Collection[date] | None) -> Iterator[Slab]:
        """Each node, which has the dimensions of its piece, in each of these days or their months."""
        targets = [each for piece, node in wanted for each in (node, *piece.keys.values())]
        given: dict[Piece, int] = {}
        for stage, axes, known in self._evaluator.each_window(targets, days):
            for piece, node in wanted:
                if node.stage is stage and axes.size(piece.dims) and known[node] is not None:
                    slab = _slab(piece, node, axes, known)
                    # A quarter or a year comes with each of its months.
                    if given.get(piece) != (start := int(axes.starts(slab.time)[0])):
                        given[piece] = start
                        yield slab

    def _frame(self, slab: Slab, kept: Array) -> pl.DataFrame:
        axes, piece, count = slab.axes, slab.piece, int(kept.sum())

        def taken(array: Array) -> Array:
            return np.asarray(np.broadcast_to(array, kept.shape)[kept])

        grain = period_of(self._rulebook, piece.charge)
        period = axes.calendar.label(int(axes.starts(slab.time)[0]), grain)
        alike = {"period": period, "charge": piece.charge, RULE: piece.rule}
        times, found = taken(slab.times), {AMOUNT: pl.Series(slab.values[kept])}
        for name, minutes in ((START, axes.starts(slab.time)), (END, axes.ends(slab.time))):
            found[name] = pl.Series(minutes[times] * 60_000).cast(self.schema[name])
        for name in slab.keys:
            members = pl.Series(self.labels.members[name], dtype=self.schema[name])
            found[name] = members.gather(taken(self.labels.positions(name, slab.keys[name])))
        return pl.DataFrame(
            {
                name: found[name]
                if name in found
                else pl.Series([alike.get(name)], dtype=dtype).new_from_index(0, count)
                for name, dtype in self.schema.items()
            }
        )


def period_of(rulebook: Rulebook, charge: str) -> Grain:
    """What one of its statement lines is for."""
    time = rulebook.schema.time_of(rulebook.dims(charge))
    return time.grain if time and time.grain else Grain.DAY


def _slab(piece: Piece, node: Node, axes: Axes, known: Mapping[Node, Value]) -> Slab:
    def plain(value: Value) -> Array:
        value = aligned(value, axes)
        data = value.data if value.gaps is None else np.where(value.gaps, 0, value.data)
        return axes.fit(data, value.dims, piece.dims)

    time = axes.schema.time_of(piece.dims)
    assert time is not None
    times = axes.fit(np.arange(len(axes.starts(time.name))), (time.name,), piece.dims)
    keys = {name: plain(known[key]) for name, key in piece.keys.items()}
    return Slab(piece, node, axes, plain(known[node]), keys, time.name, times)
