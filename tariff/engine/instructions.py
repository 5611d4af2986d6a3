"""The function that carries out each kind of node."""

from collections.abc import Callable
from typing import Any, NoReturn

from tariff.engine.nodes import Node
from tariff.engine.operations import cellwise, groups, leaves, lookups, sequences
from tariff.engine.optimize import solving
from tariff.engine.values import Context
from tariff.errors import TariffError


def _refuse(context: Context, node: Node) -> NoReturn:
    raise TariffError(node.detail)


OPERATIONS: dict[str, Callable[..., Any]] = {
    "const": leaves.constant,
    "label": leaves.label,
    "blank": leaves.blank,
    "index": leaves.index,
    "end": leaves.end,
    "opens": leaves.opens,
    "begins": leaves.begins,
    "arrives": leaves.arrives,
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
    "price": solving.price,
    "answer": solving.answer,
    "dated": lambda context, node, *governing: governing[0] if governing else None,
    "refusal": _refuse,
    "digest": lambda context, node, *values: node.detail(context.axes, *values),
}
