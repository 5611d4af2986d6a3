"""The driver: parse, amend, check. Each pass reports all that it finds."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language import schema, terms, units
from tariff.language.checking import formulas, optimization
from tariff.language.checking.citations import check_citations
from tariff.language.checking.codes import check_codes
from tariff.language.checking.linearity import check_linearity
from tariff.language.checking.loop_rules import check_loops
from tariff.language.checking.ordering import in_order, spelled
from tariff.language.checking.scope import Invalid, Scope
from tariff.language.checking.structure import check_structure
from tariff.language.editions.amend import Edition
from tariff.language.editions.library import Library
from tariff.language.loops import present
from tariff.language.rulebook import Parts, Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax.cache import cached, dataclasses_of, language_version, slot
from tariff.language.syntax.expressions import ShadowPrice, walk
from tariff.language.terms import Term

_FEW = 100
"""So few declarations are checked sooner than the result is stored."""

_CLASSES = [Fraction, schema.Grain, units.Units, *dataclasses_of(schema, terms, units)]
_MOST_HELD = 16
_latest: dict[str, dict[str, Any]] = {}
"""What this process has loaded, by the text of its rules."""


def load(library: Library, name: str, amendments: Sequence[Path] = ()) -> Rulebook:
    """Read and check an edition, or raise ``TariffError`` with everything that is wrong in it."""
    problems: list[Diagnostic] = []
    edition = library.edition(name, amendments, problems)
    if problems or len(edition.declarations) < _FEW:
        return check(edition, problems)

    def checked() -> dict[str, Any]:
        return {field: it for field, it in vars(check(edition)).items() if field != "edition"}

    layers = f"{library.entry(name).header}{edition.lineage}"
    texts = repr([layers, *((file.path, file.text) for file in edition.files)])
    if (found := _latest.get(texts)) is None:
        if len(_latest) >= _MOST_HELD:
            _latest.clear()
        found = cached(slot("checked", layers, 200), language_version() + texts, _CLASSES, checked)
        _latest[texts] = found
    return Rulebook(edition, **found)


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
    check_linearity(scope, parts)
    check_citations(scope)
    check_codes(scope)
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
    """Constraints go first, since the unit of a shadow price is not written down but follows from them."""
    declarations = scope.edition.declarations
    order, cycles = in_order({each.name: _prices_in(each) for each in scope.all(d.Constraint)})
    _report_cycles(scope, cycles)
    parts: dict[str, Parts] = {}
    for name in dict.fromkeys([*order, *declarations]):
        declaration = declarations[name]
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
    return {name: parts[name] for name in declarations if name in parts}


def _prices_in(constraint: d.Constraint) -> list[str]:
    written = (inner for expr in (constraint.body, constraint.where) if expr for inner in walk(expr))
    return list(dict.fromkeys(each.constraint.name for each in written if isinstance(each, ShadowPrice)))


def _check_cycles(scope: Scope, parts: Mapping[str, Parts]) -> None:
    """A block needs all that its constraints and bounds need, and a shadow price needs its block.

    A decision ends a chain, since the solver finds it; so its own block may use it without a cycle.
    Any other block that uses it needs that block solved first. A carried value ends a chain too.
    """
    needs: dict[str, dict[str, None]] = {name: {} for name in parts}
    carries: list[Term] = []
    for name, own in parts.items():
        declaration = scope.edition.declarations[name]
        owner = declaration.block.name if isinstance(declaration, d.Decision | d.Constraint) else name
        inner = [each for term in own.values() for each in present(term)]
        carries += [term for term in inner if term.op == "carry"]
        needs.setdefault(owner, {}).update({t.detail: None for t in inner if t.op in ("ref", "shadow")})
        if isinstance(declaration, d.Constraint):
            needs[name][owner] = None
    blocks = {decision.name: decision.block.name for decision in scope.all(d.Decision)}
    for block in dict.fromkeys(blocks.values()):
        reached = list(needs.get(block, ()))
        seen = set(reached)
        for name in reached:
            reached += [each for each in needs.get(name, ()) if each not in seen]
            seen.update(needs.get(name, ()))
            if blocks.get(name, block) != block:
                needs[block][blocks[name]] = None
    _report_cycles(scope, in_order(needs)[1])
    check_loops(scope, parts, carries)


def _report_cycles(scope: Scope, cycles: Sequence[list[str]]) -> None:
    for cycle in {cycle[0]: cycle for cycle in reversed(cycles)}.values():
        with scope.inside(first := scope.edition.declarations[cycle[0]]):
            message = f"'{first.name}' depends on itself: {spelled(cycle)}"
            scope.report(
                "R040",
                message,
                first.span,
                "Compute one of these from input, or carry it: previous a starting from b.",
            )
