"""Times whole processes, and holds the figures against their limits. It needs Linux or macOS."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

Command = Sequence[object]

TARIFF = (sys.executable, "-c", "from tariff.cli import main; main()")
_RSS_UNITS_A_MIB = 1 << (20 if sys.platform == "darwin" else 10)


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
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / _RSS_UNITS_A_MIB)


def typical(costs: Sequence[Cost]) -> Cost:
    """The median times, and the highest peak of memory."""
    seconds, cpu_seconds = median(c.seconds for c in costs), median(c.cpu_seconds for c in costs)
    return Cost(seconds, cpu_seconds, max(c.mib for c in costs))


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """In Markdown."""
    print(f"\n| {' | '.join(header)} |\n|---{'|--:' * (len(header) - 1)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |")
