"""Measures the check of an itemised month for one coordinator with 100 resources, against its run.

Exits with 1 if a check takes more than three times the run, or gives the wrong verdict.
"""

import argparse
import subprocess
import sys
from functools import reduce
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import TARIFF, Cost, cost_of, show_table, typical
from workload import Market

MONTH = Market(resource=100, sc=1, baa=3, node=50, load=8, mss=1, format="csv")
QUICK = Market(days=1, resource=12, sc=1, baa=3, node=9, load=8, mss=1, format="csv")
LIMIT, ERRORS = 3, 20
RIGHT, WRONG = "reconcile, a correct bill", f"reconcile, {ERRORS} errors"


def write_bills(data: Path, run: Path) -> None:
    """By charge code, resource or load, and five minutes, zeros included. The allocations are by day or
    month. They are smaller than the run's, as they are where other coordinators share them."""
    import polars as pl  # Not at the top: a child's peak memory is counted from its parent's.

    charge, up = pl.col("charge"), pl.col("direction") == "up"
    code = pl.coalesce(
        pl.when(charge == "movement_residual").then(7076),
        pl.when(charge.str.starts_with("movement")).then(7070),
        *(
            pl.when(charge.str.starts_with(word)).then(pl.when(up).then(number).otherwise(number + 10))
            for word, number in (("award", 7071), ("daily", 7077), ("monthly", 7078))
        ),
    )
    itemised, start = code.is_in([7070, 7076, 7071, 7081]), pl.col("interval_start")
    finer = {
        "resource": "resource",
        "load": "load",
        "hour_ending": start.dt.hour() + 1,
        "interval": start.dt.minute() // 5 + 1,
    }
    bill = (
        pl.scan_parquet(run / "detail.parquet")
        .group_by(
            "period", "sc", charge_code=code, **{k: pl.when(itemised).then(v) for k, v in finer.items()}
        )
        .agg(
            (pl.col("amount") * pl.when(code.is_in([7070, 7071, 7081])).then(1).otherwise(0.4)).sum().round(2)
        )
        .collect()
    )
    every = bill.filter(pl.col("resource").is_not_null())
    for_each = (
        pl.read_csv(data / "resources.csv").select("sc", "resource"),
        every.select("charge_code").unique(),
    )
    times = (every.select(name).unique() for name in ("period", "hour_ending", "interval"))
    zeros = reduce(lambda a, b: a.join(b, how="cross"), [*for_each, *times]).with_columns(amount=0.0)
    zeros = zeros.join(every, on=zeros.columns[:-1], how="anti")
    bill = pl.concat([bill, zeros], how="diagonal").sort(pl.exclude("amount"))
    bill.write_csv(run / "right.csv", float_precision=2)
    rows = bill.with_row_index().filter(pl.col("resource").is_not_null())["index"].sample(ERRORS, seed=1)
    wrong = pl.col("amount") + 5 * pl.int_range(pl.len()).is_in(rows.implode())
    bill.with_columns(wrong).write_csv(run / "wrong.csv", float_precision=2)
    print(f"The bill has {len(bill):,} rows.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, help="Keep the data here, for the next time.")
    parser.add_argument("--rounds", type=int, default=3, help="How often to time each job.")
    parser.add_argument("--quick", action="store_true", help="A smoke test: tiny data, and no limit.")
    parser.add_argument("--bills-of", type=Path, nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.bills_of:
        write_bills(*options.bills_of)
        return 0
    with TemporaryDirectory() as scratch:
        work = (options.work or Path(scratch)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        data = (QUICK if options.quick else MONTH).folder(work)
        run = [*TARIFF, "run", data, "--edition=frp-2016", "-o"]
        detail = cost_of([*run, work / "detail", "--detail"])
        subprocess.run([sys.executable, __file__, "--bills-of", data, work / "detail"], check=True)
        check = [*TARIFF, "reconcile", work / "own"]
        jobs = {
            "run": ([*run, work / "own"], 0),
            RIGHT: ([*check, work / "detail/right.csv"], 0),
            WRONG: ([*check, work / "detail/wrong.csv"], 1),
        }
        each: dict[str, list[Cost]] = {name: [] for name in jobs}
        for _ in range(1 if options.quick else options.rounds):
            for name, (command, status) in jobs.items():
                each[name].append(cost_of(command, status=status))
    costs = {**{name: typical(found) for name, found in each.items()}, "run --detail": detail}
    ratios = {name: cost.seconds / costs["run"].seconds for name, cost in costs.items()}
    rows = (
        [n, f"{c.seconds:.2f}", f"{c.cpu_seconds:.2f}", f"{c.mib:,.0f}", f"{ratios[n]:.2f}"]
        for n, c in costs.items()
    )
    show_table(["Job", "Seconds", "CPU seconds", "Peak MiB", "Times the run"], rows)
    return int(not options.quick and max(ratios[RIGHT], ratios[WRONG]) > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
