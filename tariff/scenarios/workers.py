"""Shares work on scenarios between this process and others."""

import gc
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import active_children, get_context
from typing import Any, TypeVar

from tariff.data.interruptible import result_of
from tariff.processes import CANNOT_START, can_fork, serve_parent

_W = TypeVar("_W")

Share = Callable[[Callable[[_W, Any], Any], Iterable[Any]], Iterator[Any]]
"""Like ``map``, for a method of the worker."""

_RARELY = (500_000, 50, 100)
"""Scenarios keep millions of nodes alive, which the collector would otherwise go through again and again."""

_A_MOMENT = 0.01
"""Enough for a thread that has done its work to end, so that this process can be copied again."""

_worker: list[Any] = []


@contextmanager
def shared(make: Callable[[], _W], jobs: int, own: _W | None = None) -> Iterator[Share[_W]]:
    """Each process makes a worker, unless it is this one or a copy of it, and this one has its ``own``."""
    worker, thresholds = own or make(), gc.get_threshold()
    pool = None
    try:
        gc.set_threshold(*_RARELY)
        pool = _pool(jobs - 1, worker, make) if jobs > 1 else None
        yield partial(_share, worker, pool, jobs - 1 if pool else 0)
    finally:
        gc.set_threshold(*thresholds)
        if pool:
            pool.shutdown(cancel_futures=True)


def _pool(size: int, worker: _W, make: Callable[[], _W]) -> ProcessPoolExecutor | None:
    way, given = ("fork", worker) if can_fork() else ("spawn", pickle.dumps(make))
    earlier = active_children()
    with suppress(*CANNOT_START):
        pool = ProcessPoolExecutor(size, get_context(way), _adopt, (given,))
        pool.submit(int)  # Copies are made now, while there is still just one thread.
        return pool
    for started in set(active_children()).difference(earlier):  # Each would wait for work for ever.
        started.kill()
        started.join()
    return None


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

    def feed(left_to_others: int) -> None:
        assert pool is not None
        with suppress(IndexError, RuntimeError):  # No task is left, or the pool is shut or broken.
            wait([pool.submit(int)])
            while len(waiting) > left_to_others:
                place = waiting.popleft()
                try:
                    futures[place].set_result(pool.submit(_call, method, tasks[place]).result())
                except BaseException as error:
                    futures[place].set_exception(error)
                    return

    # Each process has a second task waiting, since these threads run only when this one lets them.
    feeders = [threading.Thread(target=feed, args=(n,), daemon=True) for n in (0, 4 * others) * others]
    for feeder in feeders:
        feeder.start()
    try:
        for task, future in zip(tasks, futures, strict=True):
            while not future.done() and (place := _next(waiting)) is not None:
                futures[place].set_result(method(worker, tasks[place]))
            try:
                yield result_of(future)
            except BrokenExecutor:
                yield method(worker, task)
        for feeder in feeders:
            feeder.join(_A_MOMENT)
    finally:
        waiting.clear()


def _next(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _adopt(given: Any) -> None:
    """Given the worker itself, or else the pickle of what makes one."""
    serve_parent()
    gc.set_threshold(*_RARELY)
    _worker.append(pickle.loads(given)() if isinstance(given, bytes) else given)
    gc.freeze()


def _call(method: Callable[[Any, Any], Any], task: Any) -> Any:
    return method(_worker[0], task)
