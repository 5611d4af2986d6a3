"""The first page of a dispute: what, how much, under which clause, on what evidence, and what is open."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import polars as pl

from tariff.analysis.billing.reconciliation import Reconciliation
from tariff.analysis.billing.refusals import some
from tariff.language.syntax import declarations as d
from tariff.reporting.amounts import money
from tariff.reporting.billing import findings
from tariff.reporting.office.letter import Block, Grid, Letter, Prose
from tariff.reporting.run.sheets import SIGNS
from tariff.runs.past_run import PastRun
from tariff.wording import counted

_LARGEST = 10
_WIDTHS = (36, 22, 10, 12, 12, 12)
_MONEY = ("billed", "computed", "difference")


def first_page(found: Reconciliation, past: PastRun) -> Letter:
    # In a later statement, only what has changed may be disputed.
    old = ~pl.col("new").fill_null(True) if found.previous else pl.lit(False)
    ranked = found.differences.with_row_index("rank", 1)
    disputed, standing = ranked.filter(~old), ranked.filter(old)
    days = [each for each in found.periods if len(each) == max(map(len, found.periods))]
    edition = past.rulebook.edition
    # That the run lacks the market's totals matters only to a line that it left in doubt.
    idle = [] if found.unchecked or ranked["remark"].is_not_null().any() else past.manifest.doubts
    blocks: list[Block] = [
        Prose(f"{'Settlement dispute' if len(disputed) else 'Bill check'}: {some(found.parties)}", "title"),
        Prose(f"Bill: {found.bill}, for {' to '.join(dict.fromkeys([days[0], days[-1]]))}."),
        Prose(f"Checked against: {edition.title or edition.name} ({found.edition})."),
        Prose(found.not_current or "", "warning"),
        *map(Prose, past.manifest.about_dates),
        Prose(findings.headline(found), "strong"),
        *(Prose(text, "warning") for text in found.doubts if text not in idle),
    ]
    if len(disputed):
        blocks += [
            *_amounts(found, past, disputed),
            *_clauses(past, disputed),
            *_evidence(found, past, disputed),
        ]
    if len(standing):
        amount = money(standing["difference"].sum(), found.symbol, signed=True)
        said = f"{counted(len(standing), 'line')}, {amount} on balance: billed the same in {found.previous}"
        blocks += [
            Prose("Differences that the bill has not changed", "heading"),
            Prose(f"{said}. Unless the data has been restated, they differed then too."),
            Prose("The sheet Differences lists them."),
        ]
    blocks += _unchecked(found)
    return Letter(
        "Summary", _WIDTHS, [*blocks, Prose(f"{SIGNS} {findings.DIFFERENCE} {found.allowance}", "note")]
    )


def _title(line: dict[str, Any]) -> str:
    code = line.get("charge_code")
    return f"Charge code {code}" if code else str(line["charge"])


def _amounts(found: Reconciliation, past: PastRun, lines: pl.DataFrame) -> Iterator[Block]:
    keys = [name for name in ("charge_code", "charge", "clause") if name in lines]
    sums = lines.group_by(keys, maintain_order=True).agg(pl.len(), pl.sum(*_MONEY))
    codes = {each.name: each.description for each in past.rulebook.all(d.ChargeCode)}
    charges = {each.name: each.description for each in past.rulebook.charges()}

    def described(line: dict[str, Any]) -> str:
        about = codes.get(line["charge_code"]) if line.get("charge_code") else charges.get(line["charge"])
        return f"{_title(line)}: {about}" if about else _title(line)

    rows = [
        (described(it), it["clause"], it["len"], *(it[name] for name in _MONEY)) for it in sums.to_dicts()
    ]
    total, net = (lines[name].sum() for name in _MONEY), Decimal(lines["difference"].sum())
    amount, side = money(abs(net), found.symbol), "too much" if net > 0 else "too little"
    balance = f"On balance the bill charges {amount} {side}." if net else "They cancel out."
    if found.previous and lines["change"].null_count() == 0 and (change := lines["change"].sum()) != net:
        balance += f" They have moved by {money(change, found.symbol, signed=True)} since {found.previous}."
    yield Prose("What is disputed", "heading")
    yield Prose(f"{counted(len(lines), 'line')}. {balance}")
    yield Grid(
        ("Charge", "Clause", "Lines", "Billed", "Computed", "Difference"),
        rows,
        ("Total", "", len(lines), *total),
    )


def _clauses(past: PastRun, lines: pl.DataFrame) -> Iterator[Block]:
    paraphrases = {each.name: each.description for each in past.rulebook.all(d.Clause)}
    cited = dict.fromkeys(
        each for them in lines["clause"].drop_nulls().unique(maintain_order=True) for each in them.split(", ")
    )
    if said := [Prose(f"{clause}: {paraphrases[clause]}") for clause in cited if clause in paraphrases]:
        yield from (Prose("Under which clauses", "heading"), *said)
        yield Prose("These are paraphrases. The filed text governs.", "note")


def _evidence(found: Reconciliation, past: PastRun, lines: pl.DataFrame) -> Iterator[Block]:
    largest, manifest = lines.head(_LARGEST), past.manifest
    keys = largest.columns[2 : largest.columns.index("status")]
    named = [name for name in keys if name not in ("charge", "charge_code", "interval_start", "minutes")]
    rows = []
    for it in largest.to_dicts():
        start = it.get("interval_start")
        when = f"{start[:10]} {start[11:16]}, {it['minutes']} min" if start else it["period"]
        what = ", ".join([_title(it), *filter(None, (it[name] for name in named[len(found.parties) == 1 :]))])
        rows.append(
            (f"{it['rank']}. {what}", when, str(it["bill_row"] or "none"), *(it[name] for name in _MONEY))
        )
    yield Prose("On what evidence", "heading")
    yield Prose(
        f"The {_LARGEST} largest follow. The sheet Differences has them all." if len(lines) > _LARGEST else ""
    )
    yield Grid(("Line", "When", "Row of bill", "Billed", "Computed", "Difference"), rows)
    for remark, ranks in (
        largest.drop_nulls("remark").group_by("remark", maintain_order=True).agg("rank").rows()
    ):
        yield Prose(f"Line{'s' * (len(ranks) > 1)} {', '.join(map(str, ranks))}: {remark}")
    yield from map(Prose, findings.causes(found))
    source = (
        f"from {counted(len(manifest.inputs), 'input table')}" if manifest.inputs else "from the data given"
    )
    traced = " The sheet Derivations traces the largest to the rows of data behind them." * bool(
        found.derivations
    )
    yield Prose(f"Amounts were computed {source}. The sheet Basis lists the data and assumptions.{traced}")


def _unchecked(found: Reconciliation) -> Iterator[Block]:
    yield Prose("What was not checked", "heading")
    for charges, count, amount, reason in findings.unchecked_by_reason(found):
        yield Prose(f"{charges}: {count}, {amount} on balance. {reason}")
    if found.unchecked:
        yield Prose("These lines are neither accepted nor disputed. The sheet Unchecked lists them.")
    elif not found.limits:
        yield Prose("Every line of the bill was checked.")
    yield from map(Prose, found.limits)
    yield Prose(findings.left_out(found))
