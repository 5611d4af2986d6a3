from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from functools import cache

import polars as pl
import pytest

from tariff.api.running import run
from tests import canal

CODES = {("lift", "up"): 11, ("wear", "up"): 11, ("lift", "down"): 12, ("wear", "down"): 12}
CODES |= {(name, way): code for name, code in (("upkeep", 20), ("dredging", 25)) for way in canal.WAYS}
CODES["rent", None] = 30

VIEWS = {
    "whole": {},
    "own": dict(firms=["Ash"]),
    "part": dict(firms=["Ash", "Birch"]),
    "day": dict(keep=lambda start: start.day == 31),
    "hours": dict(keep=lambda start: start.day == 31 and 6 <= start.hour < 9),
}
"""What a run may be given of the market's two days."""


def cents(amount):
    """Half away from zero."""
    top, bottom = amount.as_integer_ratio()
    return Decimal((200 * abs(top) + bottom) // (2 * bottom) * (1 if top > 0 else -1)) / 100


class Market:
    def __init__(self, folder):
        self.folder, self.canal, self.rules = folder, canal.Canal(), canal.write_rules(folder / "rules")
        self.cells, self.run = cache(self.canal.cells), cache(self._run)

    def _run(self, view):
        data = canal.write_data(self.folder / view, self.canal.frames(**VIEWS[view]))
        return run(data, self.folder / f"{view}-run", rules=self.rules, part=view == "part", jobs=1).folder

    def lines(self, firms=("Ash",), *, coded=False, ways=True, items=False, minutes=None, **rates):
        """The right amount for each line of a bill, by the separate calculation. Each is rounded once."""
        sums = defaultdict(Fraction)
        for it in (each for each in self.cells(**rates) if each.firm in firms):
            timed = minutes and it.charge != "rent"
            start = it.start.replace(minute=it.start.minute // minutes * minutes) if timed else None
            title = (
                (None, None, CODES[it.charge, it.way])
                if coded
                else (it.charge, it.way if ways else None, None)
            )
            sums[it.period, it.firm, *title, *((it.pump, it.tap) if items else (None, None)), start] += (
                it.amount
            )
        return {key: cents(amount) for key, amount in sums.items()}


def frame(rows, numbered=None):
    """A bill, without the columns that it has no use for. Intervals are ``numbered`` by that many minutes."""
    columns = defaultdict(list)
    for (*keys, start), amount in rows:
        cells = dict(
            zip(["period", "firm", "charge", "way", "charge_code", "pump", "tap"], keys, strict=True)
        )
        if numbered:
            cells["hour_ending"] = start and start.hour + 1
            cells["interval"] = start.minute // numbered + 1 if start and numbered < 60 else None
        else:
            cells["interval_start"] = start and start.isoformat()
        for name, cell in {**cells, "amount": str(amount)}.items():
            columns[name].append(cell)
    return pl.DataFrame({name: cells for name, cells in columns.items() if any(cells)})


@pytest.fixture(scope="session")
def market(tmp_path_factory):
    return Market(tmp_path_factory.mktemp("canal"))
