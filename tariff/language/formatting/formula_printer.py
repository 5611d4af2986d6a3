"""How a formula is laid out: where it needs brackets, and where it may break."""

from collections.abc import Iterable
from enum import IntEnum

from tariff.language.formatting.line_fitting import (
    NEWLINE,
    SEAM,
    SPACE,
    WRAP,
    Layout,
    align,
    group,
    indent,
    joined,
)
from tariff.language.syntax import expressions as e


class Level(IntEnum):
    """How tightly a construct binds, named after its rule in the grammar."""

    EXPR = 0
    PLAIN = 1
    FILL = 2
    NOTED = 3
    DISJUNCTION = 4
    CONJUNCTION = 5
    NEGATION = 6
    COMPARISON = 7
    ROUNDED = 8
    ADDITION = 9
    PRODUCT = 10
    PREFIX = 11
    POSTFIX = 12
    ATOM = 13


_OPERATORS = {
    "otherwise": Level.FILL,
    "or": Level.DISJUNCTION,
    "and": Level.CONJUNCTION,
    **dict.fromkeys(("is", "is not", "<", "<=", ">", ">="), Level.COMPARISON),
    **dict.fromkeys(("rounded to", "rounded down to", "rounded up to"), Level.ROUNDED),
    **dict.fromkeys("+-", Level.ADDITION),
    **dict.fromkeys("*/", Level.PRODUCT),
}


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def prose(text: str) -> Layout:
    """A string that wraps, with its later lines under its first word."""
    return ['"', align(joined(WRAP, quoted(text)[1:].split(" ")))]


def listed(items: Iterable[e.Expr], level: Level = Level.POSTFIX) -> Layout:
    return align(joined([",", WRAP], (formula(item, level) for item in items)))


def formula(expr: e.Expr, level: Level = Level.EXPR) -> Layout:
    """An expression, in a place where the grammar takes only what binds at least as tightly as ``level``."""
    layout = align(group(_bare(expr)))
    return ["(", layout, ")"] if level_of(expr) < level else layout


def level_of(expr: e.Expr) -> Level:
    match expr:
        case e.Case() | e.Steps():
            return Level.EXPR
        case e.If() | e.Aggregate() | e.Allocation() | e.Running() | e.Rank() | e.Carried() | e.LookBack():
            return Level.PLAIN
        case e.Noting():
            return Level.NOTED
        case e.OneOf() | e.Within():
            return Level.COMPARISON
        case e.Binary():
            return _OPERATORS[expr.operator]
        case e.Unary():
            return Level.NEGATION if expr.operator == "not" else Level.PREFIX
        case e.Lookup():
            return Level.POSTFIX
    return Level.ATOM


def _bare(expr: e.Expr) -> Layout:
    match expr:
        case e.Quantity():
            return expr.number + {None: "", "%": "%"}.get(expr.unit, f" {expr.unit}")
        case e.Date():
            return expr.day.isoformat()
        case e.Text():
            return quoted(expr.value)
        case e.Constant():
            return expr.word
        case e.Name():
            return expr.name
        case e.Attribute():
            return f"{expr.owner}.{expr.name}"
        case e.ShadowPrice():
            return f"shadow price of {expr.constraint.name}"
        case e.Selector():
            return [f"{expr.dimension}: " if expr.dimension else "", formula(expr.key, Level.FILL)]
        case e.Lookup():
            return [formula(expr.value, Level.POSTFIX), "[", listed(expr.selectors), "]"]
        case e.Unary():
            return [
                "-" if expr.operator == "-" else f"{expr.operator} ",
                formula(expr.operand, level_of(expr)),
            ]
        case e.Binary():
            return _chain(expr)
        case e.Call():
            arguments = joined([",", SPACE], (formula(each, Level.FILL) for each in expr.arguments))
            return [f"{expr.function} (", indent(SEAM, arguments), SEAM, ")"]
        case e.OneOf():
            members: Layout = ["(", listed(expr.members, Level.ATOM), ")"]
            operator = "is not one of " if expr.negated else "is one of "
            return [formula(expr.value, Level.ROUNDED), SPACE, operator, members]
        case e.Within():
            return [
                formula(expr.instant, Level.ROUNDED),
                _phrase("is within", expr.length, Level.ROUNDED),
                _phrase("before", expr.anchor, Level.ROUNDED),
            ]
        case e.Noting():
            return [formula(expr.value, Level.DISJUNCTION), SPACE, "noting ", prose(expr.note)]
        case e.If():
            return _conditional(expr)
        case e.Case():
            rows = [_row(["when ", listed(branch.members)], branch.value) for branch in expr.branches]
            return _rows(["case ", formula(expr.subject, Level.POSTFIX)], rows, expr.otherwise)
        case e.Steps():
            rows = [_row([s.comparison, " ", formula(s.bound, Level.ADDITION)], s.value) for s in expr.steps]
            return _rows(["steps of ", formula(expr.subject, Level.ADDITION)], rows, expr.otherwise)
    head, *phrases = _gathering(expr)
    return [head, indent(*phrases)]


