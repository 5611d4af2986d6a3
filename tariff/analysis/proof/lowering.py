"""Rules as the engine's own nodes, with two differences that a proof needs.

A ``choice`` is a truth that holds for a whole run: that a table is given, or that a reading has an option.
Leaving these open lets one proof cover every alternative. An ``opaque`` node is a value of which nothing is
known: a solver's result, or any operation that is not listed here.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.nodes import Node, Owner, in_order
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Schema
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term, in_force

Columns = frozenset[tuple[str, str]]

_INTERPRETED = {
    *("const", "label", "index", "end", "position", "add", "sub", "mul", "div", "min", "max", "round"),
    *("lt", "le", "eq", "same", "and", "or", "not", "if", "fill", "isblank", "calendar", "stack", "lookup"),
    *("sum", "select", "shift", "running", "rank", "spread"),
}
_FUNCTIONS = {"level", "later"}
"""Of these, just one thing is known: the same arguments give the same value."""


@dataclass(frozen=True)
class Given:
    """Data that has just these columns, or all of them. It supplies no rule."""

    schema: Schema
    columns: Columns | None = None

    def gives(self, table: str, column: str) -> bool:
        listed = self.columns is None or (table, column) in self.columns
        return listed and not self.schema.tables[table].supplied

    def assumes(self, table: str, column: str) -> bool:
        return False


class OrderedGraph(Graph):
    """It can put nodes in an order that is the same in every process, as their addresses are not."""

    def __init__(self, schema: Schema, data: Given) -> None:
        self._places: dict[Node, int] = {}
        super().__init__(schema, data)

    def node(self, op: str, *args: Node, **options: Any) -> Node:
        node = super().node(op, *args, **options)
        self._places.setdefault(node, len(self._places))
        return node

    def place_of(self, node: Node) -> int:
        return self._places[node]


@dataclass(frozen=True)
class Opaque:
    identity: Any
    category: str
    may_fault: bool
    may_be_blank: bool = True


def parts_of(schema: Schema, dimension: str) -> list[str]:
    """A dimension and all that it includes, at any remove."""
    found = [dimension]
    for name in found:
        found += [part for part in schema.dimensions[name].includes if part not in found]
    return found


def named_in(schema: Schema, dimension: str) -> list[str]:
    """The members that a dimension has, whatever the data."""
    return [member for part in parts_of(schema, dimension) for member in schema.dimensions[part].members]


def category_of(schema: Schema, node: Node) -> str:
    """``truth``, ``member`` or ``number``, which an instant is too."""
    while node.op in ("if", "fill", "stack", "lookup", "select", "shift", "spread", "guard"):
        node = node.args[node.op == "if"]
    match node.op:
        case "const":
            found = "truth" if isinstance(node.detail, bool) else "number"
        case "column":
            found = schema.tables[node.detail[0]].column(node.detail[1]).kind.category
        case "blank" | "opaque":
            found = node.detail if node.op == "blank" else node.detail.category
        case "index":
            found = "number" if schema.dimensions[node.detail].grain else "member"
        case "lt" | "le" | "eq" | "same" | "and" | "or" | "not" | "isblank" | "choice":
            found = "truth"
        case _:
            found = "member" if node.op == "label" else "number"
    return "number" if found == "instant" else found


def sure_guards(targets: Iterable[Node]) -> set[Node]:
    """The guards that a run of these targets passes, whichever way the open choices go."""
    order, chosen = in_order(targets := list(targets)), set[Node]()
    for node in order:
        if node.op == "choice" or not chosen.isdisjoint(node.args):
            chosen.add(node)
    reached = set(targets)
    for node in reversed(order):
        if node in reached:
            # Once the choices are made, the engine may find that it can do without the other arguments.
            needed = {"if": 1, "fill": 1, "isblank": 0, "lookup": 0}.get(node.op) if node in chosen else None
            reached.update(node.args[:needed])
    return {node for node in reached if node.op == "guard"}


class Lowered:
    """One rulebook's nodes. With ``any_tables`` or ``any_readings``, those choices are left open."""

    def __init__(
        self,
        rulebook: Rulebook,
        readings: Mapping[str, str],
        graph: OrderedGraph | None = None,
        *,
        any_tables: bool = False,
        any_readings: Iterable[str] = (),
    ) -> None:
        self.rulebook = rulebook
        self.readings = rulebook.readings(readings)
        self.graph = graph or OrderedGraph(rulebook.schema, Given(rulebook.schema))
        self.borrowed: dict[str, Lowered] = {}
        """For some declarations, other rules on the same graph whose version is known to be the same."""
        self._any_tables, self._any_readings = any_tables, frozenset(any_readings)
        self._nodes: dict[Term, Node] = {}
        self._folds: dict[Node, bool] = {}
        self._needs: dict[Term, frozenset[Node]] = {}

    @cached_property
    def program(self) -> Program:
        """The engine's own view, which says what the data allows and which alternative it picks."""
        return Program(self.rulebook, Graph(self.graph.schema, self.graph.data), self.readings)

    def value(self, name: str, part: str = "body") -> Node:
        """A declaration's value, under a ``guard`` if it could have a gap."""
        if name in self.borrowed:
            return self.borrowed[name].value(name, part)
        return self._guarded(name, self.node(self.rulebook.parts[name][part]))

    def needs(self, name: str) -> frozenset[Node]:
        """Choices that all hold just when the data lets a rule be computed."""
        if name in self.borrowed:
            return self.borrowed[name].needs(name)
        self.node(body := self.rulebook.parts[name]["body"])
        return self._needs[body]

    def node(self, term: Term) -> Node:
        pending = [term]
        while pending:
            current = pending[-1]
            if current not in self._nodes:
                inner = self._inner(current)
                if waiting := [each for each in inner if each not in self._nodes]:
                    pending += waiting
                    continue
                self._nodes[current] = self._lowered(current, inner)
                self._needs[current] = self._needed(current, inner) if self._any_tables else frozenset()
            pending.pop()
        return self._nodes[term]

    def _guarded(self, name: str, node: Node) -> Node:
        """The guard has no name, so that a rule is the same node once it is renamed."""
        found = self.rulebook.declarations[name]
        lenient = found.type.may_be_blank if isinstance(found, d.Formula) else isinstance(found, d.Output)
        return self.graph.guard(node, Owner("rule", "", None, lenient))

    def _inner(self, term: Term) -> tuple[Term, ...]:
        match term.op:
            case "ref" if term.detail in self.borrowed:
                return ()
            case "ref" if isinstance(self.rulebook.declarations[term.detail], d.Formula):
                return (self.rulebook.parts[term.detail]["body"],)
            case "given":
                return term.args if self._any_tables else self.program.live_args(term)
            case "reading":
                return term.args if term.detail[0] in self._any_readings else in_force(term, self.readings)
        return term.args if term.op in _INTERPRETED | _FUNCTIONS | {"noting"} else ()

    def _lowered(self, term: Term, inner: tuple[Term, ...]) -> Node:
        graph, args = self.graph, [self._nodes[each] for each in inner]
        if term.op in ("ref", "shadow") and term.detail in self.borrowed:
            return self.borrowed[term.detail].node(term)
        match term.op:
            case "ref" if args:
                return self._guarded(term.detail, args[0])
            case "column":
                return graph.column(*term.detail)
            case "blank":
                return graph.node("blank", detail=term.kind.category)
            case "noting" | "reading" | "given":
                return self._first_chosen(term, inner)
            case op if op in _INTERPRETED:
                return graph.make(op, *args, detail=None if op == "fill" else term.detail)
            case op if op in _FUNCTIONS:
                detail = Opaque(
                    (op, term.detail, term.dims), term.kind.category, True, any(arg.may_gap for arg in args)
                )
                return graph.lacking(args) or graph.node(
                    "opaque", *args, detail=detail, dims=term.dims, may_gap=True
                )
        return self._opaque(term)

    def _opaque(self, term: Term) -> Node:
        """A decision is never blank, and a shadow price may be. Of anything else, not even that is known."""
        solved = term.op in ("ref", "shadow")
        detail = Opaque((self.rulebook, term.detail) if solved else term, term.kind.category, not solved)
        return self.graph.node("opaque", detail=detail, dims=term.dims, may_gap=term.op != "ref")

    def _first_chosen(self, term: Term, inner: tuple[Term, ...]) -> Node:
        node = self._nodes[inner[-1]]
        for at in reversed(range(len(inner) - 1)):
            if term.op == "reading":
                chosen = self._choice(term.detail[0], term.detail[1][at])
            else:
                chosen = self._all(self._needs[inner[at]])
            if (alternative := self._nodes[inner[at]]) is not node:
                node = self.graph.make("if", chosen, alternative, node)
        return node

    def _needed(self, term: Term, inner: tuple[Term, ...]) -> frozenset[Node]:
        needs = [self._needs[each] for each in inner]
        if term.op in ("ref", "shadow") and term.detail in self.borrowed:
            return self.borrowed[term.detail]._needs[term]
        if term.op == "column":
            table, column = term.detail
            optional = self.rulebook.schema.tables[table].column(column).optional
            return frozenset({self._choice(table, optional and column, "given")})
        if not inner and self._nodes[term].op == "opaque":
            return frozenset({self._choice(self._nodes[term])})
        if term.op == "given" and all(needs):
            either = self._all(needs[0])
            for each in needs[1:]:
                either = self.graph.make("or", either, self._all(each))
            return frozenset({either})
        if term.op == "given":
            return frozenset()
        if len(inner) > 1 and (
            term.op == "reading" or (term.op == "if" and self._may_fold(self._nodes[inner[0]]))
        ):
            # The engine asks nothing of a branch if it sees, before reading data, that it is not taken.
            always = needs[0] if term.op == "if" else frozenset[Node]()
            branches = tuple(each - always for each in needs[term.op == "if" :])
            which = self._nodes[inner[0]] if term.op == "if" else term.detail
            return always | ({self._choice(which, branches)} if len(set(branches)) > 1 else branches[0])
        return frozenset[Node]().union(*needs)

    def _may_fold(self, root: Node) -> bool:
        """Whether a node could turn out to be a constant, once the choices are made."""
        folds = self._folds
        for node in in_order([root], lambda each: each not in folds):
            args = [folds[arg] for arg in node.args]
            if node.op in ("table", "index", "end", "position", "opaque", "sum", "select"):
                folds[node] = False
            elif node.op == "if":
                folds[node] = args[0] and any(args[1:])
            else:
                folds[node] = node.op == "isblank" or (
                    any(args) if node.op in ("stack", "lookup", "fill") else all(args)
                )
        return folds[root]

    def _choice(self, *identity: Any) -> Node:
        return self.graph.node("choice", detail=identity, dims=())

    def _all(self, needs: frozenset[Node]) -> Node:
        node = self.graph.yes
        for each in sorted(needs, key=self.graph.place_of):
            node = each if node is self.graph.yes else self.graph.make("and", node, each)
        return node
