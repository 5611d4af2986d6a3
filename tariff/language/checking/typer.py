"""Makes core terms, refusing those whose units or dimensions do not agree."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import Any, NoReturn

from tariff.errors import Span
from tariff.language.checking.scope import Scope
from tariff.language.schema import Kind
from tariff.language.syntax.expressions import Expr
from tariff.language.terms import Dims, GrainClash, Term, covers, dims_of, join
from tariff.language.units import NUMBER, TRUTH, combined

TEXT = Kind("member")
YES = Term("const", (), True, (), TRUTH)
NO = Term("const", (), False, (), TRUTH)


def constant(value: Fraction | int, kind: Kind = NUMBER) -> Term:
    return Term("const", (), Fraction(value), (), kind)


def figure_of(term: Term) -> Fraction | None:
    """The value of a number that is written out, with or without a minus sign."""
    factors = term.args if term.op == "mul" else (term,)
    written = all(factor.op == "const" and factor.kind.category == "number" for factor in factors)
    return prod((factor.detail for factor in factors), start=Fraction(1)) if written else None


def label(member: str, dimension: str | None) -> Term:
    return Term("label", (), member, (), Kind("member", dimension=dimension))


def is_blank(term: Term) -> bool:
    """Whether it is the word ``blank``, which can stand for a value of any kind."""
    return term.op == "blank" or (term.op == "noting" and is_blank(term.args[0]))


def blank_as(term: Term, kind: Kind) -> Term:
    return replace(term, kind=kind, args=tuple(blank_as(inner, kind) for inner in term.args))


class Typer:
    """Bound to the span that its errors point at. ``read`` turns an inner expression into a term."""

    def __init__(self, scope: Scope, span: Span, read: Callable[[Scope, Expr, str | None], Term]) -> None:
        self.scope = scope
        self.span = span
        self._read = read
        self._written: list[tuple[Term, Span]] = []

    def term(self, expr: Expr, member_of: str | None = None) -> Term:
        """``member_of`` is the dimension whose members may be written here by their bare names."""
        self._written.append((term := self._read(self.scope, expr, member_of), expr.span))
        return term

    def _span_of(self, term: Term) -> Span:
        return next((span for each, span in self._written if each is term), self.span)

    def terms(self, exprs: Sequence[Expr], member_of: str | None = None) -> list[Term]:
        return self.scope.each(lambda expr: self.term(expr, member_of), exprs)

    def condition(self, expr: Expr | None) -> Term:
        return YES if expr is None else self.require(self.term(expr), "truth", "a condition")

    def make(self, op: str, kind: Kind, *args: Term, detail: Any = None) -> Term:
        if detail is None and len(shapes := {arg.dims for arg in args if arg.dims}) <= 1:
            return Term(op, args, None, next(iter(shapes), ()), kind)
        try:
            return Term(
                op, args, detail, dims_of(self.scope.schema, op, detail, [a.dims for a in args]), kind
            )
        except GrainClash as clash:
            message = "'{}' does not fit evenly into '{}'".format(*clash.args)
            self.scope.fail(
                "R031", message, self.span, "Declare one side as a rule at a grain that fits both."
            )

    def joined(self, *terms: Term) -> Dims:
        return self.make("if", NUMBER, *terms).dims

    def describe(self, term: Term) -> str:
        return "blank" if is_blank(term) else self.scope.units.describe(term.kind)

    def require(self, term: Term, category: str, role: str) -> Term:
        if term.kind.category != category or is_blank(term):
            wanted = {"truth": "yes/no", "number": "a number", "instant": "a time", "member": "a member"}[
                category
            ]
            message = f"{role} must be {wanted}, not {self.describe(term)}"
            self.scope.fail("R033", message, self._span_of(term), f"Write something that gives {wanted}.")
        return term

    def alike(self, terms: Sequence[Term], role: str, member_of: str | None = None) -> Kind:
        """The one kind that all the terms can take."""
        real = [term for term in terms if not is_blank(term)] or list(terms)
        if all(term.kind.category == "member" for term in real):
            named = [name for term in real if (name := term.kind.dimension)]
            for dimension in [member_of, *named] if member_of else named:
                if all(self.is_member(term, dimension) for term in real):
                    return Kind("member", dimension=dimension)
            if not named:
                return TEXT
        if any(term.kind != real[0].kind for term in real):
            self._refuse_unlike(real, role)
        return real[0].kind

    def _refuse_unlike(self, terms: Sequence[Term], role: str) -> NoReturn:
        """The right kind is the one that the declaration needs, or else the commonest, or else the first."""
        needed = {self.scope.expected.get(self._span_of(term)) for term in terms}
        kinds = [term.kind for term in terms]
        right = max(
            terms,
            key=lambda it: (
                it.kind in needed,
                it.kind != NUMBER or figure_of(it) is None,
                kinds.count(it.kind),
            ),
        )
        wrong = next(term for term in terms if term.kind != right.kind)
        message = (
            f"{role} must be alike, but this one is {self.describe(wrong)} and another {self.describe(right)}"
        )
        hint = "Convert it, for example by multiplying it by a length of time or a price."
        if right.kind not in needed and kinds.count(right.kind) == 1:
            hint = "Convert one of them, for example by multiplying it by a length of time or a price."
        if NUMBER in (right.kind, wrong.kind):
            hint = "Write the unit after each figure, even after a zero."
        if "member" in (right.kind.category, wrong.kind.category):
            hint = "Use members of one dimension, or declare a dimension that includes both."
        self.scope.fail("R032", message, self._span_of(wrong), hint)

    def is_member(self, term: Term, dimension: str) -> bool:
        if term.kind.category != "member":
            return False
        if term.kind.dimension:
            return self.scope.includes(dimension, term.kind.dimension)
        target = self.scope.dimensions[dimension]
        return not target.fixed or (term.op == "label" and term.detail in target.members)

    def choice(
        self, op: str, values: Sequence[Term], member_of: str | None, *first: Term, detail: Any = None
    ) -> Term:
        """An operation whose result is one of ``values``."""
        kind = self.alike(values, "the alternatives", member_of)
        values = [blank_as(value, kind) if is_blank(value) else value for value in values]
        return self.make(op, kind, *first, *values, detail=detail)

    def product(self, op: str, left: Term, right: Term) -> Term:
        for side in (left, right):
            self.require(side, "number", "each side of * or /")
        powers = combined(left.kind.powers, right.kind.powers, 1 if op == "mul" else -1)
        return self.make(op, Kind("number", powers), left, right)

    def magnitude(self, value: Term) -> Term:
        return self.make("max", value.kind, value, self.make("mul", value.kind, value, constant(-1)))

    def zero_unless(self, condition: Term, value: Term) -> Term:
        return self.make("if", value.kind, condition, value, constant(0, value.kind))

    def uncovered(self, inner: Dims, outer: Dims) -> list[str]:
        """The dimensions of ``inner`` that a value laid out over ``outer`` has no room for."""
        return [name for name in join(self.scope.schema, inner) if not covers(self.scope.schema, outer, name)]
