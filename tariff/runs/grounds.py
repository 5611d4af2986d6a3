"""What a run's data can vouch for: whose rows it has, for what time, and if they are the whole market."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import product
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel

from tariff.data.calendar import TICK
from tariff.data.dataset import Dataset, roster_of
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Assumption, Program
from tariff.language.rulebook import Rulebook
from tariff.language.schema import RUN
from tariff.language.terms import subterms
from tariff.runs.market_totals import Totals

ADDED_UP = "This total was added up from the rows given, which are taken to be those of the whole market."


class Grounds(BaseModel, frozen=True):
    market: Literal["whole", "part", "likely part"]
    """``part`` if the user said so. It is likely so if the data has one party, or supplies some total."""
    parties: list[str]
    covered: list[tuple[datetime, datetime]]
    """Each unbroken stretch of time, from its start to its end."""
    totals: dict[str, list[str]]
    """For each charge that rests on totals over all parties, the coarsest that would have to be supplied."""
    neighbours: dict[str, list[int]]
    """For each charge that uses the next interval or the previous, its minutes: negative for the previous."""
    withheld: list[str]
    """What was not computed, since the data is only part of the market."""


def survey_grounds(
    rulebook: Rulebook, data: Dataset, readings: Mapping[str, str] | None, *, part: bool = False
) -> tuple[Grounds, list[Assumption]]:
    """With each total that the charges add up from data which is likely only part of a market."""
    if rulebook.texts:
        chosen = rulebook.readings(readings)
        each = [survey_grounds(it.rulebook, data, it.readings(chosen), part=part) for it in rulebook.texts]
        return _together([it for it, _ in each]), list(dict.fromkeys(n for _, notes in each for n in notes))
    program = Program(rulebook, Graph(rulebook.schema, data), readings)
    totals, charges = Totals(program), [each.name for each in rulebook.charges()]
    parties = [member for name in rulebook.statement_dims[:1] for member in data.members(name)]
    every = program.trace(charges)
    alone = len(parties) == 1 or _one_holds_all(rulebook, data)
    likely = not part and (alone or totals.any_supplied(every.supplied))
    grounds = Grounds(
        market="part" if part else "likely part" if likely else "whole",
        parties=parties,
        covered=_covered(data),
        totals={name: found for name in charges if (found := totals.to_ask_for(name))},
        neighbours=_neighbours(program, charges, every.rules),
        withheld=totals.needing_the_whole() if part else [],
    )
    computed = (name for name in charges if program.result(name).op != "lacks")
    added = totals.adding_up(program.trace(computed).rules) if likely else []
    return grounds, [Assumption(ADDED_UP, name, rulebook.declarations[name].clause) for name in added]


def _one_holds_all(rulebook: Rulebook, data: Dataset) -> bool:
    """Whether the other parties are there only because something passes to or from them."""
    if not (roster := roster_of(data)):
        return False
    holders: dict[tuple[str, str], set[str]] = {}
    for days, (table, item, column) in product(roster.spells, _ownership(rulebook, data)):
        spell = roster.on(days)
        cells, parties = spell.read(table, None)[column], spell.members(rulebook.statement_dims[0])
        for at, member in enumerate(spell.members(item)):
            if cells.absent is None or not cells.absent[at]:
                holders.setdefault((item, member), set()).add(parties[cells.values[at]])
    return bool(holders and set.intersection(*holders.values()))


def _ownership(rulebook: Rulebook, data: Dataset) -> Iterator[tuple[str, str, str]]:
    """Each given list that names its members' party: the table, its dimension and that column."""
    schema, party = rulebook.schema, rulebook.statement_dims[:1]
    for table in (each for each in schema.tables.values() if len(each.keys) == 1 and not each.supplied):
        item = table.keys[0].dimension
        for column in (each.name for each in table.columns if each.kind.dimension in party):
            if data.gives(table.name, column) and not schema.dimensions[item].grain:
                yield table.name, item, column


def _together(each: list[Grounds]) -> Grounds:
    """Whatever holds under any of a run's texts."""

    def merged(lists: list[dict[str, list[Any]]]) -> dict[str, list[Any]]:
        names = dict.fromkeys(name for found in lists for name in found)
        return {name: sorted({it for found in lists for it in found.get(name, ())}) for name in names}

    update = {
        "market": next((it.market for it in each if it.market != "whole"), "whole"),
        "totals": merged([it.totals for it in each]),
        "neighbours": merged([it.neighbours for it in each]),
        "withheld": sorted({name for it in each for name in it.withheld}),
    }
    return each[-1].model_copy(update=update)


def _covered(data: Dataset) -> list[tuple[datetime, datetime]]:
    calendar = data.calendar
    ticks = calendar.joined(data.days).ticks
    stretches = np.split(ticks, np.flatnonzero(np.diff(ticks) > TICK) + 1) if len(ticks) else []
    return [(calendar.local(each[0]), calendar.local(each[-1] + TICK)) for each in stretches]


def _neighbours(program: Program, charges: list[str], rules: list[str]) -> dict[str, list[int]]:
    rulebook, steps = program.rulebook, dict[str, set[int]]()
    for name in rules:
        for term in (t for part in rulebook.parts[name].values() for t in subterms(part, program.readings)):
            if term.op == "shift" and (time := rulebook.schema.dimensions[term.detail[0]]).timeline == RUN:
                steps.setdefault(name, set()).add(term.detail[1] * int(time.grain or 0))
    found = {
        charge: sorted({step for name in program.trace([charge]).rules for step in steps.get(name, ())})
        for charge in (charges if steps else ())
    }
    return {charge: each for charge, each in found.items() if each}
