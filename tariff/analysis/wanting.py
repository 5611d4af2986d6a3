"""Tells the skipped results that a user is likely to miss from those that the data was never meant for."""

from tariff.analysis.needs import first_tables
from tariff.data.dataset import Dataset
from tariff.engine.graph import Graph
from tariff.engine.program import Program
from tariff.engine.settlement import Settlement, Skipped
from tariff.language import declarations as d


def wanting(settlement: Settlement, data: Dataset) -> tuple[Skipped, ...]:
    """Every skipped charge, and each skipped output that the data goes some way to.

    That is an output which lacks a column of a given table, or rests on a given table that no result used
    and that was not given for a skipped charge.
    """
    rulebook, skipped = settlement.rulebook, settlement.skipped
    if all(each.keyword == "charge" for each in skipped):
        return skipped
    outputs = [each.name for each in rulebook.all(d.Output) if each.file in settlement.outputs]
    program = Program(rulebook, Graph(rulebook.schema, data), settlement.readings)
    used = {table for table, _ in program.trace([*settlement.charges, *outputs]).columns}
    used.update(*(first_tables(rulebook, each.name) for each in skipped if each.keyword == "charge"))
    idle = {
        name
        for name, table in rulebook.schema.tables.items()
        if name not in used and not table.supplied and data.locate(name)
    }
    return tuple(
        each
        for each in skipped
        if each.keyword == "charge"
        or any("." in name for name in each.lacks)
        or idle & rulebook.upstream([each.name], settlement.readings)
    )
