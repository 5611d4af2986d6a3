"""An invented tariff for generators, with amendments to it and synthetic data, for runs across dates."""

import random
from datetime import date, timedelta
from pathlib import Path

import polars as pl

RULES = """edition grid "Grid terms"
effective 2030-01-01
time zone "Europe/Paris"
statement by owner
unit MWh
time hour: 1 hour
time day: 1 day
time month: 1 month
dimension owner
dimension zone
dimension unit listed in units

table units [unit]
  column owner: owner
  column zone: zone
  column size: MWh

table meters [unit, hour]
  column energy: MWh

sparse table prices [zone, hour]
  column price: $/MWh

section 1

reading ramp
  option gentle (default)
  option harsh

parameter ramp_rate: $/MWh = case ramp when gentle: 1.25 $/MWh when harsh: 4 $/MWh
parameter levy_rate: number = 3%
rule billable [unit, hour]: MWh = lesser of (meters.energy, unit.size)
rule sales [unit, hour]: $ = billable * prices.price[unit.zone]
rule rise [unit, hour]: MWh = positive part of (billable - previous billable) otherwise 0 MWh
rule zone_energy [zone, hour]: MWh = sum of billable over unit by unit.zone
rule zone_rise [zone, hour]: MWh = magnitude of (zone_energy - previous zone_energy) otherwise 0 MWh
rule ramp_cost [zone, hour]: $ = zone_rise * ramp_rate
rule ramp_share [unit, hour]: $ = allocate ramp_cost over unit in proportion to billable within unit.zone
rule largest [zone]: MWh or blank = max of unit.size over unit by unit.zone

charge energy [owner, day]: $ = -(sum of sales over unit, hour by unit.owner, day)
charge ramping [owner, day]: $ = sum of rise * ramp_rate over unit, hour by unit.owner, day
charge balancing [owner, day]: $ = sum of ramp_share over unit, hour by unit.owner, day
charge standing [owner, day]: $ = sum of 7 $ * unit.size / largest[unit.zone] over unit by unit.owner
charge levy [owner, month]: $ = (sum of ramping over day by month) * levy_rate

check within_size [unit, hour] require billable <= unit.size
"""

CHANGES = [
    "replace parameter ramp_rate: $/MWh = 2.5 $/MWh",
    "replace rule billable [unit, hour]: MWh = meters.energy * 0.9",
    "replace rule rise [unit, hour]: MWh = magnitude of (next billable - billable) otherwise 0 MWh",
    "replace charge standing [owner, day]: $ = sum of 3 $ over unit by unit.owner",
    "replace reading ramp option gentle option harsh (default)",
    "repeal charge balancing",
    "section 1 add charge metering [owner, day]: $ = sum of 0.01 $ over unit, hour by unit.owner, day",
    "replace rule sales [unit, hour]: $ = billable * (mean of prices.price over hour by day)[unit.zone]",
]
UNITS = {"U1": ("Ann", "north", 40), "U2": ("Bob", "north", 55), "U3": ("Bob", "south", 30)}


def days_from(first, count):
    return [date.fromisoformat(first) + timedelta(days=n) for n in range(count)]


def write_rules(folder, text=RULES):
    (Path(folder) / "grid").mkdir(parents=True, exist_ok=True)
    (Path(folder) / "grid" / "grid.tariff").write_text(text, encoding="utf-8")
    return folder


def amendment(folder, name, body, effective=None):
    path = Path(folder) / f"{name}.tariff"
    dated = f"effective {effective}\n" if effective else ""
    path.write_text(f"amendment {name} amends grid\n{dated}{body}\n", encoding="utf-8")
    return path


def units(rows):
    """Each row is a unit, its owner, zone and size, and then any dates."""
    names = ["unit", "owner", "zone", "size", "valid_from", "valid_to"][: len(rows[0])]
    return pl.DataFrame(
        [[None if cell is None else str(cell) for cell in row] for row in rows], names, orient="row"
    )


def market(days, names=tuple(UNITS), seed=0, energy=None, price=None):
    """None of these days may have a clock change. A figure that is not given is drawn at random."""
    draw = random.Random(seed)
    hours = [(str(day), hour) for day in days for hour in range(1, 25)]
    meters = [(unit, *at, energy or draw.randrange(1, 600) / 10) for unit in names for at in hours]
    prices = [
        (zone, *at, price or draw.randrange(-500, 9000) / 100) for zone in ("north", "south") for at in hours
    ]
    time = ["trade_date", "hour_ending"]
    return {
        "units": units([(name, *row) for name, row in UNITS.items()]),
        "meters": pl.DataFrame(meters, ["unit", *time, "energy"], orient="row"),
        "prices": pl.DataFrame(prices, ["zone", *time, "price"], orient="row"),
    }


def write_data(folder, frames):
    Path(folder).mkdir(exist_ok=True)
    for name, frame in frames.items():
        frame.write_csv(Path(folder) / f"{name}.csv")
    return folder


def lines(run, period):
    own = run.statement.filter(pl.col("period") == str(period))
    return {
        (party, charge): amount for party, charge, amount in own.select(*own.columns[1:3], "amount").rows()
    }
