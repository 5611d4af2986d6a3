"""Whether a bill took the same stand-in as the run for an interval just outside the run's data."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from tariff.analysis.billing.comparison import Comparison
from tariff.analysis.billing.doubts import Doubt
from tariff.analysis.billing.matching.accounts import HALF_CENT
from tariff.analysis.billing.matching.ledger import Cut, tallies
from tariff.engine.lowering.itemising import Piece
from tariff.engine.nodes import Node, in_order

SHOWN = "Other lines of the bill rest on it too, and agree."

_TIMES = 3
"""A difference this many times a line's dearest interval is not put down to one interval."""


def rests_on_neighbour(node: Node) -> bool:
    return any(each.op == "shift" for each in in_order([node]))


def vouched(comparison: Comparison) -> Iterator[int]:
    """The accounts that are in doubt for that reason alone, of each period in which the bill shows it did.

    Half of each such charge's lines must agree, one of them with an amount in the very interval concerned. In
    part of a market, the missing value might move just one line, so the difference must also be large.
    """
    accounts, outcomes = comparison.scope.accounts, comparison.outcomes
    apart = dict(comparison.apart())
    only = [at for at, it in outcomes.items() if it.doubt and it.doubt == Doubt(neighbour=it.doubt.neighbour)]
    votes = Counter[tuple[str, tuple[str, ...]]]()
    for at in only:
        key = accounts[at].period.label, accounts[at].charges
        votes[key] += -1 if at in apart else bool(outcomes[at].agreeing)
    lost = {label for (label, _), count in votes.items() if count < 0}
    periods = {accounts[at].period.label for at in only if at in apart} - lost
    if not periods or not comparison.detail:
        return
    steps = [step for each in comparison.doubts.grounds.neighbours.values() for step in each]
    cut = Cut(max(map(abs, steps)), frozenset())
    cuts = {at: cut for at in only if accounts[at].period.label in periods}

    def resting(piece: Piece) -> Node | None:
        return piece.amount if piece.amount.op != "lacks" and rests_on_neighbour(piece.amount) else None

    dearest, shown = np.zeros(len(accounts)), set[str]()
    for tally in tallies(comparison.scope, comparison.detail, comparison.items, cuts, resting):
        np.maximum.at(dearest, tally.account, np.abs(tally.value))
        first, last = (
            ~comparison.doubts.covers(tally.start - 1, tally.start),
            ~comparison.doubts.covers(tally.end, tally.end + 1),
        )
        edge = (first & (min(steps) < 0)) | (last & (max(steps) > 0))
        witnesses = set(tally.account[edge & (np.abs(tally.value) > HALF_CENT)].tolist()) - apart.keys()
        shown |= {accounts[at].period.label for at in witnesses}
    whole = comparison.doubts.grounds.market == "whole"
    for at in (each for each in cuts if each in apart and accounts[each].period.label in shown):
        if whole or apart[at] > _TIMES * dearest[at]:
            yield at
