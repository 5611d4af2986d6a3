"""Runs nodes: what has no time once, then each day, then each month from what its days left."""

import os
import sys
import threading
from collections import ChainMap, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, MutableMapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any

import numpy as np

from tariff.data.calendar import Window
from tariff.data.dataset import Dataset
from tariff.data.interruptible import result_of
from tariff.engine.axes import Axes, Labels
from tariff.engine.chains import Chains
from tariff.engine.nodes import Node, Stage, in_order
from tariff.engine.numbers import Floats, Fractions
from tariff.engine.operations import cellwise, groups, leaves, lookups, sequences
from tariff.engine.optimize import solving
from tariff.engine.periods import Periods, joined
from tariff.engine.values import Causes, Context, Value
from tariff.language.schema import Grain, Schema

Progress = Callable[[int, int], None]
"""Told how many steps are done, and of how many."""

Known = MutableMapping[Node, Any]

OPERATIONS: dict[str, Callable[..., Any]] = {
    "const": leaves.constant,
    "label": leaves.label,
    "blank": leaves.blank,
    "index": leaves.index,
    "end": leaves.end,
    "opens": leaves.opens,
    "position": leaves.position,
    "table": leaves.table,
    "column": leaves.column,
    **dict.fromkeys(cellwise.ARITHMETIC, cellwise.arithmetic),
    "div": cellwise.divide,
    **dict.fromkeys(("lt", "le", "eq"), cellwise.compare),
    "same": cellwise.same,
    "not": cellwise.negate,
    **dict.fromkeys(("and", "or"), cellwise.connect),
    "if": cellwise.choose,
    "fill": cellwise.fill,
    "isblank": cellwise.is_blank,
    "round": cellwise.whole,
    "calendar": cellwise.calendar,
    "later": cellwise.later,
    "spread": cellwise.spread,
    "stack": cellwise.stack,
    "guard": cellwise.guard,
    "lookup": lookups.lookup,
    "shift": lookups.shift,
    "sum": groups.total,
    "select": groups.select,
    "level": groups.level,
    "running": sequences.running,
    "rank": sequences.rank,
    "solve": lambda *args: solving.solve(OPERATIONS, *args),
    "price": solving.price,
    "answer": solving.answer,
    "digest": lambda context, node, *values: node.detail(context.axes, *values),
}

_COPYING = {*cellwise.ARITHMETIC, "lt", "le", "eq", "sum"}
"""The operations whose result never shares memory with an argument that is still in use."""


