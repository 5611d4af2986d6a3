"""Finds the cells that a sum, or any other gathering, took in for one result."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tariff.analysis.explain.probe import Probe
from tariff.engine.axes import Cell
from tariff.engine.numbers import Array
from tariff.language.schema import RUN, Grain
from tariff.language.terms import Dims, Term


@dataclass(frozen=True)
class Gathering:
    value: Term
    over: Dims
    where: Term | None = None
    keys: Mapping[str, Term] = field(default_factory=dict)
    """For each dimension of the result, what puts a cell in one of its members."""
    period: Grain | None = None
    """What the run's time is gathered into."""
    spans: Mapping[str | None, tuple[float, float]] = field(default_factory=dict)
    """The first and last minute that counts on a timeline; under None, the first and last position."""


@dataclass(frozen=True)
class Gathered:
    count: int
    scored: int
    """How many of them have a score above zero."""
    best: list[Cell]
    """Over the gathered dimensions only, the highest score first."""


def gather(probe: Probe, it: Gathering, cell: Cell, score: Callable[[Array], Array], most: int) -> Gathered:
    count = scored = 0
    best: list[tuple[float, Cell]] = []
    members = probe.axes.labels.members
    for along in _stretches(probe, it, cell):
        values, counts = probe.grid(it.value, cell, along)
        if it.where is not None:
            holds, known = probe.grid(it.where, cell, along)
            counts = counts & holds & known
        for name, key in it.keys.items():
            codes, known = probe.grid(key, cell, along)
            counts = counts & known & (codes == probe.axes.labels.code(str(cell[name])))
        places = np.nonzero(counts)
        scores = np.round(score(values[places].astype(np.float64)), 9)
        count, scored = count + len(scores), scored + int(np.count_nonzero(scores > 0))
        for n in np.argsort(-scores, kind="stable")[:most]:
            at = {name: int(along[name][place[n]]) for name, place in zip(along, places, strict=True)}
            best.append((scores[n], {d: members[d][i] if d in members else i for d, i in at.items()}))
    return Gathered(count, scored, [each for _, each in sorted(best, key=lambda pair: -pair[0])[:most]])


def _stretches(probe: Probe, it: Gathering, cell: Cell) -> Iterator[dict[str, Array]]:
    """The members to gather along, a day at a time if the run's time is among them."""
    members, time = probe.axes.labels.members, probe.schema.time_of(it.over)
    days: list[Any] = [None]
    if time and it.period:
        start = probe.calendar.start(probe.minute(cell, time.name), it.period)
        end = probe.calendar.end(start, it.period)
        days = [day for day in probe.dataset.days if day.ticks[0] < end and day.ticks[-1] >= start]
        if time.grain and time.grain > Grain.DAY:
            days = list({probe.calendar.start(day.ticks[0], time.grain): day for day in days}.values())
    for day in days:
        along = {}
        here = probe.moved(cell, {time.name: int(day.ticks[0])}) if time and day else cell
        if not probe.exists(
            {name: at for name, at in here.items() if name not in it.over or name not in members}
        ):
            continue
        for name in it.over:
            if name in members:
                places = probe.axes.labels.positions(name, probe.axes.labels.of(probe.data(here)).codes[name])
            else:
                places = probe.axes.alike(day).starts(name)
            timeline = probe.schema.dimensions[name].timeline
            if timeline == RUN:
                places = places[(places >= start) & (places < end)]
            first, last = it.spans.get(timeline, (-np.inf, np.inf))
            along[name] = places[(places >= first) & (places <= last)]
        if all(map(len, along.values())):
            yield along
