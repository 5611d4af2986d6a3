"""Hold an edition against a tariff document, and take the fingerprints of its clauses."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from tariff.analysis.sources import fingerprints
from tariff.analysis.sources.clauses import owner, take, unregistered
from tariff.analysis.sources.documents.opening import open_document
from tariff.analysis.sources.drift import SourceClause, State, Unread, compare, unread
from tariff.analysis.sources.redline import TrackedChange, tracked_changes
from tariff.analysis.sources.unused_figures import unused_figures
from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.language.checking.checker import load
from tariff.language.editions.clauses import reading_order
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.reporting.single_file import write_whole
from tariff.runs.rule_choice import RuleChoice, StrPath

FORMAT = 1


@dataclass(frozen=True)
class Drift:
    """A changed, missing or added clause, and what rests on it."""

    clause: str
    state: State
    text: str | None
    same_text_as: str | None
    rules: tuple[str, ...]
    scenarios: tuple[str, ...]
    why: str | None = None
    """What differs, if it is not the running words."""


@dataclass(frozen=True)
class UnusedFigure:
    clause: str
    figure: str


@dataclass(frozen=True)
class SourceCheck:
    """What came of holding a document against an edition."""

    edition: str
    source: str
    drifted: tuple[Drift, ...]
    unchanged: tuple[str, ...]
    not_covered: dict[str, tuple[str, ...]]
    """Clauses that it was not held against, by the document that their fingerprints are from."""
    no_fingerprint: tuple[str, ...]
    unused_figures: tuple[UnusedFigure, ...]
    tracked_changes: tuple[TrackedChange, ...]
    format: int = FORMAT
    no_clean_fingerprint: dict[str, str] = field(default_factory=dict)
    """Those of ``no_fingerprint`` that have one which cannot settle the matter, each with the reason."""
    unread: tuple[Unread, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return not (self.drifted or self.unread)


@dataclass(frozen=True)
class Fingerprinted:
    edition: str
    file: str
    new: tuple[str, ...]
    refreshed: tuple[str, ...]
    unchanged: tuple[str, ...]
    not_found: tuple[str, ...]
    """Registered clauses that have no fingerprint, or one from this document, and are not in it."""
    unregistered: tuple[str, ...]
    """Paragraphs that the register lacks. Each counts as part of the clause that holds it."""
    format: int = FORMAT
    unread: tuple[Unread, ...] = ()
    """What was not read. It is hashed, so that a later check knows whether it is the same."""
    notes: tuple[str, ...] = ()


def check_source(
    source: StrPath,
    *,
    edition: str | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    draft: StrPath | None = None,
) -> SourceCheck:
    """Hold a text, Word or PDF file against an edition's fingerprints.

    ``draft`` names a new file for the skeleton of the amendment that its marked changes call for.
    """
    choice = RuleChoice(edition, amend, rules)
    book, document = choice.load(), open_document(Path(source))
    register = _register(book)
    if not (origins := fingerprints.origins(choice, book)):
        hint = "Review the rules against the document, then run 'tariff fingerprint'."
        raise TariffError(Diagnostic("T005", f"{book.name} has no fingerprints", hint=hint))
    states = compare(document, origins, register)
    found = list(states.values())
    if not any(each.state not in ("not_covered", "no_fingerprint") for each in found):
        hint = f"Its fingerprints are from {', '.join(dict.fromkeys(each.name for each in origins))}."
        raise _holds_nothing(document.path, book, hint)
    prints = {each for origin in origins for each in origin.record.clauses.values()}
    changes = tracked_changes(document, register, states, prints)
    if draft is not None:
        _write_draft(Path(draft), choice, book, changes, document.path)
    elsewhere = [each for each in found if each.state == "not_covered"]
    return SourceCheck(
        book.name,
        str(source),
        drifted=_drifts(choice, book, [each for each in found if each.drifted]),
        unchanged=tuple(each.clause for each in found if each.state == "unchanged"),
        not_covered={
            name: tuple(each.clause for each in elsewhere if each.fingerprinted_from == name)
            for name in dict.fromkeys(each.fingerprinted_from or "" for each in elsewhere)
        },
        no_fingerprint=tuple(each.clause for each in found if each.state.endswith("_fingerprint")),
        unused_figures=tuple(
            UnusedFigure(each.clause, figure)
            for each in found
            if each.text and register.get(each.clause, "todo") in ("encoded", "partial", "todo")
            for figure in unused_figures(book, each.clause, each.text)
        ),
        tracked_changes=tuple(changes),
        no_clean_fingerprint={e.clause: e.why or "" for e in found if e.state == "no_clean_fingerprint"},
        unread=tuple(unread(document, origins, states)),
        notes=(*document.notes, *_limits(origins, found)),
    )


def fingerprint(
    source: StrPath,
    *clauses: str,
    edition: str | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    marked: bool = False,
) -> Fingerprinted:
    """Record the wording of these clauses, or of every registered one that the document has.

    ``marked`` says that it is a redline without its marks, in which struck and inserted words run together.
    """
    choice = RuleChoice(edition, amend, rules)
    book, document = choice.load(), open_document(Path(source))
    register = _register(book)
    taken = take(document, register)
    _require(clauses, register, taken.clauses, document.path)
    if not taken.clauses:
        raise _holds_nothing(document.path, book, "Check --edition, and that its register is written.")
    origins = fingerprints.origins(choice, book)
    before = {now: o.record.whole(written) for o in origins for written, now in o.held.items()}
    ours = {now for o in origins if o.name == document.path.name for now in o.held.values()}
    chosen = sorted(set(clauses or taken.clauses), key=reading_order)
    if clauses and origins:  # Reviewing some clauses accepts nothing new beside them.
        taken.beside = [each for each in taken.beside if any(each in o.record.beside for o in origins)]
        taken.pictures = [each for each in taken.pictures if any(each in o.record.pictures for o in origins)]
    if marked:  # A clause that reads as it does in a clean document has no marks in it.
        clean = {it for o in origins for name, it in o.record.clauses.items() if name not in o.record.marked}
        taken.marked = [each for each in chosen if taken.clauses[each] not in clean]
    path = fingerprints.own_file(choice, book)
    stored = fingerprints.read_file(path)
    stored.enter(document.path.name, taken, chosen, register)
    write_whole(path, stored.as_text())
    lacking = (c for c in register if not clauses and c not in chosen and (c in ours or c not in before))
    return Fingerprinted(
        book.name,
        str(path),
        new=tuple(each for each in chosen if each not in before),
        refreshed=tuple(each for each in chosen if before.get(each) not in (None, taken.whole(each))),
        unchanged=tuple(each for each in chosen if before.get(each) == taken.whole(each)),
        not_found=tuple(sorted(lacking, key=reading_order)),
        unregistered=tuple(unregistered(document, register, chosen)),
        unread=tuple(
            dict.fromkeys(
                Unread(e.shown, e.place or None, None)
                for _, e in document.words.details
                if e.sort == "picture"
            )
        ),
        notes=tuple(document.notes),
    )


def _limits(origins: Sequence[fingerprints.Origin], found: Sequence[SourceClause]) -> Iterator[str]:
    used = {each.fingerprinted_from for each in found if each.state != "not_covered"}
    for origin in origins:
        record = origin.record
        if (
            origin.name in used
            and record.kind != "text"
            and not origin.held.keys().isdisjoint(record.format_1)
        ):
            yield (
                f"The fingerprints from {origin.name} are of format 1. They cannot see that an equation's "
                "structure, a footnote, a text box or a picture has been altered or removed. "
                "Run 'tariff fingerprint' on the document that was reviewed."
            )


def _register(book: Rulebook) -> dict[str, str]:
    return {clause.name: clause.status for clause in book.all(d.Clause)}


def _holds_nothing(path: Path, book: Rulebook, hint: str) -> TariffError:
    return TariffError(Diagnostic("T006", f"holds no clause of {book.name}", Span(str(path)), hint))


def _require(clauses: Iterable[str], register: Iterable[str], present: Iterable[str], path: Path) -> None:
    problems = []
    for clause in clauses:
        if clause not in register:
            hint = did_you_mean(clause, register) or "Enter it in the register first."
            problems.append(Diagnostic("T007", f"{clause} is not in the clause register", hint=hint))
        elif clause not in present:
            hint = "If it has been struck, repeal it."
            problems.append(Diagnostic("T007", f"has no clause {clause}", Span(str(path)), hint))
    if problems:
        raise TariffError(problems)


def _drifts(choice: RuleChoice, book: Rulebook, drifted: list[SourceClause]) -> tuple[Drift, ...]:
    """An added paragraph bears on what rests on the clause that holds it."""
    if not drifted:
        return ()
    from tariff.analysis.sources.reliance import reliance

    register = _register(book)
    homes = {each.clause: owner(each.clause, register) or each.clause for each in drifted}
    resting = reliance(choice, book, set(homes.values()))
    return tuple(
        Drift(each.clause, each.state, each.text, each.same_text_as, rests.rules, rests.scenarios, each.why)
        for each in drifted
        for rests in [resting[homes[each.clause]]]
    )


def _write_draft(
    path: Path, choice: RuleChoice, book: Rulebook, changes: list[TrackedChange], source: Path
) -> None:
    from tariff.analysis.sources.skeleton import draft

    if not any(change.encoded for change in changes):
        message = f"has no tracked change to a clause of {book.name}"
        raise TariffError(
            Diagnostic("T008", message, Span(str(source)), "A draft needs a redline, in Word or PDF.")
        )
    if path.exists():
        raise TariffError(Diagnostic("T009", "already exists", Span(str(path)), "Name a new file."))
    base = choice.base_of(book)
    text = draft(book, base, path.stem, changes)
    with TemporaryDirectory() as folder:
        (trial := Path(folder, path.name)).write_text(text, encoding="utf-8")
        load(choice.library, base, [*choice.amendments, trial])
    write_whole(path, text)
