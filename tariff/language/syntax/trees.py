"""From Lark's parse tree to statements. One method a grammar rule."""

import re
from datetime import date
from typing import Any

from lark import Token, Tree

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e

MAX_NESTING = 100
"""How deep a formula may be, counting each operator of a chain."""

About = dict[str, Any]


def words(token: str) -> str:
    return " ".join(token.split())


def unquoted(token: str | None) -> str:
    """The text of a string, in which a line break is only a space."""
    return "" if token is None else words(re.sub(r'\\(["\\])', r"\1", token[1:-1]))


class TreeReader:
    def __init__(self, path: str) -> None:
        self._path = path

    def read(self, tree: Tree[Token], depth: int = 0) -> Any:
        meta = tree.meta
        span = (
            Span(self._path)
            if meta.empty
            else Span(self._path, meta.line, meta.column, meta.end_line, meta.end_column)
        )
        if depth > MAX_NESTING:
            message = f"this formula is nested more than {MAX_NESTING} deep"
            raise TariffError(Diagnostic("R002", message, span, "Give its parts rules of their own."))
        parts = [
            self.read(child, depth + 1) if isinstance(child, Tree) else child and str(child)
            for child in tree.children
        ]
        return getattr(self, f"_{tree.data}")(span, *parts)

    def _sequence(self, span: Span, *parts: Any) -> tuple[Any, ...]:
        return parts

    _start = _names = _keys = _notes = _groups = _inclusions = _sequence

    def _language(self, span: Span, version: str) -> d.Statement:
        return d.Language(span=span, version=version)

    def _header(self, span: Span, word: str, name: str, amends: str | None, title: str | None) -> d.Statement:
        return d.Header(span=span, word=word, name=name, amends=amends, title=unquoted(title))

    def _effective(self, span: Span, day: str) -> d.Statement:
        return d.Effective(span=span, day=self._date(span, day).day)

    def _date(self, span: Span, day: str) -> e.Date:
        try:
            return e.Date(span, date.fromisoformat(day))
        except ValueError:
            hint = "Write year-month-day."
            raise TariffError(Diagnostic("R001", f"{day} is not a date", span, hint)) from None

    def _not_current(self, span: Span, day: str, why: str, *notes: d.Note) -> d.Statement:
        return d.NotCurrent(span=span, day=self._date(span, day).day, reason=unquoted(why), notes=notes)

    def _time_zone(self, span: Span, name: str) -> d.Statement:
        return d.TimeZone(span=span, name=unquoted(name))

    def _statement_by(self, span: Span, dims: tuple[e.Name, ...]) -> d.Statement:
        return d.StatementBy(span=span, dims=dims)

    def _include(self, span: Span, path: str) -> d.Statement:
        return d.Include(span=span, path=unquoted(path))

    def _section(self, span: Span, clause: str) -> d.Statement:
        return d.Section(span=span, clause=clause)

    def _change(self, span: Span, action: str, declaration: d.Declaration) -> d.Statement:
        return type(declaration)(**{**vars(declaration), "span": span, "action": action})

    def _repeal(self, span: Span, keyword: str, name: str) -> d.Statement:
        return d.Repeal(span=span, keyword=keyword, name=name)

    def _repeal_clause(self, span: Span, clause: str) -> d.Statement:
        return d.Repeal(span=span, keyword="clause", name=clause)

    def _repeal_code(self, span: Span, code: str) -> d.Statement:
        return d.Repeal(span=span, keyword=d.ChargeCode.KEYWORD, name=code)

    def _renumber(self, span: Span, old: str, new: str) -> d.Statement:
        return d.Renumber(span=span, old=old, new=new)

    def _move(self, span: Span, keyword: str, name: str, notes: tuple[d.Note, ...]) -> d.Statement:
        return d.Move(span=span, keyword=keyword, name=name, notes=notes)

    def _source(self, span: Span, name: str, title: str) -> d.Statement:
        return d.Source(span=span, name=name, description=unquoted(title))

    def _clause(
        self, span: Span, name: str, status: str, text: str, why: str | None, notes: Any
    ) -> d.Statement:
        return d.Clause(
            span=span, name=name, status=status, description=unquoted(text), reason=unquoted(why), notes=notes
        )

    def _unit(self, span: Span, name: str, equals: e.Quantity | None, text: str | None) -> d.Statement:
        return d.Unit(span=span, name=name, equals=equals, description=unquoted(text))

    def _dimension(
        self, span: Span, name: str, members: Any, parts: Any, tables: Any, about: About
    ) -> d.Statement:
        return d.Dimension(
            span=span, name=name, members=members or (), includes=parts or (), listed_in=tables or (), **about
        )

    def _time(self, span: Span, name: str, number: str, unit: str, history: Any, about: About) -> d.Statement:
        return d.Time(span=span, name=name, length=e.Quantity(span, number, unit), history=history, **about)

    def _table(
        self, span: Span, sparse: Any, name: str, keys: Any, about: About, *columns: Any
    ) -> d.Statement:
        return d.Table(span=span, sparse=bool(sparse), name=name, keys=keys, columns=columns, **about)

    def _key(self, span: Span, column: e.Name, dimension: e.Name | None) -> d.Key:
        return d.Key(column.name, dimension or column)

    def _column(self, span: Span, name: str, type: d.TypeName, *rest: Any) -> d.Column:
        return d.Column(name, type, tuple(map(words, rest[:-1])), unquoted(rest[-1]), span)

    def _reading(self, span: Span, name: str, about: About, *options: d.Option) -> d.Statement:
        return d.Reading(span=span, name=name, options=options, **about)

    def _option(self, span: Span, name: str, default: str | None, about: About) -> d.Option:
        return d.Option(name, bool(default), span=span, **about)

    def _formula(
        self, span: Span, role: str, name: str, dims: Any, type: Any, about: About, body: Any
    ) -> Any:
        return d.Formula(span=span, role=role, name=name, dims=dims, type=type, body=body, **about)

    def _charge_code(self, span: Span, name: str, about: About, body: e.Expr) -> d.Statement:
        return d.ChargeCode(span=span, name=name, body=body, **about)

    def _check(
        self, span: Span, name: str, dims: Any, role: Any, complete: Any, about: About, body: Any
    ) -> d.Statement:
        marking, whole = role and " ".join(role.split()), bool(complete)
        return d.Check(
            span=span, name=name, dims=dims, marking=marking, needs_complete_data=whole, body=body, **about
        )

    def _output(
        self, span: Span, name: str, dims: Any, file: str, about: About, *columns: Any
    ) -> d.Statement:
        return d.Output(span=span, name=name, dims=dims, file=unquoted(file), columns=columns, **about)

    def _output_column(self, span: Span, name: str, body: e.Expr) -> d.OutputColumn:
        return d.OutputColumn(name, body, span)

    def _optimize(self, span: Span, name: str, dims: Any, type: Any, about: About, *rest: Any) -> d.Statement:
        precision, sense, body = rest
        return d.Optimize(
            span=span, name=name, dims=dims, type=type, precision=precision, sense=sense, body=body, **about
        )

    def _decision(
        self, span: Span, name: str, dims: Any, type: Any, block: e.Name, *rest: Any
    ) -> d.Statement:
        about, low, high = rest
        return d.Decision(
            span=span, name=name, dims=dims, type=type, block=block, at_least=low, at_most=high, **about
        )

    def _constraint(self, span: Span, name: str, dims: Any, block: e.Name, *rest: Any) -> d.Statement:
        about, body, where = rest
        return d.Constraint(span=span, name=name, dims=dims, block=block, body=body, where=where, **about)

    def _dims(self, span: Span, names: tuple[e.Name, ...] = ()) -> tuple[e.Name, ...]:
        return names

    def _type(self, span: Span, text: str, or_blank: str | None) -> d.TypeName:
        return d.TypeName(text, bool(or_blank), span)

    def _about(self, span: Span, text: str | None, notes: tuple[d.Note, ...]) -> About:
        return {"description": unquoted(text), "notes": notes}

    def _citation(self, span: Span, clause: str) -> d.Note:
        return d.Note("cites", clause, None, span)

    def _evidence(self, span: Span, source: str, place: str) -> d.Note:
        return d.Note("cites", unquoted(place), source, span)

    def _remark(self, span: Span, kind: str, text: str) -> d.Note:
        return d.Note(kind, unquoted(text), None, span)

    def _clause_id(self, span: Span, token: str) -> str:
        return unquoted(token) if token.startswith('"') else token

    def _case(self, span: Span, subject: e.Expr, *rest: Any) -> e.Expr:
        return e.Case(span, subject, rest[:-1], rest[-1])

    def _steps(self, span: Span, subject: e.Expr, *rest: Any) -> e.Expr:
        return e.Steps(span, subject, rest[:-1], rest[-1])

    def _step(self, span: Span, comparison: str, bound: e.Expr, value: e.Expr) -> e.Expr:
        return e.Step(span, words(comparison), bound, value)

    def _aggregate(self, span: Span, function: str, *rest: Any) -> e.Expr:
        return self._percentile(span, function, None, *rest)

    def _percentile(self, span: Span, function: str, level: e.Expr | None, *rest: Any) -> e.Expr:
        value, over, by, where = rest
        return e.Aggregate(span, words(function), level, value, over, by or (), where)

    def _allocation(self, span: Span, verb: str, amount: e.Expr, *rest: Any) -> e.Expr:
        over, weight, within, total, cap = rest
        return e.Allocation(span, verb, amount, over, weight, within or (), total, cap)

    def _look_back(self, span: Span, function: str, *rest: Any) -> e.Expr:
        return e.LookBack(span, words(function), *rest)

    def _running(
        self, span: Span, function: str, value: e.Expr, along: e.Name, back: Any, within: Any
    ) -> e.Expr:
        return e.Running(span, words(function), value, along, bool(back), within)

    def _binary(self, span: Span, left: e.Expr, operator: str, right: e.Expr) -> e.Expr:
        return e.Binary(span, left, words(operator), right)

    def _unary(self, span: Span, operator: str, operand: e.Expr) -> e.Expr:
        return e.Unary(span, words(operator), operand)

    def _noting(self, span: Span, value: e.Expr, note: str) -> e.Expr:
        return e.Noting(span, value, unquoted(note))

    def _one_of(self, span: Span, value: e.Expr, operator: str, *members: e.Expr) -> e.Expr:
        return e.OneOf(span, value, "not" in operator, members)

    def _lookup(self, span: Span, value: e.Expr, *selectors: e.Selector) -> e.Expr:
        return e.Lookup(span, value, selectors)

    def _call(self, span: Span, function: str, *arguments: e.Expr) -> e.Expr:
        return e.Call(span, words(function), arguments)

    def _text(self, span: Span, token: str) -> e.Expr:
        return e.Text(span, unquoted(token))

    _branch = e.Branch
    _carried = e.Carried
    _conditional = e.If
    _rank = e.Rank
    _window = e.Within
    _selector = e.Selector
    _constant = _neighbour = e.Constant
    _attribute = e.Attribute
    _shadow_price = e.ShadowPrice
    _quantity = e.Quantity
    _name = e.Name
