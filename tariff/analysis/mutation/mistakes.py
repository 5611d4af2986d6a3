"""The small mistakes that can be made in a formula, each with the change in words.

The words are also the key of a stored explanation, so they must not change between releases.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from typing import TypeVar

from tariff.errors import Span
from tariff.language.formatting.printer import print_expression
from tariff.language.syntax import expressions as e

_T = TypeVar("_T")
_Changes = Iterator[tuple[str, e.Expr]]

_LONGEST_QUOTE = 60
_PAIRS = (
    ("and", "or"),
    ("is", "is not"),
    ("<", "<="),
    (">", ">="),
    ("up to", "below"),
    ("yes", "no"),
    ("previous", "next"),
    ("start of", "end of"),
    ("positive part of", "negative part of"),
    ("lesser of", "greater of"),
    ("max of", "min of"),
    ("any of", "all of"),
    ("sum of", "mean of"),
    ("percentile", "ranked percentile"),
    ("running max of", "running min of"),
    ("rounded down to", "rounded up to"),
)
_OTHER = {"rounded to": "rounded down to", **dict(_PAIRS), **{b: a for a, b in _PAIRS}}
_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True)
class Slip:
    words: str
    span: Span
    formula: e.Expr
    """The whole formula, with the mistake in it."""


def quoted(expr: e.Expr) -> str:
    text = print_expression(expr)
    return f"`{text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 4].rstrip() + ' ...'}`"


def slips(expr: e.Expr, next_member: Mapping[str, str]) -> Iterator[Slip]:
    """Outermost first. ``next_member`` says which member may be mistaken for which."""
    span = expr.right.span if isinstance(expr, e.Binary) else expr.span
    for words, changed in _changes(expr, next_member):
        yield Slip(words, span, changed)
    for child in e.children(expr):
        inside = list(slips(child, next_member))
        if isinstance(child, e.Quantity) and _is_boundary(child, expr):
            inside.append(Slip(f"lower {quoted(child)} to {quoted(low := _moved(child, -1))}", span, low))
        for slip in inside:
            context = isinstance(child, e.Quantity | e.Constant) and not isinstance(expr, _FRAGMENTS)
            words = f"{slip.words} in {quoted(expr)}" if context else slip.words
            yield Slip(words, slip.span, _substituted(expr, child, slip.formula))


_FRAGMENTS = (e.Branch, e.Step, e.Selector)


def _substituted(expr: e.Expr, old: e.Expr, new: e.Expr) -> e.Expr:
    return e.rebuilt(expr, lambda child: new if child is old else child)


def _is_boundary(figure: e.Expr, outer: e.Expr) -> bool:
    if isinstance(outer, e.Step):
        return figure is outer.bound
    return isinstance(outer, e.Binary) and outer.operator in _REVERSED


def _moved(figure: e.Quantity, steps: int) -> e.Quantity:
    """By one in the last digit written."""
    last = Decimal(1).scaleb(-len(figure.number.partition(".")[2]))
    return replace(figure, number=f"{Decimal(figure.number) + steps * last:f}")


def _without(items: tuple[_T, ...], place: int) -> tuple[_T, ...]:
    return (*items[:place], *items[place + 1 :])


def _swap(word: str, expr: e.Expr, other: str | None = None) -> str:
    return f"use `{other or _OTHER[word]}` for `{word}` in {quoted(expr)}"


def _changes(expr: e.Expr, next_member: Mapping[str, str]) -> _Changes:
    match expr:
        case e.Quantity():
            yield f"raise {quoted(expr)} to {quoted(high := _moved(expr, 1))}", high
        case e.Date():
            for words, days in (("later", 1), ("earlier", -1)):
                yield f"make {quoted(expr)} a day {words}", replace(expr, day=expr.day + timedelta(days))
        case e.Constant(word=word) if word in _OTHER:
            yield f"use `{_OTHER[word]}` for `{word}`", replace(expr, word=_OTHER[word])
        case e.Unary():
            yield from _unary(expr)
        case e.Binary():
            yield from _binary(expr)
        case e.Call():
            yield from _call(expr)
        case e.OneOf():
            yield f"negate {quoted(expr)}", replace(expr, negated=not expr.negated)
            for place, member in enumerate(expr.members if len(expr.members) > 1 else ()):
                fewer = replace(expr, members=_without(expr.members, place))
                yield f"drop {quoted(member)} from {quoted(expr)}", fewer
        case e.Lookup():
            for each in expr.selectors:
                if isinstance(each.key, e.Name) and (other := next_member.get(each.key.name)):
                    wrong = replace(each, key=replace(each.key, name=other))
                    yield _swap(each.key.name, expr, other), _substituted(expr, each, wrong)
        case e.If() | e.Case() | e.Step():
            yield from _choice(expr)
        case e.Aggregate() | e.Rank() | e.Running() | e.Allocation():
            yield from _gathering(expr)
        case e.Carried() | e.LookBack():
            yield from _carrying(expr)


def _unary(expr: e.Unary) -> _Changes:
    word, value = expr.operator, expr.operand
    if word in _OTHER:
        yield _swap(word, expr), replace(expr, operator=_OTHER[word])
    if word in ("-", "not", "positive part of", "magnitude of", "previous", "next"):
        yield f"drop `{word}` from {quoted(expr)}", value
    elif word == "negative part of":
        yield _swap(word, expr, "-"), replace(expr, operator="-")


def _binary(expr: e.Binary) -> _Changes:
    word, left, right = expr.operator, expr.left, expr.right
    if word in _OTHER:
        yield _swap(word, expr), replace(expr, operator=_OTHER[word])
    if word in _REVERSED:
        yield _swap(word, expr, _REVERSED[word]), replace(expr, operator=_REVERSED[word])
    elif word == "+":
        yield f"subtract {quoted(right)} instead of adding it", replace(expr, operator="-")
    elif word == "-":
        yield f"add {quoted(right)} instead of subtracting it", replace(expr, operator="+")
    elif word == "otherwise" or word.startswith("rounded"):
        yield f"drop `{word}` from {quoted(expr)}", left
    for noun, family in (("term", "+ -"), ("factor", "* /"), ("condition", "and"), ("condition", "or")):
        if word in family.split():
            yield f"drop the {noun} {quoted(right)}", left
            in_chain = isinstance(left, e.Binary) and left.operator in family.split()
            if word != "/" and not in_chain:
                rest = e.Unary(expr.span, "-", right) if word == "-" else right
                yield f"drop the {noun} {quoted(left)}", rest


def _call(expr: e.Call) -> _Changes:
    if expr.function.endswith("between"):
        yield f"swap the times of {quoted(expr)}", replace(expr, arguments=expr.arguments[::-1])
        return
    if expr.function in _OTHER:
        yield _swap(expr.function, expr), replace(expr, function=_OTHER[expr.function])
    for place, argument in enumerate(expr.arguments):
        rest = _without(expr.arguments, place)
        fewer = replace(expr, arguments=rest) if len(rest) > 1 else rest[0]
        yield f"drop {quoted(argument)} from `{expr.function}`", fewer


def _choice(expr: e.If | e.Case | e.Step) -> _Changes:
    if isinstance(expr, e.If):
        condition = quoted(expr.condition)
        yield f"swap the branches on {condition}", replace(expr, then=expr.otherwise, otherwise=expr.then)
        yield f"take {condition} to be always true", expr.then
        yield f"take {condition} to be never true", expr.otherwise
    elif isinstance(expr, e.Step):
        other = _OTHER[expr.comparison]
        yield (
            f"use `{other}` for `{expr.comparison}` at {quoted(expr.bound)}",
            replace(expr, comparison=other),
        )
    else:
        values = [*(each.value for each in expr.branches), *filter(None, [expr.otherwise])]
        names = [*(f"when {each.members[0].name}" for each in expr.branches), "else"]
        for place in range(len(values) - 1):
            new = [*values[:place], values[place + 1], values[place], *values[place + 2 :]]
            branches = tuple(replace(b, value=value) for b, value in zip(expr.branches, new, strict=False))
            swapped = replace(expr, branches=branches, otherwise=expr.otherwise and new[-1])
            yield f"swap the branches `{names[place]}` and `{names[place + 1]}`", swapped


def _gathering(expr: e.Aggregate | e.Rank | e.Running | e.Allocation) -> _Changes:
    if isinstance(expr, e.Aggregate | e.Running) and expr.function in _OTHER:
        yield _swap(expr.function, expr), replace(expr, function=_OTHER[expr.function])
    if isinstance(expr, e.Aggregate | e.Rank) and expr.where:
        yield f"drop `where` {quoted(expr.where)}", replace(expr, where=None)
    if isinstance(expr, e.Rank):
        yield f"reverse {quoted(expr)}", replace(expr, value=e.Unary(expr.span, "-", expr.value))
    if isinstance(expr, e.Running):
        yield f"reverse {quoted(expr)}", replace(expr, backward=not expr.backward)
        if expr.within:
            yield f"drop `within` {quoted(expr.within)}", replace(expr, within=None)
    if isinstance(expr, e.Allocation):
        negated = e.Unary(expr.span, "-", expr.amount)
        yield f"flip the sign of the amount {quoted(expr.amount)}", replace(expr, amount=negated)
        if expr.total:
            yield f"drop `out of` {quoted(expr.total)}", replace(expr, total=None)
        if expr.cap:
            yield f"drop `capped at` {quoted(expr.cap)}", replace(expr, cap=None)


def _carrying(expr: e.Carried | e.LookBack) -> _Changes:
    yield f"carry nothing in {quoted(expr)}", expr.opening
    yield f"start {quoted(expr)} from blank", replace(expr, opening=e.Constant(expr.span, "blank"))
    if isinstance(expr, e.LookBack):
        yield f"shorten {quoted(expr)}", replace(expr, length=_moved(expr.length, -1))
        if expr.function in _OTHER:
            yield _swap(expr.function, expr), replace(expr, function=_OTHER[expr.function])
