"""Prices a diff and every reading on synthetic data, and gives the cost of each in plain runs.

    python benchmarks/variants.py [--resources 2000] [--days 31] [--cpu]

Exits with 1 if a diff's totals cost more than 2.5 runs, or all readings more than 4.
"""

import argparse
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tariff.api.diff import diff
from tariff.api.readings import readings
from tariff.api.running import run
from tariff.api.sampling import sample

OLD, NEW = "frp-2016", "frp-nodal"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resources", type=int, default=2000)
    parser.add_argument("--days", type=int, default=31)
    parser.add_argument("--cpu", action="store_true", help="Count processor time, as on a busy machine.")
    options = parser.parse_args()
    clock = time.process_time if options.cpu else time.perf_counter
    with TemporaryDirectory() as folder:
        data, sizes = Path(folder) / "data", {"resource": options.resources, "sc": options.resources // 10}
        sample(data, edition=OLD, days=options.days, sizes=sizes, format="parquet")
        jobs = [
            ("run", None, lambda: run(data, edition=OLD)),
            ("diff, totals", 2.5, lambda: diff(OLD, NEW, data, scenarios=False, attribution=False)),
            ("readings", 4, lambda: readings(data, edition=OLD)),
            ("diff, each rule", None, lambda: diff(OLD, NEW, data, scenarios=False)),
        ]
        seconds, over = [], False
        for name, limit, job in jobs:
            start = clock()
            job()
            seconds.append(clock() - start)
            runs = seconds[-1] / seconds[0]
            over |= limit is not None and runs > limit
            print(f"{name:<16}{seconds[-1]:7.1f} s{runs:6.2f} runs", flush=True)
    return int(over)


if __name__ == "__main__":
    sys.exit(main())
