"""What each position of an array stands for: a member, or an interval of the window being evaluated."""

import threading
from collections.abc import Mapping, Sequence
from copy import copy
from datetime import date
from functools import cache
from math import prod

import numpy as np

from tariff.data.calendar import Window, each_instant
from tariff.data.dataset import Dataset, Roster, roster_of
from tariff.engine.numbers import Array, Numbers
from tariff.errors import Diagnostic, TariffError
from tariff.language.schema import RUN, Grain, Schema
from tariff.language.terms import Dims

Cell = Mapping[str, str | int]
"""A member for each dimension; for time, the minute at which the interval starts."""


_FEW = 500
"""So few cells are copied sooner than NumPy makes a view that repeats them."""


def widened(array: Array, shape: tuple[int, ...]) -> Array:
    """Repeated along each axis that it has only once. Do not write to it."""
    if array.shape == shape:
        return array
    if prod(shape) > _FEW:
        return np.broadcast_to(array, shape)
    copied = np.empty(shape, array.dtype)
    copied[...] = array
    return copied


@cache
def _spaced(dims: Dims, to: Dims) -> tuple[slice | None, ...] | None:
    """The index that adds the axes which are lacking, if that is all that it takes."""
    return (
        tuple(slice(None) if it in dims else None for it in to)
        if dims == tuple(it for it in to if it in dims)
        else None
    )


class Labels:
    """One code for each name, whatever its dimension, so that members compare as integers."""

    def __init__(self, members: Mapping[str, tuple[str, ...]]) -> None:
        self.texts: list[str] = []
        self._codes: dict[str, int] = {}
        self._lock = threading.Lock()
        self._fewer: dict[tuple[tuple[str, ...], ...], Labels] = {}
        self.code("")
        self._number(members)

    def of(self, dataset: Dataset) -> "Labels":
        """The same codes, for the members that some days have."""
        members = {name: dataset.members(name) for name in self.members}
        if (key := tuple(members.values())) not in self._fewer:
            (fewer := copy(self))._number(members)
            self._fewer.setdefault(key, fewer)
        return self._fewer[key]

    def _number(self, members: Mapping[str, tuple[str, ...]]) -> None:
        self.members = members
        self.codes = {name: np.array([*map(self.code, ids)], np.intp) for name, ids in members.items()}
        self._positions: dict[str, Array] = {}

    def code(self, text: str) -> int:
        if text not in self._codes:
            with self._lock:
                if text not in self._codes:
                    self.texts.append(text)
                    self._codes[text] = len(self.texts) - 1
        return self._codes[text]

    def positions(self, dimension: str, codes: Array) -> Array:
        """Where each code stands in a dimension, or -1."""
        if (known := self._positions.get(dimension)) is None:
            known, own = np.full(len(self.texts) + 1, -1, np.intp), self.codes[dimension]
            known[own] = np.arange(len(own))
            self._positions[dimension] = known
        return np.asarray(known.take(codes, mode="clip"))


