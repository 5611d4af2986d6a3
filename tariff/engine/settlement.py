"""A whole run: every charge, check and output that the data allows."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

import polars as pl

from tariff.data.dataset import Dataset
from tariff.engine.axes import Axes
from tariff.engine.evaluator import Evaluator, Progress
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Assumption, Program, Trace, lacking
from tariff.engine.lowering.splitting import split
from tariff.engine.nodes import Node, Stage, in_order
from tariff.engine.results import checks, lines, statement, tabulate
from tariff.engine.results.checks import CheckResult
from tariff.engine.results.day_results import DayResults
from tariff.engine.values import Value
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.schema import SUPPLIED_COLUMN, Kind
from tariff.language.syntax import declarations as d
from tariff.language.terms import Dims

_D = TypeVar("_D", bound=d.Declaration)

_FEW_CELLS = 20_000_000
"""Fractions get through this many in a few seconds."""

_LARGE = 100_000
"""In a value with more cells a day than this, copying costs more than a few further steps do."""

HALF_CENT = "A line of this charge is so near a half cent that --exact could round it the other way."


@dataclass(frozen=True)
class Skipped:
    """A charge or output that was not computed. It ``lacks`` tables, or columns as ``table.column``."""

    keyword: str
    name: str
    clause: str | None
    lacks: tuple[str, ...]


@dataclass(frozen=True)
class Settlement:
    rulebook: Rulebook
    readings: Mapping[str, str]
    exact: bool
    days: tuple[date, ...]
    statement: pl.DataFrame
    """Sorted, without zero lines. ``amount`` is a decimal, and a charge is positive."""
    rounding: Mapping[str, Decimal]
    """For each period, the rounded lines' total less the unrounded total."""
    charges: tuple[str, ...]
    """The charges that were computed."""
    outputs: Mapping[str, pl.DataFrame]
    """By file name."""
    saved: Mapping[str, pl.DataFrame]
    """By rule, each in the layout of a table that supplies it."""
    checks: tuple[CheckResult, ...]
    skipped: tuple[Skipped, ...]
    supplied: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    trace: Callable[[Iterable[str]], Trace] = field(repr=False, compare=False)
    """What some of these results rest on. It lowers nothing again."""

    @property
    def passed(self) -> bool:
        return all(check.status != "failed" for check in self.checks)


def settle(
    rulebook: Rulebook,
    dataset: Dataset,
    readings: Mapping[str, str] | None = None,
    *,
    exact: bool = False,
    save: Sequence[str] = (),
    jobs: int | None = None,
    progress: Progress | None = None,
    day_results: DayResults | None = None,
) -> Settlement:
    variants = [(rulebook, readings)]
    return settle_each(
        variants, dataset, exact=exact, save=save, jobs=jobs, progress=progress, day_results=day_results
    )[0]


def settle_each(
    variants: Sequence[tuple[Rulebook, Mapping[str, str] | None]],
    dataset: Dataset,
    *,
    exact: bool = False,
    save: Sequence[str] = (),
    charges_only: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    day_results: DayResults | None = None,
) -> list[Settlement]:
    """Settle several variants in one pass, computing once what they share.

    Their rulebooks must agree with the first on every dimension, and on every table that the data gives.
    """
    graph = Graph(variants[0][0].schema, dataset)
    plans = [_Plan(Program(rulebook, graph, readings), save, charges_only) for rulebook, readings in variants]
    targets = [node for plan in plans for nodes in plan.nodes.values() for node in nodes]
    if not dataset.days and any(node.stage is not Stage.ONCE for node in targets):
        raise TariffError(
            Diagnostic("E003", "the data covers no time", hint="Give rows for at least one interval.")
        )
    evaluator = Evaluator(graph.schema, dataset, exact=exact, jobs=jobs)
    if day_results and not exact:
        targets += day_results.keepers(graph, plans[0].charges(), _longest_day(evaluator))
    found = _evaluated(evaluator, graph, targets, progress)
    doubted = [] if exact else [node for plan in plans for node in plan.doubted(found)]
    # One charge may rest on another's rounded lines, so all of a variant's charges are redone together.
    again = [node for plan in plans if set(plan.charges()) & set(doubted) for node in plan.charges()]
    if again and _cells(evaluator, again) <= _FEW_CELLS:
        found |= _evaluated(Evaluator(graph.schema, dataset, exact=True), graph, again, None)
        doubted = []
    return [plan.settlement(found, evaluator, exact, doubted) for plan in plans]


