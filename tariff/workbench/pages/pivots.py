"""A run as a pivot table with a time chart, in which every number leads to what it is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl
from markupsafe import Markup
from starlette.responses import RedirectResponse, Response

from tariff.analysis.pivot import CHARGE, HOUR, INTERVAL, NONE, PERIOD, Pivot, Value
from tariff.api.explore import OpenRun
from tariff.engine.detail import AMOUNT, RULE
from tariff.errors import TariffError
from tariff.reporting.charts import column_chart
from tariff.reporting.office.workbook import Sheet
from tariff.workbench.bench import Ask, Bench, Handler, grouped
from tariff.workbench.pages.derivations import about, derivation_address
from tariff.workbench.records import address

_ROWS, _COLUMNS, _SERIES = 100, 32, 5
_ROUNDED = (
    "Each amount adds up lines of the statement. A positive one is a charge, and a negative one a payment."
)
_UNROUNDED = (
    "These amounts are worked out from the data before any line is rounded, so their sums can differ from the"
    " statement's by half a cent a line. A positive one is a charge, and a negative one a payment."
)


@dataclass(frozen=True)
class View:
    run: str
    rows: str
    columns: str
    filters: dict[str, str]
    by_size: bool = False

    def address(self, **more: object) -> str:
        layout = {"rows": self.rows, "columns": self.columns or "-", "order": "size" * self.by_size}
        return address("run", run=self.run, **layout, **grouped("only", self.filters), **more)

    def without(self, axis: str) -> str:
        return replace(
            self, filters={name: it for name, it in self.filters.items() if name != axis}
        ).address()

    def amount(self, row: str | None, column: str | None) -> str:
        cell = {
            axis: it for axis, it in ((self.rows, row), (self.columns, column)) if axis and it is not None
        }
        return address("amount", run=self.run, **grouped("only", self.filters | cell))


def view(bench: Bench, ask: Ask) -> Response:
    with bench.run(ask["run"]) as run:
        pivot = run.pivot
        party = pivot.keys[1] if pivot.keys[1] != CHARGE else PERIOD
        rows = ask["rows"] or CHARGE
        columns = ask["columns"] or (party if len(pivot.members(party)) <= 8 else "-")
        shown = View(
            ask["run"], rows, "" if columns in ("-", rows) else columns, ask.group("only"), bool(ask["order"])
        )
        axes = [each for each in (shown.rows, shown.columns) if each]
        fine = pivot.is_fine(*axes, *shown.filters)
        if ask["excel"]:
            notes = [*run.cautions, *(f"Only {axis} {it}" for axis, it in shown.filters.items())]
            (sums,) = pivot.sums([axes], shown.filters)
            return bench.workbook("amounts", _sheets(sums, shown, [*notes, _UNROUNDED if fine else _ROUNDED]))
        time = _time_axis(shown)
        try:
            sums, over_time = pivot.sums([axes, [time, CHARGE]], shown.filters)
        except TariffError:
            if fine:
                raise
            sums, over_time = pivot.sums([axes, [time := PERIOD, CHARGE]], shown.filters)
        return bench.page(
            "pivot",
            **about(shown.run, run),
            **_grid(sums, shown, ask.number("page", 1, 10**6) or 1),
            **_choices(run, pivot, shown),
            shown=shown,
            here=shown.address(page=ask["page"]),
            note=_UNROUNDED if fine else _ROUNDED,
            chart=_chart(over_time, time, run),
            has_report=(run.past.folder / "report.html").is_file(),
        )


def amount(bench: Bench, ask: Ask) -> Response:
    name, filters = ask["run"], ask.group("only")
    with bench.run(name) as run:
        found = run.pivot.behind(filters)
    if isinstance(found, Value):
        return RedirectResponse(derivation_address(name, found.name, found.keys), 303)
    return RedirectResponse(View(name, found, "", filters).address(), 303)


def _time_axis(shown: View) -> str:
    if shown.filters.keys() & {HOUR, INTERVAL}:
        return INTERVAL
    return HOUR if shown.filters.get(PERIOD, "").count("-") == 2 else PERIOD


def _choices(run: OpenRun, pivot: Pivot, shown: View) -> dict[str, Any]:
    """The axes with their titles, and for each that has a list to filter by, its members."""
    members = {axis: pivot.members(axis) for axis in pivot.keys}
    axes = dict.fromkeys(
        [*pivot.keys, *pivot.items, HOUR, INTERVAL, shown.rows, shown.columns, *shown.filters]
    )
    special = {PERIOD: "Day or month", RULE: "Part of the charge"}
    titles = {axis: special.get(axis) or run.vocabulary.title(axis) for axis in axes if axis}
    return {"titles": titles, "members": members, "typed": pivot.items}


def _grid(sums: pl.DataFrame, shown: View, page: int) -> dict[str, Any]:
    def totals(axis: str) -> pl.DataFrame:
        found = sums.group_by(axis).agg(pl.col(AMOUNT).sum()).sort(axis)
        return (
            found.sort(pl.col(AMOUNT).abs(), descending=True, maintain_order=True) if shown.by_size else found
        )

    every = totals(shown.rows)
    rows = dict(every.slice((page - 1) * _ROWS, _ROWS).iter_rows())
    columns = dict(totals(shown.columns).iter_rows()) if shown.columns else {}
    visible = sums.filter(pl.col(shown.rows).is_in(list(rows)))
    return {
        "rows": rows,
        "columns": dict(list(columns.items())[:_COLUMNS]),
        "hidden_columns": max(len(columns) - _COLUMNS, 0),
        "cells": {each[:-1]: each[-1] for each in visible.iter_rows()},
        "total": sums[AMOUNT].sum(),
        "page": page,
        "pages": -(-len(every) // _ROWS),
    }


def _chart(sums: pl.DataFrame, time: str, run: OpenRun) -> Markup:
    """Beside days, a month's lines would dwarf them, so they are left to the table."""
    daily = pl.col(time).str.len_chars() >= len("2030-01-01")
    timed = sums.filter(pl.col(time) != NONE)
    timed = timed.filter(daily) if len(timed.filter(daily)) else timed
    if len(labels := timed[time].unique().sort().to_list()) < 2:
        return Markup()
    sizes = timed.group_by(CHARGE).agg(pl.col(AMOUNT).abs().sum()).sort(AMOUNT, CHARGE, descending=True)
    named = sizes[CHARGE].to_list()[: _SERIES + (len(sizes) == _SERIES + 1)]
    series = {name: dict.fromkeys(labels, 0.0) for name in [*named, *["others"] * (len(sizes) > len(named))]}
    for label, charge, value in timed.iter_rows():
        series[charge if charge in named else "others"][label] += float(value)
    title = {
        PERIOD: "By day" if "-" in labels[0][5:] else "By month",
        HOUR: "By hour",
        INTERVAL: "By interval",
    }[time]
    title += f", without {'monthly' if time == PERIOD else 'daily'} amounts" * (len(timed) < len(sums))
    values = {run.vocabulary.title(name): list(each.values()) for name, each in series.items()}
    return column_chart(title, [each[11:16] or each for each in labels], values)


def _sheets(sums: pl.DataFrame, shown: View, notes: Sequence[str]) -> list[Sheet]:
    listed = Sheet("Amounts", sums, money=[AMOUNT], notes=notes)
    if not shown.columns or not 0 < sums[shown.columns].n_unique() <= 16_000:
        return [listed]
    # A member may have the name of the first column.
    wide = sums.rename({shown.rows: "\0"}).pivot(shown.columns, index="\0", values=AMOUNT, sort_columns=True)
    return [Sheet("Pivot", wide, money=wide.columns[1:], notes=notes, headings={"\0": shown.rows}), listed]


SHOWN: dict[str, Handler] = {"/run": view, "/amount": amount}
DONE: dict[str, Handler] = {}
