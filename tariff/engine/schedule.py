"""Which nodes a pass over the days needs, where their values wait, and which may be written over."""

from collections import ChainMap
from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from typing import Any

from tariff.data.calendar import Window
from tariff.engine.nodes import Node, Stage, in_order
from tariff.engine.operations import cellwise

Known = MutableMapping[Node, Any]

_COPYING = {*cellwise.ARITHMETIC, "lt", "le", "eq", "sum"}
"""The operations whose result never shares memory with an argument that is still in use."""


class Layers(ChainMap[Node, Any]):
    """As a ``ChainMap``, in a fifth of the time."""

    def __init__(self, *layers: Known) -> None:
        self.maps = [it for each in layers for it in (each.maps if isinstance(each, Layers) else [each])]

    def __contains__(self, node: object) -> bool:
        for layer in self.maps:  # noqa: SIM110
            if node in layer:
                return True
        return False

    def __getitem__(self, node: Node) -> Any:
        for layer in self.maps:
            if node in layer:
                return layer[node]
        raise KeyError(node)


def spare(order: list[Node], last_use: Mapping[Node, Node]) -> dict[Node, int]:
    """Where arithmetic can write over the result of earlier arithmetic, of which no view was taken."""
    if not last_use:
        return {}
    viewed = {arg for node in order if node.op not in _COPYING for arg in node.args}
    return {
        node: node.args.index(arg)
        for arg, node in last_use.items()
        if arg.op in cellwise.ARITHMETIC and arg not in viewed and arg.dims == node.dims and arg.dims
    }


def governing(order: list[Node], targets: Sequence[Node], days: list[Window]) -> list[Node]:
    """Less what only the texts of other months need."""
    if all(node.op != "dated" for node in order):
        return order
    return in_order(targets, set(order).__contains__, [day.date for day in days])


def passes_of(order: list[Node], targets: Iterable[Node]) -> list[list[Node]]:
    """For each pass over a month's days, the daily nodes whose values are wanted from it."""
    gathered = (arg for node in order if node.stage is Stage.MONTHLY for arg in node.args)
    daily = [node for node in dict.fromkeys([*targets, *gathered]) if node.stage is Stage.DAILY]
    levels = max((node.level for node in order), default=0) + 1
    return [[node for node in daily if node.level == level] for level in range(levels)]
