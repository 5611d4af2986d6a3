"""Formulas as they were written. Two are equal when they differ only in layout."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any

from tariff.errors import Span


@dataclass(frozen=True)
class Expr:
    span: Span = field(compare=False, repr=False)


@dataclass(frozen=True)
class Quantity(Expr):
    number: str
    unit: str | None


@dataclass(frozen=True)
class Date(Expr):
    day: date


@dataclass(frozen=True)
class Text(Expr):
    value: str


@dataclass(frozen=True)
class Constant(Expr):
    """``yes``, ``no`` or ``blank``; or, as a selector, ``previous`` or ``next``."""

    word: str


@dataclass(frozen=True)
class Name(Expr):
    name: str


@dataclass(frozen=True)
class Attribute(Expr):
    """``table.column``, or ``dimension.column`` for a table keyed by that dimension alone."""

    owner: str
    name: str


@dataclass(frozen=True)
class Selector(Expr):
    dimension: str | None
    key: Expr


@dataclass(frozen=True)
class Lookup(Expr):
    value: Expr
    selectors: tuple[Selector, ...]


@dataclass(frozen=True)
class Unary(Expr):
    operator: str
    operand: Expr


@dataclass(frozen=True)
class Binary(Expr):
    left: Expr
    operator: str
    right: Expr


@dataclass(frozen=True)
class Call(Expr):
    function: str
    arguments: tuple[Expr, ...]


@dataclass(frozen=True)
class OneOf(Expr):
    value: Expr
    negated: bool
    members: tuple[Expr, ...]


@dataclass(frozen=True)
class Within(Expr):
    """``instant is within length before anchor``: a rolling window."""

    instant: Expr
    length: Expr
    anchor: Expr


@dataclass(frozen=True)
class Noting(Expr):
    value: Expr
    note: str


@dataclass(frozen=True)
class If(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(frozen=True)
class Branch(Expr):
    members: tuple[Name, ...]
    value: Expr


@dataclass(frozen=True)
class Case(Expr):
    subject: Expr
    branches: tuple[Branch, ...]
    otherwise: Expr | None


@dataclass(frozen=True)
class Step(Expr):
    """``up to`` includes its bound and ``below`` does not."""

    comparison: str
    bound: Expr
    value: Expr


@dataclass(frozen=True)
class Steps(Expr):
    subject: Expr
    steps: tuple[Step, ...]
    otherwise: Expr


@dataclass(frozen=True)
class Aggregate(Expr):
    """``function`` is as written, such as ``sum of``. Only percentiles have a ``level``."""

    function: str
    level: Expr | None
    value: Expr
    over: tuple[Name, ...]
    by: tuple[Expr, ...]
    where: Expr | None


@dataclass(frozen=True)
class Allocation(Expr):
    """``allocate`` gives the shares, and ``unallocated`` what found nobody to take it."""

    verb: str
    amount: Expr
    over: tuple[Name, ...]
    weight: Expr
    within: tuple[Expr, ...]
    total: Expr | None
    cap: Expr | None = None


@dataclass(frozen=True)
class Carried(Expr):
    """``previous value starting from opening``. The checker refuses the ``word`` ``next``."""

    word: str
    value: Expr
    opening: Expr


@dataclass(frozen=True)
class LookBack(Expr):
    """``function value over the previous length starting from opening``."""

    function: str
    value: Expr
    length: Quantity
    opening: Expr


@dataclass(frozen=True)
class Running(Expr):
    function: str
    value: Expr
    along: Name
    backward: bool
    within: Name | None


@dataclass(frozen=True)
class Rank(Expr):
    value: Expr
    over: Name
    where: Expr | None


@dataclass(frozen=True)
class ShadowPrice(Expr):
    constraint: Name


def children(expr: Expr) -> Iterator[Expr]:
    for item in fields(expr):
        value = getattr(expr, item.name)
        yield from (
            part for part in (value if isinstance(value, tuple) else (value,)) if isinstance(part, Expr)
        )


def walk(expr: Expr) -> Iterator[Expr]:
    """An expression and everything inside it, outermost first."""
    pending = [expr]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(reversed(list(children(current))))


def rebuilt(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """A copy in which ``change`` has been applied to each direct child."""

    def changed(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(changed, value))
        return change(value) if isinstance(value, Expr) else value

    return replace(expr, **{item.name: changed(getattr(expr, item.name)) for item in fields(expr)})
