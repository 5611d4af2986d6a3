"""Tells which differences are new since an earlier statement."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import polars as pl

from tariff.analysis.billing.comparison import Comparison
from tariff.analysis.billing.matching.accounts import HALF_CENT, Account, Bill
from tariff.data.dialect import normal

PREVIOUS = pl.Schema({"previous": pl.Int64(), "new": pl.Boolean()})


def since(comparison: Comparison, lines: pl.DataFrame, earlier: Bill) -> pl.DataFrame:
    """For each line, what the earlier bill had for it and whether that has changed. Either may be unknown."""
    accounts, found = comparison.scope.accounts, [pl.DataFrame(schema={"line": pl.UInt32(), **PREVIOUS})]
    theirs, ours = _by_party(earlier.accounts), _by_party(comparison.scope.bill.accounts)
    for (at,), each in lines.with_row_index("line").group_by("account"):
        account, cut = accounts[at], comparison.outcomes[at].cut
        old = [(n, it) for n, it in theirs[account.party] if it.overlaps(account)]
        if not any(
            it.period.holds(account.period) or account.period.holds(it.period)
            for _, it in theirs[account.party]
        ):
            found.append(_alike(each, new=True))
        elif all(_lies_in(it, account) and (not cut or _as_fine(it, *cut)) for _, it in old):
            found.append(_by_line(comparison, each, earlier, [n for n, _ in old], bool(cut and cut.items)))
        else:
            now = [it for _, it in ours[account.party] if any(it.overlaps(other) for _, other in old)]
            before = [
                it for _, it in theirs[account.party] if any(it.overlaps(other) for other in (account, *now))
            ]
            change = sum(it.billed for it in now) - sum(it.billed for it in before)
            found.append(_alike(each, new=False if change == 0 else None))
    return pl.concat(found).sort("line").drop("line")


def _by_party(accounts: Sequence[Account]) -> dict[str, list[tuple[int, Account]]]:
    found = defaultdict(list)
    for at, each in enumerate(accounts):
        found[each.party].append((at, each))
    return found


def _lies_in(old: Account, new: Account) -> bool:
    return new.period.holds(old.period) and all(
        any(p.meet(q) == p for q in new.portions) for p in old.portions
    )


def _as_fine(old: Account, minutes: int, items: frozenset[str]) -> bool:
    return minutes % old.minutes == 0 and (bool(old.items) or not items)


def _alike(lines: pl.DataFrame, *, new: bool | None) -> pl.DataFrame:
    return lines.select("line", previous=pl.lit(None, pl.Int64), new=pl.lit(new, pl.Boolean))


def _by_line(
    comparison: Comparison, lines: pl.DataFrame, earlier: Bill, old: list[int], itemised: bool
) -> pl.DataFrame:
    at = np.flatnonzero(np.isin(earlier.account, old))

    def named(names: Sequence[tuple[str, str]], items: pl.Series) -> pl.Series:
        return pl.Series([normal(text) * itemised for _, text in names]).gather(items)

    rows = pl.DataFrame({"at": earlier.start[at].astype(np.int64), "previous": earlier.rows.amount[at]})
    rows = rows.with_columns(name=named(earlier.item_names, pl.Series(earlier.item[at]))).sort("at")
    names = comparison.items.names if itemised else [("", "")]
    lines = lines.with_columns(name=named(names, lines["item"] * itemised)).sort("start")
    inside = rows.join_asof(lines, left_on="at", right_on="start", by="name", check_sortedness=False)
    sums = (
        inside.filter(pl.col("at") < pl.col("end")).group_by("line").agg(pl.sum("previous"), count=pl.len())
    )
    joined = lines.join(sums, on="line", how="left").with_columns(pl.col("previous", "count").fill_null(0))
    # Rows that were cut differently were rounded differently.
    count = pl.col("count").cast(pl.Int64)
    recut = (count != pl.col("rows")) & (count > 0) & (pl.col("rows") > 0)
    rounding = pl.when(recut).then(HALF_CENT * (count + pl.col("rows"))).otherwise(0)
    return joined.select("line", "previous", new=(pl.col("billed") - pl.col("previous")).abs() > rounding)
