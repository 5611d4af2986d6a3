"""Formulas for the solver, z3. Whatever is known already stays a Python value, which keeps them small."""

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import z3

Expr = Any
"""A truth is a ``bool`` and a number a ``Fraction``, or either is a z3 term. A member is its code, a z3
integer, or a dictionary that gives for each code the condition under which it is that member."""

ZERO, ONE = Fraction(0), Fraction(1)

_BACKSTOP_MS = 60_000
"""A question is bounded by z3's count of its own steps, which is alike on all machines. This is for the few
of its procedures that do not count."""

_GUESSES = "arith.nl.nra_check_assignment"
"""One such: it looks for a model, and may spend minutes on the digits of one."""


@cache
def _can_skip_guesses() -> bool:
    known = z3.SimpleSolver(z3.Context()).param_descrs()
    return any(known.get_name(at) == _GUESSES for at in range(known.size()))


class TooHard(Exception):
    """A question outgrew its limits. It has no answer, either way."""


def is_known(value: Expr) -> bool:
    return not isinstance(value, z3.AstRef | dict)


def identity(value: Expr) -> Any:
    """A key that is equal for the same formula, while that formula is kept."""
    return (value.ast.value,) if isinstance(value, z3.AstRef) else value


class Logic:
    """It has a z3 context of its own, so that an answer depends neither on earlier ones nor on threads."""

    def __init__(self) -> None:
        self.context = z3.Context()
        self._sorts = {
            "truth": z3.BoolSort(self.context),
            "member": z3.IntSort(self.context),
            "number": z3.RealSort(self.context),
        }
        self._literals: dict[tuple[type, Any], Expr] = {}
        self._functions: dict[tuple[Any, ...], Any] = {}
        self._codes: dict[str, int] = {}

    def code(self, member: str) -> int:
        return self._codes.setdefault(member, len(self._codes))

    def unknown(self, name: str, category: str, *args: Expr) -> Expr:
        """A value of which nothing is known but that it depends on just these."""
        terms, context = [self.term(arg) for arg in args], self.context.ref()
        key = (name, category, *map(self._sort_of, terms))
        if key not in self._functions:
            self._functions[key] = z3.Function(name, *(term.sort() for term in terms), self._sorts[category])
        array = (z3.Ast * len(terms))(*(term.ast for term in terms))
        made = z3.Z3_mk_app(context, self._functions[key].ast, len(terms), array)
        return (z3.BoolRef if category == "truth" else z3.ArithRef)(made, self.context)

    def _sort_of(self, term: Expr) -> int:
        """Noted on the term, since the same few are asked about over and over."""
        if (found := vars(term).get("_sort")) is None:
            found = term._sort = z3.Z3_get_sort(self.context.ref(), term.ast).value
        return int(found)

    def term(self, value: Expr) -> Expr:
        if isinstance(value, z3.AstRef):
            return value
        key = (type(value), value)
        if key not in self._literals:
            make = {bool: z3.BoolVal, int: z3.IntVal, Fraction: z3.RealVal}[type(value)]
            self._literals[key] = make(str(value) if isinstance(value, Fraction) else value, self.context)
        return self._literals[key]

    def no(self, truth: Expr) -> Expr:
        return not truth if is_known(truth) else self._made(z3.BoolRef, z3.Z3_mk_not, truth)

    def all(self, truths: Iterable[Expr]) -> Expr:
        return self._connected(z3.Z3_mk_and, truths, settling=False)

    def any(self, truths: Iterable[Expr]) -> Expr:
        return self._connected(z3.Z3_mk_or, truths, settling=True)

    def both(self, *truths: Expr) -> Expr:
        return self.all(truths)

    def either(self, *truths: Expr) -> Expr:
        return self.any(truths)

    def implies(self, condition: Expr, result: Expr) -> Expr:
        return self.either(self.no(condition), result)

    def choose(self, condition: Expr, then: Expr, otherwise: Expr) -> Expr:
        if is_known(condition):
            return then if condition else otherwise
        if isinstance(then, dict):
            codes = sorted({*then, *otherwise})
            return {c: self.choose(condition, then.get(c, False), otherwise.get(c, False)) for c in codes}
        if identity(then) == identity(otherwise):
            return then
        if isinstance(then, bool):
            return self.either(condition, otherwise) if then else self.both(self.no(condition), otherwise)
        if isinstance(otherwise, bool):
            return self.implies(condition, then) if otherwise else self.both(condition, then)
        return self._made(type(self.term(then)), z3.Z3_mk_ite, condition, then, otherwise)

    def same(self, left: Expr, right: Expr) -> Expr:
        if isinstance(left, dict) or isinstance(right, dict):
            one, other = (side if isinstance(side, dict) else {side: True} for side in (left, right))
            return self.any(self.both(one[code], other[code]) for code in one if code in other)
        if identity(left) == identity(right):
            return True
        return self._compared(operator.eq, z3.Z3_mk_eq, left, right)

    def less(self, left: Expr, right: Expr) -> Expr:
        return self._compared(operator.lt, z3.Z3_mk_lt, left, right)

    def at_most(self, left: Expr, right: Expr) -> Expr:
        return self._compared(operator.le, z3.Z3_mk_le, left, right)

    def total(self, numbers: Iterable[Expr]) -> Expr:
        constant, counts = ZERO, dict[Any, list[Expr]]()
        for number in numbers:
            if is_known(number):
                constant += number
            else:
                counts.setdefault(identity(number), []).append(number)
        terms = [self.times(Fraction(len(alike)), alike[0]) for alike in counts.values()]
        terms += [constant] if constant or not terms else []
        return terms[0] if len(terms) == 1 else self._of_many(z3.ArithRef, z3.Z3_mk_add, terms)

    def minus(self, left: Expr, right: Expr) -> Expr:
        return ZERO if identity(left) == identity(right) else self.total([left, self.times(-ONE, right)])

    def times(self, left: Expr, right: Expr) -> Expr:
        for one, other in ((left, right), (right, left)):
            if is_known(one) and (is_known(other) or one in (0, 1)):
                return one * other if is_known(other) else other if one else ZERO
        return self._of_many(z3.ArithRef, z3.Z3_mk_mul, [left, right])

    def over(self, left: Expr, right: Expr) -> Expr:
        """Zero where the divisor is. The engine has a fault there, so no result shows that choice."""
        if is_known(right):
            return self.times(left, 1 / right) if right else ZERO
        if is_known(left) and not left:
            return ZERO
        return self.choose(self.same(right, ZERO), ZERO, self._made(z3.ArithRef, z3.Z3_mk_div, left, right))

    def magnitude(self, number: Expr) -> Expr:
        return self.choose(self.less(number, ZERO), self.times(-ONE, number), number)

    def rounded(self, number: Expr, mode: str) -> Expr:
        if mode == "down":
            return Fraction(number // 1) if is_known(number) else z3.ToReal(z3.ToInt(number))
        if mode == "up":
            return self.times(-ONE, self.rounded(self.times(-ONE, number), "down"))
        size = self.rounded(self.total([self.magnitude(number), ONE / 2]), "down")
        return self.choose(self.less(number, ZERO), self.times(-ONE, size), size)

    def solve(
        self, facts: Sequence[Expr], steps: int, tactic: str | None = None, *, proving: bool = False
    ) -> Any:
        """A model of the facts, or None if they contradict each other. Raises ``TooHard`` if in doubt.

        When ``proving``, only a contradiction is of use.
        """
        if (formula := self.all(facts)) is False:
            return None
        solver = z3.Tactic(tactic, self.context).solver() if tactic else z3.SimpleSolver(self.context)
        solver.set(rlimit=steps, timeout=_BACKSTOP_MS)
        if proving and _can_skip_guesses():
            solver.set(_GUESSES, False)
        solver.add(self.term(formula))
        try:
            answer = solver.check()
        except z3.Z3Exception as error:
            raise TooHard from error
        if answer == z3.unknown:
            if solver.reason_unknown() == "interrupted from keyboard":
                raise KeyboardInterrupt
            raise TooHard
        return solver.model() if answer == z3.sat else None

    def _compared(self, known: Callable[..., bool], make: Any, left: Expr, right: Expr) -> Expr:
        if is_known(left) and is_known(right):
            return known(left, right)
        return self._made(z3.BoolRef, make, left, right)

    def _connected(self, make: Any, truths: Iterable[Expr], settling: bool) -> Expr:
        undecided = {}
        for truth in truths:
            if truth is settling:
                return settling
            if not is_known(truth):
                undecided[identity(truth)] = truth
        parts = list(undecided.values())
        return self._of_many(z3.BoolRef, make, parts) if len(parts) > 1 else next(iter(parts), not settling)

    # The operators of z3's own classes take several times as long as these two.

    def _made(self, kind: Any, make: Any, *args: Expr) -> Expr:
        kind = z3.BoolRef if issubclass(kind, z3.BoolRef) else z3.ArithRef
        return kind(make(self.context.ref(), *(self.term(arg).ast for arg in args)), self.context)

    def _of_many(self, kind: Any, make: Any, args: Sequence[Expr]) -> Expr:
        array = (z3.Ast * len(args))(*(self.term(arg).ast for arg in args))
        return kind(make(self.context.ref(), len(args), array), self.context)
