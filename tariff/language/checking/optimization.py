"""Checks ``optimize`` blocks, their decisions and their constraints."""

from tariff.language.checking.formulas import fitted
from tariff.language.checking.scope import Scope
from tariff.language.checking.typer import YES
from tariff.language.rulebook import Parts
from tariff.language.schema import Kind
from tariff.language.syntax import declarations as d
from tariff.language.terms import covers
from tariff.language.units import TRUTH, combined


def check_objective(scope: Scope, block: d.Optimize) -> Parts:
    if block.precision and not float(block.precision):
        scope.report("R050", "a precision cannot be zero", block.span, "Give a step such as 0.0001.")
    return {"body": fitted(scope, block, block.body, _numeric(scope, block))}


def check_decision(scope: Scope, decision: d.Decision) -> Parts:
    _block_of(scope, decision)
    kind = _numeric(scope, decision)
    bounds = {"at least": decision.at_least, "at most": decision.at_most}
    return {name: fitted(scope, decision, bound, kind) for name, bound in bounds.items() if bound}


def check_constraint(scope: Scope, constraint: d.Constraint) -> Parts:
    """Also records the signature of its shadow price: the objective's unit for each of its own."""
    block = _block_of(scope, constraint)
    body = fitted(scope, constraint, constraint.body, TRUTH)
    if body.op not in ("le", "eq"):
        hint = "Compare two numbers with <=, >= or is."
        scope.fail("R050", f"'{constraint.name}' is not a constraint", constraint.body.span, hint)
    price = Kind("number", combined(_numeric(scope, block).powers, body.args[0].kind.powers, -1))
    scope.signatures[constraint.name] = (scope.dims(constraint.dims), price)
    return {
        "body": body,
        "where": fitted(scope, constraint, constraint.where, TRUTH) if constraint.where else YES,
    }


def _numeric(scope: Scope, value: d.Optimize | d.Decision) -> Kind:
    kind, _ = scope.kind(value.type)
    if kind.category != "number":
        scope.fail("R050", f"'{value.name}' must be a number", value.type.span, "Give it a unit.")
    return kind


def _block_of(scope: Scope, member: d.Decision | d.Constraint) -> d.Optimize:
    block = scope.edition.declarations.get(member.block.name)
    if not isinstance(block, d.Optimize):
        scope.unknown(
            "optimize block", member.block.name, member.block.span, (b.name for b in scope.all(d.Optimize))
        )
    outer, own = scope.dims(block.dims), scope.dims(member.dims)
    if (time := scope.schema.time_of(own)) and not scope.schema.time_of(outer):
        message = f"'{member.name}' varies by {time.name}, but {block.name} does not vary in time"
        scope.fail("R050", message, member.span, "Give the block the time that one problem spans.")
    if lacking := [name for name in outer if not covers(scope.schema, own, name)]:
        message = f"'{member.name}' must vary by {', '.join(sorted(lacking))}, as {block.name} does"
        scope.fail("R050", message, member.span, "Each problem is solved on its own.")
    return block
