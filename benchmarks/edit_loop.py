"""Times the jobs that a rule author waits for, beside the same jobs of release 75cade9. It needs git.

Exits with 1 if a ratio is over its limit.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import TARIFF, Command, measured, show_costs, show_ratios
from workload import Market

ROOT, RELEASE = Path(__file__).resolve().parent.parent, "75cade9"
AMENDMENT = "replace parameter last_peak_hour: number = 21\n"
DAY, DIFF, EXPLAIN = "run, one day", "diff of one parameter", "explain a monthly line"


def released(work: Path) -> Command:
    if not (work / RELEASE).exists():
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True, check=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(work / RELEASE, filter="data")
    return ["env", f"PYTHONPATH={work / RELEASE}", f"XDG_CACHE_HOME={work / 'cache'}", *TARIFF]


def answer(command: Command) -> dict[str, int]:
    return json.loads(subprocess.run([*map(str, command), "--json"], capture_output=True, check=True).stdout)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, help="Keep the data here, for the next time.")
    parser.add_argument("--rounds", type=int, default=5, help="How often to time each job.")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        work = (options.work or Path(scratch)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        os.chdir(scratch)  # Away from any checkout, whose package and rules would be taken up.
        Path("peak.tariff").write_text(AMENDMENT)
        subprocess.run([*TARIFF, "sample", "--days=1", "-o", "day"], capture_output=True, check=True)
        fresh, edition = ["env", "TARIFF_RESULT_CACHE=0", *TARIFF], "--edition=frp-2016"
        jobs: dict[str, Command] = {
            DAY: [*TARIFF, "run", "day", edition, "-o", "run"],
            DIFF: [*fresh, "diff", "frp-2016", "peak.tariff", "--data=day"],
        }
        sizes = {}
        for when, tariff in {
            f"at {RELEASE}": released(work),
            "nothing recalled": fresh,
            "recalled": TARIFF,
        }.items():
            jobs[test := f"test, {when}"] = [*tariff, "test", edition]
            jobs[report := f"report, {when}"] = [*tariff, "report", edition, "-o", when]
            sizes |= {test: answer(jobs[test])["passed"], report: answer(jobs[report])["clauses"]}
        for name, tariff in {f"{EXPLAIN}, at {RELEASE}": released(work), EXPLAIN: TARIFF}.items():
            answer([*tariff, "run", Market().folder(work), "--edition=frp-nodal", "-o", name])
            jobs[name] = [*tariff, "explain", name, "monthly_allocation", "sc=DEMO_SC001", "direction=up"]
        costs = measured(jobs, options.rounds)
        os.chdir(ROOT)
    show_costs(costs)
    print("\n" + "; ".join(f"{name}: {size}" for name, size in sizes.items()) + ".")
    each = {name: cost.seconds / sizes.get(name, 1) for name, cost in costs.items()}
    ratios = [(f"{DIFF} / {DAY}", each[DIFF] / each[DAY], 2.5)]
    for job, unit in (("test", "scenario"), ("report", "clause")):
        for when in ("nothing recalled", "recalled"):
            ratio = each[f"{job}, {when}"] / each[f"{job}, at {RELEASE}"]
            ratios.append((f"{job}, {when} / at {RELEASE}, by the {unit}", ratio, 1 / 3))
    ratios.append((f"{EXPLAIN} / at {RELEASE}", each[EXPLAIN] / each[f"{EXPLAIN}, at {RELEASE}"], 1 / 3))
    return int(not show_ratios(ratios))


if __name__ == "__main__":
    sys.exit(main())
