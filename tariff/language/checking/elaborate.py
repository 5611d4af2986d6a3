"""Rewrites a written formula to core terms, checking it on the way."""

from fractions import Fraction

from tariff.language.checking.rewrites import aggregates, allocation, carrying, choices, dates, operators
from tariff.language.checking.scope import Invalid, Scope
from tariff.language.checking.typer import NO, YES, Typer, constant, label
from tariff.language.schema import Column, Kind, Table
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.language.terms import Term
from tariff.language.units import INSTANT, NUMBER


def typer_at(scope: Scope, where: e.Expr | d.Statement) -> Typer:
    return Typer(scope, where.span, elaborate)


def elaborate(scope: Scope, expr: e.Expr, member_of: str | None = None) -> Term:
    typer = typer_at(scope, expr)
    match expr:
        case e.Quantity():
            unit = scope.unit(expr.unit, expr.span)
            return constant(Fraction(expr.number) * unit.scale, Kind("number", unit.powers))
        case e.Date():
            return dates.date(typer, expr)
        case e.Text():
            return label(expr.value, None)
        case e.Constant():
            return {"yes": YES, "no": NO}.get(expr.word) or typer.make("blank", NUMBER)
        case e.Name():
            return _name(typer, expr, member_of)
        case e.Attribute():
            table, column = _column(scope, expr)
            return Term("column", (), (table.name, column.name), scope.schema.axes(table), column.kind)
        case e.ShadowPrice():
            return _shadow_price(scope, expr.constraint)
        case e.Noting():
            value = typer.term(expr.value, member_of)
            return typer.make("noting", value.kind, value, detail=expr.note)
        case e.Unary():
            return operators.unary(typer, expr)
        case e.Binary(operator="otherwise"):
            return choices.fill(typer, expr, member_of)
        case e.Binary():
            return operators.binary(typer, expr)
        case e.Call(function="first given of"):
            return typer.choice("given", typer.terms(expr.arguments, member_of), member_of)
        case e.Call():
            return operators.call(typer, expr)
        case e.OneOf():
            return operators.one_of(typer, expr)
        case e.Within():
            return operators.within(typer, expr)
        case e.If():
            return choices.conditional(typer, expr, member_of)
        case e.Case():
            return choices.case(typer, expr, member_of)
        case e.Steps():
            return choices.steps(typer, expr, member_of)
        case e.Lookup():
            return choices.lookup(typer, expr)
        case e.Aggregate():
            return aggregates.aggregate(typer, expr)
        case e.Allocation():
            return allocation.allocation(typer, expr)
        case e.Carried():
            return carrying.carried(typer, expr, member_of)
        case e.LookBack():
            return carrying.look_back(typer, expr)
        case e.Running():
            return aggregates.running(typer, expr)
        case e.Rank():
            return aggregates.rank(typer, expr)
    raise AssertionError(f"the grammar gives no bare {type(expr).__name__}")


def _name(typer: Typer, expr: e.Name, member_of: str | None) -> Term:
    scope, name = typer.scope, expr.name
    members = scope.named_members(member_of) if member_of else ()
    if name in members:
        return label(name, member_of)
    declaration = scope.edition.declarations.get(name)
    if declaration is None:
        scope.unknown("rule or member" if members else "rule", name, expr.span, [*scope.signatures, *members])
    if isinstance(declaration, d.Dimension | d.Time):
        kind = INSTANT if scope.dimension(expr).grain else Kind("member", dimension=name)
        return typer.make("index", kind, detail=name)
    if not isinstance(declaration, d.Formula | d.Decision | d.Optimize):
        hint = {
            "table": f"Name one of its columns, as in {name}.column.",
            "reading": f"Write 'case {name}', with a 'when' for each option.",
            "constraint": f"Write 'shadow price of {name}'.",
        }.get(declaration.keyword, "Move what it computes into a rule, and use that.")
        scope.fail("R024", f"{declaration.keyword} '{name}' is not a value", expr.span, hint)
    return _signed(scope, "ref", name)


def _shadow_price(scope: Scope, name: e.Name) -> Term:
    constraints = [each.name for each in scope.all(d.Constraint)]
    if name.name not in constraints:
        scope.unknown("constraint", name.name, name.span, constraints)
    return _signed(scope, "shadow", name.name)


def _signed(scope: Scope, op: str, name: str) -> Term:
    if name not in scope.signatures:
        raise Invalid
    return Term(op, (), name, *scope.signatures[name])


def _column(scope: Scope, expr: e.Attribute) -> tuple[Table, Column]:
    owner = scope.edition.declarations.get(expr.owner)
    if isinstance(owner, d.Table):
        declared = [owner]
    elif isinstance(owner, d.Dimension):
        declared = [t for t in scope.all(d.Table) if [key.dimension.name for key in t.keys] == [owner.name]]
    else:
        scope.unknown("table", expr.owner, expr.span, [*scope.tables, *scope.dimensions])
    found = [table.name for table in declared if any(column.name == expr.name for column in table.columns)]
    if not found:
        known = [f"{expr.owner}.{column.name}" for table in declared for column in table.columns]
        scope.unknown("column", f"{expr.owner}.{expr.name}", expr.span, known)
    if len(found) > 1:
        message = f"'{expr.name}' is a column of both {found[0]} and {found[1]}"
        scope.fail("R025", message, expr.span, f"Name the table, as in {found[0]}.{expr.name}.")
    if found[0] not in scope.tables:
        raise Invalid
    return scope.tables[found[0]], scope.tables[found[0]].column(expr.name)
