"""Settle a set of data, and hold a bill against the run."""

import shutil
from collections.abc import Iterator
from typing import Any

from tariff.analysis.billing.reconciliation import Reconciliation
from tariff.api.reconcile import reconcile
from tariff.api.running import run
from tariff.reporting.amounts import money
from tariff.reporting.billing import findings
from tariff.workbench.records import MOST_ROWS, Link, Outcome, Table, address
from tariff.workbench.tasks.job import Job, download

_UNFILTERED = ("charge_code", "interval_start", "minutes")
_STATUS = {"missing": "Missing from the bill.", "extra": "The run has no such line."}


def check_bill(
    job: Job, data: str, out: str, edition: str | None, part: bool, bill: str | None, previous: str | None
) -> Outcome:
    done = run(
        data,
        out,
        edition=edition,
        rules=job.rules,
        part=part,
        keep_inputs=True,
        progress=job.step("Settling"),
    )
    explore = Link(text="Explore the run", to=address("run", run=out))
    if bill is None:
        return Outcome(tone="good", verdict="The data is settled.", then=explore)
    dispute = job.folder / "dispute.xlsx"
    try:
        found = reconcile(out, bill, dispute, previous=previous, progress=job.step("Checking the bill"))
    except BaseException:
        shutil.rmtree(out)  # Another try makes the run again.
        raise
    failed = [each.name for each in done.manifest.checks if each.status == "failed"]
    unchecked = findings.unchecked_by_reason(found)
    return Outcome(
        tone="bad" if not found.passed else "good" if found.verdict == "agrees" else "warn",
        verdict=findings.verdict(found),
        first=[*filter(None, [found.not_current])],
        details=[
            *filter(None, [findings.novelty(found), findings.coverage(found), findings.left_out(found)]),
            *findings.causes(found),
        ],
        doubts=[*found.limits, *found.doubts, *(f"The run failed its check {name}." for name in failed)],
        links=[
            download(
                "Download the dispute workbook" if not found.passed else "Download the workbook", dispute
            ),
            explore,
        ],
        tables=[
            _differences(found, out),
            Table.of("What could not be checked", ["Charges", "Lines", "Billed", "Because"], unchecked),
        ],
        notes=[*filter(None, [found.allowance]), *found.notes],
    )


def _differences(found: Reconciliation, out: str) -> Table:
    lines = found.differences
    named = [
        name
        for name in lines.columns[: lines.columns.index("status")]
        if lines[name].null_count() < len(lines)
    ]

    def cells(row: dict[str, Any]) -> Iterator[object]:
        only = {f"only.{name}": row[name] for name in named if name not in _UNFILTERED}
        if start := row.get("interval_start"):
            only["only.interval starting" if row["minutes"] < 60 else "only.hour starting"] = start
        leads = address("amount", run=out, **only) if row["status"] != "extra" else ""
        yield from (row[name] for name in named)
        yield Link(text=money(row["computed"], found.symbol), to=leads, number=True)
        yield from (Link(text=money(row[it], found.symbol), number=True) for it in ("billed", "difference"))
        yield Link(
            text=row["clause"] or "",
            to=address("clause", run=out, clause=row["clause"]) * bool(row["clause"]),
        )
        yield " ".join(filter(None, [_STATUS.get(row["status"]), row["remark"]]))

    headings = [
        *(name.replace("_", " ").capitalize() for name in named),
        "Computed",
        "Billed",
        "Difference",
        "Clause",
        "Remark",
    ]
    rows = [list(cells(row)) for row in lines.head(MOST_ROWS).iter_rows(named=True)]
    table = Table.of("What differs", headings, rows, findings.DIFFERENCE * bool(rows))
    table.more = len(lines) - len(rows)
    return table
