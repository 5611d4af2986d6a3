"""Statements and formulas back to text, in the one canonical layout."""

import re

from tariff.language.formatting.formula_printer import Level, formula, listed, prose, quoted
from tariff.language.formatting.line_fitting import (
    NEWLINE,
    SPACE,
    WRAP,
    Layout,
    align,
    group,
    indent,
    joined,
    lay_out,
)
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e

_CLAUSE_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)*(\([A-Za-z0-9]+\))*")


def print_expression(expr: e.Expr) -> str:
    """A formula on one line, with only the brackets that it needs."""
    return lay_out(formula(expr), one_line=True)


def print_declaration(declaration: d.Declaration) -> str:
    """A declaration as it is in force: without ``add`` or ``replace``, its section, or a final newline."""
    return lay_out(_declaration(declaration))


def print_statement(statement: d.Statement) -> str:
    """Any statement as it stands in its file."""
    return lay_out(_statement(statement))


def _statement(it: d.Statement) -> Layout:
    match it:
        case d.Declaration():
            return [f"{it.action} " if it.action else "", _declaration(it)]
        case d.Language():
            return f"language {it.version}"
        case d.Header():
            return _brief([f"{it.word} {it.name}", f" amends {it.amends}" if it.amends else ""], it.title)
        case d.Effective():
            return f"effective {it.day.isoformat()}"
        case d.NotCurrent():
            because = ["because ", prose(it.reason)]
            return _block(f"not current from {it.day.isoformat()}", because, *map(_note, it.notes))
        case d.TimeZone():
            return f"time zone {quoted(it.name)}"
        case d.StatementBy():
            return ["statement by ", listed(it.dims)]
        case d.Include():
            return f"include {quoted(it.path)}"
        case d.Section():
            return f"section {_clause(it.clause)}"
        case d.Repeal(keyword=d.ChargeCode.KEYWORD):
            return f"repeal {it.keyword} {_clause(it.name)}"
        case d.Repeal():
            return f"repeal {_clause(it.name) if it.keyword == 'clause' else f'{it.keyword} {it.name}'}"
        case d.Renumber():
            return f"renumber {_clause(it.old)} as {_clause(it.new)}"
        case d.Move():
            return _block(f"move {it.keyword} {it.name}", *map(_note, it.notes))
    raise AssertionError(f"the grammar gives no {type(it).__name__}")


def _declaration(it: d.Declaration) -> Layout:
    head = f"{it.keyword} {it.name}"
    match it:
        case d.Source():
            return group(head, indent(SPACE, prose(it.description)))
        case d.Clause():
            reason: Layout = [SPACE, "because ", prose(it.reason)] if it.reason else ""
            entry = group(
                f"clause {_clause(it.name)} {it.status}", indent(SPACE, prose(it.description), reason)
            )
            return _block(entry, *map(_note, it.notes))
        case d.Unit():
            return _brief([head, [" = ", formula(it.equals)] if it.equals else ""], it.description)
        case d.Dimension():
            members: Layout = [": ", listed(it.members)] if it.members else ""
            includes: Layout = [" includes ", listed(it.includes)] if it.includes else ""
            tables: Layout = [indent(WRAP), "listed in ", listed(it.listed_in)] if it.listed_in else ""
            return _brief([head, members, includes, tables], it.description, it.notes)
        case d.Time():
            timeline = f" in {it.history}" if it.history else ""
            return _brief(f"{head}: {it.length.number} {it.length.unit}{timeline}", it.description, it.notes)
        case d.Table():
            keys = [
                k.column + ("" if k.column == k.dimension.name else f": {k.dimension.name}") for k in it.keys
            ]
            title: Layout = ["sparse " if it.sparse else "", head, _bracketed(keys)]
            return _block(title, *_about(it), *map(_column, it.columns))
        case d.ChargeCode():
            return _block(f"{it.keyword} {_clause(it.name)}", *_about(it), *_line("=", it.body))
        case d.Reading():
            return _block(head, *_about(it), *map(_option, it.options))
    assert isinstance(it, d.Indexed)
    tail, lines = _indexed(it)
    return _block([head, _bracketed([name.name for name in it.dims]), tail], *_about(it), *lines)


def _indexed(it: d.Indexed) -> tuple[str, list[Layout]]:
    """What follows the dimensions on the first line, and the lines that follow the notes."""
    match it:
        case d.Formula():
            return f": {_type(it.type)}", _line("=", it.body)
        case d.Check():
            words = (it.marking, it.needs_complete_data and "on complete data")
            return "".join(f" {each}" for each in words if each), _line("require", it.body)
        case d.Output():
            columns = [group(f"column {c.name}", indent(SPACE, "= ", formula(c.body))) for c in it.columns]
            return f" to {quoted(it.file)}", columns
        case d.Optimize():
            precision: list[Layout] = [f"precision {it.precision}"] if it.precision else []
            return f": {_type(it.type)}", [*precision, *_line(it.sense, it.body)]
        case d.Decision():
            bounds = [*_line("at least", it.at_least, Level.FILL), *_line("at most", it.at_most, Level.FILL)]
            return f": {_type(it.type)} of {it.block.name}", bounds
        case d.Constraint():
            where = _line("where", it.where, Level.DISJUNCTION)
            return f" of {it.block.name}", [*_line("require", it.body, Level.COMPARISON), *where]
    raise AssertionError(f"the grammar gives no {type(it).__name__}")


def _block(head: Layout, *lines: Layout) -> Layout:
    return [head, indent(*([NEWLINE, line] for line in lines))]


def _brief(head: Layout, description: str, notes: tuple[d.Note, ...] = ()) -> Layout:
    """The description shares the first line if it fits there."""
    return _block(group(head, indent(SPACE, prose(description))) if description else head, *map(_note, notes))


def _line(words: str, expr: e.Expr | None, level: Level = Level.EXPR) -> list[Layout]:
    return [[words, " ", formula(expr, level)]] if expr else []


def _about(it: d.Declaration) -> list[Layout]:
    return [*([prose(it.description)] if it.description else []), *map(_note, it.notes)]


def _note(note: d.Note) -> Layout:
    if note.kind == "cites" and not note.source:
        return f"cites {_clause(note.text)}"
    return [note.kind, f" {note.source} " if note.source else " ", prose(note.text)]


def _column(column: d.Column) -> Layout:
    return _brief(
        ", ".join([f"column {column.name}: {_type(column.type)}", *column.flags]), column.description
    )


def _option(option: d.Option) -> Layout:
    head = f"option {option.name}{' (default)' if option.default else ''}"
    return _brief(head, option.description, option.notes)


def _bracketed(names: list[str]) -> Layout:
    return [" [", align(joined([",", WRAP], names)), "]"] if names else ""


def _type(type: d.TypeName) -> str:
    return type.text + (" or blank" if type.may_be_blank else "")


def _clause(clause: str) -> str:
    return clause if _CLAUSE_NUMBER.fullmatch(clause) else quoted(clause)
