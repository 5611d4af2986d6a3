"""Times whole processes, and holds the figures against their limits. It needs Linux or macOS."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

Command = Sequence[object]

TARIFF = (sys.executable, "-c", "from tariff.cli import main; main()")
RSS_UNITS_A_MIB = 1 << (20 if sys.platform == "darwin" else 10)


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    mib: float


def cost_of(command: Command, interrupt_after: float | None = None, status: int = 0) -> Cost:
    """With ``interrupt_after``, the seconds are those from Ctrl-C to the end of the process."""
    start = time.perf_counter()
    with subprocess.Popen(
        [str(word) for word in command],
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job ignores it.
    ) as process:
        if interrupt_after is not None:
            time.sleep(interrupt_after)
            start = time.perf_counter()
            os.kill(process.pid, signal.SIGINT)
        _, ended, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(ended)
    if process.returncode != (status if interrupt_after is None else 130):
        raise subprocess.CalledProcessError(process.returncode, process.args)
    seconds = time.perf_counter() - start
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / RSS_UNITS_A_MIB)


def typical(costs: Sequence[Cost]) -> Cost:
    """The median times, and the highest peak of memory."""
    seconds, cpu_seconds = median(c.seconds for c in costs), median(c.cpu_seconds for c in costs)
    return Cost(seconds, cpu_seconds, max(c.mib for c in costs))


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """In Markdown."""
    print(f"\n| {' | '.join(header)} |\n|---{'|--:' * (len(header) - 1)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def measured(commands: Mapping[str, Command], rounds: int, once: Collection[str] = ()) -> dict[str, Cost]:
    """Jobs take turns, so that a slow spell of the machine falls on all of them."""
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for turn in range(rounds):
        for name, command in commands.items():
            if turn == rounds - 1 or name not in once:
                costs[name].append(cost_of(command))
                print(f"{costs[name][-1].seconds:7.2f} s  {name}", file=sys.stderr)
    return {name: typical(each) for name, each in costs.items()}


def show_costs(costs: Mapping[str, Cost]) -> None:
    rows = ([name, f"{c.seconds:.2f}", f"{c.cpu_seconds:.2f}", f"{c.mib:,.0f}"] for name, c in costs.items())
    show_table(["Job", "Seconds", "CPU seconds", "Peak MiB"], rows)


def show_ratios(figures: Sequence[tuple[str, float, float]]) -> bool:
    """Each is a title, a figure and its limit. Says whether all are within their limits."""
    rows = (
        [title, *(f"{it:,.{0 if limit > 100 else 2}f}" for it in (figure, limit)), "OVER" * (figure > limit)]
        for title, figure, limit in figures
    )
    show_table(["Figure", "Measured", "Limit", ""], rows)
    return all(figure <= limit for _, figure, limit in figures)
