"""Answers questions about single values, keeping what it has worked out for the next question."""

from collections.abc import Mapping
from fractions import Fraction

from tariff.data.dataset import Dataset
from tariff.engine.axes import Axes, Cell
from tariff.engine.evaluator import Evaluator
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program, lacking
from tariff.engine.nodes import Node
from tariff.engine.values import Value
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Kind, Schema

Scalar = Fraction | float | bool | str | None
"""A number in base units (an instant is hours since 1970), a truth, a member, or None for a blank."""


class Inspector:
    """Any number of programs with one schema may share it, and then share their common values."""

    def __init__(self, schema: Schema, dataset: Dataset, *, exact: bool = True) -> None:
        self.graph = Graph(schema, dataset)
        self.evaluator = Evaluator(schema, dataset, exact=exact, keep=True, jobs=1)

    def program(self, rulebook: Rulebook, readings: Mapping[str, str] | None = None) -> Program:
        return Program(rulebook, self.graph, readings)

    def result(self, program: Program, name: str, part: str = "body") -> Node:
        """As ``Program.result``, but an error if the data lacks something."""
        node = program.result(name, part)
        if node.op == "lacks":
            message = f"'{name}' cannot be computed without {', '.join(lacking(program, node))}"
            clause = program.rulebook.declarations[name].clause
            raise TariffError(Diagnostic("E003", message, hint="Give those values.", clause=clause))
        return node

    def window(self, node: Node, cell: Cell) -> tuple[Axes, Value] | None:
        """A node's whole value in the window that holds a cell, if the data has that time."""
        time = self.graph.schema.time_of(cell)
        return self.evaluator.at(node, int(cell[time.name]) if time else None)

    def scalar(self, node: Node, kind: Kind, cell: Cell) -> Scalar:
        """One cell, which names at least the node's dimensions. ``KeyError`` if the data lacks the cell."""
        found = self.window(node, cell)
        index = found[0].index(node.dims, cell) if found else None
        if found is None or index is None:
            raise KeyError(cell)
        return scalar(found[0], found[1], kind, index)


def scalar(axes: Axes, value: Value, kind: Kind, index: tuple[int, ...]) -> Scalar:
    if value.gaps is not None and value.gaps[index]:
        return None
    found = value.data[index]
    if kind.category == "member":
        return axes.labels.texts[int(found)]
    if kind.category == "truth":
        return bool(found)
    return Fraction(found) if value.data.dtype == object else float(found)
