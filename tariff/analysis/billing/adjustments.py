"""Finds a lump sum that hides in the rounding of a bill's itemised rows.

One row without an item or a time has its whole account compared as a total, where hundreds of half cents
are allowed. If the other rows agree line by line without it, that allowance is not needed.
"""

from collections.abc import Callable

import numpy as np
import polars as pl

from tariff.analysis.billing.comparison import LINES, Comparison, line_of
from tariff.analysis.billing.refusals import some
from tariff.data.billed import BillRows


def dispute_adjustments(found: Comparison, compare: Callable[[BillRows], Comparison]) -> None:
    bill, differing = found.scope.bill, set(found.lines["account"])
    whole = (at for at, it in found.outcomes.items() if not (it.cut or it.doubt or at in differing))
    if not (suspects := [at for at in whole if found.scope.accounts[at].rows > 1]):
        return
    coarse = bill.coarse_rows() & np.isin(bill.account, suspects)
    lumps = np.bincount(bill.account[coarse], bill.rows.amount[coarse], len(found.scope.accounts))
    excess = {at: bill.accounts[at].billed - found.outcomes[at].computed for at in suspects}
    suspects = [at for at in suspects if abs(lumps[at]) > found.tolerance]
    suspects = [at for at in suspects if abs(excess[at] - lumps[at]) < abs(excess[at])]
    coarse &= np.isin(bill.account, suspects)
    if not suspects or coarse.all():
        return
    rest = compare(bill.rows.only(~coarse))
    apart = set(rest.lines["account"])
    right = (rest.scope.accounts[at] for at, it in rest.outcomes.items() if it.cut and at not in apart)
    complete = {(each.party, each.period, each.portions) for each in right}
    for at in suspects:
        account, outcome = bill.accounts[at], found.outcomes[at]
        if (account.party, account.period, account.portions) in complete:
            rows = bill.rows.row[coarse & (bill.account == at)].tolist()
            line = line_of(at, account, outcome.computed, found.tolerance, sure=True)
            added = pl.DataFrame([line], LINES, orient="row").with_columns(
                first_row=pl.lit(rows[0], pl.Int64)
            )
            found.lines = pl.concat([found.lines, added])
            outcome.remark = f"The itemised rows agree without row {some(map(str, rows))}, which is extra."
