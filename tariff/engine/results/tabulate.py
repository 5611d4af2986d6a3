"""Values as Polars frames, in the units that their rules declare."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from math import isfinite

import numpy as np
import polars as pl

from tariff.engine.axes import Axes
from tariff.engine.numbers import Array
from tariff.engine.values import Value
from tariff.language.schema import VALIDITY, Kind
from tariff.language.terms import Dims

_FIRST, _LAST, _FROM, _TO = " first", " last", " from", " to"
"""No rule can give a column such a name."""


def keys(axes: Axes, dims: Dims, written: Dims) -> list[pl.Series]:
    """One row a cell, with the last of the ``written`` dimensions changing fastest."""
    shape = axes.shape(dims)
    places = np.indices([shape[dims.index(name)] for name in written], np.uint32)
    names = axes.schema.key_columns(written)
    return [
        pl.Series(column, axes.texts(name), pl.String).gather(place.ravel())
        for name, column, place in zip(written, names, places, strict=True)
    ]


def column(axes: Axes, name: str, value: Value, written: Dims, kind: Kind, scale: Fraction) -> pl.Series:
    """A value in the row order of ``keys``. A blank is null."""

    def in_rows(array: Array) -> Array:
        return array.transpose([value.dims.index(each) for each in written]).ravel()

    data = in_rows(value.data)
    if kind.category == "number":
        series = pl.Series(name, np.asarray(data / axes.numbers.constant(scale), np.float64) + 0.0)
    elif kind.category == "truth":
        series = pl.Series(name, data, pl.Boolean)
    elif kind.category == "member":
        series = pl.Series(name, axes.labels.texts, pl.String).gather(data)
    else:
        seconds, back = np.unique(np.round(np.asarray(data, np.float64) * 3600), return_inverse=True)
        series = pl.Series(name, [_instant(axes, each) for each in seconds.tolist()], pl.String).gather(back)
    return series if value.gaps is None else series.clone().scatter(np.flatnonzero(in_rows(value.gaps)), None)


def with_dates(frame: pl.DataFrame, axes: Axes, days: Sequence[date]) -> pl.DataFrame:
    """Rows without time, with the days of one text and one set of dated rows, if the run has several."""
    own = axes.roster.dates if axes.roster and axes.roster is axes.dataset else None
    if not (days or own):
        return frame
    days = [
        day for day in days or [it.date for it in axes.dataset.days] if not own or own[0] <= day <= own[1]
    ]
    places = {day.date: place for place, day in enumerate(axes.dataset.days)}
    first, last = (days[0], days[-1]) if days else (date.min, date.min)
    marks = {_FIRST: places.get(first, -1), _LAST: places.get(last, -1), _FROM: str(first), _TO: str(last)}
    return frame.head(len(frame) if days else 0).with_columns(
        pl.lit(it).alias(name) for name, it in marks.items()
    )


def stacked(frames: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """One frame from those of each window or text. Rows without time get dates only if any changes."""
    whole = pl.concat(frames, how="diagonal_relaxed")
    if _FIRST not in whole.columns:
        return whole
    values = [name for name in whole.columns if name not in (_FIRST, _LAST, _FROM, _TO)]
    apart = (pl.col(_FIRST) != pl.col(_LAST).shift(1) + 1).fill_null(True).cum_sum().over(values)
    rows = whole.group_by(*values, apart.alias(" spell"), maintain_order=True).agg(
        pl.col(_FROM).min().alias(VALIDITY[0]), pl.col(_TO).max().alias(VALIDITY[1])
    )
    return rows.select(values if rows.select(VALIDITY).n_unique() <= 1 else [*values, *VALIDITY])


def _instant(axes: Axes, seconds: float) -> str:
    minute = int(axes.minutes(np.asarray(seconds / 3600)))
    moment = axes.calendar.local(minute).replace(second=int(seconds % 60) if isfinite(seconds) else 0)
    return moment.isoformat(timespec="seconds" if moment.second else "minutes")
