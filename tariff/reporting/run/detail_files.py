"""``detail.parquet`` and ``detail.xlsx``: every charge by item and interval."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl
from polars.io.plugins import register_io_source

from tariff.data.calendar import Calendar, each_instant
from tariff.engine.detail import AMOUNT, END, RULE, START, Detail
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.schema import Grain

PARQUET, WORKBOOK = "detail.parquet", "detail.xlsx"
_ABOUT = "Amounts are unrounded. A positive one is a charge, and a negative one a payment."


def write_detail(folder: Path, detail: Detail, calendar: Calendar, doubts: list[str]) -> None:
    """A day at a time. The workbook is left out if the rows would not fit one sheet."""
    from tariff.reporting.office.long_sheet import write_long_sheet
    from tariff.reporting.office.workbook import MOST_ROWS, Sheet

    plain = {name: pl.String() if dtype == pl.Enum else dtype for name, dtype in detail.schema.items()}
    notes, path = [_ABOUT, *doubts], folder / PARQUET

    def frames(*_: Any) -> Iterator[pl.DataFrame]:
        return (frame.cast(pl.Schema(plain)) for frame in detail.frames())

    try:
        register_io_source(frames, schema=plain).sink_parquet(path, metadata={"about": " ".join(notes)})
    except (OSError, pl.exceptions.PolarsError) as error:
        message, hint = f"cannot write the detail: {str(error).splitlines()[0]}", "Check the free space."
        raise TariffError(Diagnostic("U105", message, Span(PARQUET), hint)) from error
    rows = pl.scan_parquet(path, glob=False, hive_partitioning=False)
    if rows.select(pl.len()).collect().item() + len(notes) + 2 <= MOST_ROWS:
        write_long_sheet(
            folder / WORKBOOK, Sheet("Detail", _by_the_clock(rows.collect(), calendar), notes=notes)
        )


def _by_the_clock(rows: pl.DataFrame, calendar: Calendar) -> pl.DataFrame:
    """A sheet has no time zones, so time becomes a date, an hour ending and an interval of that hour."""
    minutes = (pl.col(END) - pl.col(START)).dt.total_minutes()
    hours = each_instant(calendar.hour_ending, rows[START].dt.epoch("s").to_numpy() // 60)
    return rows.select(
        pl.exclude(START, END, RULE, AMOUNT),
        trade_date=pl.when(minutes < 2 * Grain.DAY).then(pl.col(START).dt.to_string("%Y-%m-%d")),
        hour_ending=pl.when(minutes <= Grain.HOUR).then(pl.Series(hours)),
        interval=pl.when(minutes < Grain.HOUR).then(pl.col(START).dt.minute() // minutes + 1),
        rule=RULE,
        amount=pl.col(AMOUNT).round(9),
    )
