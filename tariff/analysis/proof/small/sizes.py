"""The small markets that are searched, smallest first."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from math import lcm

from tariff.analysis.proof.lowering import Columns, named_in, parts_of
from tariff.data.calendar import Calendar
from tariff.language.rulebook import Rulebook
from tariff.language.schema import RUN, Grain, Schema
from tariff.language.terms import Term, subterms

_HOUR, _DAY = 60, 24 * 60


@dataclass(frozen=True)
class Size:
    members: int
    """The most that a dimension takes from the data."""
    edges: tuple[int, ...]
    """The minutes at which its periods start and end. One is the least time that the tables can cover."""
    steady: bool = True
    """Whether each quantity keeps one value throughout a period."""
    names: tuple[tuple[str, str], ...] = field(default=())
    """Dimensions whose first member has a name that the rules mention."""


def first_day(rulebook: Rulebook) -> date:
    """A day in the middle of a month, on which the text is in force."""
    return date(max([2017, *(day.year + 1 for _, day in rulebook.edition.dated)]), 7, 10)


def period_of(schema: Schema, columns: Columns, timeline: str = RUN) -> int:
    """The length in minutes, or the grain, of the least stretch of time that these tables fill."""
    tables = [schema.tables[name] for name in {table for table, _ in columns}]
    timed = [
        (t, time.grain) for t in tables if (time := schema.time_of(schema.axes(t), timeline)) and time.grain
    ]
    grains = [grain for table, grain in timed if not table.sparse] or [grain for _, grain in timed]
    short = [grain for grain in grains if grain <= Grain.HOUR]
    return lcm(*short) if short else min(grains, default=0)


def periods(calendar: Calendar, period: int, minute: int, before: int, after: int) -> tuple[int, ...]:
    """The edges of so many periods before and after the start of the one that holds a minute."""
    if not period:
        return ()
    if period <= Grain.HOUR:
        start = minute - calendar.local(minute).minute % period
        return tuple(start + n * period for n in range(-before, after + 1))
    edges = [calendar.start(minute, Grain(period))]
    for _ in range(before):
        edges.insert(0, calendar.start(edges[0] - 1, Grain(period)))
    for _ in range(after):
        edges.append(calendar.end(edges[-1], Grain(period)))
    return tuple(edges)


def sizes(
    calendar: Calendar, period: int, day: date, names: Sequence[tuple[str, str]], moments: Sequence[int]
) -> Iterator[Size]:
    """``moments`` are further minutes worth trying, and ``names`` further names of members."""
    midnight = calendar.midnight(day)
    noon = periods(calendar, period, midnight + 12 * _HOUR, 0, 1)
    yield Size(1, noon)
    yield from (Size(1, noon, names=(name,)) for name in names)
    yield from (Size(1, periods(calendar, period, minute, 0, 1)) for minute in moments)
    yield Size(2, noon)
    yield Size(1, periods(calendar, period, midnight + _DAY, 1, 1))
    yield Size(1, noon, steady=False)
    yield from (Size(2, noon, names=(name,)) for name in names)


def likely_moments(calendar: Calendar, day: date, dates: Sequence[int]) -> list[int]:
    """The days round each of the ``dates``, each hour of a week, each day of a year, and every hour of a day
    when the clocks change."""
    noon, year = calendar.midnight(day) + 12 * _HOUR, range(365)
    starts = [calendar.midnight(date.fromordinal(day.toordinal() + n)) for n in [*year, 365]]
    changes = [
        minute
        for n in year
        if starts[n + 1] - starts[n] != _DAY
        for minute in range(starts[n], starts[n + 1], _HOUR)
    ]
    week = range(noon - 12 * _HOUR, noon + 7 * _DAY, _HOUR)
    near = (minute + 12 * _HOUR + days * _DAY for minute in dates for days in (0, 1, -1, 366, -366))
    return [noon, *near, *week, *(starts[n] + 12 * _HOUR for n in year), *changes]


def mentioned(rulebook: Rulebook, names: Sequence[str], readings: Mapping[str, str]) -> list[tuple[str, str]]:
    """Ids that these declarations name and that the data may hold, each after its dimension."""
    schema, found = rulebook.schema, []

    def texts(term: Term) -> list[str]:
        if term.op == "ref":
            return texts(rulebook.parts[term.detail]["body"]) if not term.dims else []
        return [term.detail] if term.op == "label" else []

    for name in sorted(rulebook.upstream(names, readings) & rulebook.parts.keys()):
        for term in (inner for part in rulebook.parts[name].values() for inner in subterms(part, readings)):
            typed = (
                term.detail.dims
                if term.op == "lookup"
                else [each.kind.dimension for each in (term, *term.args)]
            )
            for text in (text for arg in term.args for text in texts(arg)):
                parts = (part for each in typed if each for part in parts_of(schema, each))
                found += [(part, text) for part in parts if _is_open(schema, part, text)]
    return list(dict.fromkeys(found))


def _is_open(schema: Schema, name: str, text: str) -> bool:
    dimension = schema.dimensions[name]
    return not (dimension.fixed or dimension.grain or dimension.includes or text in named_in(schema, name))
