"""The things that a word can name, and how each is described."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from tariff.errors import Span
from tariff.language.editions.amend import Edition
from tariff.language.formatting.printer import print_expression
from tariff.language.syntax import declarations as d


@dataclass(frozen=True)
class Symbol:
    name: str
    kind: str
    """The keyword that declares it, or else ``member``."""
    span: Span | None
    signature: str
    description: str = ""
    owner: d.Declaration | None = None
    """The declaration that it is, or that it is a column, option or member of."""
    type: str | None = None
    dims: tuple[str, ...] = ()

    @property
    def identity(self) -> tuple[str, str, str | None]:
        """The same for a declaration and for whatever replaces it."""
        return self.kind, self.name, self.owner.key if self.owner else None


def declared(it: d.Declaration) -> Symbol:
    signature, type, dims = f"{it.keyword} {it.name}", None, _dims(it)
    if dims:
        signature += f" [{', '.join(dims)}]"
    match it:
        case d.Formula() | d.Decision() | d.Optimize():
            signature, type = f"{signature}: {_type(it.type)}", it.type.text
            if isinstance(it, d.Formula) and it.role == "parameter":
                signature += f" = {print_expression(it.body)}"
        case d.Dimension():
            type = it.name
            signature += f": {', '.join(each.name for each in it.members)}" if it.members else ""
        case d.Time():
            signature += f": {print_expression(it.length)}"
        case d.Unit() if it.equals:
            signature += f" = {print_expression(it.equals)}"
        case d.Clause():
            signature = f"clause {clause_id(it.name)} {it.status}"
    return Symbol(it.name, it.keyword, it.span, signature, it.description, it, type, dims)


def parts(it: d.Declaration | None) -> list[Symbol]:
    """A table's columns, a reading's options or a dimension's listed members."""
    match it:
        case d.Table():
            return [_column(it, column) for column in it.columns]
        case d.Reading():
            heads = [(o, f"option {o.name}{' (default)' * o.default}") for o in it.options]
            return [Symbol(o.name, "option", o.span, head, o.description, it) for o, head in heads]
        case d.Dimension():
            signature = declared(it).signature
            return [Symbol(m.name, "member", m.span, signature, it.description, it) for m in it.members]
    return []


def _column(table: d.Table, column: d.Column) -> Symbol:
    dims, type = _dims(table), ", ".join([_type(column.type), *column.flags])
    signature = f"column {table.name}.{column.name} [{', '.join(dims)}]: {type}"
    description = column.description or table.description
    return Symbol(column.name, "column", column.span, signature, description, table, column.type.text, dims)


def _dims(it: d.Declaration) -> tuple[str, ...]:
    if isinstance(it, d.Table):
        return tuple(key.dimension.name for key in it.keys)
    return tuple(each.name for each in it.dims) if isinstance(it, d.Indexed) else ()


def _type(type: d.TypeName) -> str:
    return type.text + " or blank" * type.may_be_blank


def clause_id(clause: str) -> str:
    """A clause as it is written: a number bare, and a name in quotes."""
    return clause if re.fullmatch(r"[0-9][0-9.]*(\(\w+\))*", clause) else f'"{clause}"'


def markdown(symbol: Symbol, edition: Edition) -> str:
    """The signature, the description, and the clause with its paraphrase."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", symbol.signature))])
    paragraphs = [f"{fence}tariff\n{symbol.signature}\n{fence}", _plain(symbol.description)]
    if owner := symbol.owner:
        paragraphs += _details(symbol, owner, edition)
    return "\n\n".join(filter(None, paragraphs))


def _details(symbol: Symbol, owner: d.Declaration, edition: Edition) -> Iterable[str]:
    if symbol.kind == "option":
        yield _plain(f"An option of the reading {owner.name}: {owner.description}")
    if symbol.kind in ("reading", "table"):
        yield "\n".join(f"- `{each.signature}` {_plain(each.description)}" for each in parts(owner))
    if isinstance(owner, d.Clause):
        yield _plain(owner.reason)
    elif owner.clause:
        entry = edition.declarations.get(d.key_of("clause", owner.clause))
        yield f"**Clause {_plain(owner.clause)}** {_plain(entry.description if entry else '')}".strip()
    yield from (f"*Assumes:* {_plain(note.text)}" for note in owner.notes if note.kind == "assumes")
    yield _plain(f"From {owner.edition}.") if len(edition.lineage) > 1 else ""


def _plain(text: str) -> str:
    """Users' text stays text."""
    return re.sub(r"([\\`*_\[\]<>#|~&$])", r"\\\1", text)
