"""Random numbers that depend only on the seed, a place in the recipe, the instant and the member.

With no state to carry, any interval can be made alone, and a day is the same in every sample that holds it.
"""

from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from tariff.data.calendar import Minutes

Numbers = NDArray[np.float64]
_Bits = NDArray[np.uint64]

TIMELESS: Minutes = np.zeros(1, np.int64)


def _mix(bits: _Bits) -> _Bits:
    """The SplitMix64 finaliser, in place."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    bits ^= bits >> np.uint64(31)
    return bits


class Stream:
    """Each method gives an array with a row for each instant and a column for each member."""

    def __init__(self, seed: int, place: str, members: int) -> None:
        self._key = np.uint64(int.from_bytes(blake2b(f"{seed} {place}".encode(), digest_size=8).digest()))
        self._members = np.arange(members, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)

    def _bits(self, times: Minutes) -> _Bits:
        return _mix(_mix(times.astype(np.uint64) + self._key)[:, None] + self._members)

    def uniform(self, times: Minutes = TIMELESS) -> Numbers:
        """From 0 up to, but not including, 1."""
        return (self._bits(times) >> np.uint64(11)).astype(np.float64) / 2.0**53

    def bell(self, times: Minutes) -> Numbers:
        """Mean 0 and standard deviation 1. As a sum of four uniform draws, it stays within 3.5."""
        parts = self._bits(times).view(np.uint16)
        total: Numbers = parts[:, 0::4].astype(np.float64) + parts[:, 1::4] + parts[:, 2::4] + parts[:, 3::4]
        return (total - 2 * 65535) * (3**0.5 / 65536)

    def walk(self, times: Minutes, minutes: int) -> Numbers:
        """A smooth curve through a bell-shaped draw every so many minutes."""
        before, elapsed = np.divmod(times, minutes)
        knots = self.bell(np.arange(before.min(), before.max() + 2))
        before -= before.min()
        part = (elapsed / minutes)[:, None]
        eased = part * part * (3 - 2 * part)
        curve: Numbers = knots[before] * (1 - eased) + knots[before + 1] * eased
        return curve
