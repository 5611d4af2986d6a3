"""Runs nodes: what has no time once, then each day, then each month from what its days left."""

import os
import sys
import threading
from collections import deque
from collections.abc import (
    Callable,
    Collection,
    Hashable,
    Iterable,
    Iterator,
    Mapping,
    Sequence,
)
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any

import numpy as np

from tariff.data.calendar import Window
from tariff.data.dataset import Dataset, has_rows
from tariff.data.interruptible import result_of
from tariff.engine.axes import Axes, Labels
from tariff.engine.chains import Chains
from tariff.engine.heap import release_freed_memory
from tariff.engine.instructions import OPERATIONS
from tariff.engine.nodes import Node, Stage, in_order
from tariff.engine.numbers import Floats, Fractions
from tariff.engine.optimize import solving
from tariff.engine.periods import Periods, joined
from tariff.engine.presence import Presence, is_standing, neighbour
from tariff.engine.schedule import Known, Layers, governing, passes_of, spare
from tariff.engine.values import Causes, Context, Value
from tariff.language.schema import Grain, Schema

Progress = Callable[[int, int], None]
"""Told how many steps are done, and of how many."""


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
        self.recall: Callable[[Node, Axes], Value | None] | None = None
        """Gives a day's value of a node, if it is known from elsewhere."""
        self._days = {day.date: day for day in dataset.days}
        self._jobs = 1 if exact else jobs or min(_cores(), 8)
        self._keep, self._most_kept = keep, most_kept
        self._last_day: Window | None = None
        self._once: Known = {}
        self._steady: dict[Hashable, object] = {}
        self._asked: set[Node] = set()
        self._kept: dict[tuple[Stage, int], Known] = {}
        self._stop = threading.Event()
        self._pool: ThreadPoolExecutor | None = None
        self._pool_owner = 0
        self._periods = Periods(self.axes, lambda node, days: self._monthly_values(node, days)[node])
        chains = Chains(self._periods, self._arguments, partial(self._compute, outer=self._once))
        self._operations: dict[str, Callable[..., Any]] = {
            **OPERATIONS,
            "carried": chains.carried,
            "solve": partial(
                solving.solve, OPERATIONS, chains.optima, solving.Kept() if keep and not most_kept else None
            ),
        }
        self._days_before: dict[tuple[Node, int, Dataset], tuple[Axes, Value]] = {}
        self._bounded = {name: it.needed for name, it in schema.tables.items() if it.needed}
        self._presence = Presence(
            self._once, lambda axes, order, known, only: self._compute(axes, order, known, known, only)
        )

    def run(
        self, targets: Sequence[Node], progress: Progress | None = None
    ) -> dict[Node, list[tuple[Axes, Any]]]:
        """Each target's value in every window of its stage, in order of time."""
        results: dict[Node, list[tuple[Axes, Any]]] = {target: [] for target in targets}
        order = self._prepare(targets, set())
        for target in (each for each in results if each.stage is Stage.ONCE):
            spells = self.axes.roster.spells if self.axes.roster and target.varies else [None]
            results[target] += (self._timeless(target, days) for days in spells)
        orders = [(days, governing(order, targets, days)) for days in self._periods.months]
        months = [(days, own, passes_of(own, targets)) for days, own in orders]
        done, steps = 0, sum(len(days) for days, _, passes in months for daily in passes if daily)
        with self._threads():
            for days, own, passes in months:
                for _ in self._month(days, own, passes, results):
                    done += 1
                    if progress:
                        progress(done, steps)
                if len(months) > 1 and not self._keep:
                    release_freed_memory()  # Or what each month leaves would slowly spread the heap.
        return results

    def each_window(
        self, targets: Sequence[Node], dates: Collection[date] | None = None
    ) -> Iterator[tuple[Stage, Axes, Mapping[Node, Any]]]:
        """The targets' values in each of these days and then in their month, worked out as they are drawn."""
        order = self._prepare(targets, set())
        daily = [node for node in dict.fromkeys(targets) if node.stage is Stage.DAILY]
        for days in self._periods.months:
            if chosen := [day for day in days if dates is None or day.date in dates]:
                known = self._known(Stage.MONTHLY, days[0], self._once)
                monthly = [node for node in governing(order, targets, days) if node.stage is Stage.MONTHLY]
                list(self._month(days, monthly, passes_of(monthly, []), {}, known))
                for axes, values in self._each_day(chosen if daily else [], daily, known):
                    yield Stage.DAILY, axes, Layers(dict(zip(daily, values, strict=True)), known)
                yield Stage.MONTHLY, self._periods.axes_of(days), known

    def at(self, node: Node, minute: int | None = None, home: Sequence[date] = ()) -> tuple[Axes, Any] | None:
        """A node's value in the window that holds a minute, evaluating no more days than it must.

        Where rows are dated, ``home`` has the day, or the days of the period, whose rule asks for it.
        """
        self._prepare([node], self._asked)
        if node.stage is Stage.ONCE:
            return self._timeless(node, home)
        assert minute is not None, "this value varies in time"
        if self._lacks_rows(node, self.axes.calendar.local(minute).date()):
            return None
        if node.stage is Stage.MONTHLY:
            return self._in_period(node, minute)
        if (day := self._day_holding(minute)) is None:
            return None
        (days,) = self._periods.inside(minute, Grain.MONTH)
        outer, roster = self._monthly_values(node, days), self.axes.roster
        if (
            roster
            and len(home) == 1
            and (seen := roster.on(home).beside(day.date)) is not roster.on([day.date])
        ):
            axes, (value,) = self._window(self.axes.under(seen, day), [node], Layers({}, outer), outer)
        else:
            axes, (value,) = self._day(day, [node], outer)
        return axes, value

    def _timeless(self, node: Node, days: Sequence[date] | None) -> tuple[Axes, Any]:
        if not (node.varies and (roster := self.axes.roster)):
            return self.axes, self._once[node]
        axes = self.axes.under(roster.on(days) if days else roster, None)
        return axes, self._presence.timeless(node, axes)

    def _in_period(self, node: Node, minute: int) -> tuple[Axes, Any] | None:
        """A monthly node's value in the month, quarter or year that holds a minute."""
        months = self._periods.inside(minute, self._grain(node))
        if not months:
            return None
        axes = self._periods.axes_of(months[0])
        return axes.throughout(self._grain(node)) if axes.roster else axes, self._periods.value(
            node, months[0]
        )

    def _arguments(self, node: Node, day: Window) -> list[Any]:
        monthly = self._monthly_values(node, self._periods.inside(day.ticks[0], Grain.MONTH)[0])
        steady, known = (
            [arg for arg in node.args if not is_standing(arg)],
            self._known(Stage.DAILY, day, monthly),
        )
        axes, _ = self._window(self.axes.over(day), steady, known, monthly)
        return [self._presence.timeless(arg, axes) if is_standing(arg) else known[arg] for arg in node.args]

    def _grain(self, node: Node) -> Grain:
        time = self.axes.schema.time_of(node.dims)
        assert time is not None
        return self.axes.grain(time.name)

    def _monthly_values(self, node: Node, days: list[Window]) -> Known:
        """Every monthly or timeless value that a node rests on, for the month of these days."""
        known = self._known(Stage.MONTHLY, days[0], self._once)
        known.update(self._periods.remembered(days[0]))
        dates = [day.date for day in days]
        order = in_order([node], lambda each: each.reach % Grain.MONTH == 0 and each not in known, dates)
        if waiting := [each for each in order if each.stage is Stage.MONTHLY]:
            list(self._month(days, waiting, passes_of(waiting, []), {}, known))
        return known

    def _prepare(self, targets: Sequence[Node], prepared: set[Node]) -> list[Node]:
        """Evaluate what has no time beneath the targets, and give the nodes not yet in ``prepared``."""
        self._stop.clear()
        order = in_order(targets, lambda node: node not in prepared and node not in self._once)
        steady = [node for node in order if node.stage is Stage.ONCE and not node.varies]
        self._compute(self.axes, steady, self._once, self._once)
        prepared.update(order)
        return order

    def _known(self, stage: Stage, window: Window, outer: Known) -> Known:
        own = self._kept.setdefault((stage, int(window.ticks[0])), {}) if self._keep else {}
        return Layers(own, outer)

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
            self._compute(axes, [n for n in monthly if n.level == level], Layers(known, gathered), known)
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
        axes, known = self.axes.over(day), self._known(Stage.DAILY, day, outer)
        for node in (each for each in targets if each not in known):
            if self.recall and (value := self.recall(node, axes)):
                known[node] = value
        return self._window(axes, targets, known, outer)

    def _window(self, axes: Axes, targets: list[Node], known: Known, outer: Known) -> tuple[Axes, list[Any]]:
        assert axes.window is not None
        order = in_order(targets, lambda node: node not in known, [axes.window.date])
        self._compute(axes, order, known, outer, None if self._keep else targets)
        return axes, [known[target] for target in targets]

    def _compute(
        self, axes: Axes, order: list[Node], known: Known, outer: Known, only: Iterable[Node] | None = None
    ) -> None:
        """Add each node's value to ``known``. Given ``only``, any other is dropped after its last use."""
        if axes.roster and axes.window:
            order = [node for node in order if not is_standing(node)]
        if not order:
            return
        passing = set() if only is None else set(order).difference(only)
        last_use = {arg: node for node in order for arg in node.args if arg in passing} if passing else {}
        context = Context(
            axes,
            self.causes,
            self.filled,
            partial(self._beside, outer),
            spare(order, last_use),
            self._steady,
        )
        with np.errstate(all="ignore"):
            for node in order:
                if self._stop.is_set():
                    raise CancelledError
                if node not in known:
                    operation = self._operations[node.op]
                    if node.stage is Stage.MONTHLY:
                        operation = partial(self._periods.operate, operation)
                    args = node.needs([axes.window.date]) if node.op == "dated" and axes.window else node.args
                    if axes.roster:
                        known[node] = self._presence.operate(operation, context, node, known, *args)
                    else:
                        known[node] = operation(context, node, *[known[arg] for arg in args])
                for arg in {arg for arg in node.args if last_use.get(arg) is node} if last_use else ():
                    del known[arg]

    def _lacks_rows(self, node: Node, day: date) -> bool:
        """Whether a value rests on a table that only a later or earlier text has, and that ends with it."""
        if node.stage is not Stage.DAILY or not self._bounded:
            return False
        outside = {name for name, (first, last) in self._bounded.items() if not first <= day <= last}
        beneath = in_order([node] if outside else [], lambda each: each.stage is Stage.DAILY, [day])
        read = (each.detail for each in beneath if each.op == "table")
        return any(name in outside and not has_rows(self.axes.dataset, name, day) for name in read)

    def _day_holding(self, minute: int) -> Window | None:
        return self._days.get(self.axes.calendar.local(minute).date())

    def _beside(self, outer: Known, context: Context, shift: Node, minute: int) -> tuple[Axes, Value] | None:
        found = self._beyond(outer, context, shift, minute)
        return neighbour(context, *found) if found and context.axes.roster else found

    def _beyond(self, outer: Known, context: Context, shift: Node, minute: int) -> tuple[Axes, Value] | None:
        """What is shifted, over as little as can be evaluated of the day that holds a minute."""
        calendar, (value,), day = self.axes.calendar, shift.args, self._day_holding(minute)
        assert context.axes.window is not None
        if self._lacks_rows(value, calendar.local(minute).date()):
            return None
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
        if known := self._days_before.get((value, minute, context.axes.dataset)):
            return known
        if day.date.replace(day=1) != context.axes.window.date.replace(day=1):
            outer = self._monthly_values(value, self._periods.inside(minute, Grain.MONTH)[0])
        whole = next(grain for grain in Grain if own.fits_in(grain) and grain % value.reach == 0)
        axes = context.axes.beside(Window(calendar, ticks(whole)))
        _, (found,) = self._window(axes, [value], Layers({}, outer), outer)
        if own is Grain.DAY:  # Or a look-back over many days would work each of them out as many times.
            self._days_before[value, minute, context.axes.dataset] = axes, found
        return axes, found


def _cores() -> int:
    """Those that this process may use, which in a container are fewer than the machine's."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
