"""An ``optimize`` block as nodes: what the solver is given, and which of it rests on decisions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from tariff.engine.lowering.graph import Graph
from tariff.engine.nodes import Node, Owner, in_order
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.terms import Dims, Term

DEFAULT_PRECISION = "0.000001"
_MEMBERS = (d.Decision, d.Constraint)


@dataclass(frozen=True)
class Unknown:
    """A decision that the solver is to find."""

    owner: Owner
    node: Node
    at_least: Node | None
    at_most: Node | None


@dataclass(frozen=True)
class Requirement:
    """``excess`` is at most zero, or for an equality just zero, in each cell where ``applies`` holds."""

    owner: Owner
    equality: bool
    excess: Node
    applies: Node


@dataclass(frozen=True)
class Block:
    owner: Owner
    maximize: bool
    objective: Node
    unknowns: tuple[Unknown, ...]
    requirements: tuple[Requirement, ...]

    def roots(self) -> Iterator[Node]:
        yield self.objective
        for unknown in self.unknowns:
            yield from (node for node in (unknown.node, unknown.at_least, unknown.at_most) if node)
        for requirement in self.requirements:
            yield from (requirement.excess, requirement.applies)

    def open_nodes(self) -> list[Node]:
        """The nodes that rest on its decisions, arguments first. Only the solver evaluates them."""
        found: dict[Node, None] = {}
        for node in in_order(self.roots()):
            if node.op == "unknown" or not found.keys().isdisjoint(node.args):
                found[node] = None
        return list(found)


@dataclass(frozen=True)
class Answer:
    """One named result of a solver, and the step in base units to which it is rounded."""

    name: str
    dims: Dims
    step: Fraction


def unknown_node(graph: Graph, decision: d.Decision) -> Node:
    dims = _dims(graph, decision)
    return graph.node("unknown", detail=(decision.name, dims), dims=dims)


def solve_node(
    graph: Graph,
    rulebook: Rulebook,
    declared: d.Optimize,
    lower: Callable[[Term], Node],
    is_supplied: Callable[[str], bool],
) -> Node:
    """The node that solves a block. ``lower`` leaves the block's own decisions unknown."""

    def laid_out(it: d.Indexed, node: Node, may_be_blank: bool = False) -> Node:
        owner = Owner(it.keyword, it.name, it.clause, may_be_blank)
        return graph.guard(graph.spread(node, _dims(graph, it)), owner)

    def unknown(it: d.Decision) -> Unknown:
        bounds = map(rulebook.parts[it.name].get, ("at least", "at most"))
        least, most = (laid_out(it, lower(term), may_be_blank=True) if term else None for term in bounds)
        return Unknown(_owner(it), unknown_node(graph, it), least, most)

    def requirement(it: d.Constraint) -> Requirement:
        body, applies = rulebook.parts[it.name]["body"], lower(rulebook.parts[it.name]["where"])
        # An equality is priced as ``>=`` is, whose sides the checker has already turned round.
        sides = reversed(body.args) if body.op == "eq" else body.args
        excess = graph.make("if", applies, graph.make("sub", *map(lower, sides)), graph.constant(Fraction(0)))
        return Requirement(_owner(it), body.op == "eq", laid_out(it, excess), laid_out(it, applies))

    members = [it for it in members_of(rulebook, declared.name) if not is_supplied(it.name)]
    block = Block(
        _owner(declared),
        declared.sense == "maximize",
        laid_out(declared, lower(rulebook.parts[declared.name]["body"])),
        tuple(unknown(it) for it in members if isinstance(it, d.Decision)),
        tuple(requirement(it) for it in members if isinstance(it, d.Constraint)),
    )
    inner = dict.fromkeys(block.open_nodes())
    used = dict.fromkeys([*block.roots(), *(arg for node in inner for arg in node.args)])
    data = [node for node in used if node not in inner]
    return graph.lacking(data) or graph.node("solve", *data, detail=block, dims=_dims(graph, declared))


def answer_node(
    graph: Graph, rulebook: Rulebook, solved: Node, it: d.Optimize | d.Decision | d.Constraint
) -> Node:
    """The best objective, a decision's value or a constraint's shadow price."""
    if solved.op == "lacks":
        return solved
    step = Fraction(rulebook.get(solved.detail.owner.name, d.Optimize).precision or DEFAULT_PRECISION)
    if isinstance(it, d.Constraint):
        solved = graph.node("price", solved, detail=it.name, dims=solved.dims)
    else:
        step *= rulebook.schema.tables[it.name].columns[0].scale
    answer = Answer(it.name, _dims(graph, it), step)
    return graph.node("answer", solved, detail=answer, dims=answer.dims, may_gap=solved.op == "price")


def members_of(rulebook: Rulebook, block: str) -> list[d.Decision | d.Constraint]:
    declared = rulebook.all(d.Indexed)
    return [it for it in declared if isinstance(it, _MEMBERS) and it.block.name == block]


def _dims(graph: Graph, it: d.Indexed) -> Dims:
    return graph.schema.ordered([name.name for name in it.dims])


def _owner(it: d.Declaration) -> Owner:
    return Owner(it.keyword, it.name, it.clause)
