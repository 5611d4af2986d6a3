"""A difference of statements as words, JSON, sheets and a chart, for any report that prices something."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import polars as pl
from markupsafe import Markup

from tariff.analysis.diff.shifts import ZERO, Shift
from tariff.reporting.amounts import money
from tariff.reporting.charts import bar_chart
from tariff.wording import counted, in_words

SIGNS = "A positive change means that the party pays more, or is paid less."
_BARS, _NAMED = 24, 3


def movers(shift: Shift) -> list[tuple[str, Decimal]]:
    """The parties whose total changes, from the greatest rise to the greatest fall."""
    return [row for row in shift.parties.select(shift.party, "change").iter_rows() if row[1]]


def between_whom(shift: Shift) -> str:
    """Who pays more and who less, naming the few with most at stake."""
    moved = movers(shift)
    if not moved:
        lines = len(shift.altered)
        return (
            f"No total changes, though {counted(lines, 'line does', 'lines do')}."
            if lines
            else "No line changes."
        )

    def named(label: str, rows: list[tuple[str, Decimal]]) -> list[str]:
        shown = _NAMED if len(rows) > _NAMED + 1 else len(rows)
        items = [f"{party} {money(abs(amount))}" for party, amount in rows[:shown]]
        if rest := rows[shown:]:
            items.append(f"{len(rest):,} others {money(sum((abs(row[1]) for row in rest), ZERO))}")
        return [f"{label}: {in_words(items)}."] if rows else []

    rises, falls = [row for row in moved if row[1] > 0], [row for row in reversed(moved) if row[1] < 0]
    return " ".join([*named("Paying more", rises), *named("Paying less", falls)])


def party_chart(shift: Shift, title: str) -> Markup:
    moved = movers(shift)
    shown = set(sorted(moved, key=lambda row: -abs(row[1]))[:_BARS])
    title += f" (the {_BARS} largest of {len(moved):,})" if len(moved) > _BARS else ""
    return bar_chart(title, [row for row in moved if row in shown]) if moved else Markup()


def shift_json(shift: Shift, *, levels: bool = True) -> dict[str, Any]:
    """Amounts are texts, so that no cent is lost. Without ``levels``, only what changes is given."""

    def rows(frame: pl.DataFrame) -> list[dict[str, Any]]:
        frame = frame if levels else frame.filter(pl.col("change") != 0).drop("old", "new")
        return frame.cast(pl.String).to_dicts()

    return {
        "more": str(shift.more),
        "less": str(shift.less),
        "net": str(shift.net),
        "parties": rows(shift.parties),
        "charges": rows(shift.by("charge")),
        "party_charges": rows(shift.by(shift.party, "charge")),
    }


def stacked(parts: Iterable[tuple[dict[str, str], pl.DataFrame]]) -> pl.DataFrame:
    """The rows that change in each frame, after columns that say whose they are."""
    return pl.concat(
        frame.filter(pl.col("change") != 0).select(
            *(pl.lit(text).alias(name) for name, text in labels.items()), pl.all()
        )
        for labels, frame in parts
    )


def table(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> pl.DataFrame:
    return pl.DataFrame(
        [list(row) for row in rows], schema=list(columns), orient="row", infer_schema_length=None
    )
