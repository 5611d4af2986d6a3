"""Shares a hunt among processes."""

import gc
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from multiprocessing import get_context
from typing import Any

from tariff.analysis.mutation.hunt import Hunt

Share = Callable[[Callable[[Hunt, Any], Any], Iterable[Any]], Iterator[Any]]
"""Like ``map``, for a method of the hunt."""

_hunt: list[Hunt] = []


def _adopt(hunt: Hunt) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C reaches every process. A worker ends silently.
    _hunt.append(hunt)
    # A hunt keeps millions of nodes alive, which the collector would otherwise go through again and again.
    gc.freeze()
    gc.set_threshold(100_000, 50, 100)


def _call(method: Callable[[Hunt, Any], Any], task: Any) -> Any:
    return method(_hunt[0], task)


@contextmanager
def shared(hunt: Hunt, jobs: int) -> Iterator[Share]:
    """Each process gets a copy of the hunt. They are spawned, since forking is unsafe beside Polars."""
    if jobs == 1:
        yield lambda method, tasks: (method(hunt, task) for task in tasks)
        return
    pool = ProcessPoolExecutor(jobs, get_context("spawn"), _adopt, (hunt,))
    try:
        yield lambda method, tasks: pool.map(partial(_call, method), tasks, chunksize=4)
    finally:
        pool.shutdown(cancel_futures=True)
