"""Market runs on seeded random systems, judged by a small model that knows nothing of awards or requirements.

The model takes a run's energy schedules, and asks how much of an error in demand the resources could still
meet at the next step, by moving in the error's direction within their ramp, their capacity and the network.
"""

import random
from dataclasses import dataclass
from datetime import datetime
from itertools import product

import highspy
import polars as pl
import pytest

import tariff

HOURS, RUNS_AN_HOUR, STEPS = 6, 12, (1, 2, 3)
SIGN = {"up": 1, "down": -1}
BAA_OF = {"A": "CISO", "B": "CISO", "C": "WEST"}
BAAS = ("CISO", "WEST")
DEMAND_SHARE = {"A": 0.25, "B": 0.75, "C": 1.0}
NODE_OF = {"G1": "A", "G2": "A", "G3": "B", "G4": "C", "G5": "C", "FIXED": "B"}
BIDDERS = [name for name in NODE_OF if name != "FIXED"]
LINES = {"AB": {"A": 0.8, "B": 0.0, "C": 0.3}, "BA": {"A": -0.8, "B": 0.0, "C": -0.3}}
SLACK = 1e-3


@dataclass
class Unit:
    low: int
    high: int
    ramp: int
    """MW in five minutes."""
    start: int
    price: float


class System:
    """One hour's resources, limits and uncertainty."""

    def __init__(self, draw):
        self.units = {"FIXED": Unit(0, 100, 100, 50, 0)}
        for name in BIDDERS:
            low, high = draw.randint(0, 30), draw.randint(80, 200)
            ramp = 5 * draw.randint(2, 10)
            self.units[name] = Unit(low, high, ramp, draw.randint(low, high), draw.uniform(10, 60))
        self.supply = {
            baa: sum(unit.start for name, unit in self.units.items() if BAA_OF[NODE_OF[name]] == baa)
            for baa in BAAS
        }
        # The starting point is always within the limits, so every run has a solution.
        start = {name: unit.start for name, unit in self.units.items()}
        self.limits = {line: flow(line, start, self.supply) + draw.randint(10, 90) for line in LINES}
        self.transfer = draw.randint(10, 90)
        self.error = {(baa, way): draw.randint(1, 60) for baa in BAAS for way in SIGN}
        for way in SIGN:
            self.error["EIM_AREA", way] = sum(self.error[baa, way] for baa in BAAS) - 1


def flow(line, output, demand):
    made = sum(LINES[line][NODE_OF[name]] * mw for name, mw in output.items())
    return made - sum(LINES[line][node] * DEMAND_SHARE[node] * demand[baa] for node, baa in BAA_OF.items())


def stamp(hour, run=0):
    return f"2017-07-10T{hour:02}:{5 * run:02}-07:00"


def tables(systems, demand, fixed, *, certain):
    rows = {
        "resources": [
            dict(resource=name, sc="SC", baa=BAA_OF[node], node=node, kind="generator")
            for name, node in NODE_OF.items()
        ],
        "network_nodes": [dict(node=n, baa=baa, demand_weight=DEMAND_SHARE[n]) for n, baa in BAA_OF.items()],
        "shift_factors": [
            dict(element=line, node=node, factor=LINES[line][node]) for line, node in product(LINES, BAA_OF)
        ],
    }

    def add(table, at, **row):
        rows.setdefault(table, []).append(dict(interval_start=at, **row))

    for hour, system in enumerate(systems):
        at = stamp(hour)
        for name, unit in system.units.items():
            limits = dict(min_mw=unit.low, max_mw=unit.high, ramp_mw_per_min=unit.ramp / 5)
            add("operating_limits", at, resource=name, **limits)
            add("energy_bids", at, resource=name, bid_segment=1, width_mw=unit.high, price=unit.price)
        for line, limit in system.limits.items():
            add("flow_limits", at, flowgate=line, limit_mw=limit)
        for (pool, way), mw in system.error.items():
            add(
                "uncertainties",
                at,
                market="RTD",
                pool=pool,
                direction=way,
                uncertainty_mw=0 if certain else mw,
            )
        for run, baa in product(range(0, 12, 3), BAAS):
            limits = dict(import_mw=system.transfer, export_mw=system.transfer)
            add("transfer_capacity", stamp(hour, run), baa=baa, **limits)
        for run, (name, unit) in product(range(RUNS_AN_HOUR), system.units.items()):
            add("run_starts", stamp(hour, run), market="RTD", resource=name, initial_mw=unit.start)
    for (hour, run, step), by_baa in demand.items():
        at = stamp(hour, run)
        add(
            "self_schedules",
            at,
            market="RTD",
            resource="FIXED",
            step=step,
            schedule_mw=fixed[hour, run, step],
        )
        for baa, mw in by_baa.items():
            add("rtd_runs", at, baa=baa, step=step, demand_mw=mw)
    return {name: pl.DataFrame(table, infer_schema_length=None) for name, table in rows.items()}


