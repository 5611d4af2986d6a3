"""Joins the texts that govern different days of one run into one rulebook."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook, Text
from tariff.language.schema import Column, Schema, Table
from tariff.language.syntax import declarations as d
from tariff.language.units import Units

_T = TypeVar("_T")


def joined(texts: Sequence[Text]) -> Rulebook:
    """The last text, with whatever only the others declare, and a schema that reads the data of all."""
    last = texts[-1].rulebook
    if len(texts) == 1:
        return last
    books = [text.rulebook for text in texts]
    for at, later in enumerate(texts):
        for earlier in reversed(books[:at]):
            _refuse_other_axes(earlier, later)
    edition = replace(
        last.edition,
        declarations=_latest([book.declarations for book in books]),
        files=tuple({file.path: file for book in books for file in book.edition.files}.values()),
        statement_by=next(filter(None, (book.edition.statement_by for book in reversed(books))), None),
    )
    tables = {name: _table(name, texts) for name in _latest([book.schema.tables for book in books])}
    schema = Schema(last.schema.time_zone, _latest([book.schema.dimensions for book in books]), tables)
    units = Units()
    units.known = _latest([book.units.known for book in books])
    return Rulebook(edition, schema, units, _latest([book.parts for book in books]), tuple(texts))


def rewritten(earlier: Rulebook, later: Rulebook) -> dict[str, list[str]]:
    """The names that a later text has ``added``, ``replaced`` and ``repealed``, other than of clauses."""
    old, new = (
        {each.name: each for each in book.declarations.values() if each.key == each.name}
        for book in (earlier, later)
    )
    return {
        "added": [name for name in new if name not in old],
        "replaced": [name for name in new if name in old and _worded(old[name]) != _worded(new[name])],
        "repealed": [name for name in old if name not in new],
    }


def misshapen(rulebook: Rulebook) -> list[tuple[str, Text]]:
    """Each table that a text would read otherwise than the joined schema does."""
    return [
        (name, text)
        for text in rulebook.texts
        for name, table in text.rulebook.schema.tables.items()
        if not _reads_alike(table, rulebook.schema.tables[name])
    ]


def cannot_cross(what: str, earlier: Rulebook, later: Text) -> TariffError:
    message = f"{what} differs between {earlier.name} and {later.rulebook.name}, so one run cannot have both"
    return TariffError(Diagnostic("U180", message, hint=f"Run the days from {later.first} apart."))


def _worded(declaration: d.Declaration) -> d.Declaration:
    return replace(declaration, clause=None, notes=(), description="")


def _latest(each: Sequence[Mapping[str, _T]]) -> dict[str, _T]:
    found = dict(each[-1])
    for earlier in reversed(each):
        found |= {name: it for name, it in earlier.items() if name not in found}
    return found


def _refuse_other_axes(earlier: Rulebook, later: Text) -> None:
    old, new = earlier.schema, later.rulebook.schema
    if old.time_zone != new.time_zone:
        raise cannot_cross("the time zone", earlier, later)
    if len({earlier.statement_dims, later.rulebook.statement_dims} - {()}) > 1:
        raise cannot_cross("'statement by'", earlier, later)
    grains = {(each.grain, each.timeline): name for name, each in new.dimensions.items()}
    grains.pop((None, None), None)
    for name, each in old.dimensions.items():
        if new.dimensions.get(name, each) != each or grains.get((each.grain, each.timeline), name) != name:
            raise cannot_cross(f"dimension '{name}'", earlier, later)


def _table(name: str, texts: Sequence[Text]) -> Table:
    """It needs rows, and a column needs values, only under the texts that have it."""
    having = [text for text in texts if name in text.rulebook.schema.tables]
    versions = [text.rulebook.schema.tables[name] for text in having]
    last = versions[-1]
    if last.supplied:
        return last
    versions = [each for each in versions if not each.supplied]
    columns = _latest([{column.name: column for column in each.columns} for each in versions])

    def lenient(column: Column) -> Column:
        found = [c for each in versions for c in each.columns if c.name == column.name]
        return replace(
            column,
            may_be_blank=len(found) < len(versions) or any(each.may_be_blank for each in found),
            optional=all(each.optional for each in found),
            nonnegative=all(each.nonnegative for each in found),
        )

    return replace(
        last,
        columns=tuple(map(lenient, columns.values())),
        sparse=any(each.sparse for each in versions),
        needed=None if len(having) == len(texts) else (having[0].first, having[-1].last),
    )


def _reads_alike(own: Table, whole: Table) -> bool:
    columns = {each.name: (each.kind, each.scale) for each in whole.columns}
    return (own.keys, own.supplied) == (whole.keys, whole.supplied) and all(
        columns.get(each.name) == (each.kind, each.scale) for each in own.columns
    )
