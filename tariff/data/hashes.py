"""Hashes input files on a thread of its own. It imports nothing heavy, so it can start before the rest."""

import hashlib
import os
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

_BLOCK = 8 << 20
"""After each block the thread may wait some milliseconds for the interpreter."""

_LIKELY = (".parquet", ".csv")
_AHEAD: ContextVar["Hashes | None"] = ContextVar("hashes", default=None)


class Hashes:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._begun: dict[tuple[int, ...], tuple[Future[str], threading.Event]] = {}

    def of(self, paths: list[Path]) -> dict[Path, Future[str]]:
        """The SHA-256 of each, or else ``OSError``. Work on any other file is dropped.

        A hash that was begun ahead is used only if the file has not been touched since.
        """
        earlier, found, self._begun = self._begun, {}, {}
        for path in paths:
            state = _state(path)
            begun = (self._begun.get(state) or earlier.pop(state, None)) if state else None
            if not begun:
                begun = self._thread.submit(_hash, path, stop := threading.Event()), stop
            found[path], self._begun[state or (id(begun),)] = begun[0], begun
        for _, stop in earlier.values():
            stop.set()
        return found

    def close(self, *, abandon: bool) -> None:
        for _, stop in self._begun.values() if abandon else ():
            stop.set()
        self._thread.shutdown()


def hashes() -> Hashes:
    """Those begun by ``hashing_ahead``, for the first who asks. The caller closes them."""
    found = _AHEAD.get()
    _AHEAD.set(None)
    return found or Hashes()


@contextmanager
def hashing_ahead(folder: Path) -> Iterator[None]:
    """Starts on the files that a bundle is likely to read, while the libraries are still being imported."""
    ahead = Hashes()
    token = _AHEAD.set(ahead)
    try:
        with suppress(OSError):
            ahead.of([it for it in sorted(folder.iterdir()) if it.suffix in _LIKELY and it.is_file()])
        yield
    finally:
        _AHEAD.reset(token)
        ahead.close(abandon=True)


def _state(path: Path) -> tuple[int, ...]:
    """Empty if the system cannot tell one file from another."""
    with suppress(OSError):
        if (it := os.stat(path)).st_ino:
            return it.st_dev, it.st_ino, it.st_size, it.st_mtime_ns, it.st_ctime_ns
    return ()


def _hash(path: Path, stop: threading.Event) -> str:
    digest = hashlib.sha256()
    with path.open("rb", 0) as file:
        room = memoryview(bytearray(min(max(os.fstat(file.fileno()).st_size, 1 << 16), _BLOCK)))
        while not stop.is_set():
            if not (size := file.readinto(room)):
                return digest.hexdigest()
            digest.update(room[:size])
    raise ValueError("the bundle was abandoned before its files were hashed")
