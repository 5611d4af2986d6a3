"""Long work, each in a process of its own, so that it can be stopped and cannot take the server with it."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from tariff.errors import Diagnostic, TariffError
from tariff.workbench import records
from tariff.workbench.folder import RESULTS, SCRATCH, Folder
from tariff.workbench.records import Record

LOG = f"{SCRATCH}/errors.log"
_GRACE = 3
"""Seconds in which a cancelled job may tidy up before it is killed."""


@dataclass
class _Running:
    process: "subprocess.Popen[str]"
    step: str = "Starting"
    share: float | None = None
    cancelled: bool = False


class Jobs:
    def __init__(self, folder: Folder, rules: Path | None) -> None:
        self._folder, self._rules = folder, rules
        self._running: dict[str, _Running] = {}
        self._watchers: list[threading.Thread] = []
        self._lock = threading.Lock()

    def start(self, task: str, title: str, back: str, **arguments: Any) -> str:
        """Runs the function of that name in ``tasks``. Returns the name of the job's folder."""
        record = Record(task=task, title=title, started=datetime.now(), arguments=arguments, back=back)
        with self._lock:
            name = self._folder.fresh(RESULTS, title)
            record.write(self._folder.path(name))
            # -P, so that no file in the current folder is taken for a module.
            command = [sys.executable, "-P", "-m", "tariff.workbench.worker", name, str(self._rules or "")]
            with (self._folder.root / LOG).open("a") as log:
                process = subprocess.Popen(
                    command,
                    cwd=self._folder.root,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=log,
                    text=True,
                    start_new_session=True,
                )
            self._running[name] = _Running(process)
            self._watchers.append(threading.Thread(target=self._watch, args=(name, record), daemon=True))
            self._watchers[-1].start()
        return name

    def record(self, name: str) -> Record:
        """One that is running stays so until its process has gone. One left by another server was cut off."""
        running = name in self._running
        record = Record.read(self._folder.path(name))
        if running or record.state == "running":
            record.state = "running" if running else "cancelled"
        return record

    def all(self) -> dict[str, Record]:
        found = {}
        for name in self._folder.listed(RESULTS):
            with suppress(TariffError):
                found[name] = self.record(name)
        return dict(sorted(found.items(), key=lambda each: -each[1].started.timestamp()))

    def progress(self, name: str) -> dict[str, Any]:
        job = self._running.get(name)
        return {"step": job.step, "share": job.share} if job else {}

    def cancel(self, name: str) -> None:
        if job := self._running.get(name):
            job.cancelled = True
            _stop(job.process, gently=True)
            try:
                job.process.wait(_GRACE)
            except subprocess.TimeoutExpired:
                _stop(job.process, gently=False)

    def close(self) -> None:
        for name in list(self._running):
            self.cancel(name)
        for watcher in self._watchers:
            watcher.join(_GRACE)

    def _watch(self, name: str, record: Record) -> None:
        job, folder = self._running[name], self._folder.path(name)
        assert job.process.stdout
        try:
            with job.process:
                for line in job.process.stdout:
                    with suppress(ValueError, TypeError):
                        job.step, job.share = json.loads(line)
            if Record.read(folder).state != "running":
                return
            for left in (each for each in folder.iterdir() if each.name != records.FILE):
                shutil.rmtree(left) if left.is_dir() else left.unlink()
            record.state = "cancelled" if job.cancelled else "failed"
            record.errors = (
                [] if job.cancelled else [fault(f"the job ended with status {job.process.returncode}")]
            )
            record.write(folder)
        except (OSError, TariffError):  # Its folder has been removed, or the disk is full.
            pass
        finally:
            del self._running[name]


def fault(what: str) -> Diagnostic:
    hint = f"Memory may have run out. If not, this is a fault in tariff, and {LOG} has the details."
    return Diagnostic("U193", what, hint=hint)


def _stop(process: "subprocess.Popen[str]", *, gently: bool) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            process.terminate()
        else:
            os.killpg(process.pid, signal.SIGINT if gently else signal.SIGKILL)
