"""What the report calls things, the same in every format."""

from collections.abc import Iterable

from tariff.analysis.traceability.history import Version
from tariff.analysis.traceability.model import TracedClause
from tariff.analysis.traceability.texts import Supplied
from tariff.reporting.amounts import capital
from tariff.reporting.typeset.lines import Run, series
from tariff.wording import counted

STATUSES = {
    "encoded": "Encoded",
    "partial": "Encoded in part",
    "outside": "Outside the rules",
    "todo": "Not yet encoded",
    "input": "Input data",
    "procedure": "Nothing to compute",
    "heading": "Heading",
    "not_used": "Not used",
}
MEANINGS = {
    "Encoded": "Rules compute what the clause says.",
    "Encoded in part": "Rules compute some of what the clause says. Its entry says what is left out.",
    "Outside the rules": "The clause calls for a computation that the rules do not make. Its entry says why.",
    "Input data": "The clause defines data that the rules take as given.",
    "Nothing to compute": "The clause is a duty, a power or a process, with nothing that could be computed.",
    "Heading": "A title or lead-in. Shares leave it out, and any clause encoded only through its paragraphs.",
    "Not used": "The edition leaves the clause empty.",
    "Not yet encoded": "The clause is in the register, and nobody has written its rules.",
    "Verified": "A passing scenario asserts a value that depends on the clause's rules. That shows that the"
    " rules do what the scenario expects, and not that the clause has been read rightly.",
    "Direct evidence": "The scenarios that assert one of the clause's own rules, or that depend on one and"
    " are tagged as written for the clause. The others only pass through it on the way to something else.",
    "Drifted": "The supplied document's words differ from those that the rules were written against.",
    "Approved": "The person named has approved the clause's rules, and since then neither its wording nor the"
    " meaning of any rule that it rests on has changed. If one has, the approval has lapsed.",
    "Rule": "A formula for one quantity. A parameter is a fixed figure, and a charge makes statement lines.",
    "Check": "A condition that every run tests.",
    "Reading": "An ambiguity, with its options. The rules follow the default unless another is chosen.",
    "Scenario": "A worked example: values that are given, and what the rules must make of them.",
}
STATES = {
    "unchanged": "Unchanged",
    "changed": "Text changed",
    "missing": "Missing from the document",
    "added": "Not in the register",
    "unread": "Partly unread",
    "no_fingerprint": "Not compared",
    "no_clean_fingerprint": "No clean fingerprint",
}
REVIEWS = {"approved": "Approved", "lapsed": "Approval lapsed", "unreviewed": "Unreviewed"}
OUTCOMES = {"passed": "Passed", "failed": "Failed", "error": "Cannot be run"}
UNCHANGED = "No change is recorded."

Text = tuple[Run, ...]
Mark = tuple[str, str]
"""A label, and its tone: good, bad, warn or plain."""


def text(*pieces: str | Run | Iterable[Run]) -> Text:
    runs: list[Run] = []
    for piece in filter(None, pieces):
        runs += [Run(piece)] if isinstance(piece, str) else [piece] if isinstance(piece, Run) else piece
    return tuple(runs)


def listed(runs: Iterable[Run]) -> Text:
    return series(list(runs))[0].runs


def plain(runs: Iterable[Run]) -> str:
    return "".join(run.text for run in runs)


def marks(clause: TracedClause) -> list[Mark]:
    status = clause.coverage.status
    found = [(STATUSES[status], "warn" if status in ("partial", "outside", "todo") else "plain")]
    if clause.coverage.claims_rules:
        found.append(("Verified", "good") if clause.coverage.verified else ("Not verified", "warn"))
        if clause.coverage.verified and not clause.coverage.direct_scenarios:
            found.append(("No direct evidence", "warn"))
    if (state := clause.coverage.review.state) != "unreviewed":
        found.append((REVIEWS[state], "good" if state == "approved" else "bad"))
    if clause.failing:
        found.append(("A scenario fails", "bad"))
    if clause.supplied and clause.drifted:
        found.append((STATES[clause.supplied.found.state], "bad"))
    elif clause.supplied and clause.supplied.found.why:
        found.append((STATES[clause.supplied.found.state], "warn"))
    return found


def reason_label(clause: TracedClause) -> str:
    return {"encoded": "Why", "partial": "Left out"}.get(clause.coverage.status, "Why no rule")


def paraphrase_label(clause: TracedClause) -> str:
    kind = "Model-written paraphrase" if clause.is_bundled else "Paraphrase from the rulebook"
    return f"{kind}, not the tariff text"


def text_label(supplied: Supplied) -> str:
    how = {"unchanged": ", as the rules were written against it", "no_fingerprint": ", never fingerprinted"}
    doubt = f", not compared because {supplied.found.why}" * (not supplied.found.drifted)
    return f"Text of {supplied.document}{how.get(supplied.found.state, doubt)}"


def drift_warning(supplied: Supplied) -> str:
    found = supplied.found
    twin = f" Its words are those recorded for {found.same_text_as}." if found.same_text_as else ""
    twin += f" {capital(found.why)}." if found.why else ""
    return {
        "changed": f"The words in {supplied.document} are not those that the rules were written against.",
        "missing": f"{supplied.document} lacks this clause.",
        "added": f"{supplied.document} has this clause, and the register does not.",
    }[found.state] + twin


def nearness(steps: int) -> str:
    return "asserts it directly" if steps == 0 else f"through {counted(steps, 'other rule')}"


def event(version: Version) -> str:
    """What an edition did to the clause itself."""
    now, was = version.clause, version.before
    if now is None:
        return "Repealed."
    if was is None:
        return f"{'Added' if version.amends else 'First appears'} as {now.name}."
    events = [f"Renumbered from {was.name} to {now.name}."] if now.name != was.name else []
    if now.status != was.status:
        events.append(f"Status changed from “{STATUSES[was.status]}” to “{STATUSES[now.status]}”.")
    if version.text_differs:
        events.append("The wording in its source document differs.")
    if now.description != was.description:
        events.append("Paraphrased anew.")
    return " ".join(events) or ("" if version.changes else UNCHANGED)
