"""Finds where other periods rest on a month, quarter or year that the data has only in part."""

from collections.abc import Iterator

from tariff.data.calendar import TICK, Window
from tariff.data.dataset import Dataset
from tariff.engine.settlement import Settlement
from tariff.language.schema import RUN, Grain, Schema
from tariff.language.terms import Grouping, Scan, Term, subterms
from tariff.wording import in_words


def part_period_notes(settlement: Settlement, data: Dataset) -> list[str]:
    """A month's own charges are plainly for its own data. One that rests on another period is not."""
    rulebook, users = settlement.rulebook, dict[str, dict[str, None]]()
    covered = data.calendar.joined(data.days)
    longer = any(
        it.timeline == RUN and (it.grain or 0) > Grain.MONTH for it in rulebook.schema.dimensions.values()
    )
    months = covered.starts(Grain.MONTH).tolist()
    if not longer and (len(months) < 2 or all(_is_whole(covered, each, Grain.MONTH) for each in months)):
        return []
    for name, parts in rulebook.parts.items():
        terms = (term for part in parts.values() for term in subterms(part, settlement.readings))
        for grain, taken in {each for term in terms for each in _taken(rulebook.schema, term)}:
            for start in covered.starts(grain)[slice(*taken)].tolist():
                if not _is_whole(covered, start, grain):
                    users.setdefault(data.calendar.label(start, grain), {})[name] = None
    used = settlement.trace(settlement.charges).rules if users else []
    return [
        f"The data has only part of {period}, which is taken as the whole of it by {in_words(names)}."
        for period, all_names in sorted(users.items())
        if (names := [name for name in all_names if name in used])
    ]


def _taken(schema: Schema, term: Term) -> Iterator[tuple[Grain, tuple[int | None, int | None]]]:
    """The long grain whose periods a term takes in, and the slice of those in the data that it takes."""
    names, taken = tuple[str, ...](), (None, None)
    if term.op in ("carry", "shift"):
        name, step = (term.detail, -1) if term.op == "carry" else term.detail
        if (time := schema.dimensions[name]).timeline == RUN and time.grain and time.grain >= Grain.MONTH:
            yield time.grain, (None, -1) if step < 0 else (1, None)
    elif isinstance(term.detail, Grouping):
        names = term.detail.coarser
    elif isinstance(term.detail, Scan) and term.detail.within:
        names = (term.detail.within,)
    if names and (whole := schema.time_of(names)) and whole.grain and whole.grain > Grain.MONTH:
        yield whole.grain, taken


def _is_whole(covered: Window, start: int, grain: Grain) -> bool:
    end = covered.calendar.end(start, grain)
    first, last = covered.ticks.searchsorted([start, end])
    return bool((last - first) * TICK == end - start)
