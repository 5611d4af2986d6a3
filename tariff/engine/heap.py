"""Hands memory back to the system between the stages of a long run."""

import sys
from contextlib import suppress


def release_freed_memory() -> None:
    """Polars has its own allocator, and so cannot reuse what NumPy has freed. Only glibc needs asking."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).malloc_trim(0)