def indexed(frame, key):
    """The RTD rows, by hour, run and step, and then by ``key``."""
    found = {}
    for row in frame.filter(market="RTD").iter_rows(named=True):
        at = datetime.fromisoformat(row["interval_start"])
        found.setdefault((at.hour, at.minute // 5, int(row["step"])), {})[row[key]] = row
    return found


class Cleared:
    def __init__(self, edition, data):
        if edition != "frp-nodal":
            network = ("network_nodes", "shift_factors", "flow_limits")
            data = {name: frame for name, frame in data.items() if name not in network}
        run = tariff.run(data, edition=edition, save=["dispatch"])
        assert run.passed
        self.pools = indexed(run.outputs["market_runs.csv"], "pool")
        self.dispatch = {
            key: {name: row["value"] for name, row in rows.items()}
            for key, rows in indexed(run.values["dispatch"], "resource").items()
        }

    def is_balanced(self, hour, run):
        return all(self.pools[hour, run, step][baa]["shortage_mw"] == 0 for step in STEPS for baa in BAAS)


def reach(unit, now, then, way):
    """How much further than its next schedule a unit could be in five minutes."""
    if way == "up":
        return max(0, min(unit.high, now + unit.ramp) - then)
    return max(0, then - max(unit.low, now - unit.ramp))


def net_export(baa, output, demand):
    return sum(mw for name, mw in output.items() if BAA_OF[NODE_OF[name]] == baa) - demand[baa]


def spare_on_the_network(system, now, then, demand, way):
    """The most of the EIM Area's error, and of 1% more, that can be delivered, less that error."""
    model = highspy.Highs()
    model.silent()
    error, own = system.error["EIM_AREA", way], {baa: system.error[baa, way] for baa in BAAS}
    met = {baa: model.addVariable(0, 1.01 * error * own[baa] / sum(own.values())) for baa in BAAS}
    output = dict(then)
    for name in BIDDERS:
        room = reach(system.units[name], now[name], then[name], way)
        output[name] = then[name] + SIGN[way] * model.addVariable(0, room)
    served = {baa: demand[baa] + SIGN[way] * met[baa] for baa in BAAS}
    model.addConstr(sum(net_export(baa, output, served) for baa in BAAS) <= 1e-5)
    model.addConstr(sum(net_export(baa, output, served) for baa in BAAS) >= -1e-5)
    for baa in BAAS:
        model.addConstr(net_export(baa, output, served) <= system.transfer + 1e-5)
    for line, limit in system.limits.items():
        model.addConstr(flow(line, output, served) <= limit + 1e-5)
    model.maximize(sum(met.values()))
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return {"EIM_AREA": model.getObjectiveValue() - error}, 0.01 * error - SLACK


def spare_without_a_network(system, now, then, demand, way):
    """What each pool could meet beyond its error. A BAA has its own units and the room in its transfer."""
    room = {name: reach(system.units[name], now[name], then[name], way) for name in BIDDERS}
    able = {"EIM_AREA": sum(room.values())}
    for baa in BAAS:
        own = sum(mw for name, mw in room.items() if BAA_OF[NODE_OF[name]] == baa)
        able[baa] = own + system.transfer + SIGN[way] * net_export(baa, then, demand)
    return {pool: mw - system.error[pool, way] for pool, mw in able.items()}, SLACK


class Experiment:
    """The same random runs, cleared with their uncertainty and without any."""

    def __init__(self, edition, seed):
        draw = random.Random(seed)
        self.spare_of = spare_on_the_network if edition == "frp-nodal" else spare_without_a_network
        self.systems = [System(draw) for _ in range(HOURS)]
        self.runs = list(product(range(HOURS), range(RUNS_AN_HOUR)))
        self.demand, fixed = {}, {}
        for hour, run in self.runs:
            level = self.systems[hour].supply
            for step in STEPS:
                level = {baa: mw + draw.randint(-25, 25) for baa, mw in level.items()}
                self.demand[hour, run, step], fixed[hour, run, step] = level, 50 + draw.randint(-10, 10)
        self.uncertain, self.certain = (
            Cleared(edition, tables(self.systems, self.demand, fixed, certain=certain))
            for certain in (False, True)
        )

    def spare(self, cleared, hour, run, step, way):
        """By pool, the MW that could be met beyond the error; and how many of them count as plenty."""
        now, then = cleared.dispatch[hour, run, step], cleared.dispatch[hour, run, step + 1]
        return self.spare_of(self.systems[hour], now, then, self.demand[hour, run, step + 1], way)


@pytest.fixture(scope="module", params=[("frp-2016", 1), ("frp-nodal", 2)], ids=lambda param: param[0])
def experiment(request):
    return Experiment(*request.param)


PRICE = {"up": "frup", "down": "frdp"}


def test_the_whole_error_can_be_met_but_for_what_is_given_up_at_a_price(experiment):
    cleared, tight, given_up = experiment.uncertain, 0, 0
    for (hour, run), step, way in product(experiment.runs, STEPS[:-1], SIGN):
        if not cleared.is_balanced(hour, run):
            continue
        for pool, spare in experiment.spare(cleared, hour, run, step, way)[0].items():
            row = cleared.pools[hour, run, step][pool]
            unmet, price = row[f"{way}_unmet_mw"], row[PRICE[way]]
            assert spare + unmet >= -SLACK, (hour, run, step, way, pool)
            assert unmet == 0 or price > 0, (hour, run, step, way, pool)
            tight += unmet == 0 and price > 0
            given_up += unmet > 0
    assert min(tight, given_up) >= 5


def test_ramping_is_free_and_moves_no_schedule_while_it_is_not_scarce(experiment):
    free = scarce = 0
    for hour, run in experiment.runs:
        if not experiment.certain.is_balanced(hour, run):
            continue
        cases = list(product(STEPS[:-1], SIGN))
        found = [experiment.spare(experiment.certain, hour, run, step, way) for step, way in cases]
        pools = experiment.uncertain.pools
        prices = [row[PRICE[way]] for step, way in cases for row in pools[hour, run, step].values()]
        if all(min(spare.values()) >= plenty for spare, plenty in found):
            free += 1
            assert not any(prices), (hour, run)
            for step in STEPS:
                schedules = experiment.certain.dispatch[hour, run, step]
                assert experiment.uncertain.dispatch[hour, run, step] == pytest.approx(schedules, abs=SLACK)
        elif any(min(spare.values()) < -SLACK for spare, _ in found):
            scarce += 1
            assert any(prices), (hour, run)
    assert min(free, scarce) >= 5
