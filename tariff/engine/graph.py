"""Makes nodes. Equal nodes are one object, so whatever two rules or readings share is computed once."""

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, Protocol

from tariff.engine.nodes import Node, Owner, Stage
from tariff.language.schema import RUN, Grain, Schema
from tariff.language.terms import Dims, Grouping, Selection, covers, dims_of, join

_FOLDS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "min": min,
    "max": max,
    "lt": operator.lt,
    "le": operator.le,
    "eq": operator.eq,
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
}
_MAKE_GAPS = {"blank", "div", "select", "shift", "rank"}


class Availability(Protocol):
    def gives(self, table: str, column: str) -> bool: ...

    def assumes(self, table: str, column: str) -> bool: ...


class Graph:
    """The nodes for one schema and one set of data. A node may have fewer dimensions than its term."""

    def __init__(self, schema: Schema, data: Availability) -> None:
        self.schema = schema
        self.data = data
        self._nodes: dict[tuple[Any, ...], Node] = {}
        self.yes = self.constant(True)

    def constant(self, value: Fraction | bool) -> Node:
        return self.node("const", detail=value)

    def column(self, table: str, column: str) -> Node:
        """A column in base units."""
        given = self.data.gives(table, column)
        if not (given or self.data.assumes(table, column)):
            return self.node("lacks", detail=frozenset({(table, column)}))
        shape = self.schema.tables[table]
        declared, dims = shape.column(column), self.schema.axes(shape)
        may_gap = declared.may_be_blank or shape.sparse or shape.supplied
        source = self.node("table", detail=table, dims=dims)
        node = self.node("column", source, detail=(table, column), may_gap=may_gap, given=given)
        return node if declared.scale == 1 else self.make("mul", node, self.constant(declared.scale))

    def spread(self, node: Node, dims: Iterable[str]) -> Node:
        wider = join(self.schema, node.dims, dims)
        if wider == node.dims or node.op == "lacks":
            return node
        return self.node("spread", node.args[0] if node.op == "spread" else node, detail=wider)

    def guard(self, node: Node, owner: Owner) -> Node:
        return self.node("guard", node, detail=owner, may_gap=owner.may_be_blank) if node.may_gap else node

    def digest(self, function: Callable[..., Any], dims: Iterable[str], *nodes: Node) -> Node:
        """Reduces values to a result as soon as a window has them, so that they need not be kept."""
        wide = join(self.schema, dims, *(node.dims for node in nodes))
        return self.make("digest", *(self.spread(node, wide) for node in nodes), detail=function)

    def make(self, op: str, *args: Node, detail: Any = None) -> Node:
        """A node for an operation, or a cheaper one with the same values."""
        if op == "if" and args[0].op == "const":
            return args[1] if args[0].detail else args[2]
        if lacking := [arg.detail for arg in args if arg.op == "lacks"]:
            return self.node("lacks", detail=frozenset().union(*lacking))
        if op in _FOLDS and all(arg.op == "const" for arg in args):
            return self.constant(_FOLDS[op](*(arg.detail for arg in args)))
        match op:
            case "mul" | "div" | "add" | "sub":
                return self._arithmetic(op, *args)
            case "fill" if not args[0].may_gap:
                return args[0]
            case "isblank" if not args[0].may_gap:
                return self.constant(False)
            case "lookup":
                return self._lookup(args[0], args[1:], detail)
            case "sum":
                return self._sum(args[0], args[1], args[2:], detail)
            case "spread":
                return self.spread(args[0], detail)
            case "shift":
                args = (self.spread(args[0], detail[:1]),)
            case "running":
                args = (self.spread(args[0], (detail.along,)),)
        return self.node(op, *args, detail=detail)

    def node(
        self,
        op: str,
        *args: Node,
        detail: Any = None,
        dims: Dims | None = None,
        may_gap: bool | None = None,
        given: bool | None = None,
    ) -> Node:
        """Exactly this node."""
        key = (op, args, detail, type(detail))
        if found := self._nodes.get(key):
            return found
        if dims is None:
            dims = dims_of(self.schema, op, detail, [arg.dims for arg in args])
        grain = self._grain(dims)
        stage = Stage.ONCE if not grain else Stage.MONTHLY if grain == Grain.MONTH else Stage.DAILY
        gathers = stage is Stage.MONTHLY or op in ("sum", "select")
        own_reach = self._grain((detail.within,)) if op == "running" and detail.within else grain * gathers
        node = self._nodes[key] = Node(
            op,
            args,
            detail,
            dims,
            stage,
            level=max(
                (a.level + (stage is Stage.MONTHLY and a.stage is Stage.DAILY) for a in args), default=0
            ),
            reach=max([own_reach, *(arg.reach for arg in args)]),
            may_gap=op in _MAKE_GAPS or any(arg.may_gap for arg in args) if may_gap is None else may_gap,
            given=any(arg.given for arg in args) if given is None else given,
            assumed=any(arg.assumed for arg in args) if given is None else not given,
        )
        return node

    def _grain(self, dims: Iterable[str]) -> int:
        time = self.schema.time_of(dims)
        return int(time.grain or 0) if time else 0

    def _arithmetic(self, op: str, left: Node, right: Node) -> Node:
        if left.op == "const" and op in ("mul", "add"):
            left, right = right, left
        if right.op != "const" or (op == "div" and not right.detail):
            return self.node(op, left, right)
        if op in ("add", "sub"):
            return self.node(op, left, right) if right.detail else left
        factor = right.detail if op == "mul" else 1 / right.detail
        if left.op == "const":
            return self.constant(left.detail * factor)
        if left.op == "mul" and left.args[1].op == "const":
            left, factor = left.args[0], factor * left.args[1].detail
        return left if factor == 1 else self.node("mul", left, self.constant(factor))

    def _lookup(self, value: Node, keys: Sequence[Node], selection: Selection) -> Node:
        pairs = []
        for name, key in zip(selection.dims, keys, strict=True):
            dimension = self.schema.dimensions[name]
            sure = selection.certain and not key.may_gap
            if key.op == "label" and key.detail in dimension.members:
                value = self._member_of(value, name, key)
            elif not (key.op == "index" and key.detail == name) and (name in value.dims or not sure):
                pairs.append((name, key))
        if not pairs:
            return value
        names, rest = zip(*pairs, strict=True)
        may_gap = not selection.certain or any(node.may_gap for node in (value, *rest))
        chosen = Selection(names, selection.certain)
        return self.node("lookup", self.spread(value, names), *rest, detail=chosen, may_gap=may_gap)

    def _member_of(self, value: Node, name: str, key: Node) -> Node:
        if value.op == "stack" and value.detail == name:
            return self._member_of(
                value.args[self.schema.dimensions[name].members.index(key.detail)], name, key
            )
        return (
            self.node("lookup", value, key, detail=Selection((name,), True)) if name in value.dims else value
        )

    def _sum(self, value: Node, where: Node, keys: Sequence[Node], grouping: Grouping) -> Node:
        """Adds up first whatever the condition and the keys do not vary by, and reaches a month by days."""
        schema = self.schema
        value = self.spread(value, grouping.over)
        over, time = grouping.over, schema.time_of(grouping.over)
        day = next(
            (d.name for d in schema.dimensions.values() if (d.timeline, d.grain) == (RUN, Grain.DAY)), ""
        )
        if time and day and time.name != day and self._grain(grouping.coarser) == Grain.MONTH:
            month = tuple(name for name in grouping.coarser if schema.dimensions[name].timeline == RUN)
            coarser = (day, *(name for name in grouping.coarser if name not in month))
            daily = self._sum(value, where, keys, Grouping(over, grouping.into, coarser))
            return self.node("sum", daily, self.yes, detail=Grouping((day,), (), month))
        varying = join(schema, where.dims, *(key.dims for key in keys))
        if keys or where is not self.yes:
            early = tuple(n for n in over if not schema.dimensions[n].grain and n not in varying)
            steps: Dims = ()
            if time and (target := schema.time_of(join(schema, varying, grouping.coarser))) not in (
                None,
                time,
            ):
                assert target is not None
                if covers(schema, (time.name,), target.name):
                    early, steps = (*early, time.name), (target.name,)
            if early:
                value = self.node("sum", value, self.yes, detail=Grouping(schema.ordered(early), (), steps))
                over = schema.ordered([*(name for name in over if name not in early), *steps])
        return self.node("sum", value, where, *keys, detail=Grouping(over, grouping.into, grouping.coarser))
