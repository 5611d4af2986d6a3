"""What a party can tell of its share of a total that it does not have."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import polars as pl

from tariff.analysis.billing.comparison import LINES, Comparison
from tariff.analysis.billing.matching.accounts import HALF_CENT
from tariff.analysis.billing.matching.ledger import Cut, tallies
from tariff.analysis.billing.stand_ins import rests_on_neighbour
from tariff.engine.detail import NOISE, Detail, Slab
from tariff.engine.lowering.itemising import Piece, passed_through
from tariff.engine.nodes import Node
from tariff.engine.numbers import Array
from tariff.language.terms import Term
from tariff.runs.market_totals import Totals

NO_QUANTITY = "There is no quantity behind this share, so it is zero whatever the market's totals are."


@dataclass(frozen=True)
class Quantity:
    """What a party's share of one charge is in proportion to."""

    value: float
    unit: str


class Shares:
    """For the accounts that are unchecked for lack of the market's totals."""

    def __init__(self, comparison: Comparison, detail: Detail) -> None:
        """``detail`` is of the rules whole, though the run withheld what needs the whole market."""
        self._comparison, self._detail = comparison, detail
        self._own: dict[Piece, Node] = {}
        self._units: dict[str, str] = {}
        self._sums: dict[tuple[int, str], float] = defaultdict(float)
        self._alike: set[str] = set()
        self._shifted: set[int] = set()
        accounts, outcomes = comparison.scope.accounts, comparison.outcomes
        chosen = [at for at in comparison.unchecked() if outcomes[at].doubt.totals]
        for charge in {name for at in chosen for name in accounts[at].charges}:
            self._find_quantity(charge)
        cuts = {at: self._cut(at) for at in chosen if self._units.keys() & accounts[at].charges}
        each = tallies(comparison.scope, detail, comparison.items, cuts, self._own.get, self._seen)
        empty = [pl.DataFrame(schema=LINES)]
        for tally in each:
            allowance = np.maximum(HALF_CENT * tally.rows, comparison.tolerance)
            kept = (tally.value == 0) & (np.abs(tally.billed) > allowance)
            kept &= comparison.doubts.covers(tally.start, tally.end)
            found = (tally.account, tally.item, tally.start, tally.end, tally.rows, tally.first_row)
            columns = [it[kept] for it in (*found, tally.billed, tally.value, allowance, kept)]
            empty.append(pl.DataFrame(dict(zip(LINES, columns, strict=True))).cast(LINES))
        known = [
            at for at in cuts if self._units.keys() >= {*accounts[at].charges} and at not in self._shifted
        ]
        self.baseless = pl.concat(empty).filter(pl.col("account").is_in(known))
        """The lines that were billed with no quantity behind them."""

    def quantity(self, at: int, charge: str) -> Quantity | None:
        """One that is the same in each of an account's lines, as demand is in each direction, counts once."""
        if charge not in self._units:
            return None
        bill, account = self._comparison.scope.bill, self._comparison.scope.accounts[at]
        lines = (
            bill.parts(it for it in account.portions if it.charge == charge) if charge in self._alike else 1
        )
        return Quantity(self._sums[at, charge] / lines, self._units[charge])

    def _find_quantity(self, charge: str) -> None:
        rulebook, pieces = self._comparison.scope.bill.rulebook, self._detail.opened(charge)
        terms = [_own_factor(Totals(piece.program), piece, piece.term) for piece in pieces]
        if len({each and each.kind for each in terms}) != 1 or terms[0] is None:
            return
        found, varying = {}, set[str]()
        for piece, term in zip(pieces, terms, strict=True):
            assert term is not None
            graph = piece.program.graph
            counted = graph.make("if", piece.counts, piece.program.node(term), graph.constant(Fraction(0)))
            varying.update(counted.dims)
            found[piece] = piece.program.governed(charge, graph.spread(counted, piece.dims))
        if all(node.op != "lacks" for node in found.values()):
            self._own |= found
            self._alike |= {charge} if varying.isdisjoint(rulebook.statement_dims[1:]) else set()
            self._units[charge] = rulebook.units.spell(terms[0].kind.powers)

    def _cut(self, at: int) -> Cut:
        account = self._comparison.scope.accounts[at]
        pieces = [each for name in account.charges for each in self._detail.opened(name)]
        stated = account.itemised and not any(each.apportioned for each in pieces)
        return (stated and self._comparison.cut_of(account, pieces)) or Cut(account.period.grain, frozenset())

    def _seen(self, slab: Slab, accounts: Array) -> Array:
        values, places = np.broadcast_arrays(slab.values, accounts)
        sums = np.bincount(places.ravel() + 1, values.ravel())
        for at in np.flatnonzero(np.abs(sums[1:]) > NOISE).tolist():
            self._sums[at, slab.piece.charge] += float(sums[at + 1])
        if rests_on_neighbour(slab.node):
            outcomes = self._comparison.outcomes
            self._shifted |= {
                at for at in np.unique(accounts).tolist() if at >= 0 and outcomes[at].doubt.neighbour
            }
        return np.asarray(np.abs(slab.values))


def _own_factor(totals: Totals, piece: Piece, term: Term) -> Term | None:
    """The factor of a term that rests on no total, if the term is a product with one."""
    while totals.rests_on_one(term):
        if inner := passed_through(piece.program, term):
            term = inner
            continue
        factors = term.args if term.op == "mul" else term.args[:1] if term.op == "div" else ()
        own = [each for each in factors if each.dims and not totals.rests_on_one(each)]
        if not (left := own or [each for each in factors if each.dims]) or len(left) > 1:
            return None
        term = left[0]
    return term
