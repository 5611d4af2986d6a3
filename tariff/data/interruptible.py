"""Waits for another thread in a way that Ctrl-C can end."""

from concurrent.futures import Future, wait
from typing import TypeVar

_T = TypeVar("_T")


def result_of(future: Future[_T]) -> _T:
    """A plain wait sleeps through the signal on Windows, and anywhere once Polars has set its handler."""
    while not future.done():
        wait([future], timeout=0.05)
    return future.result()
