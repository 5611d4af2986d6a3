"""Shows that sums cancel, whatever their lengths.

Nodes are unfolded from the top down, so that like terms meet and cancel before their insides are looked at.
A division is cancelled where the weights beside it add up to its divisor, which is what an allocation is.
What is left is gathered by the dimensions that it is summed over, and is zero if one generic cell of each is.
"""

from collections.abc import Callable, Iterable, Iterator, Set
from fractions import Fraction
from itertools import combinations, islice

from tariff.analysis.proof.any_size.market import AnyMarket
from tariff.analysis.proof.any_size.polynomials import (
    TRANSPARENT,
    UNFOLDED,
    Atom,
    Monomial,
    Polynomial,
    Polynomials,
    Terms,
    cell,
    scaled,
    single,
    times,
    unless,
)
from tariff.analysis.proof.logic import ONE, ZERO, Expr
from tariff.engine.nodes import Node, in_order

Question = Callable[[AnyMarket], Expr]

_MOST_SPLITS = 8


class Algebra:
    def __init__(
        self, polynomials: Polynomials, root: Node, impossible: Callable[[Question, int], bool]
    ) -> None:
        """``impossible`` shows that something holds in no market, looking so many levels into its sums."""
        self._forms, self._impossible = polynomials, impossible
        self._height: dict[Node, int] = {}
        self._divisors: dict[Node, frozenset[Node]] = {}
        """For each node, what its polynomial divides by."""
        self._sums: set[Node] = set()
        self._last_use: dict[Node, int] = {}
        self._nothing: set[Monomial] = set()
        for node in in_order([root]):
            self._note(node)

    def reduced(self, terms: Terms, signs: bool = False) -> tuple[str, Polynomial] | None:
        """A polynomial without sums, which these terms are ``==`` to, or with ``signs``, ``>=`` or ``<=``."""
        polynomial = self._forms.add({}, terms)
        done: set[Node] = set()
        while divisors := {each for atom in _factors(polynomial) for each in self._divided_by(atom)} - done:
            divisor = max(divisors, key=self._last_use.__getitem__)
            self._unfold(polynomial, {node for node, own in self._divisors.items() if divisor in own})
            self._cancel(polynomial, divisor)
            done.add(divisor)
        for wanted in (self._sums, self._height.keys()):
            self._unfold(polynomial, wanted, spell_out=True)
            groups: dict[tuple[Atom, ...], Polynomial] = {}
            for monomial, coefficient in polynomial.items():
                groups.setdefault(monomial.bound, {})[monomial] = coefficient
            rest = groups.pop((), {})
            if relation := self._common_relation(groups.values(), signs):
                return relation, rest
        return None

    def _common_relation(self, groups: Iterable[Polynomial], signs: bool) -> str | None:
        """How all of them stand to zero. It gives up at the first that rules out every answer."""
        possible = ["==", ">=", "<="] if signs else ["=="]
        for group in groups:
            if not self._always(group, "=="):
                possible = [each for each in possible if each != "==" and self._always(group, each)]
                if not possible:
                    return None
        return possible[0]

    def _vanishes(self, terms: Terms) -> bool:
        found = self.reduced(terms)
        return found is not None and self._always(found[1], "==")

    def _always(self, polynomial: Polynomial, relation: str, depth: int = 0) -> bool:
        def broken(market: AnyMarket) -> Expr:
            return market.logic.no(related(market, evaluated(market, polynomial), relation, ZERO))

        return not polynomial or self._impossible(broken, depth)

    def _note(self, node: Node) -> None:
        self._height[node] = len(self._height)
        parts = {"if": node.args[1:], "sum": node.args[:1], "div": node.args[:1], "lookup": node.args[:1]}
        inner = parts.get(node.op, node.args) if node.op in UNFOLDED | TRANSPARENT else ()
        own = {self._forms.divisor(node)} if node.op == "div" else set()
        self._last_use.update(dict.fromkeys(own, self._height[node]))
        self._divisors[node] = frozenset(own).union(*(self._divisors[arg] for arg in inner))
        if node.op == "sum" or not self._sums.isdisjoint(inner):
            self._sums.add(node)

    def _divided_by(self, atom: Atom) -> Iterable[Node]:
        if atom.op == "inverse":
            return self._last_use.keys() & {atom.head}
        return self._divisors[atom.head] if atom.op == "value" else ()

    def _unfold(self, polynomial: Polynomial, wanted: Set[Node], spell_out: bool = False) -> None:
        """With ``spell_out``, a sum over a fixed list of members is written out too."""
        forms, dimensions = self._forms, self._forms.schema.dimensions
        while True:
            for monomial in self._nothing.intersection(polynomial):
                del polynomial[monomial]
            nodes = {a.head for a in _factors(polynomial) if a.op == "value" and a.head.op in UNFOLDED}
            top = max(nodes & wanted, key=self._height.__getitem__, default=None)
            terms: Terms = []
            changed = False
            for monomial in list(polynomial):
                bound, factors = monomial
                if atom := next((a for a in factors if a.op == "value" and a.head is top), None):
                    rest = [(polynomial.pop(monomial), Monomial(bound, _without(factors, [atom])))]
                    terms += times(rest, forms.unfolded(atom.head, cell(atom)))
                elif spell_out and not top and (fixed := [v for v in bound if dimensions[v.head[0]].fixed]):
                    coefficient = polynomial.pop(monomial)
                    for member in dimensions[fixed[0].head[0]].members:
                        terms += scaled(
                            forms.fixing(monomial, fixed[0], forms.atom("label", member)), coefficient
                        )
                else:
                    continue
                changed = True
            if not changed:
                return
            forms.add(polynomial, terms)

    def _cancel(self, polynomial: Polynomial, divisor: Node) -> None:
        """Takes out each division by this node whose weights add up to it."""
        forms = self._forms
        groups = {name: forms.variable(name) for name in divisor.dims}
        found: dict[Atom, Polynomial] = {}
        for monomial in list(polynomial):
            inverse = next((a for a in monomial.factors if a.op == "inverse" and a.head is divisor), None)
            if inverse and monomial.bound:
                inverse, terms = self._regrouped(monomial, inverse, groups)
                forms.add(found.setdefault(inverse, {}), scaled(terms, polynomial.pop(monomial)))
        is_count = all(node.op != "column" for node in in_order([divisor]))
        for inverse, beside in found.items():
            outside = [(ONE, Monomial(tuple(each for each in inverse.args if each in groups.values())))]
            zero = single(forms.atom("zero", divisor, inverse.args))
            for shared in self._quotients(beside, forms.value(divisor, cell(inverse))):
                forms.add(polynomial, times(outside, shared, unless(zero)))
                for monomial in forms.add({}, times(outside, shared, zero)):
                    if self._always({monomial: ONE}, "==", depth=int(is_count)):
                        self._nothing.add(monomial)
            forms.add(polynomial, times(outside, single(inverse), [(c, m) for m, c in beside.items()]))

    def _regrouped(self, monomial: Monomial, inverse: Atom, groups: dict[str, Atom]) -> tuple[Atom, Terms]:
        """Sums first over the cells of the divisor: its inverse in one, and what that multiplies."""
        forms, changes, args = self._forms, dict[Atom, Atom](), []
        parts = [[(ONE, Monomial(monomial.bound))]]
        for name, index in cell(inverse).items():
            args.append(index if index.variables.isdisjoint(monomial.bound) else groups[name])
            if args[-1] is not index:
                changes[index] = groups[name]
                parts.append(forms.equal(index, groups[name]))
            if args[-1] is not index and index.op == "parent":
                for time in forms.schema.dimensions.values():
                    own = forms.schema.dimensions[name]
                    if (
                        time.timeline == own.timeline
                        and own.grain
                        and time.grain
                        and own.grain.fits_in(time.grain)
                    ):
                        changes[forms.parent(index, name, time.name)] = forms.parent(
                            groups[name], name, time.name
                        )
        parts.append(forms.substituted(_without(monomial.factors, [inverse]), changes))
        return forms.atom("inverse", inverse.head, args), times(*parts)

    def _quotients(self, polynomial: Polynomial, total: Terms) -> Iterator[Terms]:
        """Takes from a polynomial whatever is a multiple of the total, and yields each multiplier."""
        for monomial in list(polynomial):
            for shared in islice(_splits(monomial) if monomial in polynomial else (), _MOST_SPLITS):
                alike = [each for each in polynomial if _divides(shared, each)]
                for taken in [[monomial], alike][: 1 + (len(alike) > 1)]:
                    if multiple := self._multiple(polynomial, taken, shared, total):
                        for each in taken:
                            del polynomial[each]
                        yield [(multiple, shared)]
                        break
                if monomial not in polynomial:
                    break

    def _multiple(
        self, polynomial: Polynomial, taken: list[Monomial], shared: Monomial, total: Terms
    ) -> Fraction | None:
        """The number by which these terms, without what they share, are a multiple of the total."""
        weights = [
            (polynomial[m], Monomial(_without(m.bound, shared.bound), _without(m.factors, shared.factors)))
            for m in taken
        ]
        tests = [
            a
            for a in shared.factors
            if a.op not in ("value", "inverse") and a.variables.isdisjoint(shared.bound)
        ]
        for guess in self._guesses(weights, total):
            if self._vanishes(times(single(*tests), weights + scaled(total, -guess))):
                return guess
        return None

    def _guesses(self, weights: Terms, total: Terms) -> Iterator[Fraction]:
        yield (first := weights[0][0])
        sides = [self._forms.add({}, terms) for terms in (weights, total)]
        for side in sides:
            self._unfold(side, self._sums, spell_out=True)
        if (common := next((m for m in sides[0] if m in sides[1]), None)) is not None:
            yield from {sides[0][common] / sides[1][common]} - {first}


