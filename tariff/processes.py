"""When work may go to another process, and one job done in a copy of this one."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import get_context, parent_process
from multiprocessing.connection import Connection
from typing import TypeVar

_T = TypeVar("_T")

CANNOT_START = (OSError, RuntimeError, AssertionError)
"""Raised on a system that is full or has no semaphores, and in a process that may have no children."""


def processes() -> int:
    """One, unless the command line or the user allows more: they may import the caller's script again."""
    allowed = os.environ.get("TARIFF_PROCESSES", "")
    return max(1, int(allowed)) if allowed.isdecimal() else 1


def can_fork() -> bool:
    """A copy has just one thread, so any other's locks stay shut. Importing Polars starts some."""
    try:
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


def serve_parent() -> None:
    """Call it first in a new process, which then ends silently on Ctrl-C, and if its parent is killed."""

    def follow() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def aside(job: Callable[[], _T]) -> Iterator[Callable[[], _T]]:
    """Starts a job in a copy of this process, and yields a function that waits for its result.

    That function does the job itself if no copy could be made, or if the copy failed in any way. So an error
    is always raised from here, and the job must be one that can be done twice.
    """
    copy = None
    if processes() > 1 and can_fork():
        with suppress(*CANNOT_START):
            context = get_context("fork")
            answers, answer = context.Pipe(duplex=False)
            with answer:
                (made := context.Process(target=_answer, args=(job, answer), daemon=True)).start()
            copy = made
    if copy is None:
        yield job
        return

    def result() -> _T:
        with suppress(EOFError, OSError):
            # A plain wait sleeps through Ctrl-C once Polars has set its handler.
            while not answers.poll(0.05):
                pass
            found: _T = answers.recv()
            return found
        return job()

    try:
        yield result
    finally:
        copy.kill()
        copy.join()
        answers.close()


def _answer(job: Callable[[], object], answer: Connection) -> None:
    serve_parent()
    with suppress(Exception):
        answer.send(job())
