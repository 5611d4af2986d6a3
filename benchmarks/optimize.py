"""Clears one synthetic RTD run, and compares the time to build its problem with HiGHS's own solve.

    python benchmarks/optimize.py [--resources 500] [--steps 13] [--rules DIR]

Exits with 1 if building takes longer than both twice the solve and one second.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import product
from unittest.mock import patch

import numpy as np
import polars as pl
from highspy import Highs, HighsStatus

from tariff.data.bundle import open_bundle
from tariff.engine.inspector import Inspector
from tariff.engine.nodes import in_order
from tariff.engine.optimize import simplex
from tariff.runs.rule_choice import RuleChoice

START = "2016-11-01T17:00-07:00"
BAAS = ["CISO", "EAST", "NORTH", "SOUTH"]
SEGMENTS = 3


def market(resources: int, steps: int) -> dict[str, pl.DataFrame]:
    """An evening ramp in four BAAs, steep enough that ramping has a price."""
    random = np.random.default_rng(44)
    names = [f"G{n:04}" for n in range(resources)]
    home = np.arange(resources) % len(BAAS)
    most = random.integers(10, 60, resources) * 6.0
    least, cost = most / 6, random.uniform(15, 60, resources).round(2)
    initial = np.where(cost < 40, most, least)
    demand = np.bincount(home, initial)
    capacity = dict(zip(BAAS, np.bincount(home, most), strict=True)) | {"EIM_AREA": most.sum() * 0.9}

    def frame(columns: str, rows: list[tuple[object, ...]]) -> pl.DataFrame:
        return pl.DataFrame(rows, columns.split(), orient="row").with_columns(interval_start=pl.lit(START))

    every = {"resource": names, "interval_start": START}
    directions = ("up", "down")
    # A run's data covers its quarter hour, of which only the first interval has a run.
    runs = [
        (
            baa,
            START.replace(":00-", f":{minute:02}-"),
            str(step + 1),
            None if minute else mw * (1 + 0.012 * step),
        )
        for (baa, mw), minute, step in product(zip(BAAS, demand, strict=True), (0, 5, 10), range(steps))
    ]
    return {
        "resources": pl.DataFrame(
            {"resource": names, "sc": "SC", "baa": [BAAS[n] for n in home], "kind": "generator"}
        ),
        "rtd_runs": pl.DataFrame(runs, ["baa", "interval_start", "step", "demand_mw"], orient="row"),
        "operating_limits": pl.DataFrame(
            {**every, "min_mw": least, "max_mw": most, "ramp_mw_per_min": (most / 100).round(1)}
        ),
        "run_starts": pl.DataFrame({**every, "market": "RTD", "initial_mw": initial}),
        "energy_bids": frame(
            "resource bid_segment width_mw price",
            [
                (names[n], str(k + 1), (most[n] - least[n]) / SEGMENTS, cost[n] + 2 * k)
                for n, k in product(range(resources), range(SEGMENTS))
            ],
        ),
        "transfer_capacity": frame("baa import_mw export_mw", [(b, *[capacity[b] / 50] * 2) for b in BAAS]),
        "uncertainties": frame(
            "market pool direction uncertainty_mw",
            [("RTD", pool, way, round(mw / 70)) for (pool, mw), way in product(capacity.items(), directions)],
        ),
    }


@dataclass
class Watch:
    """Seconds by phase. What a phase spends inside an inner one is not counted twice."""

    seconds: dict[str, float] = field(default_factory=dict)
    phase: str = ""

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        outer, self.phase, began = self.phase, phase, time.process_time()
        yield
        spent, self.phase = time.process_time() - began, outer
        self.seconds[phase] = self.seconds.get(phase, 0) + spent
        self.seconds[outer] = self.seconds.get(outer, 0) - spent


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the building and the solving of a market run.")
    parser.add_argument("--resources", type=int, default=500)
    parser.add_argument("--steps", type=int, default=13)
    parser.add_argument("--rules")
    options = parser.parse_args()
    rulebook, watch = RuleChoice("frp-2016", rules=options.rules).load(), Watch()
    run, smallest = Highs.run, simplex.smallest

    def timed_run(highs: Highs) -> HighsStatus:
        with watch.timing("solve" if watch.phase == "build" else watch.phase):
            return run(highs)

    def timed_ties(*args: object) -> object:
        with watch.timing("break ties"):
            return smallest(*args)  # type: ignore[arg-type]

    with (
        open_bundle(market(options.resources, options.steps), rulebook.schema) as data,
        patch.object(Highs, "run", timed_run),
        patch.object(simplex, "smallest", timed_ties),
    ):
        probe = Inspector(rulebook.schema, data, exact=False)
        with watch.timing("build"):
            program = probe.program(rulebook)
            node = next(each for each in in_order([probe.result(program, "dispatch")]) if each.op == "solve")
            ((_, solutions),) = probe.evaluator.run([node])[node]
        with watch.timing("price"):
            prices = probe.evaluator.run([program.result(name) for name in ("run_lmp", "run_ramp_price")])

    problem = max((each[0] for it in solutions for each in it.solved), key=lambda each: len(each.row_upper))
    sizes = len(problem.costs), len(problem.row_upper), len(problem.matrix.cells)
    print(f"{options.resources} synthetic resources over {options.steps} intervals")
    print("{:,} columns, {:,} rows and {:,} coefficients".format(*sizes))
    print(
        "highest LMP ${:.2f}, highest ramping price ${:.2f}".format(
            *(v[0][1].data.max() for v in prices.values())
        )
    )
    for phase in ("build", "solve", "break ties", "price"):
        print(f"{phase:<11}{watch.seconds[phase]:6.2f} s of CPU")
    build, allowed = watch.seconds["build"], max(2 * watch.seconds["solve"], 1)
    print(f"building takes {build / watch.seconds['solve']:.2f} times the solve; {allowed:.2f} s is allowed")
    return int(build > allowed)


if __name__ == "__main__":
    sys.exit(main())
