"""Puts things after what they rest on, however long the chains are."""

from collections.abc import Iterable, Mapping


def in_order(needs: Mapping[str, Iterable[str]]) -> tuple[list[str], list[list[str]]]:
    """Every key after those that it needs, and the cycles that prevent this, each as ``[a, b, a]``."""
    done: dict[str, None] = {}
    cycles = []
    for root in needs:
        path = {} if root in done else {root: iter(needs[root])}
        while path:
            current = next(reversed(path))
            needed = next(path[current], None)
            if needed is None:
                del path[current]
                done[current] = None
            elif needed in path:
                names = list(path)
                cycles.append([*names[names.index(needed) :], needed])
            elif needed in needs and needed not in done:
                path[needed] = iter(needs[needed])
    return list(done), cycles


def spelled(cycle: list[str]) -> str:
    return " -> ".join(cycle if len(cycle) <= 12 else [*cycle[:6], f"({len(cycle) - 9} more)", *cycle[-3:]])
