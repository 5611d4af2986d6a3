"""Checks each rule, parameter, charge, check and output against what it declares."""

import re

from tariff.language.checking.elaborate import elaborate, typer_at
from tariff.language.checking.expectations import sharing_unit
from tariff.language.checking.scope import Scope
from tariff.language.checking.structure import report_repeats
from tariff.language.checking.typer import blank_as, is_blank
from tariff.language.rulebook import Parts
from tariff.language.schema import RUN, SUPPLIED_COLUMN, Column, Grain, Key, Kind, Table
from tariff.language.syntax import declarations as d
from tariff.language.syntax.expressions import Expr
from tariff.language.terms import Term, subterms
from tariff.language.units import DURATION, TRUTH

MAX_DEPTH = 150
"""How deep a core term may be, so that whatever reads one can recurse."""


def declare_value(scope: Scope, value: d.Formula | d.Decision | d.Optimize) -> None:
    """Record a value's signature, and the table through which a user may supply it."""
    dims, (kind, scale) = scope.dims(value.dims), scope.kind(value.type)
    scope.signatures[value.name] = (dims, kind)
    scope.tables[value.name] = Table(
        value.name,
        keys=tuple(Key(name.name, name.name) for name in value.dims),
        columns=(Column(SUPPLIED_COLUMN, kind, value.type.text, scale, value.type.may_be_blank),),
        supplied=True,
        description=value.description,
    )


def fitted(scope: Scope, owner: d.Indexed, expr: Expr, kind: Kind | None) -> Term:
    """An expression's term, which must have this kind and no dimension that its owner lacks."""
    typer = typer_at(scope, expr)
    if kind and kind.category == "number":
        scope.expected.update((part.span, kind) for part in sharing_unit(expr))
    term = elaborate(scope, expr, kind.dimension if kind else None)
    if _deeper_than(term, MAX_DEPTH):
        hint = "Give its parts rules of their own, or put a long list in a table."
        scope.fail("R002", "this formula has too many steps, one inside another", expr.span, hint)
    if extra := typer.uncovered(term.dims, scope.dims(owner.dims)):
        message = f"the formula varies by {', '.join(extra)}, which '{owner.name}' does not"
        over = extra[0] + (" by ..." if scope.dimensions[extra[0]].timeline == RUN else "")
        hint = f"Add {extra[0]} to its dimensions, or gather it, as in 'sum of ... over {over}'."
        scope.report("R039", message, expr.span, hint)
    if kind is None or term.kind == kind or (kind.dimension and typer.is_member(term, kind.dimension)):
        return term
    if not is_blank(term):
        needed, given = scope.units.describe(kind), typer.describe(term)
        message = f"'{owner.name}' needs {needed}, but the formula gives {given}"
        scope.fail("R032", message, expr.span, "Correct the formula or the declared unit.")
    return blank_as(term, kind)


def _deeper_than(term: Term, limit: int) -> bool:
    layer = {term}
    for _ in range(limit):
        layer = {inner for each in layer for inner in each.args}
        if not layer:
            return False
    return True


def check_formula(scope: Scope, formula: d.Formula) -> Parts:
    if formula.role == "charge":
        _check_charge(scope, formula)
    body = fitted(scope, formula, formula.body, scope.kind(formula.type)[0])
    if formula.role == "parameter":
        _check_parameter(scope, formula, body)
    return {"body": body}


def check_check(scope: Scope, check: d.Check) -> Parts:
    return {"body": fitted(scope, check, check.body, TRUTH)}


def check_output(scope: Scope, output: d.Output) -> Parts:
    taken = ["statement.csv", *(other.file for other in scope.all(d.Output) if other is not output)]
    if not re.fullmatch(r"\w[\w-]*\.csv", output.file) or output.file.lower() in map(str.lower, taken):
        hint = 'Give it an unused plain name such as "results.csv".'
        scope.report("R042", f"an output cannot be written to '{output.file}'", output.span, hint)
    scope.dims(output.dims)
    keys = scope.schema.key_columns(name.name for name in output.dims)
    report_repeats(
        scope, "column", [*((key, output.span) for key in keys), *((c.name, c.span) for c in output.columns)]
    )
    terms = scope.each(lambda column: fitted(scope, output, column.body, None), output.columns)
    return {column.name: term for column, term in zip(output.columns, terms, strict=True)}


def check_reading(scope: Scope, reading: d.Reading) -> None:
    report_repeats(scope, "option", ((option.name, option.span) for option in reading.options))
    if sum(option.default for option in reading.options) != 1:
        hint = "Write (default) after the name of exactly one option."
        scope.report("R043", f"reading '{reading.name}' needs one default", reading.span, hint)


def _check_charge(scope: Scope, charge: d.Formula) -> None:
    if scope.edition.statement_by is None:
        hint = "Say who is billed, as in 'statement by customer'."
        scope.fail("R041", "an edition with charges needs a 'statement by'", charge.span, hint)
    party, *others = (name.name for name in scope.edition.statement_by.dims)
    dims = scope.dims(charge.dims)
    time = scope.schema.time_of(dims, RUN)
    period = time.name if time and time.grain in (Grain.DAY, Grain.MONTH) else None
    kind, scale = scope.kind(charge.type)
    if period is None or party not in dims or set(dims) - {party, period, *others}:
        hint = f"A charge varies by {party} and a day or month{''.join(f', and may by {o}' for o in others)}."
        scope.report("R041", f"charge '{charge.name}' does not fit the statement", charge.span, hint)
    first = next(each for each in scope.all(d.Formula) if each.role == "charge")
    if [power for _, power in kind.powers] != [1] or scale != 1 or kind == DURATION:
        scope.report("R041", f"charge '{charge.name}' is not money", charge.type.span, "Declare it in $.")
    elif charge.type.may_be_blank:
        scope.report(
            "R041", f"charge '{charge.name}' may not be blank", charge.type.span, "Remove 'or blank'."
        )
    elif kind != scope.kind(first.type)[0]:
        message = f"'{charge.name}' is in {charge.type.text}, but '{first.name}' is in {first.type.text}"
        scope.report("R041", message, charge.type.span, "Declare every charge in one currency.")


def _check_parameter(scope: Scope, parameter: d.Formula, body: Term) -> None:
    for term in subterms(body):
        computed = term.op == "ref" and scope.edition.declarations[term.detail].keyword != "parameter"
        if computed or term.op in ("column", "shadow"):
            hint = "A parameter is made of figures, readings and other parameters. Make this one a rule."
            scope.fail("R044", f"parameter '{parameter.name}' depends on data", parameter.body.span, hint)
