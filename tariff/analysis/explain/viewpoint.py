"""Whose text and rows a step goes by, in a run where they change."""

from dataclasses import dataclass, field
from datetime import date

from tariff.data.dataset import Dataset
from tariff.errors import Diagnostic, TariffError
from tariff.language.schema import Grain

ON = "on"
"""The key that names a viewpoint."""


@dataclass(frozen=True)
class Viewpoint:
    """The day, or the longer period, whose rule is being worked out."""

    label: str
    grain: Grain
    days: tuple[date, ...] = field(compare=False)


def holding(data: Dataset, minute: int, grain: Grain) -> Viewpoint:
    calendar, grain = data.calendar, max(grain, Grain.DAY)
    start, end = calendar.start(minute, grain), calendar.end(minute, grain)
    days = tuple(day.date for day in data.days if start <= day.ticks[0] < end)
    return Viewpoint(calendar.label(start, grain), grain, days or (calendar.local(minute).date(),))


def named(data: Dataset, label: str) -> Viewpoint:
    for grain in (each for each in Grain if each >= Grain.DAY):
        for day in data.days:
            if data.calendar.label(data.calendar.start(day.ticks[0], grain), grain) == label:
                return holding(data, int(day.ticks[0]), grain)
    hint = f"The run has {data.days[0].date} to {data.days[-1].date}." if data.days else None
    raise TariffError(Diagnostic("U150", f"the run has no day or month '{label}'", hint=hint))
