"""Clears and settles a synthetic day of chained market runs, and then the same runs with their starts given.

    python benchmarks/chain.py [--resources 50] [--steps 13]

Exits with 1 if the two statements differ, or if chaining takes over three times the processor time.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
from measure import TARIFF, cost_of, show_table

import tariff

LIMIT = 3


def main() -> int:
    parser = argparse.ArgumentParser(description="Time a day of chained market runs.")
    parser.add_argument("--resources", type=int, default=50)
    parser.add_argument("--steps", type=int, default=13)
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        data, chained, given = (Path(name) / each for each in ("data", "chained", "given"))
        sizes = {"resource": options.resources, "step": options.steps}
        tariff.sample(data, recipe="chained-runs", days=1, sizes=sizes)
        run = [*TARIFF, "run", data, "--edition", "frp-2016", "--save", "initial_output", "-o"]
        costs = {"chained": cost_of([*run, chained])}
        starts = pl.read_csv(chained / "values/initial_output.csv")
        starts.rename({"value": "initial_mw"}).write_csv(data / "run_starts.csv")
        (data / "opening_outputs.csv").unlink()
        costs["starts given"] = cost_of([*run, given])
        one, other = ((each / "statement.csv").read_text() for each in (chained, given))
    runs = starts.filter(market="RTD")["interval_start"].n_unique()
    print(f"{runs} RTD runs and the FMM's, for {options.resources} resources over {options.steps} steps")
    rows = ([job, f"{c.seconds:.1f}", f"{c.cpu_seconds:.1f}", f"{c.mib:,.0f}"] for job, c in costs.items())
    show_table(["Job", "Seconds", "CPU seconds", "Peak MiB"], rows)
    ratio = costs["chained"].cpu_seconds / costs["starts given"].cpu_seconds
    print(f"\nChaining takes {ratio:.2f} times the processor time; {LIMIT} is allowed.")
    print(f"The statements, of {len(one.splitlines()) - 1} lines, {'agree' if one == other else 'DIFFER'}.")
    return int(ratio > LIMIT or one != other)


if __name__ == "__main__":
    sys.exit(main())
