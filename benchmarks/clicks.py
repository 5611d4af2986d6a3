"""Times the workbench on the month: a line, opened in a server that has just started, and the next clicks.

Exits with 1 if a figure is over its limit.
"""

import argparse
import html
import os
import re
import signal
import subprocess
import sys
import time
import urllib.request
from collections import defaultdict
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from measure import RSS_UNITS_A_MIB, TARIFF, show_ratios, show_table
from workload import Market

LINE, TERM, PIVOT = (
    "Open a line",
    "Open a term, input row or clause",
    "Pivot the statement, or one day's detail",
)
WHOLE = "Pivot a coordinator's month by resource"
PARTY, DAY = "only.sc=DEMO_SC001", "only.period=2017-07-15"
LINES = {"movement_rtd": DAY, "daily_allocation": DAY, "monthly_allocation": "only.period=2017-07"}
VIEWS = [
    "rows=sc&columns=charge",
    f"rows=period&{PARTY}",
    f"rows=resource&{DAY}",
    f"rows=interval+starting&{DAY}&{PARTY}",
]
_DEEPEST = 10


def visit(folder: Path, charge: str, times: dict[str, list[float]]) -> float:
    """Opens every term of the line, and follows the first down to its input. Gives the server's peak MiB."""
    command = [*TARIFF, "serve", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        address = server.stdout.readline().split()[-1]
        browser = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )

        def click(kind: str, path: str) -> list[str]:
            start = time.perf_counter()
            with browser.open(address.partition("/?")[0] + path) as answer:
                page = answer.read().decode()
            times[kind].append(time.perf_counter() - start)
            links = re.findall(
                r'href="(/(?:derivation|row|clause)\?[^"]*)"',
                page.partition("<tbody>")[2].partition("</tbody>")[0],
            )
            return [html.unescape(each) for each in dict.fromkeys(links) if "terms=" not in each]

        try:
            browser.open(address).close()
            click("Open the run", "/run?run=run")
            links = click(
                LINE, f"/amount?run=run&only.charge={charge}&only.direction=up&{PARTY}&{LINES[charge]}"
            )
            for link in links[1:]:
                click(TERM, link)
            for _ in range(_DEEPEST):
                links = click(TERM, links[0]) if links else []
            for view in VIEWS:
                click(PIVOT, f"/run?run=run&{view}")
            click(WHOLE, f"/run?run=run&rows=resource&{PARTY}")
        finally:
            server.send_signal(signal.SIGINT)
        _, _, usage = os.wait4(server.pid, 0)
        server.returncode = 0
    return usage.ru_maxrss / RSS_UNITS_A_MIB


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, help="Keep the data here, for the next time.")
    options, times = parser.parse_args(), defaultdict[str, list[float]](list)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "workbench")
        run = [
            *TARIFF,
            "run",
            Market().folder(options.work or Path(scratch)),
            "--edition=frp-nodal",
            "--keep-inputs",
        ]
        cache = {
            **os.environ,
            "XDG_CACHE_HOME": str(folder / ".workbench"),
        }  # As if the workbench had made it.
        subprocess.run([*run, "-o", folder / "run"], stdout=subprocess.DEVNULL, check=True, env=cache)
        peak = max(visit(folder, charge, times) for charge in LINES)
    rows = ([kind, f"{len(each)}", f"{median(each):.2f}", f"{max(each):.2f}"] for kind, each in times.items())
    show_table(["Request", "How many", "Median seconds", "Most seconds"], rows)
    limits = [
        (f"{kind}, seconds", max(times[kind]), most) for kind, most in ((LINE, 3), (TERM, 1), (PIVOT, 1))
    ]
    return int(not show_ratios([*limits, ("The server's peak, MiB", peak, 2048)]))


if __name__ == "__main__":
    sys.exit(main())
