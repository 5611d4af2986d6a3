"""What an amendment does: who pays, what breaks and what is proved."""

from tariff.api.diff import diff
from tariff.reporting.amounts import money
from tariff.reporting.diff import files, proof_views, shift_views, views
from tariff.wording import counted, span_of
from tariff.workbench.records import Outcome, Table
from tariff.workbench.tasks.job import Job, download

_PROOF = (
    "Proved holds for a market of any size. Refuted comes with a small market that shows it."
    " Any other verdict could not tell."
)


def compare(job: Job, edition: str, amendment: str, data: str | None, prove: bool) -> Outcome:
    out = job.folder / "diff"
    found = diff(edition, amendment, data, out, rules=job.rules, prove=prove, progress=job.step("Comparing"))
    broken = len(found.findings)
    outcome = Outcome(
        tone="bad" if broken else "warn" if views.doubts(found) or not found.impact else "good",
        verdict=shift_views.between_whom(found.impact.total) if found.impact else views.headline(found),
        first=[*filter(None, [found.not_current])],
        details=[
            f"It breaks {counted(broken, 'thing')}, listed below." if broken else views.verdict(found),
            proof_views.summary(found.proof) if found.proof else "No proof was tried.",
        ],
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
        about = f"Priced on {span_of(impact.days)}. {shift_views.SIGNS}"
        outcome.tables += [
            Table.of("Who pays", ["Party", *amounts], total.parties.rows(), about),
            Table.of(
                "Under which charges",
                ["Charge", *amounts],
                [it for it in total.by("charge").rows() if it[-1]],
            ),
        ]
        outcome.notes = list(impact.notes)
    tried = views.scenario_summary(found.scenarios) if found.scenarios else ""
    outcome.tables.append(Table.of("What breaks", ["Finding"], [[it] for it in found.findings], tried))
    if proof := found.proof:
        outcome.tables.append(
            Table.of("What is proved", proof_views.HEADINGS, proof_views.rows(proof), _PROOF)
        )
    changes = [(it.clause, it.kind, views.named(it), views.reach(it)) for it in found.changes]
    outcome.tables.append(Table.of("What changes", ["Clause", "Change", "Of", "Reach"], changes))
    return outcome
