"""Rules that rest on their own earlier values, as nodes: one step of the loop, and the data that it needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from tariff.engine.lowering.graph import Graph
from tariff.engine.nodes import Node, Stage, in_order
from tariff.language.terms import Term


@dataclass(eq=False)
class Loop:
    """A graph has no cycle, so a ``carried`` node only names its loop, which is filled in after it."""

    time: str
    start: date = date.min
    """The first day of the first period that its text governs."""
    carried: dict[Term, Node] = field(default_factory=dict)
    """For each ``carry``, the node that stands inside the loop for its value of the interval before."""
    step: Node = field(init=False)
    """Gives, in the same order, the values that an interval hands to the next."""
    moving: list[Node] = field(init=False)
    """The nodes that rest on what is carried, arguments first."""
    data: list[Node] = field(init=False)
    """What those need besides, which does not have to wait its turn."""


def earlier_node(graph: Graph, loop: Loop, carry: Term) -> Node:
    if carry not in loop.carried:
        place = (loop, len(loop.carried))
        loop.carried[carry] = graph.node("carried", detail=place, dims=carry.args[0].dims, may_gap=True)
    return loop.carried[carry]


def closed(graph: Graph, loop: Loop, first: Term, lower: Callable[[Term], Node]) -> dict[Term, Node]:
    """For each ``carry`` that is met, its earlier values as the rules outside the loop see them.

    They are merely shifted if, under these readings and with this data, nothing carried is used after all.
    """
    earlier_node(graph, loop, first)
    handed: list[Node] = []
    while len(handed) < len(loop.carried):
        value = list(loop.carried)[len(handed)].args[0]
        handed.append(graph.spread(lower(value), value.dims))
    if lacking := graph.lacking(handed):
        return {first: lacking}
    loop.step = graph.node("digest", *handed, detail=_as_they_are, dims=(loop.time,))
    order, inside = in_order([loop.step]), set(loop.carried.values())
    if inside.isdisjoint(in_order(handed[:1])):
        return {first: graph.make("shift", handed[0], detail=(loop.time, -1))}
    for node in order:
        if node is loop.step or not inside.isdisjoint(node.args):
            inside.add(node)
    loop.moving = [node for node in order if node in inside]
    loop.data = list(dict.fromkeys(arg for node in loop.moving for arg in node.args if arg not in inside))
    args = _monthly_data(loop.data, order) if loop.step.stage is Stage.MONTHLY else loop.data
    return {
        carry: graph.node("carried", *args, detail=node.detail, dims=node.dims, may_gap=True, like=loop.step)
        for carry, node in loop.carried.items()
    }


def _monthly_data(data: Sequence[Node], order: Sequence[Node]) -> list[Node]:
    """Daily data is left for the loop to work out again, since a whole month of it would have to be kept."""
    return [node for node in order if node.stage is Stage.ONCE] + [
        n for n in data if n.stage is Stage.MONTHLY
    ]


def _as_they_are(_: Any, *values: Any) -> tuple[Any, ...]:
    return values
