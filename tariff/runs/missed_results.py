"""Tells the skipped results that a user is likely to miss from those that the data was never meant for."""

from collections.abc import Callable
from pathlib import Path
from textwrap import shorten

from tariff.data.bundle import Bundle
from tariff.data.dataset import Dataset
from tariff.engine.settlement import Settlement, Skipped, nothing_computed
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.required_tables import first_tables

_NOTES, _LONGEST_NOTE = 3, 160


def _wanting(settlement: Settlement, data: Dataset) -> tuple[Skipped, ...]:
    """Every skipped charge, and each skipped output that the data goes some way to.

    That is an output which lacks a column of a given table, or rests on a given table that no result used
    and that was not given for a skipped charge.
    """
    rulebook, skipped = settlement.rulebook, settlement.skipped
    if all(each.keyword == "charge" for each in skipped):
        return skipped
    outputs = [each.name for each in rulebook.all(d.Output) if each.file in settlement.outputs]
    used = {table for table, _ in settlement.trace([*settlement.charges, *outputs]).columns}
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


def settled_usefully(
    rulebook: Rulebook, bundle: Bundle, settle: Callable[[], Settlement]
) -> tuple[Settlement, tuple[Skipped, ...]]:
    """A settlement and what it misses. This alone decides that data gave a user nothing, and says why."""
    try:
        done = settle()
    except TariffError:
        # For the wrong folder or an unfilled template, a list of all that the rules lack would not help.
        if any(map(bundle.locate, rulebook.schema.tables)):
            raise
        notes = [shorten(note, _LONGEST_NOTE, placeholder=" ...") for note in bundle.notes[:_NOTES]]
        message = "\n  ".join([f"the data has none of the tables of {rulebook.name}", *notes])
        hint = (
            "Name a folder with a file for each table, or a filled-in workbook from 'tariff sample --blank'."
        )
        place = Span(str(bundle.source)) if isinstance(bundle.source, Path) else None
        raise TariffError(Diagnostic("D017", message, place, hint)) from None
    missed = _wanting(done, bundle)
    if _only_incidental_checks(done, bundle):
        raise nothing_computed(rulebook, missed)
    return done, missed


def _only_incidental_checks(settlement: Settlement, data: Dataset) -> bool:
    """Whether data that was meant for the charges gave nothing but a few checks that passed."""
    if settlement.charges or settlement.outputs or settlement.saved or not settlement.passed:
        return False
    rulebook = settlement.rulebook
    for_charges = set[str]().union(*(first_tables(rulebook, each.name) for each in rulebook.charges()))
    return bool(for_charges) and all(
        name in for_charges for name in rulebook.schema.tables if data.locate(name)
    )
