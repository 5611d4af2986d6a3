"""Tells whoever is watching how much of the data has been read. It imports nothing heavy."""

import threading
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[int, int], None]
"""Told how many bytes have been read, and of how many. It may be called from any thread."""

_WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching_reads(watcher: Watcher) -> Iterator[None]:
    """For every bundle that is opened inside the block."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)


class Meter:
    """Adds up the shares that have been read of several parts, each with its size."""

    def __init__(self, sizes: Mapping[Hashable, int]) -> None:
        self._sizes, self._read = sizes, dict.fromkeys(sizes, 0)
        self._watcher, self._lock = _WATCHER.get(), threading.Lock()
        self._total, self._done = sum(sizes.values()), 0
        if self._watcher:
            self._watcher(0, self._total)

    def reached(self, part: Hashable, share: float) -> None:
        if self._watcher:
            with self._lock:
                read = round(self._sizes[part] * min(share, 1))
                self._done, self._read[part] = self._done + read - self._read[part], read
                self._watcher(self._done, self._total)
