"""Tells the skipped results that a user is likely to miss from those that the data was never meant for."""

from tariff.data.dataset import Dataset
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.settlement import Settlement, Skipped
from tariff.language.syntax import declarations as d
from tariff.runs.required_tables import first_tables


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


def only_incidental_checks(settlement: Settlement, data: Dataset) -> bool:
    """Whether data that was meant for the charges gave nothing but a few checks that passed."""
    if settlement.charges or settlement.outputs or settlement.saved or not settlement.passed:
        return False
    rulebook = settlement.rulebook
    for_charges = set[str]().union(*(first_tables(rulebook, each.name) for each in rulebook.charges()))
    return bool(for_charges) and all(
        name in for_charges for name in rulebook.schema.tables if data.locate(name)
    )
