"""Frames of pandas and Arrow as those of Polars. Neither library is imported unless its frame is given."""

import sys
from typing import Any, Protocol

import numpy as np
import polars as pl

from tariff.data.problems import Code, problem, unreadable
from tariff.errors import Span, TariffError


class Frame(Protocol):
    """Of Polars, pandas or Arrow."""

    def __len__(self) -> int: ...

    @property
    def shape(self) -> tuple[int, ...]: ...


def is_frame(given: object) -> bool:
    return (
        _is_a(given, "pandas", "DataFrame")
        or isinstance(given, pl.LazyFrame)
        or hasattr(given, "__arrow_c_stream__")
    )


def polars_frame(name: str, given: Any) -> pl.DataFrame:
    # A stream has no length, and could be read only once.
    if not isinstance(given, pl.LazyFrame) and not (is_frame(given) and hasattr(given, "__len__")):
        message = f"a table must be a frame of Polars, pandas or Arrow, not {type(given).__name__}"
        raise TariffError(problem(Code.FILE, message, Span(name)))
    try:
        if isinstance(given, pl.DataFrame | pl.LazyFrame):
            return given.lazy().collect()
        if _is_a(given, "pandas", "DataFrame"):
            return _from_pandas(given)
        return pl.DataFrame(_in_known_zones(given) if _is_a(given, "pyarrow", "Table") else given)
    except (pl.exceptions.PolarsError, ValueError, TypeError) as error:
        raise unreadable(name, error) from error


def _is_a(given: object, library: str, kind: str) -> bool:
    return library in sys.modules and isinstance(given, getattr(sys.modules[library], kind))


def _zone(name: object) -> str:
    """Polars takes few fixed offsets. The instants are the same in UTC."""
    try:
        pl.Series(dtype=pl.Datetime("us", "UTC")).dt.convert_time_zone(str(name))
    except pl.exceptions.PolarsError:
        return "UTC"
    return str(name)


def _in_known_zones(table: Any) -> Any:
    arrow = sys.modules["pyarrow"]
    fields = [
        each.with_type(arrow.timestamp(each.type.unit, _zone(each.type.tz)))
        if getattr(each.type, "tz", None)
        else each
        for each in table.schema
    ]
    return table.cast(arrow.schema(fields))


def _from_pandas(frame: Any) -> pl.DataFrame:
    """A named index counts as columns."""
    index = frame.index
    levels = [(name, index.get_level_values(at)) for at, name in enumerate(index.names) if name is not None]
    columns = [*((name, level) for name, level in levels if name not in frame.columns), *frame.items()]
    return pl.DataFrame([_column(cells).alias(str(name)) for name, cells in columns])


def _column(cells: Any) -> pl.Series:
    """A copy, so that no later change to the frame reaches a run. NaN is a blank, as it is to pandas."""
    if zone := getattr(cells.dtype, "tz", None):
        instants = pl.Series(cells.array.tz_convert(None).to_numpy("datetime64[us]").copy())
        return instants.dt.replace_time_zone("UTC").dt.convert_time_zone(_zone(zone))
    if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "biufM":
        values = cells.to_numpy("datetime64[us]" if cells.dtype.kind == "M" else None).copy()
        return pl.Series(values, nan_to_null=True)
    try:
        codes, distinct = cells.factorize()
    except TypeError:  # Lists, which no table can hold.
        codes, distinct = cells.astype(str).factorize()
    texts = [str(each).removesuffix(".0") if isinstance(each, float) else str(each) for each in distinct]
    return pl.Series([*texts, None], dtype=pl.String).gather(np.where(codes < 0, len(texts), codes))
