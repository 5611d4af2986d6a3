"""Lowers what reaches across days, where members or rows change during the run."""

from tariff.engine.lowering.graph import Graph
from tariff.engine.nodes import Node, Stage
from tariff.language.schema import RUN, Grain
from tariff.language.terms import Term


def day_by_day(graph: Graph, term: Term, args: list[Node]) -> list[Node]:
    """The arguments of a gathering into a month or more, so that each day counts its own members and rows."""
    schema, grouping = graph.schema, term.detail
    fine, coarse = schema.time_of(grouping.over), schema.time_of(grouping.coarser)
    if not (fine and fine.grain and coarse and coarse.grain and coarse.grain > Grain.DAY):
        return args
    days = (it for it in schema.dimensions.values() if (it.grain, it.timeline) == (Grain.DAY, RUN))
    along = (fine if fine.grain >= Grain.DAY else next(days, fine)).name
    found = [graph.spread(arg, (along,)) if arg.varies and arg.stage is Stage.ONCE else arg for arg in args]
    if term.op != "sum":
        found[2] = args[2]  # The level or the amount is the period's own.
    if term.op == "level":
        return found
    if changing := graph.varying.intersection([*grouping.over, *(n for arg in term.args for n in arg.dims)]):
        found[1] = graph.spread(found[1], schema.ordered([along, *changing]))
    return found


def opening_cells(graph: Graph, carry: Term) -> Node:
    """Where a carried value opens: in the data's first interval, and in the first that a member has."""
    found = graph.node("opens", detail=carry.detail, dims=(carry.detail,))
    for name in (name for name in carry.dims if name in graph.varying):
        found = graph.make(
            "or", found, graph.node("arrives", detail=(carry.detail, name), dims=(carry.detail, name))
        )
    return found
