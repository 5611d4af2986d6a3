"""An invented water market, with a second calculation of its charges in fractions."""

import random
from collections import defaultdict
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple
from zoneinfo import ZoneInfo

import polars as pl

ZONE = ZoneInfo("Europe/Paris")
RULES = """edition canal "Canal dues"
effective 2030-01-01
time zone "Europe/Paris"
statement by firm, way
clause 1 encoded "Pumps are paid for what they move, and bear its wear."
clause 2 encoded "Taps bear what pumps are paid."
clause 3 encoded "Dredging follows each pump's surges."
clause 4 encoded "Taps pay a monthly rent."
unit m3
time slot: 5 minutes
time day: 1 day
time month: 1 month
dimension way: up, down
dimension firm
dimension pump listed in pumps
dimension tap listed in taps
table pumps [pump]
  column firm: firm
table taps [tap]
  column firm: firm
table flows [pump, slot]
  column moved: m3
table draws [tap, slot]
  column drawn: m3
table prices [slot]
  column price: $/m3
section 1
rule lifted [pump, slot, way]: m3
  = case way
      when up: positive part of flows.moved
      when down: negative part of flows.moved
rule lift_payment [pump, slot, way]: $ = lifted * prices.price
charge lift [firm, day, way]: $ = -(sum of lift_payment over pump, slot by pump.firm, day)
reading wear_rate
  option low (default)
  option high
rule pump_wear [pump, slot, way]: $
  = case wear_rate
      when low: lifted * 0.137 $/m3
      when high: lifted * 0.2 $/m3
charge wear [firm, day, way]: $ = sum of pump_wear over pump, slot by pump.firm, day
section 2
rule lift_cost [slot, way]: $ = sum of lift_payment over pump
rule all_drawn [slot]: m3 = sum of draws.drawn over tap
rule tap_share [tap, slot, way]: $ = allocate lift_cost over tap in proportion to draws.drawn out of all_drawn
charge upkeep [firm, day, way]: $ = sum of tap_share over tap, slot by tap.firm, day
section 3
rule surge [pump, slot, way]: m3 = positive part of (lifted - previous lifted otherwise 0 m3)
rule own_surge [firm, day, way]: m3 = sum of surge over pump, slot by pump.firm, day
rule all_surge [day, way]: m3 = sum of own_surge over firm
rule dredging_cost [day, way]: $ = 900 $
charge dredging [firm, day, way]: $
  = allocate dredging_cost over firm in proportion to own_surge out of all_surge
section 4
charge rent [firm, month]: $ = sum of draws.drawn * 0.011 $/m3 over tap, slot by tap.firm, month
charge code 11 "Lifting" = lift[up] + wear[up]
charge code 12 "Lowering" = lift[down] + wear[down]
charge code 20 = upkeep
charge code 25 = dredging
charge code 30 = rent
"""
PUMPS = {"P1": "Ash", "P2": "Ash", "P3": "Birch", "P4": "Birch", "P5": "Cedar"}
TAPS = {"T1": "Ash", "T2": "Birch", "T3": "Birch", "T4": "Dale"}
WAYS = {"up": 1, "down": -1}


class Cell(NamedTuple):
    firm: str
    charge: str
    way: str | None
    pump: str | None
    tap: str | None
    start: datetime
    amount: Fraction

    @property
    def period(self):
        return self.start.strftime("%Y-%m" if self.charge == "rent" else "%Y-%m-%d")


class Canal:
    """Some days of the market, by default the last two of January."""

    def __init__(self, seed=0, first=datetime(2030, 1, 30), hours=48):
        draw, start = random.Random(seed), first.replace(tzinfo=ZONE).timestamp()
        self.slots = [datetime.fromtimestamp(start + 300 * n, ZONE) for n in range(12 * hours)]

        def series(least, most, busy):
            return [Fraction(draw.randint(least, most) * (draw.random() < busy), 100) for _ in self.slots]

        self.moved = {pump: series(-900, 900, 0.3) for pump in PUMPS}
        self.drawn = {tap: series(1, 900, 1) for tap in TAPS}
        self.price = series(-50, 400, 0.9)

    def frames(self, firms=None, keep=lambda start: True):
        at = [n for n, start in enumerate(self.slots) if keep(start)]
        stamps = [self.slots[n].isoformat() for n in at]

        def measured(key, owners, name, values):
            own = [each for each, firm in owners.items() if firms is None or firm in firms]
            rows = [
                (each, stamp, float(values[each][n]))
                for each in own
                for n, stamp in zip(at, stamps, strict=True)
            ]
            return (
                pl.DataFrame([(each, owners[each]) for each in own], {key: str, "firm": str}, orient="row"),
                pl.DataFrame(rows, {key: str, "interval_start": str, name: float}, orient="row"),
            )

        pumps, flows = measured("pump", PUMPS, "moved", self.moved)
        taps, draws = measured("tap", TAPS, "drawn", self.drawn)
        prices = pl.DataFrame({"interval_start": stamps, "price": [float(self.price[n]) for n in at]})
        return dict(pumps=pumps, taps=taps, flows=flows, draws=draws, prices=prices)

    def cells(self, wear=Fraction("0.137")):
        """Every amount that is not zero, by pump or tap and five minutes."""
        found, surges, totals = [], [], defaultdict(Fraction)
        for n, start in enumerate(self.slots):
            drawn = sum(each[n] for each in self.drawn.values())
            for way, sign in WAYS.items():
                cost = 0
                for pump, firm in PUMPS.items():
                    lifted, before = (max(sign * self.moved[pump][m], 0) for m in (n, max(n - 1, 0)))
                    if lifted:
                        cost += lifted * self.price[n]
                        found.append(Cell(firm, "lift", way, pump, None, start, -lifted * self.price[n]))
                        found.append(Cell(firm, "wear", way, pump, None, start, lifted * wear))
                    if lifted > before:
                        surges.append(Cell(firm, "dredging", way, pump, None, start, lifted - before))
                        totals[start.date(), way] += lifted - before
                for tap, firm in TAPS.items() if cost else ():
                    found.append(
                        Cell(firm, "upkeep", way, None, tap, start, cost * self.drawn[tap][n] / drawn)
                    )
            for tap, firm in TAPS.items():
                found.append(
                    Cell(firm, "rent", None, None, tap, start, self.drawn[tap][n] * Fraction("0.011"))
                )
        found += [it._replace(amount=900 * it.amount / totals[it.start.date(), it.way]) for it in surges]
        return [each for each in found if each.amount]


def write_rules(folder, more=""):
    (folder / "canal").mkdir(parents=True)
    (folder / "canal" / "dues.tariff").write_text(RULES + more, encoding="utf-8")
    return folder


def write_data(folder, frames):
    folder.mkdir(parents=True)
    for name, frame in frames.items():
        frame.write_csv(folder / f"{name}.csv")
    return folder
