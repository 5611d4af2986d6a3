"""What a derivation is made of."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from tariff.analysis.explain.viewpoint import ON

FORMAT = 1
"""Of an explanation written as JSON."""

INPUT, SUPPLIED, SUM, SELECTION, TERM = "input", "supplied", "sum", "selection", "term"


@dataclass(frozen=True)
class Remainder:
    """The terms of a sum, or the candidates of a selection, that are not listed."""

    count: int
    value: Decimal | None
    """What they add up to, so that it and the listed terms make the sum. None for a selection."""
    text: str


@dataclass(frozen=True)
class Step:
    """One value. ``kind`` is the keyword that declares it, or ``shadow price``, ``input`` or ``supplied``.

    The parts of a formula that have no name are of kind ``sum``, ``selection`` or ``term``.
    """

    kind: str
    name: str
    cell: Mapping[str, str]
    value: Decimal | bool | str | None
    """A number is in ``unit``, and None is a blank."""
    unit: str
    text: str
    """The value with its unit, as it is shown."""
    clause: str | None = None
    description: str = ""
    formula: str = ""
    working: str = ""
    """The branch of the formula that was taken, with the values that went in."""
    readings: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    file: str | None = None
    row: int | None = None
    inputs: tuple["Step", ...] = ()
    remainder: Remainder | None = None
    grounds: tuple["Step", ...] = ()
    """For a term of a sum, the values that made it count there."""
    dominant: bool = False
    """Whether it is the input that the step above rests on most."""
    closed: bool = False
    """Whether it has a derivation that is not given here."""
    under: str = ""
    """The text that governed it, where the run had more than one."""
    on: str = ""
    """The day or month whose text and rows it goes by, where its own keys do not say and it matters."""

    @property
    def named(self) -> bool:
        return self.kind not in (SUM, SELECTION, TERM)

    @property
    def keys(self) -> Mapping[str, str]:
        """Just what ``explain`` takes for it."""
        return {**self.cell, ON: self.on} if self.on else self.cell

    @property
    def key(self) -> tuple[str, ...]:
        return (self.kind, self.name, *self.keys.values())

    @property
    def label(self) -> str:
        """For a rule, just what ``explain`` takes."""
        return " ".join([*filter(None, [self.name]), *map(shlex.quote, _pairs(self.keys))])

    @property
    def place(self) -> str:
        return f"{self.file}, row {self.row}" if self.row else self.file or ""

    def walk(self) -> Iterator["Step"]:
        """This step and all beneath it."""
        yield self
        for each in (*self.inputs, *self.grounds):
            yield from each.walk()


@dataclass(frozen=True)
class Explanation:
    edition: str
    exact: bool
    """Whether it was worked in fractions."""
    step: Step
    statement_amount: Decimal | None
    """For a charge, the line of the run's statement: zero if it has none."""
    agrees: bool
    """False if the value does not round to that line."""
    notes: tuple[str, ...]
    command: str
    """Followed by the ``label`` of a closed step, the command that opens it."""
    page: Path | None = None
    format: int = FORMAT
    not_current: str | None = None
    """Set if the run used a text that is known not to be current. It is shown before all else."""


def _pairs(cell: Mapping[str, str]) -> list[str]:
    return [f"{name}={member}" for name, member in cell.items()]
