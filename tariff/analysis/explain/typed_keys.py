"""Reads the keys that a person types to name one cell of a rule."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from tariff.data.calendar import Window, long_period
from tariff.data.cells.clock import Clock
from tariff.data.dataset import Dataset
from tariff.data.dialect import Dialect
from tariff.data.problems import BadCell
from tariff.engine.axes import Cell
from tariff.errors import Diagnostic, TariffError, did_you_mean
from tariff.language.rulebook import Rulebook, last_day
from tariff.language.schema import RUN, Dimension, Grain

_TIME_KEYS = ("period", "interval_start", "trade_date", "month")
_LISTED = 12


def read_cell(
    rulebook: Rulebook,
    dataset: Dataset,
    name: str,
    typed: Mapping[str, str],
    dims: Sequence[str] | None = None,
) -> Cell:
    """A key may be left out where its dimension has only one member. ``dims`` are by default the rule's."""
    having = [text for text in rulebook.texts if name in text.rulebook.parts and dims is None]
    for other in (it for it in having if it.rulebook.dims(name) != rulebook.dims(name)):
        with suppress(TariffError):  # The keys are then those of another text.
            found = read_cell(other.rulebook, dataset, name, typed)
            time = rulebook.schema.time_of(found)
            if time and time.grain:
                day = last_day(dataset.calendar.local(int(found[time.name])).date(), time.grain)
                if other.first <= day <= other.last:
                    return found
    schema, dims = rulebook.schema, rulebook.dims(name) if dims is None else dims
    keys = {key: text for key, text in typed.items() if text}
    times = [dim for dim in dims if schema.dimensions[dim].grain]
    main = next((dim for dim in times if schema.dimensions[dim].timeline == RUN), times[0] if times else None)
    cell: dict[str, str | int] = {}
    problems: list[tuple[str, str]] = []
    for dim in dims:
        dimension = schema.dimensions[dim]
        aliases = [key for key in _TIME_KEYS if dim == main and key not in dims]
        key = next((each for each in (dim, *aliases) if each in keys), dim)
        text = keys.pop(key, None)
        try:
            if dimension.grain:
                cell[dim] = _interval(dataset, dimension, text, keys if dim == main else {})
            else:
                cell[dim] = _member(dim, dataset.members(dim), text)
        except _Unfit as unfit:
            problems.append((f"'{name}' needs {dim}=" if text is None else unfit.args[0], unfit.args[1]))
    for key in keys:
        known = f"Its keys are {', '.join(dims)}." if dims else "It has one value, and takes no keys."
        problems.insert(
            0, (f"'{name}' has no key '{key}'", f"{did_you_mean(key, dims) or ''} {known}".strip())
        )
    if problems:
        raise TariffError(Diagnostic("U150", message, hint=hint) for message, hint in problems)
    return cell


class _Unfit(Exception):
    """A message and a hint."""


def _member(dim: str, members: Sequence[str], text: str | None) -> str:
    if text in members or (text is None and len(members) == 1):
        return text or members[0]
    more = f" and {len(members) - _LISTED:,} more" if len(members) > _LISTED else ""
    listed = f"The run has {', '.join(members[:_LISTED]) or 'none'}{more}."
    raise _Unfit(f"there is no {dim} '{text}'", f"{did_you_mean(text or '', members) or ''} {listed}".strip())


def _interval(dataset: Dataset, dimension: Dimension, text: str | None, keys: dict[str, str]) -> int:
    """Any instant names the interval that holds it. ``hour_ending`` and ``interval`` leave ``keys``."""
    calendar, grain, timeline = dataset.calendar, dimension.grain, dimension.timeline
    assert grain
    assert timeline
    starts = (calendar.joined(dataset.days) if timeline == RUN else dataset.history(timeline)).starts(grain)
    if text is None and len(starts) == 1:
        return int(starts[0])
    ends = dict.fromkeys(calendar.label(minute, grain) for minute in (*starts[:1], *starts[-1:]))
    hint = f"The run has {' to '.join(ends) or 'none'}."
    clock = Clock(calendar, Dialect(dimension.name))
    try:
        if text is None:
            raise _Unfit("", hint)
        if grain < Grain.DAY and "hour_ending" in keys:
            minute = _in_hour(calendar.day(clock.day(text)), grain, keys)
        elif (period := long_period(text)) and period[1] <= grain:
            minute = calendar.midnight(period[0])
        elif ":" in text:
            minute = int(clock.seconds(text)) // 60
        elif grain < Grain.DAY:
            raise _Unfit(f"{dimension.name} '{text}' has no time of day", hint)
        else:
            minute = calendar.midnight((grain >= Grain.MONTH and clock.month(text)) or clock.day(text))
    except BadCell as fault:
        raise _Unfit(f"{dimension.name} '{text}' {fault.cause}", hint) from None
    if (start := calendar.start(minute, grain)) not in starts:
        raise _Unfit(f"the run has no {dimension.name} '{text}'", hint)
    return start


def _in_hour(day: Window, grain: Grain, keys: dict[str, str]) -> int:
    hour = keys.pop("hour_ending").upper().removeprefix("HE").removesuffix(":00").lstrip("0")
    number = keys.pop("interval", "1" if grain is Grain.HOUR else "").lstrip("0")
    starts = day.starts(grain)
    inside = starts[np.array([str(day.calendar.hour_ending(minute)) == hour for minute in starts])]
    if not len(inside):
        raise _Unfit(f"{day.date} has no hour_ending '{hour}'", "Hours are numbered by the clock, from 1.")
    numbered = {str(n): int(minute) for n, minute in enumerate(inside, 1)}
    if number not in numbered:
        raise _Unfit("the interval of the hour is not clear", f"Give interval= from 1 to {len(inside)}.")
    return numbered[number]