def _evaluated(
    evaluator: Evaluator, graph: Graph, targets: list[Node], progress: Progress | None
) -> dict[Node, list[Any]]:
    axes = _longest_day(evaluator)
    cheaper = split(graph, targets, lambda node: node.stage is Stage.DAILY and axes.size(node.dims) > _LARGE)
    found = evaluator.run([cheaper[node] for node in targets], progress)
    evaluator.filled.update([node for node, twin in cheaper.items() if twin in evaluator.filled])
    return {node: [value for _, value in found[cheaper[node]] if value is not None] for node in targets}


def _longest_day(evaluator: Evaluator) -> Axes:
    days = evaluator.axes.dataset.days
    return evaluator.axes.over(max(days, key=lambda day: len(day.ticks))) if days else evaluator.axes


def _cells(evaluator: Evaluator, targets: list[Node]) -> int:
    """About how many cells it takes to evaluate these."""
    axes = _longest_day(evaluator)
    return len(axes.dataset.days) * sum(axes.size(node.dims) for node in in_order(targets))


def nothing_computed(rulebook: Rulebook, skipped: Iterable[Skipped]) -> TariffError:
    needs: dict[str, list[str]] = {}
    for each in skipped:
        needs.setdefault(", ".join(each.lacks), []).append(each.name)
    lines = [f"\n  {', '.join(names)}: lacks {lacks}" for lacks, names in needs.items()]
    message = f"nothing in {rulebook.name} can be computed from this data{''.join(lines)}"
    return TariffError(Diagnostic("E003", message, hint="Give one file for each table, named after it."))


