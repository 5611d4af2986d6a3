"""Finds the totals over all parties that a run added up itself, from what may be only one party's rows."""

from tariff.data.dataset import Dataset
from tariff.engine.lowering.program import Assumption
from tariff.engine.settlement import Settlement
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d

_WHOLE = "This total was added up from the rows given, which are taken to be those of the whole market."


def doubtful_totals(settlement: Settlement, data: Dataset) -> tuple[Assumption, ...]:
    """Empty unless the data looks like part of a market: it has one party, or supplies some such total."""
    rulebook = settlement.rulebook
    if not settlement.charges:
        return ()
    alone = len(data.members(rulebook.statement_dims[0])) == 1
    if not alone and not settlement.supplied:
        return ()
    owned = _owned_dimensions(rulebook)

    def is_owned(name: str) -> bool:
        table = rulebook.schema.tables.get(name)  # A rule has one too, by which it is supplied.
        return table is not None and any(key.dimension in owned for key in table.keys)

    def gathers(name: str, used: set[str]) -> bool:
        return (
            isinstance(rulebook.declarations[name], d.Formula)
            and not is_owned(name)
            and any(map(is_owned, used))
        )

    readings = settlement.readings
    trace = settlement.trace(settlement.charges)
    if not alone and not any(gathers(name, rulebook.upstream([name], readings)) for name in trace.supplied):
        return ()
    return tuple(
        Assumption(_WHOLE, name, rulebook.declarations[name].clause)
        for name in trace.rules
        if gathers(name, set(rulebook.uses(name, readings)))
    )


def _owned_dimensions(rulebook: Rulebook) -> set[str]:
    """The party's, and each one whose members are listed in a table that names their party."""
    schema, party = rulebook.schema, rulebook.statement_dims[0]
    lists = {t.name for t in schema.tables.values() if any(c.kind.dimension == party for c in t.columns)}
    return {party, *(each.name for each in schema.dimensions.values() if lists.intersection(each.listed_in))}
