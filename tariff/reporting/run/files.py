"""The files of a run."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from tariff.engine.detail import Detail
from tariff.engine.settlement import Settlement, Skipped
from tariff.reporting.office.csv_files import write_csv
from tariff.reporting.run.detail_files import write_detail
from tariff.reporting.run.page import render_run_report
from tariff.runs import manifest as manifests
from tariff.runs.governing import with_texts
from tariff.runs.market import Market

STATEMENT, WORKBOOK, REPORT, SAVED = "statement.csv", "statement.xlsx", "report.html", "values"
_DIGITS = 9
"""Decimals kept in an output, so that float error does not show in the last places."""


def write_run(
    folder: Path,
    settlement: Settlement,
    manifest: manifests.Manifest,
    market: Market,
    wanting: Sequence[Skipped],
    *,
    xlsx: bool = False,
    detail: bool = False,
) -> None:
    write_csv(with_texts(settlement.statement, manifest.texts), folder / STATEMENT)
    if xlsx:
        from tariff.reporting.run.sheets import write_statement  # XlsxWriter is slow to import.

        write_statement(folder / WORKBOOK, settlement, manifest)
    if detail:
        opened = Detail(settlement.rulebook, market.bundle, settlement.readings)
        write_detail(folder, opened, market.bundle.calendar, manifest.cautions)
    for file, frame in settlement.outputs.items():
        write_csv(frame.with_columns(pl.col(pl.Float64).round(_DIGITS).replace(-0.0, 0.0)), folder / file)
    for name, frame in settlement.saved.items():
        (folder / SAVED).mkdir(exist_ok=True)
        write_csv(frame, folder / SAVED / f"{name}.csv")
    (folder / manifests.FILE).write_text(manifest.model_dump_json(indent=2) + "\n", encoding="utf-8")
    (folder / REPORT).write_text(render_run_report(settlement, manifest, market, wanting), encoding="utf-8")
