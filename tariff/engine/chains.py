"""Works out each loop of carried values, one interval after another from the start of the data.

A loop gives only what is carried. Every rule, in the loop or not, then follows from that in the usual way, so
days still run in parallel and wait only for the loop itself.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np

from tariff.data.calendar import Window
from tariff.engine.axes import Axes
from tariff.engine.lowering.loops import Loop
from tariff.engine.nodes import Node
from tariff.engine.optimize.solving import Optima
from tariff.engine.periods import Periods, joined, narrowed
from tariff.engine.values import Cause, Context, Value
from tariff.language.schema import Grain

_MOST_KEPT = 10_000_000
"""Cells. The days that do not fit are worked out again, from what they opened with, if they are asked for."""

_DAYS_SOLVED = 3
"""How many of the latest days keep their optima."""


@dataclass
class _Chain:
    """How far a loop of days or shorter intervals has come. A day is known by its place in the data."""

    closing: list[Sequence[Value]] = field(default_factory=list)
    days: dict[int, list[Value]] = field(default_factory=dict)
    lock: threading.Lock = field(default_factory=threading.Lock)


class Chains:
    """``data_of`` evaluates a node's arguments on a day, and ``compute`` adds nodes to those known."""

    def __init__(
        self,
        periods: Periods,
        data_of: Callable[[Node, Window], Sequence[Value]],
        compute: Callable[[Axes, list[Node], dict[Node, Any]], None],
    ) -> None:
        self._periods, self._data_of, self._compute = periods, data_of, compute
        self._chains: dict[Loop, _Chain] = {}
        self._optima: dict[date, Optima] = {}

    def optima(self, axes: Axes) -> Optima:
        """What the loops solved on a day, which the rules outside them are about to ask for again."""
        return self._optima.get(axes.window.date, {}) if self._optima and axes.window else {}

    def carried(self, context: Context, node: Node, *data: Any) -> Value:
        """In each interval, a value of the interval before. It is blank where the data has none."""
        loop: Loop = node.detail[0]
        place: int = node.detail[1]
        axes = context.axes
        assert axes.window is not None
        if axes.grain(loop.time) >= Grain.MONTH:
            self._periods.remembered(axes.window).update(zip(node.args, data, strict=True))
            handed = self._period_before(loop, axes)
            return handed[place] if handed else _nothing(context, loop)[place]
        days = axes.dataset.days
        today = next(number for number, day in enumerate(days) if day.ticks[-1] >= axes.window.ticks[0])
        whole = len(axes.window.ticks) == len(days[today].ticks)
        chain = self._chains.setdefault(loop, _Chain())
        with chain.lock:
            for number in range(len(chain.closing), today):
                self._work_out(context, node, number, None)
            if today not in chain.days:
                self._work_out(context, node, today, data if whole else None)
            found = chain.days[today][place]
        return found if whole else narrowed(found, axes.over(days[today]), axes)

    def _period_before(self, loop: Loop, axes: Axes) -> Sequence[Value] | None:
        """Earlier periods go first, so that none has to wait on a long line of others."""
        grain, start = axes.grain(loop.time), int(axes.starts(loop.time)[0])
        handed = None
        for days in self._periods.months:
            if (minute := int(days[0].ticks[0])) < start and days[0].date >= loop.start:
                found = self._periods.value(loop.step, self._periods.inside(minute, grain)[0])
                handed = found if axes.calendar.end(minute, grain) == start else None
        return handed

    def _work_out(self, context: Context, node: Node, number: int, data: Sequence[Value] | None) -> None:
        loop: Loop = node.detail[0]
        chain, days, grain = self._chains[loop], context.axes.dataset.days, context.axes.grain(loop.time)
        day, calendar = context.axes.over(days[number]), context.axes.calendar
        if days[number].date < loop.start:
            chain.closing += [()] * (number == len(chain.closing))
            chain.days[number] = _nothing(replace(context, axes=day), loop)
            return
        data = self._data_of(node, days[number]) if data is None else data
        handed = chain.closing[number - 1] if number else ()
        reached = calendar.end(days[number - 1].ticks[-1], grain) if number else None
        intervals, optima = [], Optima()
        for start, end in zip(day.starts(loop.time).tolist(), day.ends(loop.time).tolist(), strict=True):
            ticks = days[number].ticks
            axes = day.over(Window(calendar, ticks[(ticks >= start) & (ticks < end)]))
            earlier = handed if handed and reached == start else _nothing(replace(context, axes=axes), loop)
            known: dict[Node, Any] = {
                each: narrowed(value, day, axes) for each, value in zip(loop.data, data, strict=True)
            }
            known.update(zip(loop.carried.values(), earlier, strict=True))
            self._compute(axes, loop.moving, known)
            intervals.append(earlier)
            handed, reached = known[loop.step], end
            for solution in (each for it in loop.moving if it.op == "solve" for each in known[it]):
                optima |= {problem.fingerprint(): optimum for problem, optimum, _ in solution.solved}
        if optima:
            self._optima = dict([*self._optima.items(), (days[number].date, optima)][-_DAYS_SOLVED:])
        if number == len(chain.closing):
            chain.closing.append(handed)
        found = [joined(day, values) for values in zip(*intervals, strict=True)]
        while chain.days and sum(value.data.size for value in found) * len(chain.days) > _MOST_KEPT:
            del chain.days[next(iter(chain.days))]
        chain.days[number] = found


def _nothing(context: Context, loop: Loop) -> list[Value]:
    cause = Cause(f"the data has no previous {loop.time}")
    blanks = context.mark((loop.time,), np.asarray(True), cause)
    assert blanks is not None
    found = []
    for carry, node in loop.carried.items():
        dtype = {"truth": bool, "member": np.intp}.get(carry.kind.category, context.axes.numbers.dtype)
        gaps = context.axes.fit(blanks, (loop.time,), node.dims)
        found.append(context.value(node.dims, np.zeros((), dtype), gaps))
    return found
