"""Allocation, with caps or without, as core terms."""

from dataclasses import replace

from tariff.language.checking.rewrites.aggregates import Groups, groups_of
from tariff.language.checking.typer import YES, Typer, constant
from tariff.language.schema import Kind
from tariff.language.syntax import expressions as e
from tariff.language.terms import Term
from tariff.language.units import NUMBER, TRUTH, combined


def allocation(typer: Typer, expr: e.Allocation) -> Term:
    """Each share is weight x amount / total. Where the total is zero, the amount stays unallocated."""
    amount, weight = (typer.require(x, "number", "this") for x in typer.terms([expr.amount, expr.weight]))
    groups = groups_of(typer, weight, expr.over, expr.within, YES, must_vary=True)
    total = groups.sum(weight)
    is_share = amount.op == "const" and amount.kind == NUMBER
    if not is_share and (repeated := typer.uncovered(total.dims, amount.dims)):
        message = f"the whole amount would be allocated again for each {repeated[0]}"
        hint = f"Add {repeated[0]} after 'over', or split the amount by {repeated[0]} first."
        typer.scope.fail("R038", message, expr.span, hint)
    if expr.total is not None:
        total = typer.term(expr.total)
        typer.alike([weight, total], "the weights and their total")
    shared = set(groups.grouping.over) - set(groups.grouping.into)
    if varying := sorted(shared & {*amount.dims, *total.dims}):
        message = f"the amount and the total must not vary by {varying[0]}, which they are shared over"
        typer.scope.fail("R038", message, expr.span, f"Sum them over {varying[0]} first.")
    if expr.cap is None:
        return _shared(groups, expr.verb, amount, weight, total)
    held, cap = _held(groups, expr, amount, weight)
    rest = typer.make("sub", amount.kind, amount, replace(groups, where=held).sum(cap))
    total = replace(groups, where=typer.make("not", TRUTH, held)).sum(weight)
    found = _shared(groups, expr.verb, rest, weight, total)
    return found if expr.verb == "unallocated" else typer.make("if", amount.kind, held, cap, found)


def _shared(groups: Groups, verb: str, amount: Term, weight: Term, total: Term) -> Term:
    typer = groups.typer
    something = typer.make("not", TRUTH, typer.make("eq", TRUTH, total, constant(0, total.kind)))
    if verb == "unallocated":
        return typer.zero_unless(typer.make("not", TRUTH, something), amount)
    rate = typer.zero_unless(something, typer.product("div", amount, total))
    return typer.product("mul", groups.own(rate), weight)


def _held(groups: Groups, expr: e.Allocation, amount: Term, weight: Term) -> tuple[Term, Term]:
    """Who is held at their cap, and each cap with the sign of the amount.

    The others share what these leave, so the shares add up to the amount whoever is held.
    """
    typer, grouping = groups.typer, groups.grouping
    assert expr.cap is not None
    if expr.total is not None:
        hint = "Remove 'out of'. Who reaches a cap depends on every weight."
        typer.scope.fail("R038", "a capped allocation cannot take its total as given", expr.total.span, hint)
    cap = typer.term(expr.cap)
    typer.alike([amount, typer.require(cap, "number", "a cap")], "the amount and its cap")
    cap = groups.own(cap, [name for name in grouping.into if name in cap.dims and name not in grouping.over])
    cells = typer.joined(groups.own(amount, [name for name in grouping.into if name in amount.dims]), weight)
    if extra := typer.uncovered(cap.dims, cells):
        message = f"the cap varies by {extra[0]}, which the shares do not"
        typer.scope.fail("R038", message, expr.cap.span, "Give one cap for each share.")
    size = typer.magnitude(cap)
    rate = Kind("number", combined(amount.kind.powers, weight.kind.powers, -1))
    weights = typer.make("spread", weight.kind, weight, detail=cells)
    level = typer.make("level", rate, weights, size, amount, *groups.keys, detail=grouping)
    held = typer.make("lt", TRUTH, size, typer.product("mul", groups.own(level), weight))
    negative = typer.make("lt", TRUTH, amount, constant(0, amount.kind))
    negative = groups.own(negative, [name for name in grouping.into if name in amount.dims])
    return held, typer.make("if", cap.kind, negative, typer.make("mul", cap.kind, size, constant(-1)), size)
