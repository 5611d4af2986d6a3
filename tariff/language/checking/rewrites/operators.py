"""Arithmetic, comparison, logic and calendar functions, as core terms."""

from tariff.language.checking.rewrites.dates import by_the_clock, months_later, whole_months
from tariff.language.checking.typer import Typer, constant
from tariff.language.schema import Dimension, Kind
from tariff.language.syntax import expressions as e
from tariff.language.terms import Term
from tariff.language.units import DURATION, INSTANT, MONTHS, NUMBER, TRUTH


def unary(typer: Typer, expr: e.Unary) -> Term:
    operator, value = expr.operator, typer.term(expr.operand)
    role = f"what follows '{operator}'"
    match operator:
        case "not":
            return typer.make("not", TRUTH, typer.require(value, "truth", role))
        case "previous" | "next":
            return shifted(typer, value, _time_of(typer, value), operator)
        case "start of" | "end of" | "position of":
            return _of_dimension(typer, operator, value)
        case "hour ending of" | "weekday of" | "day number of" | "month number of" | "year of":
            typer.require(value, "instant", role)
            return typer.make("calendar", NUMBER, value, detail=operator.removesuffix(" of"))
    negated = typer.make("mul", typer.require(value, "number", role).kind, value, constant(-1))
    zero = constant(0, value.kind)
    if operator in ("-", "magnitude of"):
        return negated if operator == "-" else typer.magnitude(value)
    return typer.make("max", value.kind, value if operator == "positive part of" else negated, zero)


def shifted(typer: Typer, value: Term, dimension: Dimension, word: str) -> Term:
    return typer.make("shift", value.kind, value, detail=(dimension.name, -1 if word == "previous" else 1))


def binary(typer: Typer, expr: e.Binary) -> Term:
    operator = expr.operator
    if operator in ("is", "is not"):
        return _negated_if(typer, operator == "is not", _equals(typer, typer.term(expr.left), expr.right))
    if operator in ("+", "-"):
        return _sum(typer, expr)
    left, right = typer.terms([expr.left, expr.right])
    role = f"the two sides of '{operator}'"
    match operator:
        case "and" | "or":
            sides = (typer.require(side, "truth", f"each side of '{operator}'") for side in (left, right))
            return typer.make(operator, TRUTH, *sides)
        case "*" | "/":
            return typer.product("mul" if operator == "*" else "div", left, right)
        case "<" | "<=" | ">" | ">=":
            return ordered(typer, operator, left, right)
    typer.alike([typer.require(left, "number", "what is rounded"), right], role)
    mode = {"rounded to": "nearest", "rounded down to": "down", "rounded up to": "up"}[operator]
    return typer.product(
        "mul", typer.make("round", NUMBER, typer.product("div", left, right), detail=mode), right
    )


def ordered(typer: Typer, operator: str, left: Term, right: Term) -> Term:
    _orderable(typer, [left, right], f"the two sides of '{operator}'")
    sides = (left, right) if operator.startswith("<") else (right, left)
    return typer.make("le" if operator.endswith("=") else "lt", TRUTH, *sides)


def call(typer: Typer, expr: e.Call) -> Term:
    values = typer.terms(expr.arguments)
    if expr.function.endswith("between"):
        if len(values) != 2:
            message = f"'{expr.function}' takes two times"
            typer.scope.fail("R033", message, expr.span, "Give the earlier one first.")
        if expr.function == "whole months between":
            return whole_months(typer, *values)
        earlier, later = (by_the_clock(typer, value, "date") for value in values)
        return typer.make("sub", DURATION, later, earlier)
    kind = _orderable(typer, values, f"the values of '{expr.function}'")
    op = "min" if expr.function == "lesser of" else "max"
    return paired(typer, op, kind, values)


def one_of(typer: Typer, expr: e.OneOf) -> Term:
    value = typer.term(expr.value)
    return _negated_if(typer, expr.negated, is_any(typer, value, expr.members))


def is_any(typer: Typer, value: Term, members: tuple[e.Expr, ...]) -> Term:
    tests = typer.scope.each(lambda member: _equals(typer, value, member), members)
    return paired(typer, "or", TRUTH, tests)


