"""The value of any term at a cell, or along some of its dimensions, evaluating only the days needed."""

from collections.abc import Mapping, Sequence
from copy import copy
from datetime import date
from typing import Any

import numpy as np

from tariff.analysis.explain.viewpoint import Viewpoint
from tariff.data.dataset import Dataset
from tariff.engine.axes import Axes, Cell
from tariff.engine.evaluator import Evaluator
from tariff.engine.inspector import Scalar, scalar
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.nodes import Node
from tariff.engine.numbers import Array
from tariff.engine.results.day_results import DayResults
from tariff.engine.values import Value
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Grain
from tariff.language.terms import Dims, Term

_SMALL_CELLS = 20_000


class Probe:
    def __init__(
        self, rulebook: Rulebook, dataset: Dataset, readings: Mapping[str, str], *, exact: bool
    ) -> None:
        self.schema, self.dataset, self.calendar = rulebook.schema, dataset, dataset.calendar
        self.program = Program(rulebook, Graph(rulebook.schema, dataset), readings)
        self._evaluator = Evaluator(
            rulebook.schema, dataset, exact=exact, keep=True, most_kept=_SMALL_CELLS, jobs=1
        )
        self.axes = self._evaluator.axes
        self._found: dict[tuple[object, ...], tuple[Axes, Value]] = {}
        self.dated = bool(rulebook.texts or self.axes.roster)
        self.viewpoint: Viewpoint | None = None

    def draw_on(self, days: DayResults) -> None:
        self._evaluator.recall = days.recall

    def seen(self, program: Program, viewpoint: Viewpoint) -> "Probe":
        """One that goes by a text and a day, and shares all that has been evaluated."""
        twin = copy(self)
        twin.program, twin.viewpoint = program, viewpoint
        return twin

    def home(self, cell: Cell) -> Sequence[date]:
        """The days whose rows count at a cell. Inside a month's gathering, each day has its own."""
        if not (self.axes.roster and self.viewpoint):
            return ()
        time = self.schema.time_of(cell)
        if time and time.grain and time.grain < self.viewpoint.grain and self.viewpoint.grain > Grain.DAY:
            start = int(cell[time.name])
            end = self.calendar.end(start, max(time.grain, Grain.DAY))
            start = self.calendar.start(start, Grain.DAY)
            return [day.date for day in self.dataset.days if start <= day.ticks[0] < end]
        return self.viewpoint.days

    def data(self, cell: Cell) -> Dataset:
        """With the members and rows that count at a cell."""
        if not (self.axes.roster and (home := self.home(cell))):
            return self.dataset
        time, found = self.schema.time_of(cell), self.axes.roster.on(home)
        if time and time.grain and time.grain <= Grain.DAY:
            return found.beside(self.calendar.local(int(cell[time.name])).date())
        return found

    def exists(self, cell: Cell) -> bool:
        """Whether each member of a cell does, at its time."""
        data, varying = self.data(cell), self.program.graph.varying
        return all(at in data.members(name) for name, at in cell.items() if name in varying)

    def value(self, term: Term, cell: Cell) -> Scalar:
        """None for a blank, and for a time that the data does not have."""
        node = self.program.node(term)
        found = self._window(node, cell)
        index = found[0].index(node.dims, cell) if found else None
        return None if found is None or index is None else scalar(*found, term.kind, index)

    def grid(self, term: Term, cell: Cell, along: Mapping[str, Array]) -> tuple[Array, Array]:
        """The values with an axis for each of ``along``, and where they are not blank.

        ``along`` has positions of members, or minutes of one day or month. ``cell`` fixes all else.
        """
        node, firsts = self.program.node(term), {}
        for name, places in along.items():
            if self.schema.dimensions[name].timeline:
                firsts[name] = int(places[0])
        cell = self.moved(cell, firsts)
        found = self._window(node, cell)
        assert found is not None, "the data has this time"
        axes, value = found
        spread = dict(zip(along, np.ix_(*along.values()), strict=True))
        index: list[Any] = []
        for name in node.dims:
            timeline = self.schema.dimensions[name].timeline
            if timeline and (time := self.schema.time_of(along, timeline)):
                index.append(axes.holding(name, spread[time.name]))
            elif name in spread and not timeline:
                index.append(axes.labels.positions(name, self.axes.labels.codes[name][spread[name]]))
            else:
                index.append(spread[name] if name in spread else (axes.index((name,), cell) or (-1,))[0])
        shape, at = [len(places) for places in along.values()], tuple(index)
        present = True if value.gaps is None else value.gaps[at] == 0
        data = np.asarray(value.data[at], value.data.dtype)
        return np.broadcast_to(data, shape), np.broadcast_to(present, shape)

    def moved(self, cell: Cell, to: Cell) -> Cell:
        """A cell with some members changed. A time takes the place of any other on its timeline."""
        dimensions = self.schema.dimensions
        timelines = {dimensions[name].timeline for name in to} - {None}
        return {**{name: at for name, at in cell.items() if dimensions[name].timeline not in timelines}, **to}

    def within(self, cell: Cell, dims: Dims) -> Cell:
        """The cell over ``dims`` that holds this one."""
        found: dict[str, str | int] = {}
        for name in dims:
            dimension = self.schema.dimensions[name]
            if dimension.grain:
                found[name] = self.calendar.start(self.minute(cell, name), dimension.grain)
            else:
                found[name] = cell[name]
        return found

    def minute(self, cell: Cell, name: str) -> int:
        """A cell's time on the timeline of a dimension."""
        time = self.schema.time_of(cell, self.schema.dimensions[name].timeline or "")
        assert time is not None, f"the cell has no time for {name}"
        return int(cell[time.name])

    def _window(self, node: Node, cell: Cell) -> tuple[Axes, Value] | None:
        time = self.schema.time_of(node.dims)
        minute = self.minute(cell, time.name) if time else None
        home = self.home(cell) if node.varies else ()
        key = (node, minute and self.calendar.local(minute).date(), *home)
        if key in self._found:
            return self._found[key]
        found = self._evaluator.at(node, minute, home)
        if found and found[1].data.size <= _SMALL_CELLS:
            self._found[key] = found
        return found
