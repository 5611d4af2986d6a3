"""One schema for two rulebooks, and where they disagree about the data."""

from dataclasses import replace

from tariff.language.rulebook import Rulebook
from tariff.language.schema import Column, Schema, Table


def merged(old: Rulebook, new: Rulebook) -> tuple[Schema, dict[str, str], dict[str, str]]:
    """The schema; the names that the two read differently; and those of which they accept different data.

    Each name has its words. The empty name stands for a setting, on which everything rests.
    """
    was, now = old.schema, new.schema
    clashes = {
        name: f"dimension {name}" for name, it in was.dimensions.items() if now.dimensions.get(name, it) != it
    }
    dimensions = {**was.dimensions, **now.dimensions}
    while wider := [
        n for n, it in dimensions.items() if n not in clashes and clashes.keys() & {*it.includes}
    ]:
        clashes |= {name: f"dimension {name}" for name in wider}
    if (was.time_zone, old.statement_dims) != (now.time_zone, new.statement_dims):
        clashes[""] = "the time zone or the keys of a statement"
    tables, strains = {**was.tables, **now.tables}, {}
    for name in was.tables.keys() & now.tables.keys():
        before, after = was.tables[name], now.tables[name]
        if before.supplied and after.supplied:
            continue
        columns = {each.name: each for table in (before, after) for each in table.columns}
        read = all(_meaning(each) == _meaning(columns[each.name]) for each in before.columns)
        if not read or (before.keys, before.supplied) != (after.keys, after.supplied):
            clashes[name] = f"table {name}"
            continue
        tables[name] = replace(after, columns=tuple(columns.values()))
        if _demands(before, after) != _demands(after, before):
            strains[name] = f"table {name}"
    return Schema(now.time_zone, dimensions, tables), clashes, strains


def _meaning(column: Column) -> tuple[object, ...]:
    return column.kind, column.scale


def _demands(table: Table, other: Table) -> tuple[object, ...]:
    """What a table asks of its file, apart from optional columns that the other does not know."""
    known = {each.name for each in other.columns}
    asked = (each for each in table.columns if each.name in known or not each.optional)
    return table.sparse, {(each.name, each.may_be_blank, each.optional, each.nonnegative) for each in asked}
