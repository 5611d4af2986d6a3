"""Sums, percentiles, running totals and rank, as core terms."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from tariff.language.checking.rewrites.choices import looked_up
from tariff.language.checking.typer import YES, Typer, constant, figure_of
from tariff.language.schema import RUN, Grain
from tariff.language.syntax import expressions as e
from tariff.language.terms import Grouping, Scan, Term, covers
from tariff.language.units import INSTANT, NUMBER, TRUTH


@dataclass(frozen=True)
class Groups:
    typer: Typer
    grouping: Grouping
    keys: tuple[Term, ...]
    where: Term

    def sum(self, value: Term) -> Term:
        return self.typer.make("sum", value.kind, value, self.where, *self.keys, detail=self.grouping)

    def count(self, condition: Term) -> Term:
        return self.sum(self.typer.zero_unless(condition, constant(1)))

    def own(self, value: Term, names: Iterable[str] | None = None) -> Term:
        """For each cell, the value of its group, found by these of the groups' dimensions or by all."""
        keys = dict(zip(self.grouping.into, self.keys, strict=True))
        return looked_up(self.typer, value, keys if names is None else {name: keys[name] for name in names})

    def select(self, value: Term, how: str, level: Term) -> Term:
        grouping = replace(self.grouping, how=how)
        return self.typer.make("select", value.kind, value, self.where, level, *self.keys, detail=grouping)


def aggregate(typer: Typer, expr: e.Aggregate) -> Term:
    function, role = expr.function, f"what follows '{expr.function}'"
    value, where = typer.scope.each(
        lambda part: typer.term(expr.value) if part is expr.value else typer.condition(part),
        [expr.value, expr.where],
    )
    groups = groups_of(typer, value, expr.over, expr.by, where, must_vary=function != "count of")
    if function in ("count of", "any of", "all of"):
        typer.require(value, "truth", role)
        count = groups.count(typer.make("not", TRUTH, value) if function == "all of" else value)
        test = "eq" if function == "all of" else "lt"
        return count if function == "count of" else typer.make(test, TRUTH, constant(0), count)
    if function == "only value of":
        return groups.select(value, "only", constant(0))
    if function in ("max of", "min of"):
        typer.require(value, "instant" if value.kind == INSTANT else "number", role)
        return groups.select(value, "ranked", constant(function == "max of"))
    typer.require(value, "number", role)
    if expr.level is None:
        total = groups.sum(value)
        return (
            total
            if function == "sum of"
            else typer.product("div", total, groups.count(_wherever(typer, value, groups.grouping)))
        )
    level = typer.term(expr.level)
    typer.alike([level, constant(1)], "a percentile's level and 100%")
    if not 0 <= (figure_of(level) or 0) <= 1:
        hint = "Write it with a per cent sign, as in 'percentile 95% of'."
        typer.scope.fail("R038", "a percentile's level lies between 0% and 100%", expr.level.span, hint)
    period, own = (typer.scope.schema.time_of(dims) for dims in (groups.grouping.coarser, level.dims))
    within_month = period and (period.grain or 0) >= Grain.MONTH and own not in (None, period)
    if within_month or set(level.dims) & set(groups.grouping.over):
        hint = "Give one level for each group."
        typer.scope.fail("R038", "the level varies within the values that it ranks", expr.level.span, hint)
    return groups.select(value, "linear" if function == "percentile" else "ranked", level)


def _wherever(typer: Typer, value: Term, grouping: Grouping) -> Term:
    """Yes. Over a month it varies by the value's members, since one with dated rows lacks some days."""
    schema = typer.scope.schema
    period = schema.time_of(grouping.coarser)
    members = tuple(name for name in value.dims if not schema.dimensions[name].grain)
    return replace(YES, dims=members) if period and (period.grain or 0) > Grain.DAY else YES


