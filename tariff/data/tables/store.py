"""Hold the coded rows of a table, indexed by hour, in memory while they are few and on disk after that."""

import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from tariff.data.calendar import TICK
from tariff.data.cells.parsing import Array
from tariff.data.cells.patterns import Pattern, expanded
from tariff.data.problems import Code, problem
from tariff.errors import TariffError
from tariff.language.schema import Grain

MEMORY_BYTES = 64 << 20
"""How much of a bundle is kept in memory before the rest goes to a temporary file."""

TICKS_AN_HOUR = Grain.HOUR // TICK

TickRange = tuple[int, int]
"""A first and a last tick."""


@dataclass(frozen=True, slots=True)
class Deferred:
    """Fields that were left in their file. ``fetch`` reads some, given a first row number and a count."""

    names: Sequence[str]
    fetch: Callable[[Sequence[str], int, int], Sequence[Array]]


def in_order_of_hour(ticks: Array | Pattern) -> bool:
    if isinstance(ticks, Pattern):
        ticks = ticks.values if ticks.in_runs else np.tile(ticks.values, 2)
    hours = ticks // TICKS_AN_HOUR
    return bool((hours[1:] >= hours[:-1]).all())


class Tally:
    """The distinct ticks of a time key, in order, and the number of rows at each."""

    def __init__(self) -> None:
        self.ticks: Array = np.empty(0, np.int64)
        self.counts: Array = np.empty(0, np.int64)

    def add(self, ticks: Array | Pattern) -> None:
        if isinstance(ticks, Pattern):
            distinct, counts = ticks.values, ticks.counts
        elif ticks.max() - (first := int(ticks.min())) < 4 * len(ticks):
            counts = np.bincount(ticks - first)
            distinct, counts = np.flatnonzero(counts) + first, counts[counts > 0]
        else:
            distinct, counts = np.unique(ticks, return_counts=True)
        self.ticks, back = np.unique(np.concatenate([self.ticks, distinct]), return_inverse=True)
        self.counts = np.bincount(back, np.concatenate([self.counts, counts])).astype(np.int64)

    def between(self, first: int, last: int) -> int:
        start, stop = self.ticks.searchsorted([first, last + 1])
        return int(self.counts[start:stop].sum())


@dataclass(frozen=True, slots=True)
class _Spilled:
    offset: int
    dtype: np.dtype[Any]


class Vault:
    """Keeps arrays. Its file has no name, so it goes when the process does, however that ends."""

    def __init__(self) -> None:
        self._room = MEMORY_BYTES
        self._file: IO[bytes] | None = None
        self._lock = threading.Lock()

    def put(self, array: Array) -> Array | _Spilled:
        with self._lock:
            if array.nbytes <= self._room:
                self._room -= array.nbytes
                return array
            try:
                self._file = self._file or tempfile.TemporaryFile(prefix="tariff-")  # noqa: SIM115
                offset = self._file.seek(0, 2)
                self._file.write(np.ascontiguousarray(array).data)
                self._file.flush()
            except OSError as error:
                message = f"cannot write a temporary file: {error.strerror}"
                hint = "Free some space, or set TMPDIR to a folder that has more."
                raise TariffError(problem(Code.FILE, message, hint=hint)) from error
            return _Spilled(offset, array.dtype)

    def fill(self, target: Array, kept: Array | Pattern | _Spilled, start: int) -> None:
        if isinstance(kept, Pattern):
            target[:] = kept.part(start, start + len(target))
            return
        if not isinstance(kept, _Spilled):
            target[:] = kept[start : start + len(target)]
            return
        file: Any = self._file
        offset = kept.offset + start * kept.dtype.itemsize
        # This way needs no lock, so days that run side by side do not wait for each other.
        if (
            sys.platform == "linux"
            and os.preadv(file.fileno(), [target.data.cast("B")], offset) == target.nbytes
        ):
            return
        with self._lock:
            file.seek(offset)
            file.readinto(target.data)

    def close(self) -> None:
        if self._file:
            # A flush that failed for want of space has been reported, and would fail again here.
            with self._lock, suppress(OSError):
                self._file.close()


@dataclass(frozen=True, slots=True)
class _Segment:
    """One batch in order of hour. The rows of ``hours[n]`` are ``bounds[n]`` up to ``bounds[n + 1]``."""

    fields: Mapping[str, Array | Pattern | _Spilled]
    deferred: Deferred | None
    first_row: int
    row_offsets: Array | _Spilled | None
    hours: Array
    bounds: Array


