"""Synthetic input tables, made a day at a time from a recipe. docs/reference/samples.md gives the format."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from types import MappingProxyType
from typing import Literal

import numpy as np
import polars as pl

from tariff.data.calendar import Calendar
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.schema import Grain
from tariff.synthetic.entities import Population
from tariff.synthetic.random_numbers import TIMELESS
from tariff.synthetic.recipe import GRAINS, Recipe, RecipeError, Table, read_recipe, recipe_problem
from tariff.synthetic.signals import Grid, Signals

TIME = "interval_start"
_DEFAULT_SIZES: Mapping[str, int] = MappingProxyType({})
_EARLIEST, _LATEST = date(1970, 1, 1), date(2999, 12, 31)

_Parts = Iterator[tuple[str, pl.DataFrame]]


def sample_frames(
    recipe: Path,
    *,
    start: date | None = None,
    days: int | None = None,
    sizes: Mapping[str, int] = _DEFAULT_SIZES,
    seed: int = 0,
) -> dict[str, pl.DataFrame]:
    """Every table of a recipe, in memory. ``interval_start`` is a datetime in the recipe's time zone."""
    frames = defaultdict(list)
    for name, frame in _parts(recipe, start, days, sizes, seed):
        frames[name].append(frame)
    return {name: pl.concat(parts) for name, parts in frames.items()}


def write_sample(
    recipe: Path,
    out: Path,
    *,
    start: date | None = None,
    days: int | None = None,
    sizes: Mapping[str, int] = _DEFAULT_SIZES,
    seed: int = 0,
    format: Literal["csv", "parquet"] = "csv",
) -> list[Path]:
    """Write one file a table into an existing folder, holding one day in memory at a time."""
    if format not in ("csv", "parquet"):
        raise TariffError(Diagnostic("U110", f"a sample is written as csv or parquet, not '{format}'"))
    write = _write_csv if format == "csv" else _write_parquet
    try:
        return write(_parts(recipe, start, days, sizes, seed), out)
    except (OSError, pl.exceptions.ComputeError) as error:  # Polars reports a full disk as either.
        raise TariffError(Diagnostic("U111", f"cannot write the sample: {error}", Span(str(out)))) from error


def _write_csv(parts: _Parts, out: Path) -> list[Path]:
    paths: dict[str, Path] = {}
    for name, frame in parts:
        first = name not in paths
        if TIME in frame.columns:  # Formatting each distinct instant once is many times faster.
            runs = frame[TIME].rle()
            labels = runs.struct["value"].dt.to_string("%Y-%m-%dT%H:%M%:z")
            frame = frame.with_columns(labels.gather(frame[TIME].rle_id()).alias(TIME))
        with paths.setdefault(name, out / f"{name}.csv").open("wb" if first else "ab") as file:
            frame.write_csv(file, include_header=first, float_scientific=False)
    return list(paths.values())


def _write_parquet(parts: _Parts, out: Path) -> list[Path]:
    """A Parquet file cannot be appended to, so the days are set down apart and then streamed into one."""
    days = defaultdict(list)
    with TemporaryDirectory(dir=out) as scratch:
        for number, (name, frame) in enumerate(parts):
            days[name].append(Path(scratch, f"{number}.parquet"))
            frame.write_parquet(days[name][-1], compression="lz4", statistics=False)
        for name, files in days.items():
            pl.scan_parquet(files, glob=False).sink_parquet(out / f"{name}.parquet")
    return [out / f"{name}.parquet" for name in days]


def _check_request(recipe: Recipe, start: date, days: int, sizes: Mapping[str, int]) -> None:
    problems = []
    if days < 1:
        problems.append(f"a sample needs at least 1 day, not {days}")
    if start < _EARLIEST or days > (_LATEST - start).days + 1:
        problems.append(f"a sample must lie between {_EARLIEST} and {_LATEST}")
    least = {
        name: e.minimum
        for name, e in recipe.entities.items()
        if e.size is not None and e.size != len(e.names)
    }
    for name, size in sizes.items():
        if name not in least:
            problems.append(f"there is no size '{name}' to set; the recipe has {', '.join(least) or 'none'}")
        elif size < least[name]:
            problems.append(f"the size of {name} must be at least {least[name]}, not {size}")
    if problems:
        raise TariffError(Diagnostic("U110", problem) for problem in problems)


def _parts(path: Path, start: date | None, days: int | None, sizes: Mapping[str, int], seed: int) -> _Parts:
    """Each table's rows, a day at a time. A table whose entity has no members is left out."""
    recipe = read_recipe(path)
    start, days = start or recipe.start, recipe.days if days is None else days
    _check_request(recipe, start, days, sizes)
    try:
        population = Population(recipe, sizes, seed)
        tables = {n: t for n, t in recipe.tables.items() if population.count(t.entity, f"tables.{n}")}
        spans = {name: _days_of(table, days) for name, table in tables.items()}
        for offset in sorted(set().union(*spans.values())):
            window = Calendar(recipe.time_zone).day(start + timedelta(days=offset))
            signals = Signals(recipe, population, seed)
            for name, table in tables.items():
                if offset in spans[name]:
                    grain = GRAINS.get(table.grain, Grain.FIVE)
                    grid = Grid(table.entity, grain, window.starts(grain) if table.grain else TIMELESS)
                    yield name, _frame(recipe, name, grid, population, signals)
    except RecipeError as error:
        raise TariffError(recipe_problem(path, str(error), error.hint)) from error


def _days_of(table: Table, days: int) -> range:
    """The days that a table covers, counted from the start."""
    if table.grain is None:
        return range(1)
    return range(-table.history_days, 0) if table.history_days else range(days)


def _frame(recipe: Recipe, name: str, grid: Grid, population: Population, signals: Signals) -> pl.DataFrame:
    table, place = recipe.tables[name], f"tables.{name}"
    count = population.count(table.entity, place)
    members = np.tile(np.arange(count), len(grid.times))
    attributes = population.attributes(table.entity, place)

    def labels(attribute: str) -> pl.Series:
        cells = population.values(table.entity, attribute, place)
        numeric = any(isinstance(cell, float) for cell in cells)
        return pl.Series(cells, dtype=pl.Float64 if numeric else pl.String).gather(members)

    keys = table.keys if table.keys is not None else [table.entity] if table.entity else []
    columns = {key: labels(key) for key in keys}
    if table.grain:
        instants = pl.Series(np.repeat(grid.times * 60_000_000, count)).cast(pl.Datetime("us", "UTC"))
        columns[TIME] = instants.dt.convert_time_zone(recipe.time_zone)
    for title, column in table.columns.items():
        if column.of and column.model_fields_set == {"of"} and column.of in attributes:
            columns[title] = labels(column.of)
        else:
            cells = signals.cells(column, grid, f"{place}.columns.{title}").ravel()
            columns[title] = pl.Series(cells > 0 if column.truth else cells + 0.0)  # Adding zero clears -0.0.
    return pl.DataFrame(columns)
