"""Values as polynomials whose terms are sums over base dimensions, in a form in which like terms cancel.

An ``Atom`` is an index or a factor. The indices are a ``var`` of a dimension, a ``label``, the ``parent``
of a time, and a ``key``, which is a node's value where that is a member. The factors:

=========== ======================================================================
value       a node's value in a cell
inverse     one over that, or zero where it is zero
zero        1 where that is zero, and 0 elsewhere, as are all below
holds       a truth is yes
gap, blank  a node has a gap; it has one that ``otherwise`` fills
equal       two indices are the same
member      an index is a member of a dimension
=========== ======================================================================

A term is zero unless each cell whose value it takes is a cell of the market.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, count, islice, permutations, product
from typing import Any, NamedTuple

from tariff.analysis.proof.cells import At, keys_of, moved, placed
from tariff.analysis.proof.logic import ONE, TooHard
from tariff.analysis.proof.lowering import category_of, named_in, parts_of
from tariff.engine.nodes import Node
from tariff.language.schema import Schema

UNFOLDED = frozenset({"add", "sub", "div", "if", "fill", "stack", "sum"})
TRANSPARENT = frozenset({"mul", "guard", "spread", "lookup"})
_MOST_TERMS = 3000


@dataclass(frozen=True, eq=False, slots=True)
class Atom:
    op: str
    head: Any
    args: tuple["Atom", ...]
    variables: frozenset["Atom"]
    rank: int


class Monomial(NamedTuple):
    """The sum, over every value of the ``bound`` variables, of a product."""

    bound: tuple[Atom, ...] = ()
    factors: tuple[Atom, ...] = ()


Polynomial = dict[Monomial, Fraction]
Terms = list[tuple[Fraction, Monomial]]
"""A polynomial that is not in normal form. Its bound variables are fresh, so that it can be multiplied."""

UNIT: Terms = [(ONE, Monomial())]


def times(*factors: Terms) -> Terms:
    found = UNIT
    for terms in factors:
        if len(found) * len(terms) > _MOST_TERMS:
            raise TooHard
        found = [
            (a * b, Monomial(m.bound + n.bound, m.factors + n.factors)) for a, m in found for b, n in terms
        ]
    return found


def scaled(terms: Terms, factor: Fraction) -> Terms:
    return [(factor * coefficient, monomial) for coefficient, monomial in terms if factor]


def unless(terms: Terms) -> Terms:
    return UNIT + scaled(terms, -ONE)


def single(*factors: Atom) -> Terms:
    return [(ONE, Monomial((), factors))]


def looks_up_time(schema: Schema, node: Node) -> bool:
    return node.op == "lookup" and any(schema.dimensions[name].grain for name in node.detail.dims)


class Polynomials:
    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self._atoms: dict[tuple[Any, ...], Atom] = {}
        self._fresh = count(1000)

    def atom(self, op: str, head: Any, args: Iterable[Atom] = ()) -> Atom:
        key = (op, head, args := tuple(args))
        if key not in self._atoms:
            variables = frozenset[Atom]().union(*(arg.variables for arg in args))
            atom = self._atoms[key] = Atom(op, head, args, variables, len(self._atoms))
            if op == "var":
                object.__setattr__(atom, "variables", frozenset({atom}))
        return self._atoms[key]

    def variable(self, dimension: str, number: int | None = None) -> Atom:
        return self.atom("var", (dimension, next(self._fresh) if number is None else number))

    def parent(self, index: Atom, fine: str, coarse: str) -> Atom:
        if index.op == "parent":
            index, fine = index.args[0], index.head[0]
        return index if fine == coarse else self.atom("parent", (fine, coarse), [index])

    def at(self, op: str, node: Node, at: At) -> Atom:
        return self.atom(op, node, placed(self.schema, at, node.dims, self.parent).values())

    def key(self, node: Node, at: At) -> Atom:
        node, at, _ = self._beneath(node, at, through_guards=False)
        if node.op == "label":
            return self.atom("label", node.detail)
        return at[node.detail] if node.op == "index" else self.at("key", node, at)

    def value(self, node: Node, at: At) -> Terms:
        node, at, there = self._beneath(node, at)
        if node.op == "const":
            return scaled(there, node.detail)
        if node.op == "mul":
            return times(there, *(self.value(arg, at) for arg in node.args))
        return times(there, single(self.at("value", node, at)))

    def holds(self, node: Node, at: At) -> Terms:
        node, at, _ = self._beneath(node, at)
        match node.op:
            case "const":
                return UNIT if node.detail else []
            case "not":
                return unless(self.holds(node.args[0], at))
            case "and":
                return times(*(self.holds(arg, at) for arg in node.args))
            case "same" if category_of(self.schema, node.args[0]) == "member":
                return self.equal(*(self.key(arg, at) for arg in node.args))
            case "eq" if node.args[1].op == "const" and not node.args[1].detail:
                inner, cell, there = self._beneath(node.args[0], at)
                return unless(there) + times(there, single(self.at("zero", inner, cell)))
        return single(self.at("holds", node, at))

    def divisor(self, division: Node) -> Node:
        node = division.args[1]
        while node.op in ("guard", "spread", "lookup") and not looks_up_time(self.schema, node):
            node = node.args[0]
        return node

    def equal(self, left: Atom, right: Atom) -> Terms:
        if left is right or left.op == right.op == "label":
            return UNIT if left is right else []
        return single(self.atom("equal", None, sorted((left, right), key=lambda atom: atom.rank)))

    def member(self, dimension: str, index: Atom) -> Terms:
        if self._is_member(dimension, index):
            return UNIT
        impossible = index.op == "label" and self.schema.dimensions[dimension].fixed
        return [] if impossible else single(self.atom("member", dimension, [index]))

    def unfolded(self, node: Node, at: At) -> Terms:
        """The value of a node in ``UNFOLDED``, from those of its arguments."""
        args = node.args
        if node.op == "sum":
            return self._summed(node, at)
        if node.op == "div":
            divisor, cell, there = self._beneath(args[1], at)
            return times(self.value(args[0], at), there, single(self.at("inverse", divisor, cell)))
        if node.op == "stack":
            labels = (self.atom("label", member) for member in self.schema.dimensions[node.detail].members)
            weights = [self.equal(at[node.detail], label) for label in labels]
        elif node.op in ("add", "sub"):
            weights = [UNIT, scaled(UNIT, ONE if node.op == "add" else -ONE)]
        else:
            first = (
                self.holds(args[0], at) if node.op == "if" else unless(single(self.at("blank", args[0], at)))
            )
            weights, args = [first, unless(first)], args[-2:]
        return [
            term for w, arg in zip(weights, args, strict=True) if w for term in times(w, self.value(arg, at))
        ]

    def substituted(self, factors: Iterable[Atom], changes: Mapping[Atom, Atom]) -> Terms:
        def index(atom: Atom) -> Atom:
            if atom in changes or not atom.args:
                return changes.get(atom, atom)
            args = [index(arg) for arg in atom.args]
            return (
                self.parent(args[0], *atom.head)
                if atom.op == "parent"
                else self.key(atom.head, cell(atom, args))
            )

        def factor(atom: Atom) -> Terms:
            args = [index(arg) for arg in atom.args]
            if atom.op in ("equal", "member"):
                return self.equal(*args) if atom.op == "equal" else self.member(atom.head, *args)
            if atom.op == "holds":
                return self.holds(atom.head, cell(atom, args))
            return single(self.atom(atom.op, atom.head, args))

        return times(*map(factor, factors))

    def add(self, polynomial: Polynomial, terms: Terms) -> Polynomial:
        """Adds terms to a polynomial, in normal form."""
        pending = list(terms)
        while pending:
            coefficient, monomial = pending.pop()
            if (simpler := self._without_a_variable(monomial)) is not None:
                pending += scaled(simpler, coefficient)
            elif (normal := self._named(monomial)) is not None:
                polynomial[normal] = polynomial.get(normal, 0) + coefficient
                if not polynomial[normal]:
                    del polynomial[normal]
        if len(polynomial) > _MOST_TERMS:
            raise TooHard
        return polynomial

    def fixing(self, monomial: Monomial, variable: Atom, index: Atom) -> Terms:
        """The one term of a sum in which a variable has this value."""
        rest = [(ONE, Monomial(tuple(each for each in monomial.bound if each is not variable)))]
        return times(
            rest, self.member(variable.head[0], index), self.substituted(monomial.factors, {variable: index})
        )

    def _summed(self, node: Node, at: At) -> Terms:
        grouping = node.detail
        variables = {name: self.variable(name) for name in grouping.over}
        inner = moved(self.schema, at, variables)
        parts = [[(ONE, Monomial(tuple(variables.values())))], self.holds(node.args[1], inner)]
        times_of = (placed(self.schema, each, grouping.coarser, self.parent).values() for each in (at, inner))
        parts += map(self.equal, *times_of)
        for name, key in zip(grouping.into, keys_of(node), strict=True):
            parts.append(self.equal(self.key(key, inner), at[name]))
            parts.append(unless(single(self.at("gap", key, inner))) if key.may_gap else UNIT)
        return times(*parts, self.value(node.args[0], inner))

    def _beneath(self, node: Node, at: At, through_guards: bool = True) -> tuple[Node, At, Terms]:
        """The cell that a node hands on, and whether what is looked up on the way is there."""
        there = UNIT
        while True:
            if node.op == "stack" and at[node.detail].op == "label":
                members = self.schema.dimensions[node.detail].members
                if at[node.detail].head not in members:
                    return node, at, there
                node = node.args[members.index(at[node.detail].head)]
            elif node.op == "lookup" and not looks_up_time(self.schema, node):
                keys = {
                    name: self.key(key, at) for name, key in zip(node.detail.dims, node.args[1:], strict=True)
                }
                there = times(there, *(self.member(name, key) for name, key in keys.items()))
                node, at = node.args[0], {**at, **keys}
            elif node.op == "spread" or (node.op == "guard" and through_guards):
                node = node.args[0]
            else:
                return node, at, there

    def _is_member(self, dimension: str, index: Atom) -> bool:
        if index.op == "label":
            return index.head in named_in(self.schema, dimension)
        if index.op in ("var", "parent"):
            return index.head[index.op == "parent"] in parts_of(self.schema, dimension)
        node, at = index.head, cell(index)
        if not all(self._is_member(name, arg) for name, arg in at.items()):
            return False
        if node.op == "column" and not node.may_gap:
            own = self.schema.tables[node.detail[0]].column(node.detail[1]).kind.dimension
            return own in parts_of(self.schema, dimension)
        options = {"if": node.args[1:], "stack": node.args, "guard": node.args}.get(node.op, ())
        return bool(options) and all(self._is_member(dimension, self.key(option, at)) for option in options)

    def _without_a_variable(self, monomial: Monomial) -> Terms | None:
        """A sum over a variable that must equal something else has one term. The widest goes first."""
        options = [
            (variable, other)
            for factor in monomial.factors
            if factor.op == "equal"
            for variable, other in (factor.args, factor.args[::-1])
            if variable in monomial.bound and variable not in other.variables
        ]
        if not options:
            return None
        return self.fixing(
            monomial, *max(options, key=lambda each: self._is_member(each[0].head[0], each[1]))
        )

    def _named(self, monomial: Monomial) -> Monomial | None:
        """With its variables numbered and its factors in order, or None if it is zero."""
        zeros = {(factor.head, factor.args) for factor in monomial.factors if factor.op == "zero"}
        if any(f.op in ("value", "inverse") and (f.head, f.args) in zeros for f in monomial.factors):
            return None
        alike: dict[str, list[Atom]] = {}
        for variable in sorted(monomial.bound, key=lambda each: each.head):
            alike.setdefault(variable.head[0], []).append(variable)
        names = tuple(self.variable(name, n) for name, group in alike.items() for n in range(len(group)))
        options = []
        for order in islice(product(*map(permutations, alike.values())), 24):
            changes = dict(zip(chain(*order), names, strict=True))
            factors = [self._renamed(factor, changes) for factor in monomial.factors]
            numbers = [factor for factor in factors if factor.op in ("value", "inverse")]
            options.append(sorted([*numbers, *set(factors).difference(numbers)], key=lambda atom: atom.rank))
        return Monomial(names, tuple(min(options, key=lambda factors: [factor.rank for factor in factors])))

    def _renamed(self, atom: Atom, changes: Mapping[Atom, Atom]) -> Atom:
        if atom in changes or atom.variables.isdisjoint(changes):
            return changes.get(atom, atom)
        args = [self._renamed(arg, changes) for arg in atom.args]
        return self.atom(
            atom.op, atom.head, sorted(args, key=lambda a: a.rank) if atom.op == "equal" else args
        )


def cell(atom: Atom, args: Iterable[Any] | None = None) -> dict[str, Any]:
    """The cell of its node that an atom is about."""
    return dict(zip(atom.head.dims, atom.args if args is None else args, strict=True))
