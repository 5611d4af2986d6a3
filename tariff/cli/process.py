"""Settings for a process that is the command's alone. The Python API leaves its caller's process as it is."""

import atexit
import gc
import os
import sys
from contextlib import suppress

_MALLOC = {-1: 1 << 30, -2: 64 << 20, -3: 32 << 20, -8: 1}
"""For glibc: M_TRIM_THRESHOLD, M_TOP_PAD, M_MMAP_THRESHOLD and M_ARENA_MAX."""


def tune() -> None:
    """Call it before NumPy is imported."""
    # No rule multiplies matrices, and idle BLAS threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    os.environ.setdefault("TARIFF_PROCESSES", str(min(cores, 8)))
    os.environ.setdefault("TARIFF_RESULT_CACHE", "1")
    # Rules and imports are many small objects that live to the end, and need no collecting even then.
    gc.set_threshold(300_000, 20, 20)
    atexit.register(gc.freeze)
    if sys.platform == "linux":
        _reuse_freed_memory()


def _reuse_freed_memory() -> None:
    """By default each freed array goes back to the system, and the next one pays for every page again."""
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        for setting, size in _MALLOC.items():
            ctypes.CDLL(None).mallopt(setting, size)
