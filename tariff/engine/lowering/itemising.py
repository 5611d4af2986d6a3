"""Opens the sums in a charge's formula, down to the items and intervals that it is made of.

A factor, a condition or a grouping that stands above a sum is carried beneath it. So a share, which is a
rate times a party's summed quantity, opens to that quantity's own items.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from tariff.engine.lowering.program import Program
from tariff.engine.nodes import Node, Stage
from tariff.language.schema import RUN
from tariff.language.syntax import declarations as d
from tariff.language.terms import Dims, Grouping, Selection, Term, join

_DEEPEST, _MOST_STEPS = 60, 2_000
"""Past these, a term is left closed. Its cells are then coarser, and still add up."""


@dataclass(frozen=True, eq=False)
class Piece:
    """Cells that add up to a charge, together with those of its other pieces. A cell with a gap is zero."""

    program: Program
    """Of the text that it is under."""
    charge: str
    dims: Dims
    keys: Mapping[str, Node]
    """For each of the statement's dimensions and each finer one, the member that a cell belongs to."""
    items: tuple[str, ...]
    """The finer ones, starting with that which names the party."""
    amount: Node
    term: Term
    """What is summed. The amount is this times a weight."""
    counts: Node
    """Where the sums take it in."""
    apportioned: bool
    """Whether the weight rests on data. The rules then state only the total, and not these cells."""

    @property
    def rule(self) -> str | None:
        """The rule whose values these are, but for their sign."""
        return self.term.detail if self.term.op == "ref" and not self.apportioned else None


@dataclass(frozen=True)
class _Above:
    """What stands between a charge and one of its terms."""

    cells: Dims
    keys: Mapping[str, Node]
    owner: str
    """The dimension that says whose a cell is."""
    factor: Node
    where: Node
    depth: int = 0


def pieces(program: Program, charge: str) -> list[Piece]:
    """A piece's amount is a ``lacks`` node if the data does not allow it."""
    return [_governed(own, it) for own in program.each_text(charge) for it in _Opener(own, charge).pieces()]


def _governed(program: Program, piece: Piece) -> Piece:
    """Its nodes give None in another text's periods, and each day has its own keys."""
    graph, time = program.graph, program.graph.schema.time_of(piece.dims)

    def own(node: Node) -> Node:
        dated = node.varies and node.stage is Stage.ONCE and time is not None
        return program.governed(piece.charge, graph.spread(node, (time.name,)) if time and dated else node)

    keys = {name: own(key) for name, key in piece.keys.items()}
    return replace(piece, keys=keys, amount=own(piece.amount))


def passed_through(program: Program, term: Term) -> Term | None:
    """The term whose value this one merely names, chooses or repeats."""
    if term.op == "ref":
        formula = isinstance(program.rulebook.declarations[term.detail], d.Formula)
        computed = formula and not program.is_supplied(term.detail)
        return program.rulebook.parts[term.detail]["body"] if computed else None
    return program.live_args(term)[0] if term.op in ("reading", "given", "noting", "spread") else None


