"""What reaches beyond one month: the neighbouring month, and the quarter or year that months make up.

The evaluator works a month at a time, and a value for a quarter or a year is one cell of each of its months.
Whatever needs other months asks for them here, and each is worked out once.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tariff.data.calendar import Window
from tariff.engine.axes import Axes
from tariff.engine.nodes import Node
from tariff.engine.values import Context, Value, aligned
from tariff.language.schema import Grain

Month = list[Window]
"""The days that the data has of one month."""


class Periods:
    """``evaluate`` gives a monthly node's value in a month."""

    def __init__(self, axes: Axes, evaluate: Callable[[Node, Month], Any]) -> None:
        self._axes, self._evaluate = axes, evaluate
        self._months: dict[int, Month] = {}
        for day in axes.dataset.days:
            self._months.setdefault(axes.calendar.start(day.ticks[0], Grain.MONTH), []).append(day)
        self._remembered: dict[int, dict[Node, Any]] = {}
        self._wholes: dict[tuple[Node, int], tuple[Axes, Any]] = {}

    @property
    def months(self) -> list[Month]:
        return list(self._months.values())

    def inside(self, minute: int, grain: Grain) -> list[Month]:
        """The months of the month, quarter or year that holds a minute."""
        start, end = self._axes.calendar.start(minute, grain), self._axes.calendar.end(minute, grain)
        return [days for first, days in self._months.items() if start <= first < end]

    def axes_of(self, days: Sequence[Window]) -> Axes:
        return self._axes.over(self._axes.calendar.joined(days))

    def remembered(self, window: Window) -> dict[Node, Any]:
        """The values that other months may ask for, in the month where a window starts."""
        return self._remembered.setdefault(self._axes.calendar.start(window.ticks[0], Grain.MONTH), {})

    def value(self, node: Node, days: Month) -> Any:
        remembered = self.remembered(days[0])
        if node not in remembered:
            remembered[node] = self._evaluate(node, days)
        return remembered[node]

    def operate(self, operation: Callable[..., Any], context: Context, node: Node, *args: Any) -> Any:
        """A monthly node's value, from its arguments in this month and in any other that it needs."""
        here = context.axes.window
        assert here is not None
        if node.op == "shift":
            self.remembered(here)[node.args[0]] = args[0]
        if node.spans <= Grain.MONTH:
            return operation(context, node, *args)
        months = self.inside(here.ticks[0], Grain(node.spans))
        key = node, int(months[0][0].ticks[0])
        if key not in self._wholes:
            # Arguments that are daily are gathered for this, just as they are for the node itself.
            gathered = replace(node, op="digest", detail=lambda axes, *values: values, spans=0)
            pieces = [
                args if days[0].date == here.date else self._evaluate(gathered, days) for days in months
            ]
            axes = self.axes_of([day for days in months for day in days])
            whole = (joined(axes, self._distinct(months, values)) for values in zip(*pieces, strict=True))
            self._wholes[key] = axes, operation(replace(context, axes=axes), node, *whole)
        axes, found = self._wholes[key]
        return narrowed(found, axes, context.axes) if isinstance(found, Value) else found

    def _distinct(self, months: list[Month], values: Sequence[Value]) -> list[Value]:
        """One for each period, since the months of a quarter or a year all have the same."""
        time = self._axes.schema.time_of(values[0].dims)
        if time is None or time.grain is None:
            return [values[0]]
        starts = (self._axes.calendar.start(days[0].ticks[0], time.grain) for days in months)
        return list(dict(zip(starts, values, strict=True)).values())


def joined(axes: Axes, values: Sequence[Value]) -> Value:
    """One value over a window, from those of its parts."""
    dims, labels = values[0].dims, axes.labels if axes.roster else None
    values = [aligned(value, axes) for value in values]
    axes.shape(dims)
    time = axes.schema.time_of(dims)
    if time is None:
        return values[0]
    axis = dims.index(time.name)
    data = np.concatenate([value.data for value in values], axis)
    if all(value.gaps is None for value in values):
        return Value(dims, data, None, labels)
    gaps = [np.zeros(v.data.shape, np.int64) if v.gaps is None else v.gaps for v in values]
    return Value(dims, data, np.concatenate(gaps, axis), labels)


def narrowed(value: Value, whole: Axes, part: Axes) -> Value:
    """A value over one window, cut down to a part of that window."""
    time = whole.schema.time_of(value.dims)
    if time is None:
        return value
    places = np.searchsorted(whole.starts(time.name), part.starts(time.name))
    axis = value.dims.index(time.name)
    gaps = None if value.gaps is None else value.gaps.take(places, axis)
    gaps = gaps if gaps is not None and gaps.any() else None
    return Value(value.dims, value.data.take(places, axis), gaps, value.labels)
