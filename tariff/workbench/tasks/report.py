"""Write the traceability report for a document that has been reviewed."""

from tariff.api.report import report as write
from tariff.wording import counted
from tariff.workbench.folder import APPROVALS
from tariff.workbench.records import Outcome
from tariff.workbench.tasks.job import Job, download


def report(
    job: Job, document: str, edition: str, amend: list[str], run: str | None, only: list[str]
) -> Outcome:
    job.step("Running the scenarios, and writing the report")
    out = job.folder / "report"
    done = write(
        out,
        source=document,
        edition=edition,
        amend=amend,
        rules=job.rules,
        run=run,
        only=only,
        approvals=APPROVALS,
    )
    faults = {
        "clause differs|clauses differ": done.drifted,
        "part is unread|parts are unread": done.unread,
        "scenario fails|scenarios fail": done.failed,
    }
    return Outcome(
        tone="good" if done.passed else "warn",
        verdict=f"The report is ready, on {counted(done.clauses, 'clause')}.",
        details=[f"{counted(len(found), *words.split('|'))}." for words, found in faults.items() if found],
        links=[
            download("Download it for Word", done.document),
            download("Read it here", done.page),
            download("Excel", done.workbook),
        ],
    )
