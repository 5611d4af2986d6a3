"""The driver: parse, amend, check. Each pass reports all that it finds."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language import declarations as d
from tariff.language import formulas, optimization
from tariff.language.amend import Edition
from tariff.language.citations import check_citations
from tariff.language.library import Library
from tariff.language.rulebook import Parts, Rulebook, uses
from tariff.language.scope import Invalid, Scope
from tariff.language.structure import check_structure


def load(library: Library, name: str, amendments: Sequence[Path] = ()) -> Rulebook:
    """Read and check an edition, or raise ``TariffError`` with everything that is wrong in it."""
    problems: list[Diagnostic] = []
    return check(library.edition(name, amendments, problems), problems)


def check(edition: Edition, earlier_problems: Sequence[Diagnostic] = ()) -> Rulebook:
    scope = Scope(edition, list(earlier_problems))
    check_structure(scope)
    _check_statement(scope)
    for value in scope.all(d.Indexed):
        if isinstance(value, d.Formula | d.Decision | d.Optimize):
            with scope.inside(value):
                formulas.declare_value(scope, value)
    parts = _check_declarations(scope)
    _check_cycles(scope, parts)
    check_citations(scope)
    if scope.problems:
        raise TariffError(sorted(dict.fromkeys(scope.problems), key=_place))
    return Rulebook(edition, scope.schema, scope.units, parts)


def _place(problem: Diagnostic) -> tuple[str, int, int]:
    span = problem.span or Span("")
    return span.file, span.line, span.column


def _check_statement(scope: Scope) -> None:
    if statement := scope.edition.statement_by:
        try:
            if any(scope.dimensions[name].grain for name in scope.dims(statement.dims)):
                scope.report("R041", "a statement has its own period", statement.span, "Leave time out here.")
        except Invalid:
            pass


def _check_declarations(scope: Scope) -> dict[str, Parts]:
    parts: dict[str, Parts] = {}
    started: set[str] = set()

    def check_once(name: str) -> None:
        if name in started:
            return
        started.add(name)
        declaration = scope.edition.declarations[name]
        with scope.inside(declaration):
            match declaration:
                case d.Formula():
                    parts[name] = formulas.check_formula(scope, declaration)
                case d.Check():
                    parts[name] = formulas.check_check(scope, declaration)
                case d.Output():
                    parts[name] = formulas.check_output(scope, declaration)
                case d.Reading():
                    formulas.check_reading(scope, declaration)
                case d.Optimize():
                    parts[name] = optimization.check_objective(scope, declaration)
                case d.Decision():
                    parts[name] = optimization.check_decision(scope, declaration)
                case d.Constraint():
                    parts[name] = optimization.check_constraint(scope, declaration)

    scope.resolve = check_once
    for name in scope.edition.declarations:
        check_once(name)
    if not scope.problems:
        for name in (each.name for each in scope.all(d.Constraint) if each.name not in parts):
            declaration = scope.edition.declarations[name]
            scope.report("R040", f"'{name}' depends on its own price", declaration.span, "Remove that use.")
    return parts


def _check_cycles(scope: Scope, parts: Mapping[str, Parts]) -> None:
    """A decision ends a chain, since the solver finds it; so its block may use it without a cycle."""
    declarations = scope.edition.declarations
    graph = {
        name: [
            used
            for used in uses(scope.edition, parts, name, None)
            if not isinstance(declarations[name], d.Decision)
            and not (
                isinstance(declarations[name], d.Optimize) and isinstance(declarations[used], d.Constraint)
            )
        ]
        for name in parts
    }
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            chain = error.args[1][::-1]
        with scope.inside(declarations[chain[0]]):
            message = f"'{chain[0]}' depends on itself: {' -> '.join(chain)}"
            scope.report(
                "R040", message, declarations[chain[0]].span, "Compute one of these from input instead."
            )
        graph[chain[0]].remove(chain[1])
