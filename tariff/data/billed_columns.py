"""The other names that a bill's columns usually have."""

from collections.abc import Iterable, Mapping, Sequence

from tariff.data.dialect import normal

SIDE = "debit_or_credit"

_USUAL = {
    "hour_ending": ("trade hour", "trading hour", "opr hr", "he"),
    "interval": ("trade interval", "trading interval", "settlement interval", "opr interval"),
    SIDE: ("dr/cr", "cr/dr", "dr cr", "cr dr", "d/c", "c/d", "debit/credit", "credit/debit", "debit credit"),
}


def usual_names(header: Sequence[str], names: Iterable[str], mapped: Mapping[str, str]) -> dict[str, str]:
    """For each column that the header has only under another name, that name. Any may end in ``id``."""
    theirs, taken, found = {normal(each): each for each in header}, set(map(normal, mapped.values())), {}
    for ours, others in {**{name: (f"{name} id",) for name in names}, **_USUAL}.items():
        free = [theirs[each] for each in map(normal, others) if each in theirs and each not in taken]
        if len(free) == 1 and ours not in mapped and normal(ours) not in theirs:
            found[ours] = free[0]
    return found
