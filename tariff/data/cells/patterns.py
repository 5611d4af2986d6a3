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
    columns, most = [cells.to_physical() for cells in columns], size // FEWEST_REPEATS

    def differs(step: int) -> pl.Series:
        return reduce(or_, (cells.slice(step) != cells.slice(0, size - step) for cells in columns))

    # The first run may have been cut short by the end of the batch before.
    if all(cells[1] == cells[2] for cells in columns) or all(cells[0] == cells[1] for cells in columns):
        firsts = np.append(0, differs(1).arg_true().to_numpy().astype(np.intp) + 1)
        return Pattern(firsts, np.diff(firsts, append=size), True) if len(firsts) <= most else None
    again = reduce(and_, (cells.slice(1, most) == cells.slice(0, 1) for cells in columns)).arg_true()
    if again.is_empty() or differs(period := again[0] + 1).any():
        return None
    rows = np.arange(period)
    return Pattern(rows, size // period + (rows < size % period), False)
