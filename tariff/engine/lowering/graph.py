"""Makes nodes. Equal nodes are one object, so whatever two rules or readings share is computed once."""

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any, Protocol

from tariff.data.dataset import roster_of
from tariff.engine.nodes import Node, Owner, Stage
from tariff.language.schema import RUN, Dimension, Grain, Schema
from tariff.language.terms import Dims, GrainClash, Grouping, Selection, dims_of, join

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
_MAKE_GAPS = {"blank", "div", "later", "level", "select", "shift", "rank"}


class Availability(Protocol):
    def gives(self, table: str, column: str) -> bool: ...

    def assumes(self, table: str, column: str) -> bool: ...


class Graph:
    """The nodes for one schema and one set of data. A node may have fewer dimensions than its term."""

    def __init__(self, schema: Schema, data: Availability, nodes: dict[Any, Node] | None = None) -> None:
        """Graphs of one schema may share their ``nodes``, unless members or rows have dates."""
        self.schema = schema
        self.data = data
        self.varying = roster.varying if (roster := roster_of(data)) else frozenset[str]()
        self._nodes = {} if nodes is None else nodes
        self._grains: dict[Dims, int] = {}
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
        may_gap = declared.may_be_blank or shape.sparse or shape.supplied or self._has_past(dims)
        source = self.node("table", detail=table, dims=dims)
        node = self.node("column", source, detail=(table, column), may_gap=may_gap, given=given)
        return node if declared.scale == 1 else self.make("mul", node, self.constant(declared.scale))

    def spread(self, node: Node, dims: Iterable[str]) -> Node:
        if dims == node.dims or node.op == "lacks":
            return node
        if (wider := join(self.schema, node.dims, dims)) == node.dims:
            return node
        return self.node("spread", node.args[0] if node.op == "spread" else node, detail=wider)

    def guard(self, node: Node, owner: Owner) -> Node:
        return self.node("guard", node, detail=owner, may_gap=owner.may_be_blank) if node.may_gap else node

    def digest(self, function: Callable[..., Any], dims: Iterable[str], *nodes: Node) -> Node:
        """Reduces values to a result as soon as a window has them, so that they need not be kept."""
        wide = join(self.schema, dims, *(node.dims for node in nodes))
        return self.make("digest", *(self.spread(node, wide) for node in nodes), detail=function)

    def lacking(self, nodes: Iterable[Node]) -> Node | None:
        """A node for all that these lack, if they lack anything."""
        needs = [node.detail for node in nodes if node.op == "lacks"]
        return self.node("lacks", detail=frozenset().union(*needs)) if needs else None

    def make(self, op: str, *args: Node, detail: Any = None) -> Node:
        """A node for an operation, or a cheaper one with the same values."""
        if op == "if" and args[0].op == "const":
            return args[1] if args[0].detail else args[2]
        ops = {arg.op for arg in args}
        if "lacks" in ops and (lacking := self.lacking(args)):
            return lacking
        if op in _FOLDS and ops == {"const"}:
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
            case "level":
                args = (self.spread(args[0], detail.over), *args[1:])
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
        like: Node | None = None,
    ) -> Node:
        """Exactly this node. It rests on the data of its arguments, or else on that of ``like``."""
        key = (op, args, detail, type(detail), given)
        if found := self._nodes.get(key):
            return found
        if dims is None and detail is None and len(alike := {arg.dims for arg in args} - {()}) < 2:
            dims = alike.pop() if alike else ()
        if dims is None:
            try:
                dims = dims_of(self.schema, op, detail, [arg.dims for arg in args])
            except GrainClash as clash:
                args = self._on_finest_grain(args, clash.args[0])
                return self.node(op, *args, detail=detail, may_gap=may_gap, given=given)
        grain = self._grain(dims)
        stage = Stage.ONCE if not grain else Stage.MONTHLY if grain >= Grain.MONTH else Stage.DAILY
        gathered = (arg.level + (stage is Stage.MONTHLY and arg.stage is Stage.DAILY) for arg in args)
        if may_gap is None:
            may_gap = op in _MAKE_GAPS or any(arg.may_gap for arg in args)
        spans, sources = self._needed_whole(op, detail, grain), (like,) if like else args
        node = self._nodes[key] = Node(
            op,
            args,
            detail,
            dims,
            stage,
            level=max(gathered, default=0),
            spans=spans,
            reach=lcm(spans or 1, grain if stage is Stage.MONTHLY else 1, *(arg.reach for arg in args)),
            may_gap=may_gap,
            varies=bool(self.varying) and self._varies(op, detail, dims, args),
            given=any(each.given for each in sources) if given is None else given,
            assumed=any(each.assumed for each in sources) if given is None else not given,
        )
        return node

    def _varies(self, op: str, detail: Any, dims: Dims, args: Sequence[Node]) -> bool:
        named = (*dims, detail) if op == "table" else dims
        gathered = detail.over if isinstance(detail, Grouping) else ()
        return not self.varying.isdisjoint((*named, *gathered)) or any(arg.varies for arg in args)

    def _has_past(self, dims: Dims) -> bool:
        """Whether a table holds history, in which a member needs no rows outside its dates."""
        past = any(self.schema.dimensions[name].timeline not in (None, RUN) for name in dims)
        return past and not getattr(self.data, "dated_dimensions", frozenset()).isdisjoint(dims)

    def _on_finest_grain(self, args: Sequence[Node], name: str) -> tuple[Node, ...]:
        """Nodes may have grains that do not nest, where their terms had a finer one that fits in both."""
        finest = self._times(self.schema.dimensions[name].timeline)[0].name
        assert finest != name, "the checker lets no such grains meet"
        return tuple(self.spread(arg, (finest,)) if name in arg.dims else arg for arg in args)

    def _needed_whole(self, op: str, detail: Any, grain: int) -> int:
        """The grain of which an operation needs whole intervals, or zero."""
        if op == "solve":
            return grain
        if op in ("sum", "select", "level"):
            return self._grain(detail.coarser)
        return self._grain((detail.within,)) if op == "running" and detail.within else 0

    def _grain(self, dims: Dims) -> int:
        if dims not in self._grains:
            time = self.schema.time_of(dims)
            self._grains[dims] = int(time.grain or 0) if time else 0
        return self._grains[dims]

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
        certain = selection.certain and self.varying.isdisjoint(names)
        may_gap = not certain or any(node.may_gap for node in (value, *rest))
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
        """A sum, in the steps that keep its arrays smallest."""
        value = self.spread(value, grouping.over)
        day = next((each for each in self._times() if each.grain is Grain.DAY), None)
        if day and self._grain(grouping.over) < Grain.DAY < self._grain(grouping.coarser):
            return self._sum_by_days(value, where, keys, grouping, day.name)
        if keys or where is not self.yes:
            varying = {name for node in (where, *keys) for name in node.dims}
            value, grouping = self._sum_early(value, varying, grouping)
        return self.node("sum", value, where, *keys, detail=grouping)

    def _sum_by_days(
        self, value: Node, where: Node, keys: Sequence[Node], grouping: Grouping, day: str
    ) -> Node:
        """Reaches a month by way of its days, so that nothing finer has to be kept."""
        month = tuple(name for name in grouping.coarser if self._grain((name,)))
        coarser = (day, *(name for name in grouping.coarser if name not in month))
        daily = self._sum(value, where, keys, Grouping(grouping.over, grouping.into, coarser))
        return self.node("sum", daily, self.yes, detail=Grouping((day,), (), month))

    def _sum_early(self, value: Node, varying: set[str], grouping: Grouping) -> tuple[Node, Grouping]:
        """Adds up whatever the condition and the keys do not vary by, and says what is left to gather."""
        schema = self.schema
        early = [name for name in grouping.over if not schema.dimensions[name].grain and name not in varying]
        steps: Dims = ()
        if time := schema.time_of(grouping.over):
            # The coarsest time inside which neither the condition, the keys nor the group can change.
            grains = [self._grain((name,)) for name in (*varying, *grouping.coarser)]
            steady = [each for each in self._times() if not any(g % (each.grain or 1) for g in grains)]
            if steady and (steady[-1].grain or 0) > (time.grain or 0):
                early, steps = [*early, time.name], (steady[-1].name,)
        if not early:
            return value, grouping
        left = schema.ordered([*(name for name in grouping.over if name not in early), *steps])
        if value.op == "spread":  # What is merely repeated along a dimension is summed just once.
            late = {name for name in left if not schema.dimensions[name].grain}
            value = self.spread(value.args[0], set(value.dims) - late)
        partly = self.node("sum", value, self.yes, detail=Grouping(schema.ordered(early), (), steps))
        return self.spread(partly, left), Grouping(left, grouping.into, grouping.coarser)

    def _times(self, timeline: str | None = RUN) -> list[Dimension]:
        """The grains of a timeline, finest first."""
        times = (each for each in self.schema.dimensions.values() if each.timeline == timeline)
        return sorted(times, key=lambda each: each.grain or 0)
