"""An ``output`` as a table, so that a scenario can state its cells as it states those of any other."""

from dataclasses import replace

from tariff.language.rulebook import Rulebook
from tariff.language.schema import Column, Key, Table
from tariff.language.syntax import declarations as d
from tariff.scenarios.given.entries import Binder, unknown


def output_binder(rulebook: Rulebook, name: str, binder: Binder) -> Binder:
    """Its numbers are bare and in base units, as in the file."""
    if name not in (outputs := [each.name for each in rulebook.all(d.Output)]):
        raise unknown("output", name, outputs)
    keys = tuple(Key(each, each) for each in rulebook.dims(name))
    columns = tuple(Column(column, term.kind, "") for column, term in rulebook.parts[name].items())
    return Binder(replace(rulebook.schema, tables={name: Table(name, keys, columns)}), binder.notation)
