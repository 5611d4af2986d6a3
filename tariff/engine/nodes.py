"""One step of a computation, and the order in which steps run."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum
from typing import Any

from tariff.language.rulebook import last_day
from tariff.language.schema import Grain
from tariff.language.terms import Dims


class Stage(Enum):
    """How often a node is evaluated."""

    ONCE = "once"
    DAILY = "daily"
    MONTHLY = "monthly"
    """Also a quarter or a year, whose one value each of its months has."""


@dataclass(frozen=True, eq=False, slots=True)
class Node:
    """The operations are those of ``tariff.language.terms``, less names and choices, and these:

    ``table``   the columns of the table named in ``detail``
    ``lacks``   what cannot be computed; ``detail`` is the set of (table, column) that it needs
    ``guard``   its argument, once it is sure to have no gap that the ``Owner`` in ``detail`` forbids
    ``digest``  whatever the function in ``detail`` makes of the axes and its arguments' values
    ``opens``   whether each interval of the time dimension in ``detail`` is the first of the data
    ``begins``  the same for the first interval from a day on; ``detail`` is the dimension and the day
    ``arrives`` whether a member did not exist in the interval before; ``detail`` is time and its dimension
    ``carried`` a value of the interval before; ``detail`` is its ``Loop``, and its place there
    ``dated``   the argument whose text governs the window, by the ``Spans`` in ``detail``; else None
    ``refusal`` raises the diagnostic in ``detail``, if a window ever needs it
    ``unknown`` a decision inside its own block. Only ``solve`` evaluates it, and whatever rests on it
    ``solve``   the solution of the ``Block`` in ``detail``; its arguments are all the data that it needs
    ``price``   from a solution, the shadow prices of the constraint named in ``detail``
    ``answer``  from either, the value that the ``Answer`` in ``detail`` names
    """

    op: str
    args: tuple["Node", ...]
    detail: Any
    dims: Dims
    stage: Stage
    level: int
    """How many times days are gathered into a month beneath it. Each takes another pass over the days."""
    spans: int
    """The grain of which the operation itself needs whole intervals, or zero."""
    reach: int
    """The least common multiple, in minutes, of the grains that a cell needs whole."""
    may_gap: bool
    given: bool
    """Whether it rests on any data that was given."""
    assumed: bool
    """Whether it rests on any column that the user let stand as zero."""
    varies: bool = False
    """Whether it rests on members or rows that change during the run."""

    def needs(self, days: Collection[date]) -> Sequence["Node"]:
        """The arguments that are worked out for any of these days. Given none, all of them."""
        if self.op != "dated" or not days:
            return self.args
        ends = {last_day(day, self.detail.period) for day in days}
        pairs = zip(self.args, self.detail.bounds, strict=True)
        return [arg for arg, (first, last) in pairs if any(first <= end <= last for end in ends)]


@dataclass(frozen=True, slots=True)
class Spans:
    """For each argument, the first and last day of its text. A ``period`` goes by its own last day."""

    period: Grain
    bounds: tuple[tuple[date, date], ...]


@dataclass(frozen=True, slots=True)
class Owner:
    """The declaration that an error names."""

    keyword: str
    name: str
    clause: str | None
    may_be_blank: bool = False


def in_order(
    targets: Iterable[Node], enters: Callable[[Node], bool] = lambda node: True, on: Collection[date] = ()
) -> list[Node]:
    """The targets and all beneath them, arguments first. A node that it does not enter is left out."""
    order: list[Node] = []
    seen: set[Node] = set()
    path: list[Node] = []
    pending = [iter(targets)]
    while pending:
        for node in pending[-1]:
            if node not in seen:
                seen.add(node)
                if enters(node):
                    path.append(node)
                    pending.append(iter(node.needs(on) if node.op == "dated" else node.args))
                    break
        else:
            pending.pop()
            if path:
                order.append(path.pop())
    return order
