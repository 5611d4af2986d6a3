"""Section 11.25 in exact fractions, with dicts and loops: a second opinion on the rules and the engine.

It is model-written from the clause text, shares nothing with the package or the rule files, and trusts
its input: CSV files with an ``interval_start`` column and no row missing.
"""

import csv
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

EDITIONS = ("frp-2016", "frp-nodal")
READINGS = {  # The first option is the default.
    "supply_allocation_sign": ("tariff", "testimony"),
    "category_sign": ("tariff", "causal"),
    "peak_hours": ("tariff", "transmittal", "testimony"),
    "fmm_movement_energy": ("averaged", "quarter_hour"),
    "rescission_overlap": ("same_direction", "net"),
    "supply_movement_scope": ("all", "variable_only"),
    "area_cost_sharing": ("pooled", "by_requirement"),
    "demand_scope": ("whole_area", "each_baa"),
    "daily_allocation_period": ("whole_day", "each_hour"),
    "deviation_netting": ("unnetted", "as_metered"),
}
PEAK_CLOCK_HOURS = {"tariff": range(6, 22), "transmittal": range(7, 23), "testimony": range(7, 22)}
SIGN = {"up": 1, "down": -1}
PRICE = {"up": "frup", "down": "frdp"}
INTERTIES = ("import", "export")
AREA = "EIM_AREA"
PACIFIC = ZoneInfo("America/Los_Angeles")
ZERO = Fraction(0)


class NoDemandError(Exception):
    """Money is left to share by metered demand, and there is none."""


def statement(folder: Path, edition: str, readings: dict[str, str]) -> str:
    """The text of ``statement.csv``."""
    text = "period,sc,charge,direction,amount\n"
    for key, amount in sorted(amounts(folder, edition, readings).items()):
        if whole := cents(amount):
            dollars, rest = divmod(abs(whole), 100)
            text += f"{','.join(key)},{'-' if whole < 0 else ''}{dollars}.{rest:02}\n"
    return text


def amounts(folder, edition, readings):
    """Unrounded dollars by (period, sc, charge, direction). A charge is positive."""
    assert edition in EDITIONS, edition
    assert all(option in READINGS[name] for name, option in readings.items()), readings
    market = Market(Path(folder))
    chosen = {name: options[0] for name, options in READINGS.items()} | readings
    lines = {}
    for direction in SIGN:
        for key, amount in Settlement(market, edition, chosen, direction).settle().items():
            lines[*key, direction] = amount
    return lines


def cents(amount):
    """Round half away from zero."""
    whole = int(abs(amount) * 100 + Fraction(1, 2))
    return whole if amount > 0 else -whole


def positive(value):
    return max(value, ZERO)


def pro_rata(amount, weights):
    """Share an amount by weights. Nobody gets any if there are none."""
    total = sum(weights.values())
    return {key: amount * weight / total for key, weight in weights.items()} if total else {}


def quarter(time):
    return time - timedelta(minutes=time.minute % 15)


def totals():
    return defaultdict(Fraction)


@cache
def cell(text):
    return text == "true" if text in ("true", "false") else Fraction(text)