class Rows:
    """Named arrays of one length, and for each row a number that says where it came from."""

    def __init__(self, vault: Vault, time_field: str | None) -> None:
        self._vault, self._time_field = vault, time_field
        self._segments: list[_Segment] = []
        self._spans: list[tuple[int, int]] = []
        """The first and last hour of each."""
        self._dtypes: dict[str, np.dtype[Any]] = {}

    def append(
        self,
        fields: Mapping[str, Array | Pattern],
        first_row: int,
        row_offsets: Array | None,
        deferred: Deferred | None,
    ) -> None:
        """Add a batch. Without ``row_offsets`` its rows are numbered consecutively.

        Only a batch of consecutive rows in order of hour may have ``deferred`` fields.
        """
        size = len(next(iter(fields.values())))
        ticks = fields[self._time_field] if self._time_field else np.zeros(size, np.int32)
        if isinstance(ticks, Pattern) and ticks.in_runs and in_order_of_hour(ticks):
            hours, rows = ticks.values // TICKS_AN_HOUR, np.cumsum(ticks.counts) - ticks.counts
        else:
            hours, rows = expanded(ticks) // TICKS_AN_HOUR, None
        order = None
        if (hours[1:] < hours[:-1]).any():
            relative = hours - hours.min()
            # NumPy sorts 16-bit integers by radix.
            order = np.argsort(relative.astype(np.min_scalar_type(relative.max())), kind="stable")
            hours = hours.take(order)
            row_offsets = order if row_offsets is None else row_offsets.take(order)
            fields = {name: expanded(field).take(order, mode="clip") for name, field in fields.items()}
        firsts = np.append(0, np.flatnonzero(hours[1:] != hours[:-1]) + 1)
        bounds = np.append(firsts if rows is None else rows[firsts], size).astype(np.int32)
        kept = {
            name: each if isinstance(each, Pattern) else self._vault.put(each)
            for name, each in fields.items()
        }
        offsets = None if row_offsets is None else self._vault.put(row_offsets.astype(np.int32))
        self._dtypes.update(dict.fromkeys(deferred.names if deferred else (), np.dtype(np.float64)))
        for name, field in fields.items():
            self._dtypes[name] = field.values.dtype if isinstance(field, Pattern) else field.dtype
        self._segments.append(_Segment(kept, deferred, first_row, offsets, hours[firsts], bounds))
        self._spans.append((int(hours[0]), int(hours[-1])))

    def select(self, ticks: TickRange | None = None) -> "Selection":
        """The rows of every hour that a range touches, or all rows."""
        pieces = []
        for segment, (earliest, latest) in zip(self._segments, self._spans, strict=True):
            first, last = 0, len(segment.hours)
            if ticks:
                if ticks[1] // TICKS_AN_HOUR < earliest or ticks[0] // TICKS_AN_HOUR > latest:
                    continue
                first, last = segment.hours.searchsorted(
                    [ticks[0] // TICKS_AN_HOUR, ticks[1] // TICKS_AN_HOUR + 1]
                )
            if first < last:
                pieces.append((segment, int(segment.bounds[first]), int(segment.bounds[last])))
        return Selection(self._vault, pieces, self._dtypes)

    def batches(self) -> Iterator["Selection"]:
        for segment in self._segments:
            yield Selection(self._vault, [(segment, 0, int(segment.bounds[-1]))], self._dtypes)


@dataclass(frozen=True, slots=True)
class Selection:
    """Some rows, whose fields are fetched only when asked for."""

    vault: Vault
    pieces: list[tuple[_Segment, int, int]]
    dtypes: Mapping[str, np.dtype[Any]]

    def __len__(self) -> int:
        return sum(stop - start for _, start, stop in self.pieces)

    def mapped(self, name: str, function: Callable[[Array], Array]) -> Array:
        """A function of each cell of a field."""
        parts = []
        for segment, start, stop in self.pieces:
            if not isinstance(pattern := segment.fields[name], Pattern):
                return function(self.field(name))
            parts.append(pattern.of(function(pattern.values)).part(start, stop))
        return np.concatenate(parts) if parts else function(self.field(name))

    def counts_up(self, name: str, function: Callable[[Array], Array], stride: int, length: int) -> bool:
        """Whether patterns alone show a function of a field to be the index along an axis of an array."""
        at = 0
        for segment, start, stop in self.pieces:
            if not isinstance(pattern := segment.fields[name], Pattern):
                return False
            if not pattern.of(function(pattern.values)).counts_up(start, stop, at, stride, length):
                return False
            at += stop - start
        return True

    def turn(self, name: str, function: Callable[[Array], Array], length: int) -> Array | None:
        """A function of a field, if patterns alone show it to be the same ``length`` values over and over."""
        at, found = 0, None
        for segment, start, stop in self.pieces:
            pattern = segment.fields[name]
            turn = pattern.turn(start, at, length) if isinstance(pattern, Pattern) else None
            if turn is None or (found is not None and not np.array_equal(turn, found)):
                return None
            at, found = at + stop - start, turn
        return None if found is None else function(found)

    def field(self, name: str) -> Array:
        return self.fields([name])[name]

    def fields(self, names: Sequence[str]) -> dict[str, Array]:
        """Those that were left in their file are read together, in as few stretches as can be."""
        arrays, at = {name: np.empty(len(self), self.dtypes.get(name, np.int32)) for name in names}, 0
        stretches: list[tuple[Deferred, int, int, int]] = []
        for segment, start, stop in self.pieces:
            row, count, later = segment.first_row + start, stop - start, segment.deferred
            for name in segment.fields.keys() & names:
                self.vault.fill(arrays[name][at : at + count], segment.fields[name], start)
            if later and stretches and stretches[-1][1] + stretches[-1][2] == row:
                _, first, length, place = stretches.pop()
                stretches.append((later, first, length + count, place))
            elif later:
                stretches.append((later, row, count, at))
            at += count
        for later, row, count, at in stretches:
            wanted = [name for name in names if name in later.names]
            for name, values in zip(wanted, later.fetch(wanted, row, count) if wanted else (), strict=True):
                if count == len(self):
                    arrays[name] = values
                else:
                    arrays[name][at : at + count] = values
        return arrays

    def row_numbers(self) -> Array:
        numbers = [np.empty(0, np.int64)]
        for segment, start, stop in self.pieces:
            offsets = np.arange(start, stop, dtype=np.int32)
            if segment.row_offsets is not None:
                self.vault.fill(offsets, segment.row_offsets, start)
            numbers.append(offsets.astype(np.int64) + segment.first_row)
        return np.concatenate(numbers)
