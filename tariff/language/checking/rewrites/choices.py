"""Conditions, cases, step tables and look-ups, as core terms."""

from collections.abc import Sequence

from tariff.language.checking.rewrites.operators import is_any, ordered, shifted
from tariff.language.checking.typer import Typer, figure_of, label
from tariff.language.schema import RUN, Dimension
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.language.terms import Selection, Term
from tariff.language.units import INSTANT


def conditional(typer: Typer, expr: e.If, member_of: str | None) -> Term:
    condition, *values = typer.scope.each(
        lambda part: typer.condition(part) if part is expr.condition else typer.term(part, member_of),
        [expr.condition, expr.then, expr.otherwise],
    )
    return typer.choice("if", values, member_of, condition)


def fill(typer: Typer, expr: e.Binary, member_of: str | None) -> Term:
    """A note on the stand-in is recorded only when the stand-in is used."""
    stand_in, note = (
        (expr.right.value, expr.right.note) if isinstance(expr.right, e.Noting) else (expr.right, None)
    )
    return typer.choice("fill", typer.terms([expr.left, stand_in], member_of), member_of, detail=note)


def steps(typer: Typer, expr: e.Steps, member_of: str | None) -> Term:
    subject, *bounds = typer.terms([expr.subject, *(step.bound for step in expr.steps)])
    fixed = [
        (figure, step.comparison == "up to")
        for step, bound in zip(expr.steps, bounds, strict=True)
        if (figure := figure_of(bound)) is not None
    ]
    if fixed != sorted(set(fixed)):
        hint = "List them from the lowest bound up, each once."
        typer.scope.fail("R036", "the steps are out of order", expr.span, hint)
    tests = [
        ordered(typer, "<" if step.comparison == "below" else "<=", subject, bound)
        for step, bound in zip(expr.steps, bounds, strict=True)
    ]
    values = typer.terms([*(step.value for step in expr.steps), expr.otherwise], member_of)
    return _first_that_holds(typer, tests, values, member_of)


def case(typer: Typer, expr: e.Case, member_of: str | None) -> Term:
    scope = typer.scope
    bodies = [branch.value for branch in expr.branches] + ([expr.otherwise] if expr.otherwise else [])
    reading = scope.edition.declarations.get(expr.subject.name) if isinstance(expr.subject, e.Name) else None
    if isinstance(reading, d.Reading):
        options = tuple(option.name for option in reading.options)
        chosen, values = _branch_of_each(typer, expr, options), typer.terms(bodies, member_of)
        return typer.choice("reading", [values[i] for i in chosen], member_of, detail=(reading.name, options))
    subject = typer.require(typer.term(expr.subject), "member", "the subject of 'case'")
    dimension = scope.dimensions.get(subject.kind.dimension or "")
    if dimension is None or not dimension.fixed:
        hint = "Use 'if ... is ... then' for members that come from data."
        scope.fail("R035", "'case' needs a reading, or a dimension with a list of members", expr.span, hint)
    chosen, values = _branch_of_each(typer, expr, dimension.members), typer.terms(bodies, member_of)
    if subject.op == "index":
        parts = [_at(typer, values[i], dimension, m) for i, m in zip(chosen, dimension.members, strict=True)]
        return typer.choice("stack", parts, member_of, detail=dimension.name)
    tests = [is_any(typer, subject, branch.members) for branch in expr.branches]
    return _first_that_holds(typer, tests[: len(values) - 1], values, member_of)


def lookup(typer: Typer, expr: e.Lookup) -> Term:
    value = typer.term(expr.value)
    keys: dict[str, Term] = {}
    for selector in expr.selectors:
        dimension, key = _selected(typer, value, selector)
        if dimension.name in keys:
            typer.scope.fail("R030", f"'{dimension.name}' is chosen twice", selector.span, "Remove one.")
        if key is None:
            assert isinstance(selector.key, e.Constant)
            value = shifted(typer, value, dimension, selector.key.word)
        else:
            keys[dimension.name] = key
    return looked_up(typer, value, keys)


def looked_up(typer: Typer, value: Term, keys: dict[str, Term]) -> Term:
    if not keys:
        return value
    certain = all(key.kind.dimension and typer.is_member(key, name) for name, key in keys.items())
    return typer.make("lookup", value.kind, value, *keys.values(), detail=Selection(tuple(keys), certain))


def _at(typer: Typer, value: Term, dimension: Dimension, member: str) -> Term:
    keys = {dimension.name: label(member, dimension.name)} if dimension.name in value.dims else {}
    return looked_up(typer, value, keys)


def _first_that_holds(
    typer: Typer, tests: Sequence[Term], values: Sequence[Term], member_of: str | None
) -> Term:
    result = values[-1]
    for test, value in zip(reversed(tests), reversed(values[:-1]), strict=True):
        result = typer.choice("if", [value, result], member_of, test)
    return result


def _branch_of_each(typer: Typer, expr: e.Case, members: Sequence[str]) -> list[int]:
    """For each member, the position of its branch; ``else`` comes last."""
    scope = typer.scope
    found: dict[str, int] = {}
    for position, branch in enumerate(expr.branches):
        for name in branch.members:
            if name.name not in members:
                hint = f"The cases are {', '.join(members)}."
                scope.fail("R020", f"there is no case '{name.name}'", name.span, hint)
            if name.name in found:
                scope.fail("R035", f"'{name.name}' has two branches", name.span, "Remove one of them.")
            found[name.name] = position
    if (missed := [member for member in members if member not in found]) and not expr.otherwise:
        hint = f"Add 'when {missed[0]}: ...', or an 'else: ...'."
        scope.fail("R035", f"this case misses {', '.join(missed)}", expr.span, hint)
    return [found.get(member, len(expr.branches)) for member in members]


def _selected(typer: Typer, value: Term, selector: e.Selector) -> tuple[Dimension, Term | None]:
    """The dimension that a selector picks from, and its key: none for ``previous`` and ``next``."""
    scope = typer.scope
    candidates = [scope.dimensions[name] for name in value.dims if selector.dimension in (None, name)]
    hint = f"It varies by {', '.join(value.dims) or 'nothing'}."
    if not candidates:
        scope.fail(
            "R037", f"this value does not vary by {selector.dimension or 'anything'}", selector.span, hint
        )
    key = None
    if not (isinstance(selector.key, e.Constant) and selector.key.word in ("previous", "next")):
        bare = selector.key.name if isinstance(selector.key, e.Name) else None
        candidates = [each for each in candidates if bare in scope.named_members(each.name)] or candidates
        key = typer.term(selector.key, candidates[0].name if len(candidates) == 1 else None)
        exact = [each for each in candidates if each.name == key.kind.dimension]
        candidates = exact or [each for each in candidates if _can_pick(typer, key, each)]
        if not candidates:
            scope.fail(
                "R037", f"this value cannot be looked up by {typer.describe(key)}", selector.span, hint
            )
    if len(candidates) > 1:
        hint = f"Name the dimension, as in [{candidates[0].name}: ...]."
        scope.fail("R025", "this could pick from more than one dimension", selector.span, hint)
    return candidates[0], key


def _can_pick(typer: Typer, key: Term, dimension: Dimension) -> bool:
    if dimension.grain:
        return key.kind == INSTANT and dimension.timeline != RUN
    wider = key.kind.dimension is not None and typer.scope.includes(key.kind.dimension, dimension.name)
    return wider or typer.is_member(key, dimension.name)