class Market:
    """The input tables. A timed one is indexed as ``table[member, time][column]``."""

    def __init__(self, folder):
        self.folder = folder
        self.resources = self.rows("resources")
        self.loads = self.rows("loads")
        self.fmm = self.timed("fmm", "resource")
        self.rtd = self.timed("rtd", "resource")
        self.fmm_prices = self.timed("fmm_prices", "location")
        self.rtd_prices = self.timed("rtd_prices", "location")
        self.load_meters = self.timed("load_meters", "load")
        self.forecasts = self.timed("forecasts", "baa")
        self.sufficiency = self.timed("sufficiency", "baa")
        self.mss = {row["mss"]: row for row in self.resources + self.loads if row["mss"]}
        self.mss_meters = self.timed("mss_meters", "mss") if self.mss else {}
        self.times = sorted({time for _, time in self.rtd})
        self.baas = sorted({baa for baa, _ in self.forecasts})

    def rows(self, name):
        with (self.folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def timed(self, name, key):
        table = {}
        for row in self.rows(name):
            time = datetime.fromisoformat(row.pop("interval_start")).astimezone(UTC)
            member = row.pop(key)
            table[member, time] = {column: cell(text) for column, text in row.items()}
        return table

    def uncertainty_movement(self, table, member, time):
        """11.25.2.2.2(a), in MW."""
        if time == self.times[0]:
            return ZERO
        return table[member, time]["binding_mw"] - table[member, time - timedelta(minutes=5)]["advisory_mw"]


class Pool:
    """What one pool gathers over an interval, a day, or a month's peak or off-peak hours."""

    def __init__(self):
        self.cost = ZERO
        self.movement = totals()  # by category
        self.basis = defaultdict(totals)  # by category, then coordinator
        self.demand = totals()  # by coordinator


class Settlement:
    """One direction, which never meets the other."""

    def __init__(self, market, edition, readings, direction):
        self.market = market
        self.nodal = edition == "frp-nodal"
        self.readings = readings
        self.direction = direction
        self.sign = SIGN[direction]
        self.local = self.nodal or readings["demand_scope"] == "each_baa"
        self.lines = totals()

    def settle(self):
        days, months = defaultdict(Pool), defaultdict(Pool)
        parts = defaultdict(lambda: defaultdict(Pool))  # What a day is allocated in: itself, or its hours.
        hourly = self.readings["daily_allocation_period"] == "each_hour"
        for time in self.market.times:
            clock = time.astimezone(PACIFIC)
            day = clock.date().isoformat()
            peak = clock.hour in PEAK_CLOCK_HOURS[self.readings["peak_hours"]]
            demand = self.demand(time)
            costs = self.pay_resources(day, time, demand)
            if self.readings["area_cost_sharing"] == "by_requirement" and not self.nodal:
                self.hand_down(costs, time)
            movement, basis = self.category_movement(time), self.coordinator_basis(time)
            for name in [AREA, *self.market.baas]:
                part = parts[day, name][time.replace(minute=0) if hourly else day]
                for pool in (days[day, name], part, months[day[:7], peak, name]):
                    pool.cost += costs[name]
                    for category, megawatts in movement[name].items():
                        pool.movement[category] += positive(self.sign * megawatts)
                    for (category, sc), energy in basis[name].items():
                        pool.basis[category][sc] += energy
                    for sc, energy in demand[name if self.local else AREA].items():
                        pool.demand[sc] += energy
        for (day, name), pool in days.items():
            self.allocate(day, "daily", parts[day, name].values(), pool.demand)
        for (day, sc, charge), amount in list(self.lines.items()):
            if charge in ("daily_allocation", "daily_offset"):
                self.lines[day[:7], sc, "monthly_reversal"] -= Fraction(cents(amount), 100)
        for (month, _, _), pool in months.items():
            self.allocate(month, "monthly", [pool], pool.demand)
        return self.lines

    def hand_down(self, costs, time):
        """Proposal 8. These bundles give no requirements, so demand forecasts stand in."""
        passed = [baa for baa in self.market.baas if not self.excluded(baa, time)]
        weights = {baa: self.market.forecasts[baa, time]["binding_mw"] for baa in passed}
        for baa, share in pro_rata(costs[AREA], weights).items():
            costs[baa] += share
            costs[AREA] -= share

    def excluded(self, baa, time):
        """29.34(n)(1)(A), which in 2016 does not reach CAISO's own BAA."""
        passed = self.market.sufficiency[baa, quarter(time)][f"passed_{self.direction}"]
        return not passed and (self.nodal or baa != "CISO")

    def pools(self, baa, time):
        """The pools that a BAA's quantities count toward. In the nodal draft, AREA is those that passed."""
        if self.nodal:
            return [baa if self.excluded(baa, time) else AREA]
        return [baa, AREA]

    def price_rows(self, resource, time):
        """Each price that a resource is paid, as (location, the pool that bears the cost)."""
        baa = resource["baa"]
        if self.nodal:
            return [(resource["node"], *self.pools(baa, time))]
        return [(baa, baa)] if self.excluded(baa, time) else [(baa, baa), (AREA, AREA)]

    def demand(self, time):
        demand = defaultdict(totals)
        for load in self.market.loads:
            for pool in self.pools(load["baa"], time):
                demand[pool][load["sc"]] += self.market.load_meters[load["load"], time]["metered_mwh"]
        return demand

    def energies(self, resource, time):
        """The MWh that each of a resource's six charges pays for: 11.25.1, 11.25.2.1 and 11.25.3."""
        fmm, rtd = self.market.fmm[resource, quarter(time)], self.market.rtd[resource, time]
        fmm_movement = self.sign * (fmm["advisory_mw"] - fmm["binding_mw"]) / 12
        if self.readings["fmm_movement_energy"] == "averaged":
            fmm_movement /= 3
        rtd_movement = self.sign * (rtd["advisory_mw"] - rtd["binding_mw"]) / 12
        fmm_award, rtd_award = (row[f"{self.direction}_award_mw"] / 12 for row in (fmm, rtd))
        if self.readings["rescission_overlap"] == "net":
            held = positive(rtd_award + rtd_movement)
        else:
            held = rtd_award + positive(rtd_movement)
        overlap = min(positive(self.sign * rtd["deviation_mwh"]), held)
        from_award = min(overlap, rtd_award)
        return {
            "movement_fmm": fmm_movement,
            "movement_rtd": rtd_movement - fmm_movement,
            "movement_rescission": -(overlap - from_award),
            "award_fmm": fmm_award,
            "award_rtd": rtd_award - fmm_award,
            "award_rescission": -from_award,
        }

    def pay_resources(self, day, time, demand):
        """Settle an interval's movement, its residual and its awards. Returns each pool's award cost."""
        costs, residual = totals(), totals()
        for resource in self.market.resources:
            energies = self.energies(resource["resource"], time)
            for location, pool in self.price_rows(resource, time):
                fmm_price = self.market.fmm_prices[location, quarter(time)][PRICE[self.direction]]
                rtd_price = self.market.rtd_prices[location, time][PRICE[self.direction]]
                for charge, energy in energies.items():
                    paid = energy * (fmm_price if charge.endswith("_fmm") else rtd_price)
                    self.lines[day, resource["sc"], charge] -= paid
                    if charge.startswith("award"):
                        costs[pool] += paid
                    elif self.nodal:
                        residual[pool] += paid
                    else:
                        residual[resource["baa"] if self.local else AREA] += paid
        for pool, amount in residual.items():
            self.charge_demand(day, "movement_residual", amount, demand[pool])
        return costs

    def resource_movement(self, resource, time):
        counted = ("variable", *INTERTIES)
        if self.readings["supply_movement_scope"] == "variable_only" and resource["kind"] not in counted:
            return ZERO
        return self.market.uncertainty_movement(self.market.rtd, resource["resource"], time)

    def category_movement(self, time):
        """11.25.2.2.2(b): net MW by pool and category, positive for upward."""
        movement = defaultdict(totals)
        injection = -1 if self.readings["category_sign"] == "causal" else 1
        for resource in self.market.resources:
            category = "intertie" if resource["kind"] in INTERTIES else "supply"
            for pool in self.pools(resource["baa"], time):
                movement[pool][category] += injection * self.resource_movement(resource, time)
        for baa in self.market.baas:
            for pool in self.pools(baa, time):
                movement[pool]["load"] += self.market.uncertainty_movement(self.market.forecasts, baa, time)
        return movement

    def metered(self, table, member, column, time, minutes):
        """A deviation, or under ``as_metered`` an even part of its net over the meter's period."""
        if self.readings["deviation_netting"] == "unnetted":
            return table[member, time][column]
        start = time - timedelta(minutes=time.minute % minutes)
        values = [table[member, start + timedelta(minutes=n)][column] for n in range(0, minutes, 5)]
        return sum(values) / len(values)

    def participants(self, time):
        """11.25.2.2.4(a)-(c): (category, row with sc and baa, MWh that is positive for upward)."""
        market = self.market
        supply = -1 if self.readings["supply_allocation_sign"] == "testimony" else 1
        inside_mss = totals()
        for load in market.loads:
            uie = market.load_meters[load["load"], time]["uie_mwh"]
            if load["mss"]:
                inside_mss[load["mss"]] += uie
            else:
                yield "load", load, -self.metered(market.load_meters, load["load"], "uie_mwh", time, 60)
        for resource in market.resources:
            deviation = market.rtd[resource["resource"], time]["deviation_mwh"]
            if resource["kind"] in INTERTIES:
                adjustment = self.metered(market.rtd, resource["resource"], "deviation_mwh", time, 15)
                yield "intertie", resource, -adjustment
            elif resource["mss"]:
                inside_mss[resource["mss"]] += self.resource_movement(resource, time) / 12 + deviation
            else:
                yield "supply", resource, supply * (self.resource_movement(resource, time) / 12 + deviation)
        for mss, energy in inside_mss.items():
            meters = market.mss_meters[mss, time]
            energy += meters["load_following_mwh"] + meters["operational_adjustment_mwh"]
            yield "supply", market.mss[mss], supply * energy

    def coordinator_basis(self, time):
        basis = defaultdict(totals)
        for category, row, energy in self.participants(time):
            for pool in self.pools(row["baa"], time):
                basis[pool][category, row["sc"]] += positive(self.sign * energy)
        return basis

    def allocate(self, period, prefix, pools, demand):
        """11.25.2.2.3 and 11.25.2.2.4, with what is left over going to (d)."""
        left = ZERO
        for pool in pools:
            left += pool.cost
            for category, cost in pro_rata(pool.cost, pool.movement).items():
                for sc, share in pro_rata(cost, pool.basis[category]).items():
                    self.lines[period, sc, f"{prefix}_allocation"] += share
                    left -= share
        self.charge_demand(period, f"{prefix}_offset", left, demand)

    def charge_demand(self, period, charge, amount, demand):
        shares = pro_rata(amount, demand)
        if amount and not shares:
            raise NoDemandError(f"{charge} {self.direction} in {period}")
        for sc, share in shares.items():
            self.lines[period, sc, charge] += share
