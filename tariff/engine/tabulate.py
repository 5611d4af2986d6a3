"""Values as Polars frames, in the units that their rules declare."""

from fractions import Fraction
from math import isfinite

import numpy as np
import polars as pl

from tariff.engine.axes import Axes
from tariff.engine.numbers import Array
from tariff.engine.values import Value
from tariff.language.schema import Kind
from tariff.language.terms import Dims


def member_texts(axes: Axes, name: str) -> list[str]:
    if name in axes.labels.members:
        return list(axes.labels.members[name])
    return [axes.calendar.label(minute, axes.grain(name)) for minute in axes.starts(name).tolist()]


def keys(axes: Axes, dims: Dims, written: Dims) -> list[pl.Series]:
    """One row a cell, with the last of the ``written`` dimensions changing fastest."""
    shape = axes.shape(dims)
    places = np.indices([shape[dims.index(name)] for name in written], np.uint32)
    names = axes.schema.key_columns(written)
    return [
        pl.Series(column, member_texts(axes, name), pl.String).gather(place.ravel())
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


def _instant(axes: Axes, seconds: float) -> str:
    minute = int(axes.minutes(np.asarray(seconds / 3600)))
    moment = axes.calendar.local(minute).replace(second=int(seconds % 60) if isfinite(seconds) else 0)
    return moment.isoformat(timespec="seconds" if moment.second else "minutes")
