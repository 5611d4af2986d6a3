"""``statement.xlsx``: a run, for people who work in Excel."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from tariff.engine.settlement import Settlement
from tariff.reporting.amounts import money
from tariff.reporting.office.workbook import Sheet, write_workbook
from tariff.reporting.run.page import currency_symbol, rounding
from tariff.runs.governing import with_texts
from tariff.runs.manifest import Manifest
from tariff.wording import counted

SIGNS = "A positive amount is a charge, and a negative one a payment."


def write_statement(path: Path, settlement: Settlement, manifest: Manifest) -> None:
    """The first sheet is laid out as ``statement.csv`` is, so it can be read back as a bill."""
    rulebook, lines = settlement.rulebook, settlement.statement
    party, total = list(rulebook.statement_dims[:1]), pl.col("amount").sum().alias("All charges")
    clauses = {name: rulebook.declarations[name].clause for name in settlement.charges}
    by_charge = lines.group_by("charge").agg(total)
    by_charge = by_charge.sort(pl.col("charge").cast(pl.Enum(list(clauses))))
    by_charge.insert_column(1, pl.Series("clause", [clauses[c] for c in by_charge["charge"]], pl.String))
    first = [manifest.lapse] if manifest.lapse else []
    sheets = [Sheet("Statement", with_texts(lines, manifest.texts), notes=first)]
    notes = [*first, SIGNS, *manifest.doubts, *manifest.about_dates]
    if party:
        each = {name: pl.col("amount").filter(pl.col("charge") == name).sum() for name in clauses}
        by_party = lines.group_by(party).agg(total, **each).sort(party)
        sheets.append(Sheet(f"By {party[0]}", by_party, notes=notes))
    checks = [
        (c.name, c.status, c.clause, c.cells, c.failures, c.description, c.reason) for c in manifest.checks
    ]
    heads = ["check", "result", "clause", "cases tested", "failures", "description", "why skipped"]
    assumed = [(each.text, each.rule, each.clause) for each in manifest.assumptions]
    sheets += [
        Sheet("By charge", by_charge, notes=notes, headings={"All charges": "total"}),
        Sheet("Checks", table(heads, checks)),
        Sheet("Assumptions", table(["assumption", "rule", "clause"], assumed)),
        Sheet("Run", table(["item", "value"], _facts(manifest, currency_symbol(rulebook)))),
    ]
    write_workbook(path, sheets, title=f"Statement under {manifest.edition}")


def table(heads: list[str], rows: Sequence[Sequence[object]]) -> pl.DataFrame:
    return pl.DataFrame(rows, heads, orient="row", infer_schema_length=None)


def provenance(manifest: Manifest) -> list[tuple[str, str]]:
    """What a reader needs in order to make the same run."""
    days = manifest.days
    span = " to ".join(dict.fromkeys(map(str, days[:1] + days[-1:])))
    return [
        *([("Not current", manifest.lapse)] if manifest.lapse else []),
        *(("Doubt", text) for text in manifest.doubts),
        ("Edition", manifest.edition),
        *(("Dates", text) for text in manifest.about_dates),
        ("Period", f"{span}, {counted(len(days), 'day')}" if days else "No dates"),
        *((f"Partial month {m.period}", counted(m.days, "day")) for m in manifest.months if m.partial),
        (
            "Computed",
            f"By tariff {manifest.version}, in {'fractions' if manifest.exact else 'floating point'}",
        ),
        *((f"Reading {name}", option) for name, option in manifest.readings.items()),
        *((f"Rule {name}", "Supplied, not computed") for name in manifest.supplied),
        *(
            (f"Charge {each.name}", f"Not computed: the data lacks {', '.join(each.lacks)}")
            for each in manifest.skipped
            if each.keyword == "charge"
        ),
        *((f"SHA-256 of {file.path}", file.sha256) for file in manifest.inputs),
    ]


def _facts(manifest: Manifest, symbol: str) -> list[tuple[str, str]]:
    return sorted(
        [("Left by rounding", money(rounding(manifest), symbol)), *provenance(manifest)],
        key=lambda fact: fact[1] != manifest.lapse,
    )
