"""Runs the engine on what the solver found. Only what the engine is seen to do becomes a witness."""

from collections.abc import Iterable

import polars as pl

from tariff.analysis.proof.lowering import Lowered
from tariff.analysis.proof.verdicts import Example, Witness
from tariff.data.bundle import Bundle, open_bundle
from tariff.engine.evaluator import Evaluator
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.settlement import Settlement, settle
from tariff.errors import TariffError


def _opened(side: Lowered, example: Example) -> Bundle:
    schema, frames = side.rulebook.schema, {}
    for name, (headings, *rows) in example.tables.items():
        if name in schema.tables:
            frames[name] = pl.DataFrame(rows, dict.fromkeys(headings, pl.String), orient="row")
    return open_bundle(frames, schema)


def settled(side: Lowered, example: Example, exact: bool = False) -> Settlement | TariffError:
    try:
        with _opened(side, example) as data:
            return settle(side.rulebook, data, side.readings, exact=exact, jobs=1)
    except TariffError as error:
        return error


def witness(side: Lowered, example: Example, finding: str, names: Iterable[str], *steps: str) -> Witness:
    """``names`` are what the ``steps`` of its scenario ask for."""
    defaults = side.rulebook.readings()
    readings = {name: option for name, option in side.readings.items() if option != defaults[name]}
    under = "".join(f" with the reading {name}={option}" for name, option in readings.items())
    columns = frozenset(side.program.trace(names).columns)
    return Witness(example, f"{example.scene}, {finding}{under}.", readings, steps, columns)


def check_fails(side: Lowered, name: str, conditions: Iterable[str], example: Example) -> Witness | None:
    """It must fail in floats, as a run has it, and in fractions, so that rounding error is not the cause."""
    for exact in (True, False):
        run = settled(side, example, exact)
        if isinstance(run, TariffError):
            return None
        failed = {check.name: check for check in run.checks if check.status == "failed"}
        if name not in failed or not failed.keys().isdisjoint(conditions):
            return None
    failure = failed[name].examples[0]
    cell = f" for {', '.join(f'{key}={text}' for key, text in failure.cell.items())}" if failure.cell else ""
    finding = f"check {name} fails{cell}" + (f" ({failure.found})" if failure.found else "")
    return witness(side, example, finding, [name], f"Then check {name} fails")


def run_stops(side: Lowered, name: str, part: str, example: Example) -> Witness | None:
    """The run must stop, and so must this rule on its own: a run names only the first that fails."""
    try:
        with _opened(side, example) as data:
            program = Program(side.rulebook, Graph(side.rulebook.schema, data), side.readings)
            if (node := program.result(name, part)).op != "lacks":
                Evaluator(side.rulebook.schema, data, exact=True, jobs=1).run([node])
    except TariffError as error:
        problem = error.diagnostics[0]
        if f"'{name}' has no value" in problem.message and isinstance(settled(side, example), TariffError):
            return witness(side, example, f"the run stops: {problem.message}", [name], stop_step(name, error))
    return None


def stop_step(name: str, error: TariffError) -> str:
    return f'Then computing {name} fails with "{error.diagnostics[0].code}"'