def running(typer: Typer, expr: e.Running) -> Term:
    scope = typer.scope
    value = typer.require(typer.term(expr.value), "number", f"what follows '{expr.function}'")
    along = scope.dimension(expr.along)
    within = scope.dimension(expr.within) if expr.within else None
    if not along.grain and along.name not in value.dims:
        hint = f"It varies by {', '.join(value.dims) or 'nothing'}."
        scope.fail("R037", f"this value does not vary by {along.name}", expr.along.span, hint)
    restarts = (
        within is not None and within.grain is not None and covers(scope.schema, (along.name,), within.name)
    )
    monthly = {(each.grain or 0) >= Grain.MONTH for each in (along, within) if each}
    if (within and not restarts) or (along.timeline == RUN and not (within and len(monthly) == 1)):
        hint = (
            "Along time, add 'within' and a coarser grain: a day at most, or along months a year at most. "
            "Otherwise leave 'within' out."
        )
        scope.fail("R034", "it is not clear where this running value restarts", expr.span, hint)
    scan = Scan(expr.function.split()[1], along.name, expr.backward, within.name if within else None)
    result = typer.make("running", value.kind, value, detail=scan)
    if along.name not in result.dims:
        scope.fail(
            "R031", f"this value is finer than {along.name}", expr.along.span, "Run along its own grain."
        )
    return result


def rank(typer: Typer, expr: e.Rank) -> Term:
    value = typer.require(typer.term(expr.value), "number", "what is ranked")
    over = typer.scope.dimension(expr.over)
    if over.grain or over.name not in value.dims:
        hint = "Rank over a dimension, other than time, that the value varies by."
        typer.scope.fail("R037", f"this cannot be ranked over {over.name}", expr.over.span, hint)
    return typer.make("rank", NUMBER, value, typer.condition(expr.where), detail=over.name)


def groups_of(
    typer: Typer, value: Term, over: tuple[e.Name, ...], by: tuple[e.Expr, ...], where: Term, must_vary: bool
) -> Groups:
    scope = typer.scope
    gathered, terms = scope.dims(over), typer.terms(by)
    coarser = tuple(term.detail for term in terms if term.op == "index" and term.kind == INSTANT)
    keys = tuple(term for term in terms if not (term.op == "index" and term.kind == INSTANT))
    cells = typer.joined(value, where, *keys)
    for name in over:
        _check_gathered(typer, name, cells, coarser, must_vary)
    for name in coarser:
        if name in gathered or not covers(scope.schema, gathered, name):
            hint = "After 'over', name the finer grain of time that it is made of."
            scope.fail("R031", f"nothing here adds up to {name}", typer.span, hint)
    into: list[str] = []
    for key in keys:
        dimension = typer.require(key, "member", "a group").kind.dimension
        if dimension is None or dimension in into or (dimension in cells and dimension not in gathered):
            message = f"the result would vary by {dimension} twice" if dimension else "text is not a group"
            scope.fail(
                "R038", message, typer.span, "Group only by a dimension that the result does not have yet."
            )
        into.append(dimension)
    scope.dims(e.Name(typer.span, name) for name in coarser)
    return Groups(typer, Grouping(gathered, tuple(into), coarser), keys, where)


def _check_gathered(
    typer: Typer, name: e.Name, cells: tuple[str, ...], coarser: tuple[str, ...], vary: bool
) -> None:
    scope = typer.scope
    dimension = scope.dimensions[name.name]
    if dimension.timeline is None:
        if vary and name.name not in cells:
            hint = f"It varies by {', '.join(cells) or 'nothing'}."
            scope.fail("R037", f"this value does not vary by {name.name}", name.span, hint)
        return
    time = scope.schema.time_of(cells, dimension.timeline)
    if time and not covers(scope.schema, (name.name,), time.name):
        scope.fail("R031", f"this value varies by {time.name}", name.span, f"Write 'over {time.name}'.")
    if dimension.timeline == RUN and not scope.schema.time_of(coarser):
        hint = "Add 'by' and a coarser grain, such as a day or a month."
        scope.fail("R031", "time can only be gathered into a coarser time", name.span, hint)