def evaluated(market: AnyMarket, polynomial: Polynomial) -> Expr:
    """One generic cell of a polynomial whose terms are all summed over the same variables."""
    logic = market.logic

    def index(atom: Atom) -> Expr:
        if atom.op in ("var", "label"):
            return market.generic(atom.head, atom.head[0]) if atom.op == "var" else logic.code(atom.head)
        args = map(index, atom.args)
        return (
            market.coarser(*args, *atom.head)
            if atom.op == "parent"
            else market.value(atom.head, cell(atom, args))
        )

    def factor(atom: Atom) -> Expr:
        args = [index(arg) for arg in atom.args]
        if atom.op in ("equal", "member"):
            return logic.same(*args) if atom.op == "equal" else market.is_member(atom.head, *args)
        ask = {"gap": market.gap, "blank": market.is_blank}.get(atom.op, market.value)
        value = ask(atom.head, cell(atom, args))
        return (
            logic.over(ONE, value)
            if atom.op == "inverse"
            else logic.same(value, ZERO)
            if atom.op == "zero"
            else value
        )

    terms = []
    for monomial, coefficient in polynomial.items():
        amount, tests = coefficient, []
        for atom in monomial.factors:
            if atom.op in ("value", "inverse"):
                amount = logic.times(amount, factor(atom))
            else:
                tests.append(factor(atom))
        terms.append(logic.choose(logic.all(tests), amount, ZERO))
    return logic.total(terms)


