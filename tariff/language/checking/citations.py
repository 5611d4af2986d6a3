"""Checks that everything computed cites a clause in force, and that evidence names a known source."""

from contextlib import suppress

from tariff.errors import Span, did_you_mean
from tariff.language.checking.scope import Invalid, Scope
from tariff.language.editions.clauses import STATUSES, lies_within
from tariff.language.syntax import declarations as d

_REASONS = {
    "partial": ("is encoded in part", "what is left out"),
    "outside": ("is a computation outside the rules", "why it is not encoded"),
    "procedure": ("computes nothing", "why nothing is computed"),
}
"""The statuses that need a reason: what each claims, and what the reason must say."""


def check_citations(scope: Scope) -> None:
    register = {clause.name: clause.status for clause in scope.all(d.Clause)}
    sources = [source.name for source in scope.all(d.Source)]
    for note in scope.edition.not_current[1].notes if scope.edition.not_current else ():
        if (
            note.source
            and note.source not in sources
            and f"source {note.source}" not in scope.edition.repealed
        ):
            with suppress(Invalid):
                scope.unknown("source", note.source, note.span, sources)
    for declaration in scope.all(d.Declaration):
        with scope.inside(declaration):
            if isinstance(declaration, d.Clause):
                _check_entry(scope, declaration)
            elif declaration.clause:
                _check_clause(scope, register, declaration.clause, declaration.span)
            elif isinstance(declaration, d.Indexed | d.Reading):
                hint = "Put a line such as 'section 1.2(a)' above it."
                scope.report("R060", f"'{declaration.name}' cites no clause", declaration.span, hint)
            for note in d.notes_of(declaration):
                if note.source and note.source not in sources:
                    scope.unknown("source", note.source, note.span, sources)
                if note.kind == "cites" and not note.source:
                    _check_clause(scope, register, note.text, note.span)


def _check_clause(scope: Scope, register: dict[str, str], clause: str, span: Span) -> None:
    if clause in register:
        if register[clause] == "not_used":
            scope.report(
                "R061", f"{clause} is not used in this edition", span, "Move or repeal what cites it."
            )
        return
    for key, edition in scope.edition.repealed.items():
        if key.startswith("clause ") and lies_within(clause, key.removeprefix("clause ")):
            scope.report("R061", f"{clause} was repealed by {edition}", span, "Move or repeal what cites it.")
            return
    if register:
        hint = (
            f'Enter it with: clause {clause} encoded "what it says". {did_you_mean(clause, register) or ""}'
        )
        scope.report("R062", f"{clause} is not in the clause register", span, hint.strip())


def _check_entry(scope: Scope, clause: d.Clause) -> None:
    if clause.status not in STATUSES:
        hint = f"Use one of: {', '.join(STATUSES)}."
        scope.report("R063", f"'{clause.status}' is not a status", clause.span, hint)
    elif clause.status in _REASONS and not clause.reason.strip():
        claim, wanted = _REASONS[clause.status]
        hint = f'Add: because "{wanted}".'
        scope.report("R063", f"{clause.name} {claim}, and gives no reason", clause.span, hint)
