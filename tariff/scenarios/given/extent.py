"""The members and the intervals of a scenario: those that it mentions."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from tariff.data.calendar import TICK, Window
from tariff.language.schema import RUN, Grain, Schema
from tariff.scenarios.given.entries import Entry, Interval, Selector, on_line, unknown
from tariff.scenarios.reading.literals import Notation
from tariff.scenarios.reading.script import Mistake, Script
from tariff.wording import natural

DEFAULT_TIME = "10:00"
LONGEST_DAYS = 1100


def members_of(schema: Schema, script: Script, entries: Sequence[Entry]) -> dict[str, tuple[str, ...]]:
    """Where a step or a table lists a dimension's members, nothing else may bring in another."""
    dimensions = {name: each for name, each in schema.dimensions.items() if not each.grain}
    listed: dict[str, set[str]] = {name: set() for name in dimensions}
    named: dict[str, dict[str, int]] = {name: {} for name in dimensions}
    for step, name, members in script.members:
        if name not in (open_ended := [each.name for each in dimensions.values() if not each.fixed]):
            raise unknown("dimension that takes its members from data named", name, open_ended, step.line)
        listed[name].update(members)
    for entry in entries:
        for name, member in _mentions(entry):
            named[name].setdefault(member, entry.line)
            if entry.table.name in dimensions[name].listed_in:
                listed[name].add(member)

    def resolve(name: str) -> set[str]:
        known = listed[name].union(dimensions[name].members, *map(resolve, dimensions[name].includes))
        for member, line in named[name].items():
            if listed[name] and member not in known:
                raise unknown(name, member, sorted(known), line)
        return known.union(named[name])

    return {
        name: each.members if each.fixed else tuple(sorted(resolve(name), key=natural))
        for name, each in dimensions.items()
    }


def _mentions(entry: Entry) -> Iterator[tuple[str, str]]:
    yield from ((name, member) for name, member in entry.cells.items() if isinstance(member, str))
    if entry.column and entry.column.kind.dimension and isinstance(entry.value, str):
        yield entry.column.kind.dimension, entry.value


def windows_of(
    schema: Schema, script: Script, notation: Notation, given: Sequence[Selector], asked: Sequence[Selector]
) -> dict[str, Window]:
    """Each timeline's ticks. The times in assertions count only where nothing given has a time."""
    timelines = {each.timeline for each in schema.dimensions.values() if each.timeline} | {RUN}
    stated: dict[str, list[Interval]] = {timeline: [] for timeline in timelines}
    for step, start, end, name in script.spans:
        with on_line(step.line):
            if name and name not in timelines - {RUN}:
                raise unknown("history", name, sorted(timelines - {RUN}))
            stated[name or RUN].append(_span(notation, start, end))
    windows = {}
    for timeline, spans in stated.items():
        mentioned = _times(schema, timeline, given) or (set() if spans else _times(schema, timeline, asked))
        if timeline == RUN and not mentioned and not spans:
            minute = notation.time(DEFAULT_TIME)[0]
            mentioned = {Interval(minute, minute + TICK)}
        finest = [each for each in mentioned if not _holds_another(each, mentioned, spans)]
        ticks = [np.arange(each.start, each.end, TICK, dtype=np.int64) for each in (*spans, *finest)]
        windows[timeline] = Window(
            notation.calendar, np.unique(np.concatenate([np.empty(0, np.int64), *ticks]))
        )
    return windows


def _span(notation: Notation, first: str, last: str) -> Interval:
    start, (end, whole) = notation.time(first)[0], notation.time(last)
    end = notation.calendar.end(end, whole) if whole else end
    if not 0 < end - start <= LONGEST_DAYS * Grain.DAY or start % TICK or end % TICK:
        hint = f"Run forward, between starts of intervals, for at most {LONGEST_DAYS} days."
        raise Mistake("F004", f"data cannot run from {first} to {last}", hint)
    return Interval(start, end)


def _times(schema: Schema, timeline: str, selectors: Iterable[Selector]) -> set[Interval]:
    return {
        at
        for cells in selectors
        for name, at in cells.items()
        if isinstance(at, Interval) and schema.dimensions[name].timeline == timeline
    }


def _holds_another(outer: Interval, mentioned: Iterable[Interval], spans: Iterable[Interval]) -> bool:
    return any(
        outer.start <= each.start and each.end <= outer.end and each != outer for each in mentioned
    ) or any(each.start < outer.end and outer.start < each.end for each in spans)