def related(market: AnyMarket, left: Expr, relation: str, right: Expr) -> Expr:
    if relation == "==":
        return market.logic.same(left, right)
    return market.logic.at_most(left, right) if relation == "<=" else market.logic.at_most(right, left)


def _factors(polynomial: Polynomial) -> set[Atom]:
    return {factor for monomial in polynomial for factor in monomial.factors}


def _without(atoms: tuple[Atom, ...], some: Iterable[Atom]) -> tuple[Atom, ...]:
    left = list(atoms)
    for atom in some:
        left.remove(atom)
    return tuple(left)


def _divides(part: Monomial, whole: Monomial) -> bool:
    """Whether a term is this one times another, with which it shares no bound variable."""
    if any(whole.factors.count(f) < part.factors.count(f) for f in part.factors) or not {*part.bound} <= {
        *whole.bound
    }:
        return False
    return all(factor.variables.isdisjoint(part.bound) for factor in _without(whole.factors, part.factors))


def _splits(monomial: Monomial) -> Iterator[Monomial]:
    """What a term may be besides a sum of weights: all of its independent pieces but a few."""
    pieces = [Monomial((variable,)) for variable in monomial.bound]
    for factor in monomial.factors:
        linked = [piece for piece in pieces if not factor.variables.isdisjoint(piece.bound)]
        pieces = [piece for piece in pieces if piece not in linked]
        pieces.append(_joined([*linked, Monomial((), (factor,))]))
    pieces.sort(key=lambda piece: not piece.bound)
    for size in range(1, len(pieces) + 1):
        for weights in combinations(range(len(pieces)), size):
            if pieces[weights[0]].bound:
                yield _joined([piece for at, piece in enumerate(pieces) if at not in weights])


def _joined(pieces: list[Monomial]) -> Monomial:
    return Monomial(
        tuple(v for piece in pieces for v in piece.bound), tuple(f for p in pieces for f in p.factors)
    )
