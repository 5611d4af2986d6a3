"""Review a document: each clause beside its rules and dollars, to be approved one by one."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath

from starlette.responses import Response

from tariff.analysis.review.standing import Standing
from tariff.api.review import review
from tariff.api.sources import fingerprint
from tariff.errors import Diagnostic, TariffError
from tariff.language.editions.library import SUFFIX
from tariff.language.syntax import declarations as d
from tariff.reporting.single_file import write_whole
from tariff.reporting.typeset.declarations import Typesetter
from tariff.reporting.typeset.lines import flow
from tariff.reporting.typeset.redline import redline
from tariff.runs.manifest import read_manifest
from tariff.runs.rule_choice import RuleChoice
from tariff.workbench.bench import Ask, Bench, Handler, see, unanswered
from tariff.workbench.folder import AMENDMENTS, APPROVALS, DOCUMENTS
from tariff.workbench.records import Outcome, Touched, address

_HOLDS = (
    'amendment {name} amends {edition} "Other wording, for which the rules were found to hold as they are"\n'
)


@dataclass(frozen=True)
class _Review:
    """A finished job of the task ``review``."""

    name: str
    outcome: Outcome
    document: Path
    edition: str
    run: str | None
    amendment: Path
    """The one chosen, or else one with no rule in it, which is written when new wording is approved."""

    @property
    def amend(self) -> tuple[Path, ...]:
        return (self.amendment,) if self.amendment.is_file() else ()


def _opened(bench: Bench, name: str) -> _Review:
    record = bench.jobs.record(name)
    if record.task != "review" or not record.outcome:
        raise TariffError(Diagnostic("U191", f"'{name}' is not a finished review"))
    given, folder = record.arguments, bench.folder
    amendment = folder.path(given["amendment"] or f"{AMENDMENTS}/{PurePosixPath(name).name}{SUFFIX}")
    return _Review(
        name, record.outcome, folder.existing(given["document"]), given["edition"], given["run"], amendment
    )


def start(bench: Bench, ask: Ask) -> Response:
    return bench.page(
        "review",
        editions=bench.editions(),
        edition=bench.rulebook("").name,
        runs=bench.folder.runs(),
        amendments=[each for each in bench.folder.listed(AMENDMENTS) if each.endswith(SUFFIX)],
        jobs={name: it for name, it in bench.jobs.all().items() if it.task == "review"},
    )


def read(bench: Bench, ask: Ask) -> Response:
    if not (files := ask.files("document")):
        raise unanswered("no document was chosen", "Go back, and drop one in.")
    for each in filter(None, (ask["run"], ask["amendment"])):
        bench.folder.existing(each)
    document = bench.folder.store(DOCUMENTS, files[0].filename or "", files[0].file)
    job = bench.jobs.start(
        "review",
        f"Review {PurePosixPath(document).name}",
        "/review",
        document=document,
        edition=bench.rulebook(ask["edition"]).name,
        amendment=ask["amendment"] or None,
        run=ask["run"] or None,
    )
    return see("result", name=job)


def document(bench: Bench, ask: Ask) -> Response:
    it = _opened(bench, ask["name"])
    return bench.page(
        "document",
        review=it,
        it=it.outcome,
        standings=_standings(bench, it),
        touched=[each for each in it.outcome.clauses if _is_touched(each)],
        others=[each for each in it.outcome.clauses if not _is_touched(each)],
    )


def clause(bench: Bench, ask: Ask) -> Response:
    it = _opened(bench, ask["name"])
    found = _touched(it, ask["clause"])
    book = RuleChoice(it.edition, it.amend, bench.rules).load()
    setter, alike = (
        Typesetter(book),
        [each for each in it.outcome.clauses if _is_touched(each) == _is_touched(found)],
    )
    before = found.after if found.before is None else found.before
    return bench.page(
        "reviewed_clause",
        review=it,
        it=found,
        wording=redline(*(flow(text) if text else () for text in (before, found.after))),
        entry=book.declarations.get(d.key_of("clause", found.clause)),
        cards=[setter.declaration(book.declarations[key]) for key in found.rules if key in book.declarations],
        standing=_standings(bench, it).get(found.clause),
        following=next(iter(alike[alike.index(found) + 1 :]), None),
        reviewer=bench.reviewer,
    )


def approve(bench: Bench, ask: Ask) -> Response:
    it, withdraw = _opened(bench, ask["name"]), bool(ask["withdraw"])
    found, bench.reviewer = _touched(it, ask["clause"]), ask["by"].strip()
    if not bench.reviewer:
        raise unanswered("an approval needs the name of who gives it", "Go back, and fill that in.")
    if found.state != "unchanged" and not withdraw:
        if not it.amend:
            write_whole(it.amendment, _HOLDS.format(name=it.amendment.stem, edition=it.edition))
        fingerprint(it.document, found.clause, edition=it.edition, amend=it.amend, rules=bench.rules)
    review(
        found.clause,
        by=bench.reviewer,
        note=ask["note"],
        withdraw=withdraw,
        source=it.document,
        edition=it.edition,
        amend=it.amend,
        rules=bench.rules,
        approvals=bench.folder.path(APPROVALS),
    )
    return see("review/clause", name=it.name, clause=found.clause)


def export(bench: Bench, ask: Ask) -> Response:
    it = _opened(bench, ask["name"])
    amend = [bench.folder.name_of(each) for each in it.amend]
    # A report gives dollars only from a run that was made under its very rules.
    manifest = read_manifest(bench.folder.existing(it.run)) if it.run else None
    fits = manifest and manifest.edition == RuleChoice(it.edition, it.amend, bench.rules).load().name
    touched = [each.clause for each in it.outcome.clauses if _is_touched(each) and each.state != "added"]
    job = bench.jobs.start(
        "report",
        f"Report on {it.document.name}",
        address("review/document", name=it.name),
        document=bench.folder.name_of(it.document),
        edition=it.edition,
        amend=amend,
        run=it.run if fits else None,
        only=touched if ask["only"] else [],
    )
    return see("result", name=job)


def _is_touched(it: Touched) -> bool:
    return it.state in ("changed", "added", "missing", "unread") or it.before is not None


def _touched(it: _Review, name: str) -> Touched:
    for found in (each for each in it.outcome.clauses if each.clause == name):
        return found
    raise TariffError(Diagnostic("U191", f"the document has no clause '{name}'"))


def _standings(bench: Bench, it: _Review) -> dict[str, Standing]:
    """The document is read again only once a file that could lapse an approval has changed."""
    approvals, book = bench.folder.path(APPROVALS), RuleChoice(it.edition, it.amend, bench.rules).load()
    files = (it.document, approvals, *it.amendment.parent.glob("*.json"))
    stamp = (*book.file_hashes().values(), *(each.stat().st_mtime_ns for each in files if each.exists()))
    return _read(it.document, it.edition, it.amend, bench.rules, approvals, stamp)


@lru_cache(maxsize=1)
def _read(
    source: Path, edition: str, amend: tuple[Path, ...], rules: Path | None, approvals: Path, stamp: object
) -> dict[str, Standing]:
    found = review(source=source, edition=edition, amend=amend, rules=rules, approvals=approvals)
    return {each.clause: each for each in found.clauses}


SHOWN: dict[str, Handler] = {"/review": start, "/review/document": document, "/review/clause": clause}
DONE: dict[str, Handler] = {"/review/read": read, "/review/approve": approve, "/review/export": export}
