"""Stacks the statements of an edition on those that it amends."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, TypeVar

from tariff.errors import Diagnostic, Span, did_you_mean
from tariff.language.editions.clauses import lies_within
from tariff.language.editions.late_clauses import gives_way
from tariff.language.syntax import declarations as d

LANGUAGE_VERSION = "1"


_K = TypeVar("_K", bound=d.Declaration)


@dataclass(frozen=True)
class Edition:
    """Every declaration in force, before any is checked."""

    name: str = ""
    title: str = ""
    lineage: tuple[str, ...] = ()
    """The editions beneath this one, oldest first, and then this one."""
    effective: date | None = None
    dated: tuple[tuple[str, date], ...] = ()
    """Each edition and amendment in the lineage that has an effective date, with it."""
    not_current: tuple[str, d.NotCurrent] | None = None
    """The edition that says so, and what it says."""
    time_zone: d.TimeZone | None = None
    statement_by: d.StatementBy | None = None
    declarations: Mapping[str, d.Declaration] = field(default_factory=dict)
    repealed: Mapping[str, str] = field(default_factory=dict)
    """The key of each thing repealed, and the edition that repealed it."""
    renumbered: tuple[tuple[str, str, str], ...] = ()
    """Each renumbering in the lineage: edition, old number, new number."""
    files: tuple[d.RuleFile, ...] = ()
    _kinds: dict[type, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def of_kind(self, kind: type[_K]) -> Sequence[_K]:
        if kind not in self._kinds:
            self._kinds[kind] = [each for each in self.declarations.values() if isinstance(each, kind)]
        found: Sequence[_K] = self._kinds[kind]
        return found


def amend(base: Edition, name: str, files: Sequence[d.RuleFile], problems: list[Diagnostic]) -> Edition:
    """Apply an edition's files to ``base``.

    Repeals come first and use the old numbers. All renumberings then happen at once, so that two
    clauses can swap. Everything else uses the new numbers, and the order of files never matters.
    """
    statements = [statement for file in files for statement in _under_sections(file)]
    layer = _Layer(base, name, problems)
    for repeal in _only(d.Repeal, statements):
        layer.repeal(repeal)
    renumberings = _only(d.Renumber, statements)
    layer.renumber(renumberings)
    for move in _only(d.Move, statements):
        layer.move(move)
    for declaration in _only(d.Declaration, statements):
        layer.declare(declaration)
    layer.report_stranded()
    for language in _only(d.Language, statements):
        if language.version != LANGUAGE_VERSION:
            message = (
                f"this file is in language {language.version}, and this release reads {LANGUAGE_VERSION}"
            )
            problems.append(Diagnostic("R003", message, language.span, "Install a later release."))
    header = _single(d.Header, statements, problems)
    effective = _single(d.Effective, statements, problems)
    lapse, inherited = _single(d.NotCurrent, statements, problems), base.not_current
    if lapse and effective and lapse.day <= effective.day:
        message = f"{name} would never be current: it takes effect on {effective.day}"
        problems.append(Diagnostic("R015", message, lapse.span, "Correct one of the two dates."))
    # An amendment changes part of the text. Only an edition, dated later, can say that the whole is current.
    if inherited and effective and header and header.word == "edition" and effective.day >= inherited[1].day:
        inherited = None
    return Edition(
        name=name,
        title=header.title if header else "",
        lineage=(*base.lineage, name),
        effective=effective.day if effective else None,
        dated=(*base.dated, (name, effective.day)) if effective else base.dated,
        not_current=(name, lapse) if lapse else inherited,
        time_zone=_single(d.TimeZone, statements, problems) or base.time_zone,
        statement_by=_single(d.StatementBy, statements, problems) or base.statement_by,
        declarations=layer.declarations,
        repealed=layer.repealed,
        renumbered=(*base.renumbered, *((name, each.old, each.new) for each in renumberings)),
        files=(*base.files, *files),
    )


def renumbered(clause: str, moves: Mapping[str, str]) -> str:
    """A clause's number after one edition's renumberings. A paragraph moves with its section."""
    old = max((old for old in moves if lies_within(clause, old)), key=len, default=None)
    return clause if old is None else moves[old] + clause[len(old) :]


def _under_sections(file: d.RuleFile) -> Iterator[d.Statement]:
    section = None
    for statement in file.statements:
        if isinstance(statement, d.Section):
            section = statement.clause
        elif isinstance(statement, d.Clause):
            yield _with(statement, clause=statement.name)
        elif isinstance(statement, d.Unit | d.Source | d.ChargeCode):
            yield statement
        elif isinstance(statement, d.Declaration | d.Move):
            yield _with(statement, clause=section)
        else:
            yield statement


_S = TypeVar("_S", bound=d.Statement)


def _with(statement: _S, **fields: object) -> _S:
    """As ``replace``, in a tenth of the time. Every command does this to every declaration."""
    changed = object.__new__(type(statement))
    vars(changed).update(vars(statement), **fields)
    return changed


def _only(kind: type[_S], statements: Iterable[d.Statement]) -> list[_S]:
    return [statement for statement in statements if isinstance(statement, kind)]


def _single(kind: type[_S], statements: Iterable[d.Statement], problems: list[Diagnostic]) -> _S | None:
    found = _only(kind, statements)
    for extra in found[1:]:
        hint = f"Keep either this or the one at {found[0].span}."
        problems.append(Diagnostic("R010", "an edition may say this only once", extra.span, hint))
    return found[0] if found else None


class _Layer:
    def __init__(self, base: Edition, name: str, problems: list[Diagnostic]) -> None:
        self.declarations = dict(base.declarations)
        self.repealed = dict(base.repealed)
        self._name = name
        self._base = base.name or "an empty edition"
        self._problems = problems
        self._declared: set[str] = set()
        self._clauses = {each.clause for each in base.declarations.values() if each.clause}
        self._struck: list[str] = []
        self._stranded: list[tuple[str, str, Span]] = []
        """Citations of a repealed clause whose number another now has: declaration, clause and place."""

    def repeal(self, repeal: d.Repeal) -> None:
        if repeal.keyword != "clause":
            keys = [target.key] if (target := self._target("repeal", repeal)) else []
        elif self._has_clause("repeal", repeal.name, repeal):
            self._struck.append(repeal.name)
            clauses = _only(d.Clause, self.declarations.values())
            keys = [
                d.key_of("clause", repeal.name),
                *(c.key for c in clauses if lies_within(c.name, repeal.name)),
            ]
        else:
            keys = []
        for key in keys:
            self.declarations.pop(key, None)
            self.repealed[key] = self._name

    def renumber(self, renumberings: Sequence[d.Renumber]) -> None:
        moves = {each.old: each.new for each in renumberings if self._has_clause("renumber", each.old, each)}
        for each in renumberings:
            if moves.get(each.old, each.new) != each.new:
                message = f"{each.old} is renumbered as both {each.new} and {moves[each.old]}"
                self._problems.append(Diagnostic("R012", message, each.span, "Keep one of them."))
        if not moves:
            return
        self._stranded = [
            (declaration.key, clause, span)
            for declaration in self.declarations.values()
            for clause, span in _citations(declaration)
            if any(lies_within(clause, struck) for struck in self._struck)
            and any(lies_within(clause, taken) for taken in (*moves, *moves.values()))
        ]
        before, self.declarations = self.declarations, {}
        for declaration in (_renumbered(each, moves) for each in before.values()):
            if declaration.key in self.declarations:
                cause = next(each for each in renumberings if lies_within(declaration.name, each.new))
                message = f"two clauses would be numbered {declaration.name}"
                hint = "Renumber or repeal the clause that has this number now."
                self._problems.append(Diagnostic("R012", message, cause.span, hint))
            self.declarations[declaration.key] = declaration
        for new in moves.values():
            self.repealed.pop(d.key_of("clause", new), None)

    def move(self, move: d.Move) -> None:
        if target := self._target("move", move):
            if move.clause:
                self._cited_afresh(target)
            notes = (*target.notes, *move.notes)
            self.declarations[target.key] = replace(target, clause=move.clause or target.clause, notes=notes)

    def declare(self, new: d.Declaration) -> None:
        old = self.declarations.get(new.key)
        if new.action == "replace" and new.key not in self._declared:
            if not (old := self._target("replace", new)):
                return
            if new.clause:
                self._cited_afresh(old)
            self._stranded = [each for each in self._stranded if each[0] != old.key or each[2] == old.span]
            new = replace(
                new, clause=new.clause or old.clause, description=new.description or old.description
            )
            if isinstance(new, d.Check) and isinstance(old, d.Check):
                new = replace(new, marking=new.marking or old.marking)
        elif old and (new.key in self._declared or not gives_way(old)):
            inherited = new.key not in self._declared
            hint = f"Write 'replace {old.keyword}' to change it." if inherited else "Rename one of them."
            message = f"'{new.name}' is already declared, at {old.span}"
            self._problems.append(Diagnostic("R010", message, new.span, hint, new.clause))
            return
        self._declared.add(new.key)
        self.repealed.pop(new.key, None)
        self.declarations[new.key] = _with(new, edition=self._name)

    def report_stranded(self) -> None:
        """The checker cannot see these, since the number that they cite is in force again."""
        for _, clause, span in self._stranded:
            message = f"{clause} was repealed by {self._name}, and its number now means another clause"
            self._problems.append(Diagnostic("R061", message, span, "Move or repeal what cites it.", clause))

    def _cited_afresh(self, declaration: d.Declaration) -> None:
        self._stranded = [each for each in self._stranded if each[2] != declaration.span]

    def _target(self, verb: str, statement: d.Repeal | d.Move | d.Declaration) -> d.Declaration | None:
        found = self.declarations.get(d.key_of(statement.keyword, statement.name))
        if found and found.keyword == statement.keyword:
            return found
        peers = [each.name for each in self.declarations.values() if each.keyword == statement.keyword]
        hint = f"It is a {found.keyword}." if found else did_you_mean(statement.name, peers)
        message = f"cannot {verb} {statement.keyword} '{statement.name}': {self._base} has none"
        self._problems.append(Diagnostic("R011", message, statement.span, hint or "Check what this amends."))
        return None

    def _has_clause(self, verb: str, clause: str, statement: d.Statement) -> bool:
        if any(lies_within(each, clause) for each in self._clauses):
            return True
        hint = did_you_mean(clause, sorted(self._clauses))
        hint = hint or "Use the number that it has in the edition being amended."
        message = f"cannot {verb} {clause}: {self._base} has no such clause"
        self._problems.append(Diagnostic("R011", message, statement.span, hint))
        return False


def _citations(declaration: d.Declaration) -> Iterator[tuple[str, Span]]:
    if declaration.clause:
        yield declaration.clause, declaration.span
    yield from ((n.text, n.span) for n in d.notes_of(declaration) if n.kind == "cites" and not n.source)


def _renumbered(declaration: d.Declaration, moves: Mapping[str, str]) -> d.Declaration:
    def cited(notes: tuple[d.Note, ...]) -> tuple[d.Note, ...]:
        return tuple(
            replace(note, text=renumbered(note.text, moves))
            if note.kind == "cites" and not note.source
            else note
            for note in notes
        )

    clause = declaration.clause and renumbered(declaration.clause, moves)
    declaration = _with(declaration, clause=clause, notes=cited(declaration.notes))
    if isinstance(declaration, d.Clause):
        return replace(declaration, name=renumbered(declaration.name, moves))
    if isinstance(declaration, d.Reading):
        return replace(
            declaration, options=tuple(replace(o, notes=cited(o.notes)) for o in declaration.options)
        )
    return declaration