def _gathering(expr: e.Expr) -> list[Layout]:
    match expr:
        case e.Aggregate():
            level: Layout = [formula(expr.level, Level.ATOM), " of "] if expr.level else ""
            return [
                [expr.function, " ", level, formula(expr.value, Level.FILL)],
                _list_phrase("over", expr.over),
                _list_phrase("by", expr.by),
                _phrase("where", expr.where, Level.DISJUNCTION),
            ]
        case e.Allocation():
            return [
                [expr.verb, " ", formula(expr.amount, Level.ADDITION)],
                _list_phrase("over", expr.over),
                _phrase("in proportion to", expr.weight, Level.ADDITION),
                _list_phrase("within", expr.within),
                _phrase("out of", expr.total, Level.ADDITION),
                _phrase("capped at", expr.cap, Level.ADDITION),
            ]
        case e.Carried():
            return [
                [expr.word, " ", formula(expr.value, Level.PREFIX)],
                _phrase("starting from", expr.opening, Level.FILL),
            ]
        case e.LookBack():
            return [
                [expr.function, " ", formula(expr.value, Level.FILL)],
                _phrase("over the previous", expr.length, Level.ATOM),
                _phrase("starting from", expr.opening, Level.FILL),
            ]
        case e.Running():
            return [
                [expr.function, " ", formula(expr.value, Level.FILL)],
                [_phrase("along", expr.along, Level.ATOM), " backward" if expr.backward else ""],
                _phrase("within", expr.within, Level.ATOM),
            ]
        case e.Rank():
            return [
                ["rank of ", formula(expr.value, Level.FILL)],
                _phrase("over", expr.over, Level.ATOM),
                _phrase("where", expr.where, Level.DISJUNCTION),
            ]
    raise AssertionError(f"the grammar gives no bare {type(expr).__name__}")


def _phrase(words: str, expr: e.Expr | None, level: Level) -> Layout:
    return [SPACE, words, " ", formula(expr, level)] if expr else ""


def _list_phrase(word: str, items: tuple[e.Expr, ...]) -> Layout:
    return [SPACE, word, " ", listed(items)] if items else ""


def _chain(last: e.Binary) -> Layout:
    """Operators of one level break together, each at the start of its line."""
    level = level_of(last)
    tighter = Level(level + 1)
    links = [last]
    while level not in (Level.COMPARISON, Level.ROUNDED) and level_of(links[-1].left) == level:
        assert isinstance(links[-1].left, e.Binary)
        links.append(links[-1].left)
    return [formula(links[-1].left, tighter), *(_phrase(x.operator, x.right, tighter) for x in links[::-1])]


def _conditional(first: e.If) -> Layout:
    """``if``, ``then`` and ``else`` start a line each; a chain of them has one ``if`` a line."""
    arms: list[tuple[Layout, Layout]] = []
    rest: e.Expr = first
    while isinstance(rest, e.If):
        arms.append((["if ", formula(rest.condition, Level.FILL)], _phrase("then", rest.then, Level.PLAIN)))
        rest = rest.otherwise
    lines = [list(arms[0])] if len(arms) == 1 else [group(test, indent(then)) for test, then in arms]
    return [joined([SPACE, "else "], lines), _phrase("else", rest, Level.PLAIN)]


def _row(label: Layout, value: e.Expr) -> Layout:
    return group(label, ":", indent(SPACE, formula(value, Level.PLAIN)))


def _rows(head: Layout, rows: list[Layout], otherwise: e.Expr | None) -> Layout:
    return [head, indent(NEWLINE, joined(NEWLINE, [*rows, _row("else", otherwise)] if otherwise else rows))]
