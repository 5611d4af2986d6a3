"""What an amendment does: who pays, what breaks and what is proved."""

from tariff.api.diff import diff
from tariff.reporting.amounts import money
from tariff.reporting.diff import files, shift_views, views
from tariff.workbench.records import Outcome, Table
from tariff.workbench.tasks.job import Job, download


def compare(job: Job, edition: str, amendment: str, data: str | None, prove: bool) -> Outcome:
    out = job.folder / "diff"
    found = diff(edition, amendment, data, out, rules=job.rules, progress=job.step("Comparing"))
    outcome = Outcome(
        tone="bad" if found.findings else "warn" if views.doubts(found) or not found.impact else "good",
        verdict=views.verdict(found),
        details=[*found.findings, views.headline(found)],
        doubts=views.doubts(found),
        links=[
            download("Download the amendment", amendment),
            download("Read the redline", out / files.PAGE),
            download("Excel", out / files.WORKBOOK),
            download("Word", out / files.DOCUMENT),
        ],
    )
    if impact := found.impact:
        total, amounts = impact.total, ["Old", "New", "Change"]
        outcome.tiles = {
            "Increases": money(total.more),
            "Decreases": money(total.less),
            "Net change": money(total.net, signed=True),
            "Lines that differ": f"{len(total.altered):,} of {len(total.lines):,}",
        }
        about = f"Priced on {shift_views.span_of(impact.days)}. {shift_views.between_whom(total)}"
        about += f" {shift_views.SIGNS}"
        outcome.tables += [
            Table.of("Who pays", ["Party", *amounts], total.parties.rows(), about),
            Table.of(
                "Under which charges",
                ["Charge", *amounts],
                [it for it in total.by("charge").rows() if it[-1]],
            ),
        ]
        outcome.notes = list(impact.notes)
    if scenarios := found.scenarios:
        flips = [(it.name, views.FLIPS[it.kind], it.faults[0]) for it in scenarios.flips]
        outcome.tables.append(
            Table.of("What breaks", ["Scenario", "Outcome", "Why"], flips, views.scenario_summary(scenarios))
        )
    changes = [(it.clause, it.kind, views.named(it), views.reach(it)) for it in found.changes]
    outcome.tables.append(Table.of("What changes", ["Clause", "Change", "Of", "Reach"], changes))
    return outcome
