"""The lines of a comparison, under the names and in the money that people read."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal

import polars as pl

from tariff.analysis.billing.comparison import Comparison
from tariff.analysis.billing.matching.accounts import Account
from tariff.analysis.billing.shares import Shares
from tariff.data.billed import CODE, UNIT
from tariff.engine.results.lines import key_names
from tariff.errors import did_you_mean
from tariff.language.charge_codes import Portion
from tariff.language.schema import Grain
from tariff.wording import in_words


class Tables:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._accounts = comparison, comparison.scope.accounts
        self._bill = bill = comparison.scope.bill
        coded = any(heading.code for each in bill.accounts for heading in each.headings)
        self._keys = [*key_names(bill.rulebook), *[CODE] * coded]
        self._clauses = {each.name: each.clause for each in bill.rulebook.charges()}
        self._money = pl.Decimal(38, bill.places)

    def amount(self, millionths: int) -> Decimal:
        return (Decimal(millionths) / UNIT).quantize(Decimal(1).scaleb(-self._bill.places), ROUND_HALF_UP)

    def differences(self, lines: pl.DataFrame) -> pl.DataFrame:
        chosen = lines["account"].unique().to_list()
        about = {"account": pl.Int64(), "clause": pl.String(), "said": pl.String(), "divided": pl.Boolean()}
        rows = [
            (at, self._clause(at), self._remark(at), bool(self._comparison.outcomes[at].cut)) for at in chosen
        ]
        named = self._named([self._title(self._accounts[at]) for at in chosen], about, rows)
        lines = lines.join(named, on="account", how="left", maintain_order="left")
        step = UNIT // 10**self._bill.places
        exact, billed, count = pl.col("computed"), pl.col("billed"), pl.col("rows")
        computed, allowance = exact.sign() * ((exact.abs() + step // 2) // step * step), pl.col("allowance")
        status = pl.when(count == 0).then(pl.lit("missing")).when(exact == 0).then(pl.lit("extra"))
        items, stranger = self._items(lines)
        remark = (
            pl.when(pl.col("divided") & (count > 1) & ((billed - count * exact).abs() <= allowance))
            .then(pl.format("It is billed in full on each of {} rows.", count))
            .when((count > 0) & ((billed + exact).abs() <= allowance))
            .then(pl.lit("The amount is right, and its sign is reversed."))
        )
        earlier = {"previous": pl.col("previous"), "change": billed - pl.col("previous")}
        found = lines.select(
            *self._keys,
            *items,
            *self._times(lines),
            status=status.otherwise(pl.lit("differs")),
            computed=self._decimal(computed),
            billed=self._decimal(billed),
            difference=self._decimal(billed - computed),
            clause="clause",
            bill_row=pl.when(count > 0).then("first_row"),
            remark=pl.coalesce(stranger, remark, "said"),
            allowance=(allowance.cast(pl.Decimal(38, 6)) / UNIT).cast(
                pl.Decimal(38, max(self._bill.places, 3))
            ),
        )
        if "new" not in lines:
            return found
        return found.hstack(
            lines.select(*(self._decimal(it).alias(name) for name, it in earlier.items()), "new")
        )

    def unchecked(self) -> pl.DataFrame:
        chosen, outcomes = self._in_order(self._comparison.unchecked()), self._comparison.outcomes
        rows = [
            (
                it.unsure.with_rows,
                self.amount(it.unsure.billed),
                self._accounts[at].first_row,
                it.doubt.reason,
            )
            for at, it in ((at, outcomes[at]) for at in chosen)
        ]
        schema = {"lines": pl.Int64(), "billed": self._money, "bill_row": pl.Int64(), "reason": pl.String()}
        return self._named([self._title(self._accounts[at]) for at in chosen], schema, rows)

    def shares(self, shares: Shares | None) -> pl.DataFrame:
        """A rate is implied only by a line of one share, for a period that the run covers whole."""
        comparison, titles, rows = self._comparison, [], []
        for at in self._in_order(comparison.unchecked()):
            account, doubt = self._accounts[at], comparison.outcomes[at].doubt
            for charge in (
                name for name in account.charges if doubt.totals and name in comparison.doubts.totals
            ):
                own, alone = shares.quantity(at, charge) if shares else None, len(account.charges) == 1
                rate = (
                    account.billed / UNIT / own.value
                    if own and own.value and alone and not doubt.partial
                    else None
                )
                titles.append(self._title(account, charge))
                billed = self.amount(account.billed) if alone else None
                asked = ", ".join(comparison.doubts.totals[charge])
                rows.append(
                    (billed, own and round(own.value, 6), own and own.unit, rate and round(rate, 6), asked)
                )
        schema = {"billed": self._money, "quantity": pl.Float64(), "unit": pl.String()}
        return self._named(titles, {**schema, "implied_rate": pl.Float64(), "ask_for": pl.String()}, rows)

    def ranked(self, lines: pl.DataFrame) -> pl.DataFrame:
        """The largest first."""
        order = {at: n for n, at in enumerate(self._in_order(lines["account"].unique()))}
        place = pl.col("account").replace_strict(order, return_dtype=pl.Int64) if order else pl.col("account")
        return lines.sort(-(pl.col("billed") - pl.col("computed")).abs(), place, "start", "item")

    def _in_order(self, accounts: Iterable[int]) -> list[int]:
        return sorted(accounts, key=lambda at: [each or "" for each in self._title(self._accounts[at])])

    def _named(
        self,
        titles: Sequence[Sequence[object]],
        schema: dict[str, pl.DataType],
        rows: Sequence[Sequence[object]],
    ) -> pl.DataFrame:
        whole = pl.Schema({**dict.fromkeys(self._keys, pl.String()), **schema})
        return pl.DataFrame([(*a, *b) for a, b in zip(titles, rows, strict=True)], whole, orient="row")

    def _title(self, account: Account, only: str | None = None) -> list[str | None]:
        portions: Sequence[Portion] = [each for each in account.portions if only in (None, each.charge)]
        unknown = [each.unknown for each in account.headings if each.unknown]
        members = [
            {dict(each.members).get(name, "") for each in portions}
            for name in self._bill.rulebook.statement_dims[1:]
        ]
        return [
            account.period.label,
            account.party,
            " + ".join(dict.fromkeys(unknown or (each.charge for each in portions))),
            *(each.pop() if len(each) == 1 else "" for each in members),
            " + ".join(dict.fromkeys(each.code for each in account.headings if each.code)) or None,
        ][: len(self._keys)]

    def _clause(self, at: int) -> str | None:
        return (
            ", ".join(dict.fromkeys(filter(None, map(self._clauses.get, self._accounts[at].charges)))) or None
        )

    def _remark(self, at: int) -> str | None:
        comparison, said = self._comparison, []
        if unknown := next((each.unknown for each in self._accounts[at].headings if each.unknown), None):
            said = [
                f"{self._bill.rulebook.name} has no such charge.",
                did_you_mean(unknown, self._clauses) or "",
            ]
        elif at in comparison.repeats:
            rows = in_words([str(row) for row in comparison.repeats[at][0]])
            twice = ", and without the repeat the line agrees" if comparison.billed_twice(at) else ""
            said = [f"Rows {rows} of the bill are identical{twice}."]
        return " ".join([*said, comparison.outcomes[at].remark]).strip() or None

    def _items(self, lines: pl.DataFrame) -> tuple[list[pl.Series], pl.Series]:
        """A column for each dimension that the bill is itemised by, and a remark on each unknown item."""
        itemised = lines["item"].sum() > 0
        names = self._comparison.items.names if itemised else [("", "")]
        known = self._comparison.items.known if itemised else 1
        used = {name for name, _ in self._bill.item_names} | {names[n][0] for n in lines["item"].unique()}
        columns = [
            pl.Series(dimension, [text if name == dimension else None for name, text in names], pl.String)
            for dimension in self._bill.item_dimensions
            if dimension in used
        ]
        remarks = [
            f"The run has no {name} {text}." if n >= known else None for n, (name, text) in enumerate(names)
        ]
        return [each.gather(lines["item"]) for each in columns], pl.Series(remarks, dtype=pl.String).gather(
            lines["item"]
        )

    def _times(self, lines: pl.DataFrame) -> list[pl.Expr]:
        """The start of a line that is finer than its period, and its length."""
        if all(each.minutes >= each.period.grain for each in self._bill.accounts):
            return []
        periods = {at: self._accounts[at].period for at in lines["account"].unique()}
        length = pl.col("account").replace_strict(
            {at: p.end - p.start for at, p in periods.items()}, default=0
        )
        minutes = pl.col("end") - pl.col("start")
        labels = {m: self._bill.calendar.label(m, Grain.FIVE) for m in lines["start"].unique()}
        start = pl.col("start").replace_strict(labels, default=None, return_dtype=pl.String)
        return [
            pl.when(minutes < length).then(it).alias(name)
            for name, it in (("interval_start", start), ("minutes", minutes))
        ]

    def _decimal(self, millionths: pl.Expr) -> pl.Expr:
        return (millionths.cast(pl.Decimal(38, 6)) / UNIT).cast(self._money)
