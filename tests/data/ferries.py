"""The tables of an invented tariff for ferries, and helpers that write data for it."""

from datetime import date

import polars as pl
import pytest

from tariff.data.bundle import open_bundle
from tariff.data.calendar import Calendar
from tariff.errors import TariffError
from tariff.language.schema import RUN, Column, Dimension, Grain, Key, Kind, Schema, Table

CALENDAR = Calendar("America/Los_Angeles")
DAY = date(2021, 6, 1)


def number(name, **options):
    return Column(name, Kind("number"), "", **options)


def member(name, **options):
    return Column(name, Kind("member", dimension=name), "", **options)


def table(name, keys, *columns, **options):
    return Table(name, tuple(Key(key, key) for key in keys.split()), columns, **options)


DIMENSIONS = [
    Dimension("boat", listed_in=("boats",)),
    Dimension("club", listed_in=("boats",)),
    Dimension("port"),
    Dimension("place", members=("SEA",), includes=("port",)),
    Dimension("hull", ("wood", "steel"), fixed=True),
    Dimension("five", grain=Grain.FIVE, timeline=RUN),
    Dimension("quarter", grain=Grain.FIFTEEN, timeline=RUN),
    Dimension("hour", grain=Grain.HOUR, timeline=RUN),
    Dimension("day", grain=Grain.DAY, timeline=RUN),
    Dimension("month", grain=Grain.MONTH, timeline=RUN),
    Dimension("past_hour", grain=Grain.HOUR, timeline="past"),
]
TABLES = [
    table("boats", "boat", member("port"), member("hull"), member("club", may_be_blank=True)),
    table("trips", "boat five", number("fuel"), number("riders", nonnegative=True, optional=True)),
    table("tides", "port quarter", number("height", may_be_blank=True)),
    table(
        "gates",
        "hour",
        Column("open", Kind("truth"), ""),
        Column("set_at", Kind("instant"), "", optional=True),
    ),
    table("dues", "club hour", number("amount")),
    table("tolls", "place hour", number("toll"), sparse=True),
    table("rents", "port day", number("rent")),
    table("licences", "hull month", number("fee")),
    table("storms", "past_hour", number("wind")),
    table("outlooks", "hour past_hour", number("wind"), sparse=True),
    table("daily_fare", "boat day", number("value"), supplied=True),
    table("base_fare", "", number("value"), supplied=True),
]
SCHEMA = Schema(CALENDAR.time_zone, {d.name: d for d in DIMENSIONS}, {t.name: t for t in TABLES})

BOATS = "boat,port,hull,club\nB10,North,steel,\nB2,South,wood,\n"


def trips(*days, ticks=slice(None)):
    """Fuel is the tick's position in its day for B2, and 1000 more for B10."""
    rows = [
        (boat, CALENDAR.label(tick, Grain.FIVE), float(base + n))
        for day in days or [DAY]
        for n, tick in list(enumerate(CALENDAR.day(day).ticks))[ticks]
        for boat, base in (("B2", 0), ("B10", 1000))
    ]
    return pl.DataFrame(rows, schema=["boat", "interval_start", "fuel"], orient="row")


def first_hour():
    """As CSV. Row 2 is B2 at 00:00, row 3 is B10, row 4 is B2 at 00:05, and so on to row 25."""
    return trips(ticks=slice(12)).write_csv()


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not isinstance(content, pl.DataFrame):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        elif path.suffix == ".parquet":
            content.write_parquet(path, row_group_size=200)
        else:
            content.write_csv(path)
    return folder


def opened(folder, files):
    return open_bundle(write(folder, files), SCHEMA)


def refused(folder, files):
    with pytest.raises(TariffError) as caught:
        opened(folder, files)
    return caught.value.diagnostics


def assert_fuel(bundle):
    assert bundle.days
    for day in bundle.days:
        cells = bundle.read("trips", day)["fuel"]
        first = (day.ticks[0] - CALENDAR.midnight(day.date)) // 5
        assert (cells.dims, cells.absent) == (("five", "boat"), None)
        assert cells.values.tolist() == [[n, 1000 + n] for n in range(first, first + len(day.ticks))]
