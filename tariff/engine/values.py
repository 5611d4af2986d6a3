"""Arrays with gaps. A gap remembers where it began, and is an error only if a result needs its cell."""

import threading
from bisect import bisect_right
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tariff.engine.axes import Axes, Cell, Labels, widened
from tariff.engine.nodes import Node, Owner
from tariff.engine.numbers import Array
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.terms import Dims


class Value(NamedTuple):
    """``data`` has one whole axis for each of ``dims``, and is never written to while it can be read.

    Numbers are in base units and members are label codes. ``gaps`` is None if there is none, and is
    otherwise zero where all is well, positive for a blank and negative for a fault, which no rule can fill.
    """

    dims: Dims
    data: Array
    gaps: Array | None = None
    labels: Labels | None = None
    """Where members change during the run, those that it is laid out over."""


def aligned(value: Value, axes: Axes) -> Value:
    """A value over the members of these axes. One that it lacks has zero, or no."""
    if value.labels is None or value.labels is axes.labels:
        return value
    data, gaps = value.data, value.gaps
    for axis, name in enumerate(value.dims):
        if axes.labels.members.get(name) != value.labels.members.get(name):
            places = value.labels.positions(name, axes.labels.codes[name])
            data, gaps = _picked(data, places, axis), None if gaps is None else _picked(gaps, places, axis)
    return Value(value.dims, data, gaps if gaps is not None and gaps.any() else None, axes.labels)


def _picked(array: Array, places: Array, axis: int) -> Array:
    if (places >= 0).all():
        return array.take(places, axis)
    shape = (*array.shape[:axis], len(places), *array.shape[axis + 1 :])
    found = np.full(shape, Fraction(0), object) if array.dtype == object else np.zeros(shape, array.dtype)
    found[(slice(None),) * axis + (places >= 0,)] = array.take(places[places >= 0], axis)
    return found


@dataclass(frozen=True, slots=True)
class Cause:
    """Why cells have no value. ``text`` may be worked out from the cell's place in its array."""

    text: str | Callable[[int], str]
    fault: bool = False
    table: str | None = None


class Causes:
    """Gives each gap a number from which its cause and its cell can be found again."""

    def __init__(self) -> None:
        self._firsts = [1]
        self._entries: list[tuple[Axes, Dims, Cause]] = []
        self._lock = threading.Lock()

    def mark(self, axes: Axes, dims: Dims, where: Array | None, cause: Cause) -> Array | None:
        if where is None or not np.count_nonzero(where):
            return None
        where = widened(where, axes.shape(dims))
        with self._lock:
            first = self._firsts[-1]
            self._entries.append((axes, dims, cause))
            self._firsts.append(first + where.size)
        gaps, places = np.zeros(where.size, np.int64), where.ravel().nonzero()[0]
        gaps[places] = -(first + places) if cause.fault else first + places
        return gaps.reshape(where.shape)

    def explain(self, gap: int, known: Cell | None = None) -> tuple[str, Span | None]:
        """The cause in words, and its file and row. The cell is left out if ``known`` says as much."""
        axes, dims, cause, place = self._origin(gap)
        cell, text = axes.cell(dims, place), cause.text if isinstance(cause.text, str) else cause.text(place)
        if not cell.items() <= (known or {}).items():
            text += f" for {axes.describe(cell)}"
        return text, axes.dataset.locate(cause.table, cell) if cause.table else None

    def code(self, gap: int) -> str:
        """E001 for a value that is missing, and E002 for one that is impossible."""
        return "E002" if gap < 0 and not self._origin(gap)[2].table else "E001"

    def _origin(self, gap: int) -> tuple[Axes, Dims, Cause, int]:
        entry = bisect_right(self._firsts, abs(gap)) - 1
        return *self._entries[entry], abs(gap) - self._firsts[entry]


@dataclass(frozen=True, slots=True)
class Context:
    """What an operation needs besides its arguments."""

    axes: Axes
    causes: Causes
    filled: set[Node]
    """The nodes that have put a stand-in for a blank."""
    beside: Callable[["Context", Node, int], tuple[Axes, Value] | None]
    """A node's value around a minute outside this window, if the data has that minute."""
    spare: Mapping[Node, int]
    """For some nodes, the argument whose array nothing else will read, and which may take the result."""
    steady: dict[Hashable, object]
    """What operations have worked out that is the same in every window."""

    def data(self, value: Value, dims: Dims) -> Array:
        return self.axes.fit(value.data, value.dims, dims)

    def gaps(self, value: Value, dims: Dims) -> Array | None:
        return None if value.gaps is None else self.axes.fit(value.gaps, value.dims, dims)

    def mark(self, dims: Dims, where: Array | None, cause: Cause) -> Array | None:
        return self.causes.mark(self.axes, dims, where, cause)

    def value(self, dims: Dims, data: Array, *gaps: Array | None) -> Value:
        """A result, from arrays that broadcast over its dimensions."""
        found, shape = merged(*gaps), self.axes.shape(dims)
        whole = None if found is None or not np.count_nonzero(found) else widened(found, shape)
        return Value(dims, widened(data, shape), whole)

    def refuse_gaps(self, value: Value, owner: Owner) -> None:
        if value.gaps is None:
            return
        places = np.flatnonzero(value.gaps < 0 if owner.may_be_blank else value.gaps)
        if not len(places):
            return
        cell, gap = self.axes.cell(value.dims, int(places[0])), int(value.gaps.flat[places[0]])
        cause, span = self.causes.explain(gap, cell)
        at = f" for {self.axes.describe(cell)}" if cell else ""
        more = f" (and in {len(places) - 1:,} more of its cells)" if len(places) > 1 else ""
        message = f"{owner.keyword} '{owner.name}' has no value{at}{more}: {cause}"
        hint = "Correct the data, or say in the rule what holds in this case."
        raise TariffError(Diagnostic(self.causes.code(gap), message, span, hint, owner.clause))


def merged(*gaps: Array | None) -> Array | None:
    """The first gap in each cell, except that a fault outranks a blank."""
    found = None
    for each in gaps:
        if each is not None:
            found = (
                each if found is None else np.where((found == 0) | ((each < 0) & (found > 0)), each, found)
            )
    return found


def only_where(condition: Array, gaps: Array | None) -> Array | None:
    return None if gaps is None else np.where(condition, gaps, 0)
