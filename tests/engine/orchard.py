"""An invented tariff for irrigating orchards, and the means to run rule text on it."""

from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import polars as pl
import pytest

from tariff.data.bundle import open_bundle
from tariff.engine.settlement import settle
from tariff.errors import TariffError
from tariff.language.checking.checker import check
from tariff.language.editions.amend import Edition, amend
from tariff.language.syntax.parser import parse

PARIS = ZoneInfo("Europe/Paris")
BASE = """
edition orchard
time zone "Europe/Paris"
statement by grower, crop
unit m3
unit litre = 0.001 m3
dimension crop: apple, pear
dimension grower
dimension canal
dimension plot listed in plots
time five: 5 minutes
time ten: 10 minutes
time quarter: 15 minutes
time half: 30 minutes
time hour: 1 hour
time day: 1 day
time month: 1 month
time term: 3 months
time year: 1 year
time past_day: 1 day in history
time past_month: 1 month in history
section 1
table plots [plot]
  column grower: grower
  column crop: crop
  column canal: canal or blank
  column trees: number
  column depth: number or blank
  column slope: number, optional
table canals [canal]
  column width: number
table flows [plot, five]
  column x: number or blank
table gates [quarter]
  column q: number
table pumps [ten]
  column t: number
table draws [plot, hour]
  column volume: m3
table weather [day]
  column heat: number
table rates [month]
  column rate: number
sparse table rain [past_day]
  column fall: number
"""
PLOTS = {
    "plot": ["P1", "P2", "P3"],
    "grower": ["Ann", "Ann", "Bob"],
    "crop": ["apple", "pear", "apple"],
    "canal": ["east", None, "west"],
    "trees": [10, 30, 0],
    "depth": [2, None, 4],
}
STATIC = {"plots": PLOTS, "canals": {"canal": ["east", "west"], "width": [5, 7]}}

both_arithmetics = pytest.mark.parametrize("exact", [False, True], ids=["floats", "fractions"])


@cache
def _base():
    return parse(BASE, "base.tariff")


@cache
def rulebook(text):
    problems = []
    files = [_base(), parse(f"section 2\n{text}", "test.tariff")]
    return check(amend(Edition(), "orchard", files, problems), problems)


def times(start, count, minutes):
    """The starts of consecutive intervals, from a time on the clock."""
    first = datetime.fromisoformat(start).replace(tzinfo=PARIS).astimezone(UTC)
    moments = (first + timedelta(minutes=minutes * n) for n in range(count))
    return [moment.astimezone(PARIS).isoformat(timespec="minutes") for moment in moments]


def gates(start, values):
    return {"gates": {"interval_start": times(start, len(values), 15), "q": list(values)}}


def draws(starts, volume=lambda plot, hour: plot):
    """Hourly volumes, from the number of the plot (1 to 3) and of the hour (from 0)."""
    rows = [(f"P{plot}", at, volume(plot, n)) for plot in (1, 2, 3) for n, at in enumerate(starts)]
    return {"draws": pl.DataFrame(rows, ["plot", "interval_start", "volume"], orient="row")}


def bundle(book, tables=None):
    """The static tables and these, less any that is given as None."""
    given = STATIC | (tables or {})
    return open_bundle({n: pl.DataFrame(t) for n, t in given.items() if t is not None}, book.schema)


def run(text, tables=None, **options):
    book = rulebook(text)
    with bundle(book, tables) as data:
        return settle(book, data, **options)


def values(text, tables=None, **options):
    """The values of the rule ``r``, with its last dimension changing fastest."""
    found = run(text, tables, save=["r"], **options).saved["r"]["value"]
    return [pytest.approx(cell, rel=1e-9) if isinstance(cell, float) else cell for cell in found]


def refusal(function, *args, **options):
    with pytest.raises(TariffError) as caught:
        function(*args, **options)
    (problem,) = caught.value.diagnostics
    return problem


def lines(settlement):
    return [" ".join(str(cell) for cell in row if cell != "") for row in settlement.statement.rows()]
