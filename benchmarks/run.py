"""Measures whole commands on a synthetic market month, beside the floor and OpenFisca, all in one run.

Exits with 1 if a figure is over its limit, or if two forms of the same data give different statements.
"""

import argparse
import csv
import filecmp
import os
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import TARIFF, Command, Cost, cost_of, measured, show_costs, show_ratios
from workload import Market

HERE = Path(__file__).parent
PEER_NEEDS = ["openfisca-core==46.0.1", "polars==2.2.0"]
QUICK = Market(days=1, resource=20, sc=4, baa=3, node=9, load=8, mss=1)

NODAL, OLD, CSV, PEER = "run frp-nodal", "run frp-2016", "run frp-nodal, CSV", "OpenFisca, six charges"
TRUSTING = f"{PEER}, keys ignored"
LONG, WIDE = "run frp-nodal, 10 times the days", "run frp-nodal, 10 times the resources"

# A job, a field of its cost, the job that it is divided by if any, and the limit.
LIMITS = [
    *((name, "seconds", "floor", 2.5) for name in (NODAL, OLD)),
    *((name, "seconds", TRUSTING, 1) for name in (NODAL, OLD)),
    *((name, "mib", None, 512) for name in (NODAL, OLD)),
    (LONG, "mib", NODAL, 1.2),
    (WIDE, "mib", NODAL, 10),
    *((f"{name}, CSV", "seconds", "floor, CSV", 4) for name in (NODAL, OLD)),
    *((f"{name}, CSV", "mib", None, 2048) for name in (NODAL, OLD)),
    *((f"{name}, by resource", "seconds", name, 2) for name in (NODAL, CSV)),
    *((name, "seconds", NODAL, 12) for name in (LONG, WIDE)),
    ("diff, totals", "seconds", OLD, 2.5),
    ("readings", "seconds", OLD, 4),
    ("explain a daily line", "seconds", None, 3),
    ("--help", "seconds", None, 0.3),
    ("check", "seconds", None, 1),
    ("Ctrl-C", "seconds", None, 1),
]


def jobs(month: Market, work: Path, quick: bool) -> dict[str, Command]:
    def run(name: str, market: Market, *more: str) -> dict[str, Command]:
        edition = name.split()[1].rstrip(",")
        return {name: [*TARIFF, "run", market.folder(work), "--edition", edition, "-o", work / name, *more]}

    data, floor = month.folder(work), [sys.executable, HERE / "floor.py"]
    first = {"floor": [*floor, data], **run(NODAL, month), "--help": [*TARIFF, "--help"]}
    if quick:
        return first
    text, diff = replace(month, format="csv"), [*TARIFF, "diff", "frp-2016", "frp-nodal", "--no-scenarios"]
    line = [*TARIFF, "explain", work / NODAL]
    peer = [peer_python(work), HERE / "peer.py", data]
    party = ["sc=DEMO_SC001", "direction=up"]
    return {
        **first,
        "check": [*TARIFF, "check"],
        **run(OLD, month),
        PEER: [*peer, work / "peer.csv"],
        TRUSTING: [*peer, work / "peer-in-order.csv", "--in-order"],
        **run(f"{NODAL}, --jobs 1", month, "--jobs=1"),
        **run(f"{NODAL}, by resource", replace(month, by_resource=True)),
        "floor, CSV": [*floor, text.folder(work)],
        **run(CSV, text),
        **run(f"{OLD}, CSV", text),
        **run(f"{CSV}, by resource", replace(text, by_resource=True)),
        "diff, totals": [*diff, "--data", data, "--no-attribution"],
        "diff, each rule": [*diff, "--data", data],
        "readings": [*TARIFF, "readings", "--data", data, "--edition", "frp-2016"],
        "explain a daily line": [*line, "daily_allocation", "period=2017-07-15", *party],
        **run(LONG, replace(month, days=10 * month.days)),
        **run(WIDE, replace(month, resource=10 * month.resource)),
    }


def peer_python(work: Path) -> Path:
    python = work / "openfisca" / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", work / "openfisca"], check=True)
    subprocess.run([python, "-m", "pip", "install", "-qq", *PEER_NEEDS], check=True)
    return python


def within_limits(costs: dict[str, Cost]) -> bool:
    rows = []
    for name, field, base, limit in LIMITS:
        figure = getattr(costs[name], field) / (getattr(costs[base], field) if base else 1)
        title = " / ".join(filter(None, [name, base])) + (
            ", MiB" if field == "mib" else "" if base else ", seconds"
        )
        rows.append((title, figure, limit))
    return show_ratios(rows)


def statements_agree(commands: dict[str, Command], work: Path) -> bool:
    twins = {name: name.split(",")[0] for name in commands if "run" in name and name not in (LONG, WIDE)}
    odd = [
        a for a, b in twins.items() if not filecmp.cmp(*(work / n / "statement.csv" for n in (a, b)), False)
    ]
    print(f"\nStatements that depend on the format, the order of rows or --jobs: {', '.join(odd) or 'none'}.")
    return not odd


def compare_peer(work: Path) -> None:
    def lines(path: Path) -> dict[tuple[str, ...], Decimal]:
        with path.open(encoding="utf-8", newline="") as file:
            return {tuple(row[:-1]): Decimal(row[-1]) for row in list(csv.reader(file))[1:]}

    ours, theirs = lines(work / NODAL / "statement.csv"), lines(work / "peer.csv")
    gaps = [abs(amount - ours.get(key, 0)) for key, amount in theirs.items()]
    print(f"OpenFisca differs in {sum(map(bool, gaps)):,} of {len(gaps):,} lines, by at most ${max(gaps)}.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, help="Keep the data and OpenFisca here, for the next time.")
    parser.add_argument("--rounds", type=int, default=5, help="How often to time each job.")
    parser.add_argument("--quick", action="store_true", help="A smoke test: tiny data, no limits, no peer.")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        work = (options.work or Path(scratch)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        if not options.quick and os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
            os.environ["PYTHONPYCACHEPREFIX"] = str(work / "bytecode")  # An installed package is compiled.
        commands = jobs(QUICK if options.quick else Market(), work, options.quick)
        costs = measured(commands, 1 if options.quick else options.rounds, once=(LONG, WIDE))
        show_costs(costs)
        if options.quick:
            return 0
        moments = (costs[NODAL].seconds * share for share in (0.1, 0.25, 0.5, 0.7))
        costs["Ctrl-C"] = max((cost_of(commands[NODAL], at) for at in moments), key=lambda c: c.seconds)
        fine = [within_limits(costs), statements_agree(commands, work)]
        compare_peer(work)
        print(flush=True)
        for script in ("edit_loop.py", "clicks.py", "bill.py"):
            fine.append(subprocess.call([sys.executable, HERE / script, "--work", work]) == 0)
    fine += [subprocess.call([sys.executable, HERE / it]) == 0 for it in ("optimize.py", "chain.py")]
    return int(not all(fine))


if __name__ == "__main__":
    sys.exit(main())