class Axes:
    """``window`` is a day, part of one or the days of a month; it is None outside the run's timeline."""

    def __init__(
        self, schema: Schema, dataset: Dataset, numbers: Numbers, labels: Labels, window: Window | None
    ) -> None:
        self.schema = schema
        self.dataset = dataset
        self.calendar = dataset.calendar
        self.numbers = numbers
        self.labels = labels
        self.window = window
        self.roster = roster_of(dataset)
        """Set where members or rows change during the run."""
        self._shapes: dict[Dims, tuple[int, ...]] = {}
        self._fits: dict[tuple[Dims, Dims], list[tuple[int, Array | None]]] = {}
        self._ratios: dict[tuple[str, str], int | None] = {}

    def over(self, window: Window) -> "Axes":
        """With the members and rows of the window's own days."""
        if self.roster is None:
            return self.alike(window)
        return self.under(self.roster.on(self.days_of(window)), window)

    def alike(self, window: Window | None) -> "Axes":
        return Axes(self.schema, self.dataset, self.numbers, self.labels, window)

    def under(self, roster: Roster, window: Window | None) -> "Axes":
        return Axes(self.schema, roster, self.numbers, self.labels.of(roster), window)

    def beside(self, window: Window) -> "Axes":
        """Another day under these rows, for the members that exist then too."""
        return self.under(self.roster.beside(window.date), window) if self.roster else self.alike(window)

    def throughout(self, grain: Grain) -> "Axes":
        """With the members of the whole quarter or year that holds the window."""
        assert self.roster
        assert self.window
        start = self.calendar.start(self.window.ticks[0], grain)
        days = (day.date for day in self.dataset.days if self.calendar.start(day.ticks[0], grain) == start)
        return self.under(self.roster.on(days), self.window)

    def days_of(self, window: Window) -> list[date]:
        if self.calendar.local(window.ticks[-1]).date() == window.date:
            return [window.date]
        return [self.calendar.local(start).date() for start in window.starts(Grain.DAY)]

    def grain(self, name: str) -> Grain:
        grain = self.schema.dimensions[name].grain
        assert grain is not None, f"{name} is not time"
        return grain

    def starts(self, name: str) -> Array:
        """The minute at which each interval of a time dimension starts."""
        return self._window_of(name).starts(self.grain(name))

    def ends(self, name: str) -> Array:
        grain = self.grain(name)
        if grain <= Grain.HOUR:
            return self.starts(name) + int(grain)
        return each_instant(lambda minute: self.calendar.end(minute, grain), self.starts(name))

    def parents(self, fine: str, coarse: str) -> Array:
        return self._window_of(fine).parents(self.grain(fine), self.grain(coarse))

    def ratio(self, fine: str, coarse: str) -> int | None:
        """How many fine intervals each coarse one has in this window, if all have the same number."""
        if (fine, coarse) not in self._ratios:
            counts = np.bincount(self.parents(fine, coarse))
            self._ratios[fine, coarse] = int(counts[0]) if len(set(counts.tolist())) == 1 else None
        return self._ratios[fine, coarse]

    def holding(self, name: str, minutes: Array) -> Array:
        """The position of the interval that holds each instant, or -1."""
        starts = self.starts(name)
        if not len(starts):
            return np.full(minutes.shape, -1, np.intp)
        found = np.searchsorted(starts, minutes, side="right") - 1
        return np.where(minutes < self.ends(name)[found], found, -1)

    def size(self, dims: Dims) -> int:
        """The number of cells, however many."""
        return prod(map(self._length, dims))

    def shape(self, dims: Dims) -> tuple[int, ...]:
        if (shape := self._shapes.get(dims)) is None:
            shape = tuple(map(self._length, dims))
            if prod(shape) > self.numbers.most_cells:
                sizes = " x ".join(f"{size:,} {name}" for size, name in zip(shape, dims, strict=True))
                message = f"a value over {sizes} has more than {self.numbers.most_cells:,} cells"
                hint = "Gather it with 'by' before combining it, or run on less data."
                raise TariffError(Diagnostic("E004", message, hint=hint))
            self._shapes[dims] = shape
        return shape

    def fit(self, array: Array, dims: Dims, to: Dims) -> Array:
        """An array over ``dims``, made to broadcast over ``to``. Coarser time is repeated."""
        if dims == to or not dims:
            return array
        if (spaced := _spaced(dims, to)) is not None:
            return array[spaced]
        if (steps := self._fits.get((dims, to))) is None:
            steps = self._fits[dims, to] = [self._place(name, to) for name in dims]
        shape = [1] * len(to)
        for axis, (place, parents) in enumerate(steps):
            if parents is not None and array.shape[axis] != 1:
                array = array.take(parents, axis)
            shape[place] = array.shape[axis]
        return array.reshape(shape)

    def _place(self, name: str, to: Dims) -> tuple[int, Array | None]:
        """A dimension's axis among others. If their time is finer, also the parent of each interval."""
        if name in to:
            return to.index(name), None
        finer = self.schema.time_of(to, self.schema.dimensions[name].timeline or "")
        assert finer is not None, f"{name} has no place in {to}"
        return to.index(finer.name), self.parents(finer.name, name)

    def folded(self, arrays: Sequence[tuple[Array, Dims]], to: Dims) -> list[Array] | None:
        """As ``fit``, but where two grains meet, time becomes two axes so that nothing is repeated."""
        fine, others = self.schema.time_of(to), {name for _, dims in arrays for name in dims} - set(to)
        if fine is None or len(others) != 1 or not (coarse := self.schema.time_of(others)):
            return None
        if not (ratio := self.ratio(fine.name, coarse.name)):
            return None
        axis, found = to.index(fine.name), []
        for array, dims in arrays:
            lengths = dict(zip(dims, array.shape, strict=True))
            shape = [lengths.get(name, 1) for name in to]
            pair = (shape[axis] // ratio, ratio) if fine.name in dims else (lengths.get(coarse.name, 1), 1)
            found.append(array.reshape(*shape[:axis], *pair, *shape[axis + 1 :]))
        return found

    def full(self, array: Array, dims: Dims, to: Dims) -> Array:
        """As ``fit``, with every axis at its whole length."""
        return widened(self.fit(array, dims, to), self.shape(to))

    def cell(self, dims: Dims, flat: int) -> dict[str, str | int]:
        members, places = self.labels.members, np.unravel_index(flat, self.shape(dims))
        return {
            name: members[name][place] if name in members else int(self.starts(name)[place])
            for name, place in zip(dims, places, strict=True)
        }

    def index(self, dims: Dims, cell: Cell) -> tuple[int, ...] | None:
        """Where a cell is in an array over ``dims``, if it is there. Its time may be finer than theirs."""
        places = []
        for name in dims:
            if timeline := self.schema.dimensions[name].timeline:
                time = self.schema.time_of(cell, timeline)
                places.append(int(self.holding(name, np.asarray(cell[time.name]))) if time else -1)
            else:
                places.append(int(self.labels.positions(name, np.asarray(self.labels.code(str(cell[name]))))))
        return None if -1 in places else tuple(places)

    def texts(self, name: str) -> Sequence[str]:
        """How each member or interval of a dimension is written."""
        if name in self.labels.members:
            return self.labels.members[name]
        return [self.calendar.label(minute, self.grain(name)) for minute in self.starts(name).tolist()]

    def spelled(self, cell: Cell) -> dict[str, str]:
        return {
            name: at if isinstance(at, str) else self.calendar.label(at, self.grain(name))
            for name, at in cell.items()
        }

    def describe(self, cell: Cell) -> str:
        return ", ".join(f"{name}={text}" for name, text in self.spelled(cell).items())

    def minutes(self, instants: Array) -> Array:
        """Instants, which rules hold as hours since 1970, as whole minutes."""
        within = np.clip(np.nan_to_num(np.asarray(instants, np.float64)), 0, 24 * 365 * 1000)
        return np.asarray(np.floor(within * 60 + 1e-4), np.int64)

    def hours(self, minutes: Array) -> Array:
        return self.numbers.divide(self.numbers.of(minutes), self.numbers.of(np.asarray(60)))

    def _length(self, name: str) -> int:
        members = self.labels.members
        return len(members[name] if name in members else self.starts(name))

    def _window_of(self, name: str) -> Window:
        timeline = self.schema.dimensions[name].timeline
        window = self.window if timeline == RUN else self.dataset.history(timeline or "")
        assert window is not None, f"{name} is not in this window"
        return window
