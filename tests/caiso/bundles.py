"""Tiny, awkward settlement bundles, from a seed.

Values are coarse on purpose. Lines then land on true half cents, sums such as 0.1 + 0.2 - 0.3 cancel
exactly in decimal but not in binary, and whole categories or sets of coordinators come out empty.
"""

import csv
import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

PACIFIC = ZoneInfo("America/Los_Angeles")
MONTH_END, LONG_DAY, SHORT_DAY = date(2017, 7, 31), date(2017, 11, 5), date(2017, 3, 12)
BAAS = ("CISO", "BAA1", "BAA2")
COORDINATORS = ("SC1", "SC2", "SC3", "SC10")  # SC10 sorts before SC2.
NODES = ("NODE1", "NODE2")
SUPPLY = ("generator", "variable", "storage", "participating_load", "demand_response", "dynamic")
CANCELLING = tuple(map(Decimal, ("0.1", "0.2", "-0.3")))

# 0.06 MW for five minutes at $1 is half a cent.
MEGAWATTS = ("0.06", "0.18", "0.3", "0.9", "1.2", "3.6", "12", "36")
ENERGIES = ("0.005", "0.025", "0.1", "0.2", "0.3", "1", "3")
PRICES = ("1", "1", "3", "5", "0.5", "247")


def make_bundle(
    folder: Path,
    seed: int,
    *,
    start: date = MONTH_END,
    days: int = 1,
    hours: int | None = None,
    first_hour: int = 0,
    shuffle: bool = False,
) -> Path:
    """Write every settlement table as CSV, and return the folder.

    The data begins ``first_hour`` elapsed hours into ``start``. It lasts for ``hours`` if that is given,
    and otherwise to the end of the last of ``days``. ``shuffle`` changes the order of rows and nothing else.
    """
    begin = midnight(start) + timedelta(hours=first_hour)
    end = begin + timedelta(hours=hours) if hours else midnight(start + timedelta(days=days))
    step = timedelta(minutes=5)
    moments = [(begin + n * step).astimezone(PACIFIC) for n in range((end - begin) // step)]
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in Maker(seed, [m.isoformat(timespec="minutes") for m in moments]).tables().items():
        if shuffle:
            random.Random(seed).shuffle(rows)
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    return folder


def midnight(day):
    return datetime.combine(day, time(), PACIFIC).astimezone(UTC)


class Maker:
    def __init__(self, seed, times):
        self.random = random.Random(seed)
        self.fives, self.quarters = times, times[::3]

    def series(self, values, *, signed=False, densities=(0, 0.05, 0.5, 1)):
        """A source of values that is, for the whole bundle, always, mostly, sometimes or never zero."""
        density = self.random.choice(densities)
        signs = self.random.choice([(1, -1), (1, -1), (1,), (-1,)]) if signed else (1,)

        def draw():
            if self.random.random() >= density:
                return Decimal(0)
            return Decimal(self.random.choice(values)) * self.random.choice(signs)

        return draw

    def timed(self, key, members, times, sources):
        """A table in which each member draws from its own ``sources()``."""
        rows = []
        for member in members:
            columns = sources()
            rows += [
                {key: member, "interval_start": start} | {name: draw() for name, draw in columns.items()}
                for start in times
            ]
        return rows

    def parties(self):
        """Resources and loads. R1 to R3 are alike, so they net to nothing in every pool and reading."""
        pick = self.random.choice
        home, kind = pick(BAAS), pick(["variable", "generator", "import"])
        places = [(home, kind)] * 3 + [(pick(BAAS), pick(["import", "export"]))]
        places += [(pick(BAAS), pick(SUPPLY)) for _ in range(self.random.randint(1, 3))]
        resources = [
            dict(resource=f"R{n}", sc=pick(COORDINATORS), baa=baa, node=pick(NODES), kind=kind, mss="")
            for n, (baa, kind) in enumerate(places, 1)
        ]
        loads = [
            dict(load=f"L{n}", sc=pick(COORDINATORS), baa=baa, mss="")
            for n, baa in enumerate([*BAAS, pick(BAAS)], 1)
        ]
        owner = pick(loads)
        for member in pick([[], [owner], [resources[-1]], [owner, resources[-1]], [owner, *resources[4:]]]):
            member.update(sc=owner["sc"], baa=owner["baa"], mss="MSS1")
        return resources, loads

    def dispatch(self, key, members, times, sources, cancelling=()):
        """Binding and advisory MW, where each binding value is the last advisory one plus a surprise."""
        rows = []
        for member in members:
            move, surprise = self.series(MEGAWATTS, signed=True), self.series(MEGAWATTS, signed=True)
            advisory = Decimal(self.random.choice(["0", "100.1", "-40.7", "4000.3"]))
            advisory = abs(advisory) + 50_000 if key == "baa" else advisory
            for row in self.timed(key, [member], times, sources):
                binding = advisory + (
                    CANCELLING[cancelling.index(member)] if member in cancelling else surprise()
                )
                advisory = binding + move()
                rows.append(row | {"binding_mw": binding, "advisory_mw": advisory})
        return rows

    def awards(self):
        return {"up_award_mw": self.series(MEGAWATTS), "down_award_mw": self.series(MEGAWATTS)}

    def prices(self):
        return {name: self.series(PRICES, densities=(0.05, 0.3, 1)) for name in ("frup", "frdp")}

    def energies(self, *names):
        return {name: self.series(ENERGIES, signed=True, densities=(0, 0, 0.1, 1)) for name in names}

    def meters(self):
        """Demand is never zero, so every pool has someone to take its residual."""
        return {"metered_mwh": self.series(("10", "10", "30"), densities=(1,))} | self.energies("uie_mwh")

    def results(self):
        def result(rate):
            return lambda: "false" if self.random.random() < rate else "true"

        return {name: result(self.random.choice([0, 0.3, 0.3, 1])) for name in ("passed_up", "passed_down")}

    def tables(self):
        resources, loads = self.parties()
        names = [row["resource"] for row in resources]
        locations = ["EIM_AREA", *BAAS, *sorted({row["node"] for row in resources})]
        tables = {
            "resources": resources,
            "loads": loads,
            "fmm": self.dispatch("resource", names, self.quarters, self.awards),
            "rtd": self.dispatch(
                "resource",
                names,
                self.fives,
                lambda: self.awards() | self.energies("deviation_mwh"),
                names[:3],
            ),
            "fmm_prices": self.timed("location", locations, self.quarters, self.prices),
            "rtd_prices": self.timed("location", locations, self.fives, self.prices),
            "load_meters": self.timed("load", [row["load"] for row in loads], self.fives, self.meters),
            "forecasts": self.dispatch("baa", BAAS, self.fives, dict),
            "sufficiency": self.timed("baa", BAAS, self.quarters, self.results),
        }
        if any(row["mss"] for row in resources + loads):
            columns = ("load_following_mwh", "operational_adjustment_mwh")
            tables["mss_meters"] = self.timed("mss", ["MSS1"], self.fives, lambda: self.energies(*columns))
        return tables
