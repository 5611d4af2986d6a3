"""Record who approved a clause's rules, and say which approvals still hold."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from tariff.analysis.review.approvals import Entry, as_text, file_for, locked, read_entries
from tariff.analysis.review.standing import Standing, against_text, bases_of, standings
from tariff.analysis.traceability.texts import Supplied, supplied_texts
from tariff.errors import Diagnostic, TariffError, did_you_mean
from tariff.language.editions.clauses import lies_within
from tariff.language.syntax import declarations as d
from tariff.reporting.single_file import write_whole
from tariff.runs.rule_choice import RuleChoice, StrPath, paths_of

FORMAT = 1


@dataclass(frozen=True)
class Review:
    edition: str
    file: str
    """Where new approvals go."""
    recorded: tuple[str, ...]
    """The clauses that this call approved, or whose approval it withdrew."""
    without_wording: tuple[str, ...]
    """Those approved that have no fingerprint, and so were approved against their paraphrase alone."""
    clauses: tuple[Standing, ...]
    """Every registered clause, in reading order."""
    format: int = FORMAT

    @property
    def passed(self) -> bool:
        """Whether no approval has lapsed."""
        return all(each.state != "lapsed" for each in self.clauses)


def review(
    *clauses: str,
    by: str | None = None,
    note: str = "",
    paragraphs: bool = False,
    withdraw: bool = False,
    source: StrPath | Iterable[StrPath] = (),
    edition: str | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    approvals: StrPath | None = None,
) -> Review:
    """Record that ``by`` approves these clauses, with their ``paragraphs`` if asked. With none, only read.

    ``source`` is the document that the reviewer read. A clause is not approved unless it has there the
    wording that was fingerprinted. ``approvals`` is a file to use in place of the usual one.
    """
    name, note = (" ".join(each.encode(errors="replace").decode().split()) for each in (by or "", note))
    if bool(clauses) != bool(name) or (not clauses and (withdraw or paragraphs or note)):
        hint = 'Write: tariff review CLAUSE... --by "NAME". With neither, it lists the approvals.'
        raise TariffError(Diagnostic("T011", "a review needs both its clauses and who made it", hint=hint))
    choice, chosen = RuleChoice(edition, amend, rules), None if approvals is None else Path(approvals)
    book = choice.load()
    before, path = standings(choice, book, chosen), file_for(choice, book, chosen)
    texts, _ = supplied_texts(choice, book, paths_of(source))
    named = [
        each
        for each in before
        if each in clauses or (paragraphs and any(lies_within(each, c) for c in clauses))
    ]
    if withdraw:
        named = [each for each in named if each in clauses or before[each].state != "unreviewed"]
    problems = [_unknown(each, before) for each in clauses if each not in before]
    problems += filter(None, (_obstacle(before[each], texts if source else None, withdraw) for each in named))
    if problems:
        raise TariffError(problems)
    bases, now = bases_of(choice, book), datetime.now().astimezone().replace(microsecond=0)
    entries = [
        Entry(
            edition=book.edition.lineage[-1],
            clause=each,
            by=name,
            at=now,
            note=note,
            against=None if withdraw else bases.of(book.get(d.key_of("clause", each), d.Clause)),
        )
        for each in named
    ]
    if entries:
        with locked(path):
            write_whole(path, as_text([*read_entries(path), *entries]))
    after = standings(choice, book, chosen) if entries else before
    after = against_text(after, [clause for clause, each in texts.items() if each.found.drifted])
    unworded = tuple(each.clause for each in entries if each.against and not each.against.wording)
    return Review(book.name, str(path), tuple(named), unworded, tuple(after.values()))


def _unknown(clause: str, register: Iterable[str]) -> Diagnostic:
    hint = did_you_mean(clause, register) or "'tariff coverage' lists the clauses."
    return Diagnostic("T007", f"{clause} is not in the clause register", hint=hint)


def _obstacle(standing: Standing, texts: Mapping[str, Supplied] | None, withdraw: bool) -> Diagnostic | None:
    clause = standing.clause
    if withdraw:
        lacks = standing.state == "unreviewed"
        return Diagnostic("T012", f"{clause} has no approval to withdraw") if lacks else None
    if texts is None or (clause in texts and texts[clause].found.state == "unchanged"):
        return None
    message = f"the document is not shown to have the fingerprinted wording of {clause}"
    hint = (
        "See 'tariff check --source'. If the rules are right for its words, run 'tariff fingerprint' first."
    )
    return Diagnostic("T012", message, hint=hint)
