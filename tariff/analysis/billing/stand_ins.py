"""Whether a bill took the same stand-in as the run for an interval just outside the run's data."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from tariff.analysis.billing.comparison import Comparison
from tariff.analysis.billing.doubts import Doubt
from tariff.analysis.billing.matching.accounts import HALF_CENT
from tariff.analysis.billing.matching.ledger import Cut, tallies
from tariff.engine.lowering.itemising import Piece
from tariff.engine.nodes import Node, in_order
from tariff.engine.numbers import Array

SHOWN = "Other lines of the bill rest on it too, and agree."

_TIMES = 3
"""What a difference must be of its line's dearest interval, or the agreeing lines of those that differ."""


def rests_on_neighbour(node: Node) -> bool:
    return any(each.op == "shift" for each in in_order([node]))


def vouched(comparison: Comparison) -> Iterator[int]:
    """The differing accounts that are in doubt for that reason alone, where the bill shows that it did.

    Half of the period's lines for each such charge must agree, one of them with an amount in the very
    interval concerned. The missing value might still move just one line. So the difference must be large, or
    else stand nearly alone in a whole market, where the party's own quantity rests on that value too.
    """
    accounts, outcomes, apart = comparison.scope.accounts, comparison.outcomes, dict(comparison.apart())
    periods = defaultdict(list)
    for at, it in outcomes.items():
        if it.doubt and it.doubt == Doubt(neighbour=it.doubt.neighbour) and (at in apart or it.agreeing):
            periods[accounts[at].period].append(at)
    for lines in periods.values():
        votes, differing = Counter[tuple[str, ...]](), [at for at in lines if at in apart]
        for at in lines:
            votes[accounts[at].charges] += -1 if at in apart else 1
        if not differing or min(votes.values()) < 0 or not comparison.detail:
            continue
        dearest, at_edge = _intervals(comparison, lines, lambda piece: piece.amount)
        alone = comparison.doubts.grounds.market == "whole" and len(lines) >= (_TIMES + 1) * len(differing)
        if alone and _intervals(comparison, lines, lambda it: it.program.node(it.term))[1] - apart.keys():
            yield from differing
        elif at_edge - apart.keys():
            yield from (at for at in differing if apart[at] > _TIMES * dearest[at])


def _intervals(
    comparison: Comparison, lines: list[int], part: Callable[[Piece], Node]
) -> tuple[Array, set[int]]:
    """Of the pieces in which some part rests on a neighbour: each account's dearest interval, and the
    accounts with an amount in an interval that lacks its neighbour."""
    assert comparison.detail
    steps = [step for each in comparison.doubts.grounds.neighbours.values() for step in each]
    cuts, covers = dict.fromkeys(lines, Cut(max(map(abs, steps)), frozenset())), comparison.doubts.covers

    def resting(piece: Piece) -> Node | None:
        return piece.amount if piece.amount.op != "lacks" and rests_on_neighbour(part(piece)) else None

    dearest, at_edge = np.zeros(len(comparison.scope.accounts)), set[int]()
    for it in tallies(comparison.scope, comparison.detail, comparison.items, cuts, resting):
        np.maximum.at(dearest, it.account, np.abs(it.value))
        first, last = ~covers(it.start - 1, it.start), ~covers(it.end, it.end + 1)
        edge = (first & (min(steps) < 0)) | (last & (max(steps) > 0))
        at_edge.update(it.account[edge & (np.abs(it.value) > HALF_CENT)].tolist())
    return dearest, at_edge
