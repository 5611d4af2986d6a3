"""Key columns that repeat themselves, as those of a sorted file do. Each repeat is then read just once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_, or_

import numpy as np
import polars as pl

from tariff.data.cells.parsing import Array

FEWEST_REPEATS = 4
FEWEST_ROWS = 10_000
"""A shorter column is quicker to read than to search."""

_KEY_TYPES = (pl.String, pl.Categorical, pl.Enum, pl.Date, pl.Datetime)


@dataclass(frozen=True, slots=True)
class Pattern:
    """Each value as many times as ``counts`` says: in unbroken runs, or else in turn, over and over."""

    values: Array
    counts: Array
    in_runs: bool

    def __len__(self) -> int:
        return int(self.counts.sum())

    def of(self, values: Array) -> "Pattern":
        return Pattern(values, self.counts, self.in_runs)

    def part(self, start: int, stop: int) -> Array:
        if self.in_runs:
            return np.repeat(self.values, np.diff(np.cumsum(self.counts).clip(start, stop), prepend=start))
        turns = (stop - start) // len(self.values) + 1
        return np.tile(np.roll(self.values, -start), turns)[: stop - start]

    def counts_up(self, start: int, stop: int, at: int, stride: int, length: int) -> bool:
        """Whether this part, put at row ``at``, is the index along an axis of that stride and length."""
        if not self.in_runs:
            turn = self.turn(start, at, length)
            return stride == 1 and turn is not None and bool((turn == np.arange(length)).all())
        ends = np.cumsum(self.counts)
        firsts, ends = (each.clip(start, stop) + (at - start) for each in (ends - self.counts, ends))
        steps = firsts // stride
        return bool((((ends - 1) // stride == steps) & (steps % length == self.values))[firsts < ends].all())

    def turn(self, start: int, at: int, length: int) -> Array | None:
        """The values that come in turn, as they fall in each stretch of ``length`` once put at row ``at``."""
        return None if self.in_runs or len(self.values) != length else np.roll(self.values, at - start)


def expanded(field: Array | Pattern) -> Array:
    return field.part(0, len(field)) if isinstance(field, Pattern) else field


def _comparable(cells: pl.Series) -> bool:
    dtype = cells.dtype
    return not cells.has_nulls() and (isinstance(dtype, _KEY_TYPES) or dtype.is_integer())


def pattern_of(columns: Sequence[pl.Series]) -> Pattern | None:
    """The pattern that these columns follow together. Its values are the rows that show each repeat first."""
    size = len(columns[0])
    if size < FEWEST_ROWS or not all(map(_comparable, columns)):
        return None
    arrays, most = [_codes(cells) for cells in columns], size // FEWEST_REPEATS

    def differs(step: int) -> Array:
        return np.asarray(reduce(or_, (cells[step:] != cells[:-step] for cells in arrays)))

    # The first run may have been cut short by the end of the batch before.
    if all(cells[1] == cells[2] for cells in arrays) or all(cells[0] == cells[1] for cells in arrays):
        firsts = np.append(0, np.flatnonzero(differs(1)) + 1)
        return Pattern(firsts, np.diff(firsts, append=size), True) if len(firsts) <= most else None
    again = reduce(and_, (cells[1 : most + 1] == cells[0] for cells in arrays))
    if not again.any() or differs(period := int(again.argmax()) + 1).any():
        return None
    rows = np.arange(period)
    return Pattern(rows, size // period + (rows < size % period), False)


def _codes(cells: pl.Series) -> Array:
    """Numbers that are equal where the cells are."""
    if cells.dtype == pl.String or cells.dtype in (pl.Int128, pl.UInt128):
        cells = cells.cast(pl.String).cast(pl.Categorical(pl.Categories.random()))
    return cells.to_physical().to_numpy()