class _Plan:
    """What one variant can compute, and what it must skip."""

    def __init__(self, program: Program, save: Sequence[str], charges_only: bool) -> None:
        self.program = program
        self.rulebook = rulebook = program.rulebook
        self.nodes: dict[tuple[str, str], list[Node]] = {}
        """For each result, a node for each text under which it is computed."""
        self.skipped: list[Skipped] = []
        self.unchecked: dict[str, str] = {}
        self.files: dict[str, str] = {}
        self.checks: dict[str, d.Check] = {}
        for own, charge in self._each(d.Formula, lambda it: it.role == "charge"):
            self._add(own, charge, lines.lines_of(own, charge.name))
        for own, output in [] if charges_only else self._each(d.Output):
            parts, self.files[output.name] = own.rulebook.parts[output.name], output.file
            columns = [(name, term.kind, Fraction(1)) for name, term in parts.items()]
            nodes = [own.result(output.name, name) for name in parts]
            self._add(own, output, self._frame(own, output.name, columns, nodes))
        for name in dict.fromkeys(save):
            for own in program.each_text(rulebook.value_named(name)):
                self._save(own, name)
        computed = bool(self.nodes)
        for own, check in [] if charges_only else self._each(d.Check):
            computed |= self._add_check(own, check)
        if not computed:
            raise nothing_computed(rulebook, self.skipped)

    def _each(self, kind: type[_D], test: Callable[[_D], bool] = lambda it: True) -> list[tuple[Program, _D]]:
        """The declarations of a kind, each under every text that has it."""
        several = self.program.texts
        names = (it.name for it in self.rulebook.all(d.Indexed if several else kind))
        found = (
            (own, own.rulebook.declarations[name]) for name in names for own in self.program.each_text(name)
        )
        return [(own, it) for own, it in found if isinstance(it, kind) and test(it)]

    def _put(self, own: Program, keyword: str, name: str, node: Node) -> None:
        self.nodes.setdefault((keyword, name), []).append(own.governed(name, node))

    def _add(self, own: Program, declaration: d.Declaration, node: Node) -> None:
        if node.op != "lacks":
            self._put(own, declaration.keyword, declaration.name, node)
            return
        skipped = Skipped(declaration.keyword, declaration.name, declaration.clause, lacking(own, node))
        self.skipped += [skipped] * all(each.name != skipped.name for each in self.skipped)

    def _save(self, own: Program, name: str) -> None:
        (shape,) = own.rulebook.schema.tables[name].columns
        node = self._frame(own, name, [(SUPPLIED_COLUMN, shape.kind, shape.scale)], [own.result(name)])
        if node.op == "lacks":
            message = f"cannot save '{name}': the data lacks {', '.join(lacking(own, node))}"
            raise TariffError(Diagnostic("E003", message, hint="Add what it lacks, or save another rule."))
        self._put(own, "saved", name, node)

    def _add_check(self, own: Program, check: d.Check) -> bool:
        """Whether the check tests any data."""
        node, self.checks[check.name] = checks.tally_of(own, check.name), check
        under = f" under {own.rulebook.name}" if own.among else ""
        if node.op == "lacks":
            self.unchecked[check.name] = f"the data lacks {', '.join(lacking(own, node))}{under}"
        elif check.needs_complete_data and (supplied := own.trace([check.name]).supplied):
            self.unchecked[check.name] = f"it needs complete data, and {supplied[0]} is supplied"
        else:
            self._put(own, "check", check.name, node)
            return node.given
        return False

    def _frame(
        self, own: Program, name: str, columns: list[tuple[str, Kind, Fraction]], nodes: list[Node]
    ) -> Node:
        days = own.among.text_of(own).days if own.among else ()
        return own.graph.digest(partial(_frame, own.rulebook.dims(name), columns, days), (), *nodes)

    def charges(self) -> list[Node]:
        return [node for (keyword, _), nodes in self.nodes.items() if keyword == "charge" for node in nodes]

    def doubted(self, found: Mapping[Node, list[Any]]) -> list[Node]:
        """The charges with a line that floats cannot round for certain."""
        return [node for node in self.charges() if lines.doubtful(found[node])]

    def settlement(
        self, found: Mapping[Node, list[Any]], evaluator: Evaluator, exact: bool, doubted: list[Node]
    ) -> Settlement:
        def results(keyword: str) -> dict[str, list[Any]]:
            own = {name: nodes for (kind, name), nodes in self.nodes.items() if kind == keyword}
            return {name: [each for node in nodes for each in found[node]] for name, nodes in own.items()}

        def filled(name: str, frame: pl.DataFrame) -> pl.DataFrame:
            columns = {column for own in self.program.each_text(name) for column in own.rulebook.parts[name]}
            return frame.filter(pl.any_horizontal(pl.col(*columns & {*frame.columns}).is_not_null()))

        def outcome(check: d.Check) -> CheckResult:
            """A check that some text could not test has not passed."""
            tested, why = checks.result(check, tallies.get(check.name, ())), self.unchecked.get(check.name)
            return checks.skipped(check, why) if why and tested.status != "failed" else tested

        charges, tallies = results("charge"), results("check")
        frame, rounding = statement.assemble(
            self.rulebook, (f for frames in charges.values() for f in frames)
        )
        trace = self.program.trace(name for _, name in self.nodes)
        doubts = [
            Assumption(HALF_CENT, name, self.rulebook.declarations[name].clause)
            for (_, name), nodes in self.nodes.items()
            if any(node in doubted for node in nodes)
        ]
        return Settlement(
            rulebook=self.rulebook,
            readings=self.program.readings,
            exact=exact,
            days=tuple(day.date for day in evaluator.axes.dataset.days),
            statement=frame,
            rounding=rounding,
            charges=tuple(charges),
            outputs={
                self.files[name]: filled(name, tabulate.stacked(frames))
                for name, frames in results("output").items()
            },
            saved={name: tabulate.stacked(frames) for name, frames in results("saved").items()},
            checks=tuple(map(outcome, self.checks.values())),
            skipped=tuple(self.skipped),
            supplied=tuple(sorted(trace.supplied)),
            assumptions=(*_assumptions(trace, evaluator.filled), *doubts),
            trace=self.program.trace,
        )


def _assumptions(trace: Trace, filled: Iterable[Node]) -> tuple[Assumption, ...]:
    used = set(filled)
    stand_ins = dict.fromkeys(note for node, note in trace.stand_ins.items() if node in used)
    return (*trace.assumptions, *stand_ins)


def _frame(
    written: Dims, columns: list[tuple[str, Kind, Fraction]], days: Sequence[date], axes: Axes, *values: Value
) -> pl.DataFrame:
    series = [
        tabulate.column(axes, name, value, written, kind, scale)
        for (name, kind, scale), value in zip(columns, values, strict=True)
    ]
    frame = pl.DataFrame([*tabulate.keys(axes, values[0].dims, written), *series])
    return frame if axes.window else tabulate.with_dates(frame, axes, days)