class Evaluator:
    """With ``keep``, every value stays for later questions. Without, each is freed after its last use.

    ``most_kept`` bounds the memory of the first way: larger values stay only for the day last asked about.
    """

    def __init__(
        self,
        schema: Schema,
        dataset: Dataset,
        *,
        exact: bool = False,
        keep: bool = False,
        most_kept: int | None = None,
        jobs: int | None = None,
    ) -> None:
        members = {name: dataset.members(name) for name, each in schema.dimensions.items() if not each.grain}
        self.axes = Axes(schema, dataset, Fractions() if exact else Floats(), Labels(members), None)
        self.causes = Causes()
        self.filled: set[Node] = set()
        self._days = {day.date: day for day in dataset.days}
        self._jobs = 1 if exact else jobs or min(_cores(), 8)
        self._keep, self._most_kept = keep, most_kept
        self._last_day: Window | None = None
        self._once: Known = {}
        self._asked: set[Node] = set()
        self._kept: dict[tuple[Stage, int], Known] = {}
        self._stop = threading.Event()
        self._pool: ThreadPoolExecutor | None = None
        self._pool_owner = 0
        self._periods = Periods(self.axes, lambda node, days: self._monthly_values(node, days)[node])
        chains = Chains(self._periods, self._arguments, partial(self._compute, outer=self._once))
        self._operations = {**OPERATIONS, "carried": chains.carried}
        self._days_before: dict[tuple[Node, int], tuple[Axes, Value]] = {}

    def run(
        self, targets: Sequence[Node], progress: Progress | None = None
    ) -> dict[Node, list[tuple[Axes, Any]]]:
        """Each target's value in every window of its stage, in order of time."""
        results: dict[Node, list[tuple[Axes, Any]]] = {target: [] for target in targets}
        order = self._prepare(targets, set())
        for target in (each for each in results if each.stage is Stage.ONCE):
            results[target].append((self.axes, self._once[target]))
        passes = _passes(order, targets)
        done, steps = 0, len(self._days) * sum(1 for daily in passes if daily)
        with self._threads():
            for days in self._periods.months:
                for _ in self._month(days, order, passes, results):
                    done += 1
                    if progress:
                        progress(done, steps)
        return results

    def each_window(
        self, targets: Sequence[Node], dates: Collection[date] | None = None
    ) -> Iterator[tuple[Stage, Axes, Mapping[Node, Any]]]:
        """The targets' values in each of these days and then in their month, worked out as they are drawn."""
        order = self._prepare(targets, set())
        monthly = [node for node in order if node.stage is Stage.MONTHLY]
        daily = [node for node in dict.fromkeys(targets) if node.stage is Stage.DAILY]
        for days in self._periods.months:
            if chosen := [day for day in days if dates is None or day.date in dates]:
                known = self._known(Stage.MONTHLY, days[0], self._once)
                list(self._month(days, monthly, _passes(monthly, []), {}, known))
                for axes, values in self._each_day(chosen if daily else [], daily, known):
                    yield Stage.DAILY, axes, ChainMap(dict(zip(daily, values, strict=True)), known)
                yield Stage.MONTHLY, self._periods.axes_of(days), known

    def at(self, node: Node, minute: int | None = None) -> tuple[Axes, Any] | None:
        """A node's value in the window that holds a minute, evaluating no more days than it must."""
        self._prepare([node], self._asked)
        if node.stage is Stage.ONCE:
            return self.axes, self._once[node]
        assert minute is not None, "this value varies in time"
        if node.stage is Stage.MONTHLY:
            return self._in_period(node, minute)
        if (day := self._day_holding(minute)) is None:
            return None
        (days,) = self._periods.inside(minute, Grain.MONTH)
        axes, (value,) = self._day(day, [node], self._monthly_values(node, days))
        return axes, value

    def _in_period(self, node: Node, minute: int) -> tuple[Axes, Any] | None:
        """A monthly node's value in the month, quarter or year that holds a minute."""
        months = self._periods.inside(minute, self._grain(node))
        return (self._periods.axes_of(months[0]), self._periods.value(node, months[0])) if months else None

    def _arguments(self, node: Node, day: Window) -> list[Any]:
        monthly = self._monthly_values(node, self._periods.inside(day.ticks[0], Grain.MONTH)[0])
        return self._window(day, list(node.args), self._known(Stage.DAILY, day, monthly), monthly)[1]

    def _grain(self, node: Node) -> Grain:
        time = self.axes.schema.time_of(node.dims)
        assert time is not None
        return self.axes.grain(time.name)

    def _monthly_values(self, node: Node, days: list[Window]) -> Known:
        """Every monthly or timeless value that a node rests on, for the month of these days."""
        known = self._known(Stage.MONTHLY, days[0], self._once)
        known.update(self._periods.remembered(days[0]))
        order = in_order([node], lambda each: each.reach % Grain.MONTH == 0 and each not in known)
        if waiting := [each for each in order if each.stage is Stage.MONTHLY]:
            list(self._month(days, waiting, _passes(waiting, []), {}, known))
        return known

    def _prepare(self, targets: Sequence[Node], prepared: set[Node]) -> list[Node]:
        """Evaluate what has no time beneath the targets, and give the nodes not yet in ``prepared``."""
        self._stop.clear()
        order = in_order(targets, lambda node: node not in prepared and node not in self._once)
        self._compute(self.axes, [node for node in order if node.stage is Stage.ONCE], self._once, self._once)
        prepared.update(order)
        return order

    def _known(self, stage: Stage, window: Window, outer: Known) -> Known:
        own = self._kept.setdefault((stage, int(window.ticks[0])), {}) if self._keep else {}
        return ChainMap(own, outer)

    def _month(
        self,
        days: list[Window],
        order: list[Node],
        passes: list[list[Node]],
        results: Mapping[Node, list[tuple[Axes, Any]]],
        known: Known | None = None,
    ) -> Iterator[None]:
        """Evaluate one month, yielding after each day of each pass."""
        axes = self._periods.axes_of(days)
        known = self._known(Stage.MONTHLY, days[0], self._once) if known is None else known
        monthly = [node for node in order if node.stage is Stage.MONTHLY]
        needed = {arg for node in monthly for arg in node.args}
        gathered: Known = {}
        for level, daily in enumerate(passes):
            self._compute(axes, [n for n in monthly if n.level == level], ChainMap(known, gathered), known)
            pieces: dict[Node, list[Value]] = {node: [] for node in daily if node in needed}
            for day_axes, values in self._each_day(days if daily else [], daily, known):
                for node, value in zip(daily, values, strict=True):
                    if node in results:
                        results[node].append((day_axes, value))
                    if node in pieces:
                        pieces[node].append(value)
                yield
            gathered.update({node: joined(axes, values) for node, values in pieces.items()})
        for node in (node for node in results if node.stage is Stage.MONTHLY):
            if self._periods.inside(days[0].ticks[0], self._grain(node))[0] is days:
                results[node].append((axes, known[node]))

    def _each_day(
        self, days: list[Window], targets: list[Node], known: Known
    ) -> Iterator[tuple[Axes, list[Any]]]:
        # A day that needs another month works through it alone, or all the threads could be left waiting.
        if self._pool is None or len(days) < 2 or threading.get_ident() != self._pool_owner:
            yield from (self._day(day, targets, known) for day in days)
            return
        coming = deque(self._pool.submit(self._day, day, targets, known) for day in days)
        while coming:
            yield result_of(coming.popleft())

    @contextmanager
    def _threads(self) -> Iterator[None]:
        """The same ones serve every month, since each new thread may be given a heap of its own."""
        self._pool = ThreadPoolExecutor(self._jobs) if self._jobs > 1 else None
        self._pool_owner = threading.get_ident()
        try:
            yield
        except BaseException:
            self._stop.set()
            raise
        finally:
            if self._pool:
                self._pool.shutdown(cancel_futures=True)
            self._pool = None

    def _day(self, day: Window, targets: list[Node], outer: Known) -> tuple[Axes, list[Any]]:
        last, self._last_day = self._last_day, day
        if self._most_kept is not None and last and last is not day:
            kept, axes = self._kept.get((Stage.DAILY, int(last.ticks[0])), {}), self.axes.over(last)
            for node in [node for node in kept if axes.size(node.dims) > self._most_kept]:
                del kept[node]
        return self._window(day, targets, self._known(Stage.DAILY, day, outer), outer)

    def _window(
        self, window: Window, targets: list[Node], known: Known, outer: Known
    ) -> tuple[Axes, list[Any]]:
        axes = self.axes.over(window)
        order = in_order(targets, lambda node: node not in known)
        self._compute(axes, order, known, outer, None if self._keep else targets)
        return axes, [known[target] for target in targets]

    def _compute(
        self, axes: Axes, order: list[Node], known: Known, outer: Known, only: Iterable[Node] | None = None
    ) -> None:
        """Add each node's value to ``known``. Given ``only``, any other is dropped after its last use."""
        passing = set() if only is None else set(order).difference(only)
        last_use = {arg: node for node in order for arg in node.args if arg in passing}
        if not order:
            return
        context = Context(
            axes, self.causes, self.filled, partial(self._beside, outer), _spare(order, last_use)
        )
        with np.errstate(all="ignore"):
            for node in order:
                if self._stop.is_set():
                    raise CancelledError
                if node not in known:
                    operation = self._operations[node.op]
                    if node.stage is Stage.MONTHLY:
                        operation = partial(self._periods.operate, operation)
                    known[node] = operation(context, node, *(known[arg] for arg in node.args))
                for arg in {arg for arg in node.args if last_use.get(arg) is node}:
                    del known[arg]

    def _day_holding(self, minute: int) -> Window | None:
        return self._days.get(self.axes.calendar.local(minute).date())

    def _beside(self, outer: Known, context: Context, shift: Node, minute: int) -> tuple[Axes, Value] | None:
        """What is shifted, over as little as can be evaluated of the day that holds a minute."""
        calendar, (value,), day = self.axes.calendar, shift.args, self._day_holding(minute)
        assert context.axes.window is not None
        if shift.stage is Stage.MONTHLY:
            return self._in_period(value, minute)
        if day is None:
            return None

        def ticks(grain: Grain) -> Any:
            start, end = calendar.start(minute, grain), calendar.end(minute, grain)
            return day.ticks[(day.ticks >= start) & (day.ticks < end)]

        own = context.axes.grain(shift.detail[0])
        if not len(ticks(own)):
            return None
        if known := self._days_before.get((value, minute)):
            return known
        if day.date.replace(day=1) != context.axes.window.date.replace(day=1):
            outer = self._monthly_values(value, self._periods.inside(minute, Grain.MONTH)[0])
        whole = next(grain for grain in Grain if own.fits_in(grain) and grain % value.reach == 0)
        axes, (found,) = self._window(Window(calendar, ticks(whole)), [value], ChainMap({}, outer), outer)
        if own is Grain.DAY:  # Or a look-back over many days would work each of them out as many times.
            self._days_before[value, minute] = axes, found
        return axes, found


def _cores() -> int:
    """Those that this process may use, which in a container are fewer than the machine's."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _spare(order: list[Node], last_use: Mapping[Node, Node]) -> dict[Node, int]:
    """Where arithmetic can write over the result of earlier arithmetic, of which no view was taken."""
    viewed = {arg for node in order if node.op not in _COPYING for arg in node.args}
    return {
        node: node.args.index(arg)
        for arg, node in last_use.items()
        if arg.op in cellwise.ARITHMETIC and arg not in viewed and arg.dims == node.dims and arg.dims
    }


def _passes(order: list[Node], targets: Iterable[Node]) -> list[list[Node]]:
    """For each pass over a month's days, the daily nodes whose values are wanted from it."""
    gathered = (arg for node in order if node.stage is Stage.MONTHLY for arg in node.args)
    daily = [node for node in dict.fromkeys([*targets, *gathered]) if node.stage is Stage.DAILY]
    levels = max((node.level for node in order), default=0) + 1
    return [[node for node in daily if node.level == level] for level in range(levels)]
