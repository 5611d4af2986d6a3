"""Tests the invariants that the rules declare, and keeps a few examples of each failure."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from tariff.engine.axes import Axes
from tariff.engine.lowering.program import Program
from tariff.engine.nodes import Node
from tariff.engine.values import Value
from tariff.language.syntax import declarations as d
from tariff.language.terms import Dims

EXAMPLES = 20
_WANTED = {"eq": "equal", "le": "be at most", "lt": "be less than"}


@dataclass(frozen=True)
class Failure:
    cell: Mapping[str, str]
    found: str = ""
    """Where the check compares two numbers, what they were."""


@dataclass(frozen=True)
class CheckResult:
    name: str
    clause: str | None
    description: str
    status: Literal["passed", "failed", "skipped"]
    cells: int = 0
    failures: int = 0
    examples: tuple[Failure, ...] = ()
    reason: str = ""
    """Why it was skipped."""


Tally = tuple[int, int, list[Failure]]


def tally_of(program: Program, check: str) -> Node:
    """A node that gives how many cells were tested, how many failed, and the first of those."""
    body = program.rulebook.parts[check]["body"]
    compares = body.op in _WANTED and body.args[0].kind.category == "number"
    sides = [program.node(side) for side in body.args] if compares else []
    powers = body.args[0].kind.powers if compares else ()
    unit = f" {program.rulebook.units.spell(powers)}" if powers else ""
    wording = f"{{:,.10g}}{unit} should {_WANTED[body.op]} {{:,.10g}}{unit}" if compares else ""
    return program.graph.digest(
        partial(_tally, program.rulebook.dims(check), wording), (), program.result(check), *sides
    )


def _tally(written: Dims, wording: str, axes: Axes, holds: Value, *sides: Value) -> Tally:
    places = np.flatnonzero(~holds.data)
    examples = []
    for place in places[:EXAMPLES].tolist():
        cell = axes.spelled(axes.cell(holds.dims, place))
        found = wording.format(*(float(side.data.flat[place]) + 0.0 for side in sides))
        examples.append(Failure({name: cell[name] for name in written}, found))
    return holds.data.size, len(places), examples


def result(check: d.Check, tallies: Iterable[Tally]) -> CheckResult:
    cells = failures = 0
    examples: list[Failure] = []
    for tested, failed, some in tallies:
        cells, failures, examples = cells + tested, failures + failed, [*examples, *some][:EXAMPLES]
    status: Literal["passed", "failed"] = "failed" if failures else "passed"
    return CheckResult(check.name, check.clause, check.description, status, cells, failures, tuple(examples))


def skipped(check: d.Check, reason: str) -> CheckResult:
    return CheckResult(check.name, check.clause, check.description, "skipped", reason=reason)