class _Opener:
    def __init__(self, program: Program, charge: str) -> None:
        self._program, self._graph, self._charge = program, program.graph, charge
        self._schema = program.rulebook.schema
        self._steps = iter(range(_MOST_STEPS, 0, -1))
        self._zero, self._one = (self._graph.constant(Fraction(n)) for n in (0, 1))

    def pieces(self) -> list[Piece]:
        rulebook, graph = self._program.rulebook, self._graph
        dims = self._schema.ordered(rulebook.dims(self._charge))
        keys = {name: graph.node("index", detail=name) for name in dims if self._is_member(name)}
        whole = Term("ref", (), self._charge, dims, self._schema.tables[self._charge].columns[0].kind)
        above = _Above(dims, keys, rulebook.statement_dims[0], self._one, graph.yes)
        return self._opened(whole, above) or self._closed(whole, above)

    def _opened(self, term: Term, above: _Above) -> list[Piece] | None:
        """None if there is no sum beneath the term that can be opened."""
        while not self._changes_text(term) and (inner := passed_through(self._program, term)):
            term = inner
        if above.owner not in term.dims or above.depth > _DEEPEST or not next(self._steps, 0):
            return None
        if term.op == "sum":
            return self._gathered(term, above)
        branches = self._branches(term, replace(above, depth=above.depth + 1))
        found = [self._opened(*branch) for branch in branches]
        if all(each is None for each in found):
            return None
        pairs = zip(found, branches, strict=True)
        return [piece for each, branch in pairs for piece in each or self._closed(*branch)]

    def _branches(self, term: Term, above: _Above) -> Sequence[tuple[Term, _Above]]:
        """Terms that add up to this one, each with what then stands above it."""
        make, node, args = self._graph.make, self._program.node, term.args

        def scaled(op: str, by: Node) -> _Above:
            return replace(above, factor=make(op, above.factor, by))

        def only(where: Node) -> _Above:
            return replace(above, where=self._both(above.where, where))

        match term.op:
            case "add":
                return [(args[0], above), (args[1], above)]
            case "sub":
                return [(args[0], above), (args[1], scaled("mul", self._graph.constant(Fraction(-1))))]
            case "mul" | "div" if above.owner not in args[1].dims:
                return [(args[0], scaled(term.op, node(args[1])))]
            case "mul" if above.owner not in args[0].dims:
                return [(args[1], scaled("mul", node(args[0])))]
            case "if" if node(args[0]).op == "const":
                return [(self._program.live_args(term)[1], above)]
            case "if":
                return [(args[1], only(node(args[0]))), (args[2], only(make("not", node(args[0]))))]
            case "stack":
                index = self._graph.node("index", detail=term.detail)
                members = self._schema.dimensions[term.detail].members
                return [
                    (arg, only(make("same", index, self._graph.node("label", detail=member))))
                    for arg, member in zip(args, members, strict=True)
                ]
        return []

    def _gathered(self, term: Term, above: _Above) -> list[Piece] | None:
        schema, graph, grouping = self._schema, self._graph, term.detail
        value, where, *keys = term.args
        kept = set(above.cells) - set(grouping.into)
        history = any(schema.dimensions[name].timeline not in (None, RUN) for name in grouping.over)
        repeated = schema.time_of(grouping.over) and schema.time_of(above.cells) != schema.time_of(term.dims)
        if history or repeated or kept & set(grouping.over):
            return None
        groups = dict(zip(grouping.into, map(self._program.node, keys), strict=True))

        def beneath(node: Node) -> Node:
            if node.op == "index" and node.detail in groups:
                return groups[node.detail]
            named = tuple(name for name in groups if name in node.dims)
            chosen = (groups[name] for name in named)
            return graph.make("lookup", node, *chosen, detail=Selection(named, True)) if named else node

        counted = self._both(self._program.node(where), beneath(above.where))
        for key in groups.values():
            counted = self._both(graph.make("not", graph.make("isblank", key)), counted)
        members, owner = {name: beneath(key) for name, key in above.keys.items()}, above.owner
        if owner in groups:
            named = keys[grouping.into.index(owner)].dims
            finer = [name for name in grouping.over if name in named and self._is_member(name)]
            if not finer:
                return None
            owner = min(finer, key=lambda name: schema.dimensions[name].fixed)
            members.setdefault(owner, graph.node("index", detail=owner))
        cells = join(schema, kept, grouping.over, *(each.dims for each in term.args))
        inside = _Above(cells, members, owner, beneath(above.factor), counted, above.depth + 1)
        return self._opened(value, inside) or self._closed(value, inside)

    def _closed(self, term: Term, above: _Above) -> list[Piece]:
        graph, schema, value = self._graph, self._schema, self._program.node(term)
        if value is self._zero:
            return []
        times = [name for name in above.cells if not self._is_member(name)]
        dims = join(schema, term.dims, times, *(key.dims for key in above.keys.values()))
        rest = Grouping(tuple(name for name in above.cells if name not in dims))
        where = graph.make("fill", above.where, graph.constant(False))

        def summed(node: Node) -> Node:
            node = graph.make("if", where, node, self._zero)
            return graph.make("sum", node, graph.yes, detail=rest) if rest.over else node

        finer = {name: graph.node("index", detail=name) for name in term.dims if self._is_member(name)}
        keys = {**above.keys, **{name: key for name, key in finer.items() if name not in above.keys}}
        piece = Piece(
            self._program,
            self._charge,
            dims,
            keys,
            items=tuple(name for name in keys if name not in self._program.rulebook.statement_dims),
            amount=graph.spread(graph.make("mul", value, summed(above.factor)), dims),
            term=term,
            counts=graph.make("lt", self._zero, summed(self._one)),
            apportioned=above.factor.op != "const",
        )
        return [piece]

    def _changes_text(self, term: Term) -> bool:
        """Whether it names a value that other texts give for some of its periods, by other formulas."""
        program = self._program
        return program.crosses(term) and program.node(term) is not program.named(term)

    def _both(self, one: Node, other: Node) -> Node:
        yes = self._graph.yes
        return other if one is yes else one if other is yes else self._graph.make("and", one, other)

    def _is_member(self, name: str) -> bool:
        return self._schema.dimensions[name].grain is None
