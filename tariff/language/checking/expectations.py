"""The parts of a formula that must have its unit, so that a clash is laid at the one which lacks it."""

from collections.abc import Iterator

from tariff.language.syntax import expressions as e

_KEEPING = {
    *("+", "-", "otherwise", "rounded to", "rounded down to", "rounded up to"),
    *("previous", "next", "magnitude of", "positive part of", "negative part of"),
    *("lesser of", "greater of", "first given of"),
    *("sum", "mean", "min", "max", "only value"),
}


def sharing_unit(formula: e.Expr) -> Iterator[e.Expr]:
    waiting = [formula]
    while waiting:
        yield (expr := waiting.pop())
        match expr:
            case e.Binary() if expr.operator in _KEEPING:
                waiting += [expr.left, expr.right]
            case e.Unary() if expr.operator in _KEEPING:
                waiting.append(expr.operand)
            case e.Call() if expr.function in _KEEPING:
                waiting += expr.arguments
            case e.Aggregate() if expr.function.removesuffix(" of") in _KEEPING:
                waiting.append(expr.value)
            case e.Noting() | e.Lookup():
                waiting.append(expr.value)
            case e.If():
                waiting += [expr.then, expr.otherwise]
            case e.Case():
                waiting += filter(None, [*(branch.value for branch in expr.branches), expr.otherwise])
            case e.Steps():
                waiting += [*(step.value for step in expr.steps), expr.otherwise]
            case e.Allocation():
                waiting += filter(None, [expr.amount, expr.cap])
