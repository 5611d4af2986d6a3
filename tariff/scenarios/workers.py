"""Shares work on scenarios between this process and others."""

import gc
import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import get_context
from typing import Any, TypeVar

from tariff.data.interruptible import result_of

_W = TypeVar("_W")

Share = Callable[[Callable[[_W, Any], Any], Iterable[Any]], Iterator[Any]]
"""Like ``map``, for a method of the worker."""

_RARELY = (100_000, 50, 100)
"""Scenarios keep millions of nodes alive, which the collector would otherwise go through again and again."""

_worker: list[Any] = []


def processes() -> int:
    """One, unless the command line or the user allows more: they start by importing the caller's script."""
    allowed = os.environ.get("TARIFF_PROCESSES", "")
    return max(1, int(allowed)) if allowed.isdecimal() else 1


@contextmanager
def shared(make: Callable[[], _W], jobs: int, own: _W | None = None) -> Iterator[Share[_W]]:
    """Each process makes a worker, unless this one has its ``own``. Forking is unsafe beside Polars."""
    worker, thresholds = own or make(), gc.get_threshold()
    pool = None
    try:
        gc.set_threshold(*_RARELY)
        if jobs > 1:
            with suppress(OSError, NotImplementedError):  # A system without semaphores.
                pool = ProcessPoolExecutor(jobs - 1, get_context("spawn"), _adopt, (pickle.dumps(make),))
        yield partial(_share, worker, pool, jobs - 1 if pool else 0)
    finally:
        gc.set_threshold(*thresholds)
        if pool:
            pool.shutdown(cancel_futures=True)


def _share(
    worker: _W,
    pool: ProcessPoolExecutor | None,
    others: int,
    method: Callable[[_W, Any], Any],
    given: Iterable[Any],
) -> Iterator[Any]:
    """Whoever is free takes the next task. One that another process loses is done here."""
    tasks = list(given)
    waiting, futures = deque(range(len(tasks))), [Future[Any]() for _ in tasks]

    def feed() -> None:
        assert pool is not None
        with suppress(IndexError, RuntimeError):  # No task is left, or the pool is shut or broken.
            wait([pool.submit(int)])
            while True:
                place = waiting.popleft()
                try:
                    futures[place].set_result(pool.submit(_call, method, tasks[place]).result())
                except BaseException as error:
                    futures[place].set_exception(error)
                    return

    for _ in range(others):
        threading.Thread(target=feed, daemon=True).start()
    try:
        for task, future in zip(tasks, futures, strict=True):
            while not future.done() and (place := _next(waiting)) is not None:
                futures[place].set_result(method(worker, tasks[place]))
            try:
                yield result_of(future)
            except BrokenExecutor:
                yield method(worker, task)
    finally:
        waiting.clear()


def _next(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _adopt(make: bytes) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C reaches every process. A worker ends silently.
    gc.set_threshold(*_RARELY)
    _worker.append(pickle.loads(make)())
    gc.freeze()


def _call(method: Callable[[Any, Any], Any], task: Any) -> Any:
    return method(_worker[0], task)
