"""The mutants of a declaration: each slip that passes the checker and changes what is computed."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

from tariff.analysis.mutation.mistakes import quoted, slips
from tariff.engine.lowering.graph import Graph
from tariff.engine.nodes import Node
from tariff.errors import Span
from tariff.language.checking import formulas, optimization
from tariff.language.checking.scope import Scope
from tariff.language.rulebook import Parts, Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.language.terms import Term, subterms

_Variants = Iterator[tuple[str, Span, d.Indexed]]


@dataclass(frozen=True)
class Mutant:
    change: str
    """In words that no other mutant of the declaration has."""
    span: Span
    parts: Parts


class _NoData:
    def gives(self, table: str, column: str) -> bool:
        return False

    assumes = gives


class Mutator:
    """No slip brings in a name or a product, so none can make a cycle or spoil a linear program."""

    def __init__(self, rulebook: Rulebook) -> None:
        self._rulebook, schema = rulebook, rulebook.schema
        self._scope = scope = Scope(rulebook.edition, [])
        scope.units = rulebook.units
        scope.dimensions.update(schema.dimensions)
        scope.tables.update(schema.tables)
        terms = (term for parts in rulebook.parts.values() for p in parts.values() for term in subterms(p))
        self._signatures = {t.detail: (t.dims, t.kind) for t in terms if t.op in ("ref", "shadow")}
        self._graph = Graph(schema, _NoData())
        self._next_member = {
            member: other
            for each in schema.dimensions.values()
            if each.fixed
            for member, other in zip(each.members, (*each.members[1:], each.members[0]), strict=True)
        }

    def mutants(self, name: str) -> list[Mutant]:
        original = self._rulebook.parts[name]
        seen = {self._lowered(original)}
        said: Counter[str] = Counter()
        found = []
        for words, span, variant in self._variants(self._rulebook.get(name, d.Indexed)):
            said[words] += 1
            parts = self._checked(variant)
            if parts is None or any(term.kind != original[key].kind for key, term in parts.items()):
                continue
            if (nodes := self._lowered(parts)) not in seen:
                seen.add(nodes)
                found.append(Mutant(words if said[words] == 1 else f"{words} ({said[words]})", span, parts))
        return found

    def _variants(self, it: d.Indexed) -> _Variants:
        if isinstance(it, d.Output):
            for column in it.columns:
                for slip in slips(column.body, self._next_member):
                    columns = (replace(c, body=slip.formula) if c is column else c for c in it.columns)
                    words = f"{slip.words}, in column {column.name}"
                    yield words, slip.span, replace(it, columns=tuple(columns))
            return
        for field in ("body", "where", "at_least", "at_most"):
            if formula := getattr(it, field, None):
                label = f"`{field.replace('_', ' ')}`"
                if field != "body":
                    yield f"drop {label} {quoted(formula)}", formula.span, replace(it, **{field: None})  # type: ignore[arg-type]
                for slip in slips(formula, self._next_member):
                    words = slip.words if field == "body" else f"{slip.words}, in {label}"
                    yield words, slip.span, replace(it, **{field: slip.formula})  # type: ignore[arg-type]
        yield from _as_a_whole(it)

    def _checked(self, it: d.Indexed) -> Parts | None:
        scope, parts = self._scope, None
        scope.problems.clear()
        scope.signatures = dict(self._signatures)
        with scope.inside(it):
            match it:
                case d.Formula():
                    parts = formulas.check_formula(scope, it)
                case d.Check():
                    parts = formulas.check_check(scope, it)
                case d.Output():
                    parts = {c.name: formulas.fitted(scope, it, c.body, None) for c in it.columns}
                case d.Optimize():
                    parts = optimization.check_objective(scope, it)
                case d.Decision():
                    parts = optimization.check_decision(scope, it)
                case d.Constraint():
                    parts = optimization.check_constraint(scope, it)
        return None if scope.problems else parts

    def _lowered(self, parts: Parts) -> Hashable:
        known: dict[Term, Node] = {}
        return tuple((key, self._node(term, known)) for key, term in parts.items())

    def _node(self, term: Term, known: dict[Term, Node]) -> Node:
        """As a program lowers it, but for any data, any reading and any value of what it names."""
        if term not in known:
            graph, args = self._graph, [self._node(arg, known) for arg in term.args]
            if term.op in ("ref", "shadow", "column"):
                known[term] = graph.node(term.op, detail=term.detail, dims=term.dims, may_gap=True)
            else:
                known[term] = (
                    args[0] if term.op == "noting" else graph.make(term.op, *args, detail=term.detail)
                )
        return known[term]


def _as_a_whole(it: d.Indexed) -> _Variants:
    if not isinstance(it, d.Formula | d.Optimize | d.Check | d.Constraint):
        return
    body, span = it.body, it.body.span
    if isinstance(it, d.Check):
        yield "let the check always pass", span, replace(it, body=e.Constant(span, "yes"))
    elif isinstance(it, d.Constraint):
        yield "drop the constraint", span, replace(it, where=e.Constant(span, "no"))
    else:
        yield "flip the sign of the result", span, replace(it, body=e.Unary(span, "-", body))
        yield "negate the result", span, replace(it, body=e.Unary(span, "not", body))
