"""The process of one job. It starts in the workbench's folder, and reports progress a line at a time."""

import json
import signal
import sys
from importlib import import_module
from pathlib import Path

from tariff.data.progress import watching_reads
from tariff.errors import TariffError
from tariff.workbench.records import Record
from tariff.workbench.tasks.job import Job


def main(name: str, rules: str) -> None:
    def report(step: str, done: int = 0, total: int = 0) -> None:
        print(json.dumps([step, done / total if total else None]), flush=True)

    record, job = Record.read(Path(name)), Job(Path(name), Path(rules) if rules else None, report)
    task = getattr(import_module(f"tariff.workbench.tasks.{record.task}"), record.task)
    try:
        with watching_reads(lambda done, total: report("Reading the data", done, total)):
            record.outcome, record.state = task(job, **record.arguments), "done"
    except TariffError as error:
        record.errors, record.state = list(error.diagnostics), "failed"
    record.write(Path(name))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A server in the background ignores it.
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
