"""Hold a document against the rules, and note each clause with its rules and dollars."""

from pathlib import Path

from tariff.analysis.traceability.dollars import dollars_of
from tariff.analysis.traceability.texts import supplied_texts
from tariff.api.sources import check_source
from tariff.language.editions.clauses import reading_order
from tariff.reporting.amounts import capital
from tariff.runs.past_run import PastRun
from tariff.runs.rule_choice import RuleChoice
from tariff.wording import counted
from tariff.workbench.records import Link, Outcome, Touched, address
from tariff.workbench.tasks.job import Job


def review(job: Job, document: str, edition: str, amendment: str | None, run: str | None) -> Outcome:
    job.step("Reading the document")
    choice = RuleChoice(edition, amendment or (), job.rules)
    found = check_source(document, edition=edition, amend=choice.amendments, rules=job.rules)
    book = choice.load()
    texts, _ = supplied_texts(choice, book, [Path(document)])
    past = PastRun(run, within=[Path.cwd(), *filter(None, [job.rules])]) if run else None
    totals = dollars_of(past, past.rulebook).totals if past else {}
    beneath = {each.name: book.upstream([each.name]) for each in book.charges()}
    marked = {name: it for it in found.tracked_changes if it.encoded and (name := it.old or it.new)}
    clauses = []
    for name in sorted({*texts, *marked}, key=reading_order):
        read, change = texts[name].found if name in texts else None, marked.get(name)
        rules = [key for key, it in book.declarations.items() if it.clause == name and it.keyword != "clause"]
        before, after = (change.before or "", change.after) if change else (None, read.text if read else None)
        remarks = [f"{change}." if change else None, capital(f"{read.why}.") if read and read.why else None]
        fed = (charge for charge, used in beneath.items() if not used.isdisjoint(rules))
        clauses.append(
            Touched(
                clause=name,
                state=read.state if read else "changed",
                remark=" ".join(filter(None, remarks)),
                before=before,
                after=after,
                rules=rules,
                charges={it: (totals[it].charged, totals[it].paid) if it in totals else None for it in fed},
            )
        )
    unchecked = len(found.no_fingerprint) + sum(map(len, found.not_covered.values()))
    sizes = [
        f"{counted(len(found.unchanged), 'is', 'are')} unchanged.",
        *[f"{unchecked:,} could not be checked against it."] * bool(unchecked),
    ]
    outside = [str(each) for each in found.tracked_changes if not each.encoded]
    differ = (
        counted(len(found.drifted), "clause differs", "clauses differ")
        if found.drifted
        else "No clause that was checked differs"
    )
    return Outcome(
        tone="bad" if found.drifted else "good" if found.passed and not found.no_fingerprint else "warn",
        verdict=f"{differ} from the wording that the rules were written for.",
        first=[*filter(None, [past.manifest.lapse if past else None])],
        details=[
            " ".join(sizes),
            *([f"The dollars are those of {run}, under {past.manifest.edition}."] if past else []),
        ],
        doubts=[
            *(f"Unread, and may hold wording: {each}" for each in found.unread),
            *(past.manifest.doubts if past else ()),
        ],
        notes=[*found.notes, *(f"{each}, outside the register." for each in outside)],
        clauses=clauses,
        then=Link(text="", to=address("review/document", name=job.folder.as_posix())),
    )