def within(typer: Typer, expr: e.Within) -> Term:
    """The length is measured by the clock, so that a window of days is the same across a clock change."""
    instant, length, anchor = typer.terms([expr.instant, expr.length, expr.anchor])
    if length.kind == MONTHS:
        sides = [months_later(typer, anchor, length, -1), instant]
    else:
        clocks = (by_the_clock(typer, value, "clock") for value in (anchor, instant))
        sides = [typer.make("sub", DURATION, *clocks), length]
    return typer.make("and", TRUTH, ordered(typer, "<", instant, anchor), ordered(typer, "<=", *sides))


def paired(typer: Typer, op: str, kind: Kind, values: list[Term]) -> Term:
    """A balanced tree, so that a long list does not make a deep term."""
    if len(values) == 1:
        return values[0]
    half = (len(values) + 1) // 2
    return typer.make(
        op, kind, paired(typer, op, kind, values[:half]), paired(typer, op, kind, values[half:])
    )


def _equals(typer: Typer, left: Term, expr: e.Expr) -> Term:
    right = typer.term(expr, left.kind.dimension)
    if right.op == "blank":
        return typer.make("isblank", TRUTH, left)
    if left.op == "blank":
        return typer.make("isblank", TRUTH, right)
    numeric = typer.alike([left, right], "the two sides of 'is'").category in ("number", "instant")
    return typer.make("eq" if numeric else "same", TRUTH, left, right)


def _negated_if(typer: Typer, negated: bool, test: Term) -> Term:
    return typer.make("not", TRUTH, test) if negated else test


def _orderable(typer: Typer, values: list[Term], role: str) -> Kind:
    for value in values:
        typer.require(value, "instant" if values[0].kind == INSTANT else "number", role)
    return typer.alike(values, role)


def _sum(typer: Typer, expr: e.Expr) -> Term:
    """All the terms of a + b - c are held against each other, so that the odd one out is the one blamed."""
    steps: list[e.Binary] = []
    while isinstance(expr, e.Binary) and expr.operator in ("+", "-"):
        steps, expr = [expr, *steps], expr.left
    total, *others = typer.terms([expr, *(step.right for step in steps)])
    if len(others) > 1 and all(term.kind.category == "number" for term in (total, *others)):
        typer.alike([total, *others], "the terms of a sum")
    for step, term in zip(steps, others, strict=True):
        if (total.kind, term.kind) == (INSTANT, MONTHS):
            total = months_later(typer, total, term, 1 if step.operator == "+" else -1)
        else:
            kind = _sum_kind(typer, step.operator, total, term)
            total = typer.make("add" if step.operator == "+" else "sub", kind, total, term)
    return total


def _sum_kind(typer: Typer, operator: str, left: Term, right: Term) -> Kind:
    if (left.kind, right.kind) == (INSTANT, DURATION):
        return INSTANT
    if (left.kind, operator, right.kind) == (INSTANT, "-", INSTANT):
        return DURATION
    sides = [typer.require(side, "number", f"each side of '{operator}'") for side in (left, right)]
    return typer.alike(sides, f"the two sides of '{operator}'")


def _of_dimension(typer: Typer, operator: str, value: Term) -> Term:
    timed = operator != "position of"
    if value.op != "index" or (value.kind == INSTANT) != timed:
        message = (
            f"'{operator}' needs the name of a {'time dimension' if timed else 'dimension other than time'}"
        )
        typer.scope.fail("R033", message, typer.span, "Write the dimension's name directly after it.")
    if operator == "start of":
        return value
    return typer.make(operator.removesuffix(" of"), INSTANT if timed else NUMBER, detail=value.detail)


def _time_of(typer: Typer, value: Term) -> Dimension:
    schema = typer.scope.schema
    times = [dimension for dimension in map(schema.dimensions.__getitem__, value.dims) if dimension.grain]
    if not times:
        hint = "For the neighbouring member of another dimension, write value[dimension: previous]."
        typer.scope.fail("R034", "this value does not vary in time", typer.span, hint)
    return schema.time_of(value.dims) or times[0]
