"""Evaluates data with dated rows, where one window may have other members and rows than the next.

Each window is worked out over just its own members. A value remembers which those were, and is laid out
afresh where another window uses it. A value without time that rests on such rows is worked out for each
set of them.
"""

import threading
from collections import ChainMap
from collections.abc import Callable, Mapping, MutableMapping
from dataclasses import replace
from typing import Any

import numpy as np

from tariff.engine.axes import Axes
from tariff.engine.nodes import Node, Stage, in_order
from tariff.engine.values import Cause, Context, Value, aligned, merged
from tariff.errors import Diagnostic, TariffError
from tariff.language.schema import Grain

_MOST_KEPT = 24
"""Sets of rows. Days run side by side, each with its month's and its neighbours'."""

Known = MutableMapping[Node, Any]


class Presence:
    """``compute`` adds nodes to what is known, and keeps only those that are named last."""

    def __init__(self, once: Known, compute: Callable[[Axes, list[Node], Known, list[Node]], None]) -> None:
        self._once, self._compute = once, compute
        self._kept: dict[object, Known] = {}
        self._lock = threading.RLock()

    def timeless(self, node: Node, axes: Axes) -> Any:
        """A value without time, under the members and rows of these axes."""
        with self._lock:
            own = self._kept[axes.dataset] = self._kept.pop(axes.dataset, {})
            if len(self._kept) > _MOST_KEPT:
                del self._kept[next(iter(self._kept))]
            known = ChainMap(own, self._once)
            self._compute(axes.alike(None), in_order([node], lambda each: each not in known), known, [node])
            return known[node]

    def operate(
        self,
        operation: Callable[..., Any],
        context: Context,
        node: Node,
        known: Mapping[Node, Any],
        *args: Node,
    ) -> Any:
        axes = context.axes
        time = axes.schema.time_of(node.dims)
        if time and time.grain and time.grain > Grain.MONTH:
            context = replace(context, axes=(axes := axes.throughout(time.grain)))
        if node.op == "solve" and node.stage is Stage.MONTHLY and node.varies:
            _refuse_changes(node, axes)
        values = (
            self.timeless(arg, axes) if axes.window and is_standing(arg) else known[arg] for arg in args
        )
        found = operation(context, node, *(aligned(v, axes) if isinstance(v, Value) else v for v in values))
        return aligned(found, axes)._replace(labels=axes.labels) if isinstance(found, Value) else found


def _refuse_changes(solve: Node, axes: Axes) -> None:
    """One problem has one set of members and rows, so its days must all have the same."""
    time, block = axes.schema.time_of(solve.dims), solve.detail.owner
    assert axes.roster
    assert time
    start, end = (axes.calendar.local(each(time.name)[0]).date() for each in (axes.starts, axes.ends))
    inside = [days[0] for days in axes.roster.spells[1:] if start < days[0] < end]
    if inside and any(each.node.stage is Stage.DAILY for each in solve.detail.unknowns):
        message = f"optimize '{block.name}' plans many days at once, and dated rows change on {inside[0]}"
        hint = f"Run the days from {inside[0]} apart, or give the block a problem for each day."
        raise TariffError(Diagnostic("E021", message, hint=hint, clause=block.clause))


def is_standing(node: Node) -> bool:
    return node.varies and node.stage is Stage.ONCE


def neighbour(context: Context, axes: Axes, value: Value) -> tuple[Axes, Value]:
    """A value of another window over this one's members, blank for those that it does not have."""
    here, theirs = context.axes.alike(axes.window), value.labels or axes.labels
    found = aligned(value._replace(labels=theirs), here)
    gaps = [found.gaps]
    for name in (name for name in value.dims if name in here.labels.members):
        missing = np.asarray(theirs.positions(name, here.labels.codes[name]) < 0)
        blanks = context.causes.mark(here, (name,), missing, Cause("that time lies outside the dates given"))
        gaps.append(None if blanks is None else here.full(blanks, (name,), value.dims))
    return here, found._replace(gaps=merged(*gaps))
