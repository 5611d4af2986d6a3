"""Rewrites large values into cheaper ones with the same cells.

A ``case`` over a fixed dimension lays its branches side by side in one array, which is a copy. Here the
branches stay apart through arithmetic and sums, and meet only once they are small. No operation that can
start a gap, or refuse one, is rewritten, so every error still names the same rule and cell.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction

from tariff.engine.lowering.graph import Graph
from tariff.engine.nodes import Node, in_order
from tariff.language.terms import Grouping, Selection

_CELLWISE = {"add", "sub", "mul", "min", "max", "lt", "le", "eq", "and", "or", "not", "if"}
_MOST_BRANCHES = 4


def split(graph: Graph, targets: Iterable[Node], is_large: Callable[[Node], bool]) -> dict[Node, Node]:
    """For the targets and all beneath them, a node with the same dimensions and values."""
    found: dict[Node, Node] = {}
    for node in in_order(targets):
        # A solver's block, or a loop, refers to its arguments as they were made.
        args = node.args if node.op in ("solve", "carried") else tuple(found[arg] for arg in node.args)
        if any(map(is_large, (node, *args))) and (cheaper := _cheaper(graph, node, args)):
            found[node] = _spread(graph, cheaper, node)
        elif args == node.args:
            found[node] = node
        else:
            found[node] = graph.node(node.op, *args, detail=node.detail, dims=node.dims, may_gap=node.may_gap)
    return found


def _cheaper(graph: Graph, node: Node, args: tuple[Node, ...]) -> Node | None:
    stack = next((arg for arg in args if arg.op == "stack" and len(arg.args) <= _MOST_BRANCHES), None)
    if stack and node.op == "spread":
        return stack
    if stack and node.op in _CELLWISE:
        return _by_branch(graph, stack.detail, args, lambda *each: graph.make(node.op, *each))
    if node.op != "sum":
        return None
    if stack is args[0] and stack.detail not in (*node.detail.over, *node.detail.into):
        return _by_branch(graph, stack.detail, args, lambda *each: _sum(graph, node.detail, *each))
    return _sum(graph, node.detail, *args)


def _by_branch(graph: Graph, name: str, args: tuple[Node, ...], make: Callable[..., Node]) -> Node:
    labels = [graph.node("label", detail=member) for member in graph.schema.dimensions[name].members]
    one = Selection((name,), True)
    branches = [make(*(graph.make("lookup", arg, label, detail=one) for arg in args)) for label in labels]
    return graph.node("stack", *branches, detail=name)


def _spread(graph: Graph, node: Node, like: Node) -> Node:
    """Over the dimensions of another node, keeping any branches apart."""
    if node.op != "stack" or node.dims == like.dims:
        return graph.spread(node, like.dims)
    rest = [name for name in like.dims if name != node.detail]
    return _by_branch(graph, node.detail, (node,), lambda branch: graph.spread(branch, rest))


def _sum(graph: Graph, grouping: Grouping, value: Node, where: Node, *keys: Node) -> Node:
    """A value that is repeated over finer time is multiplied by a count instead."""
    schema, inner = graph.schema, value.args[0] if value.op == "spread" else value
    fine, own, coarse = map(schema.time_of, (grouping.over, inner.dims, grouping.coarser))
    plain = where is graph.yes and not keys
    if plain and fine and fine.grain and own and own.grain and coarse and coarse.grain:
        between = fine.grain < own.grain < coarse.grain
        if between and fine.grain.fits_in(own.grain) and own.grain.fits_in(coarse.grain):
            each = Grouping((fine.name,), (), (own.name,))
            count = graph.make("sum", graph.constant(Fraction(1)), graph.yes, detail=each)
            kept = [name for name in value.dims if name != fine.name]
            value = graph.spread(graph.make("mul", inner, count), kept)
            over = schema.ordered(own.name if name == fine.name else name for name in grouping.over)
            grouping = Grouping(over, (), grouping.coarser)
    return graph.make("sum", value, where, *keys, detail=grouping)
