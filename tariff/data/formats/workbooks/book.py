"""What every format of workbook provides.

Table libraries drop what a correct reading needs: number formats (an id shown as 007, a date shown as a
month, a unit), hidden rows, errors, and formulas that were never calculated.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from tariff.data.formats.batches import EPOCH_1900
from tariff.data.formats.entries import Entry
from tariff.data.formats.workbooks.number_formats import NumberFormat
from tariff.data.problems import Code, problem
from tariff.errors import Span, TariffError

UNCALCULATED = "\0"
"""Stands for a formula with no stored result."""

MAX_ROWS, MAX_COLUMNS = 1 << 20, 1 << 14

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
"""As the binary formats number them."""


@dataclass(slots=True)
class Row:
    """Rows are numbered from 1, as a spreadsheet shows them, and columns from 0."""

    number: int
    hidden: bool = False
    cells: dict[int, str] = field(default_factory=dict)
    figures: dict[int, str | None] = field(default_factory=dict)
    """The columns whose cells are numbers, not text, each with any unit that its format shows."""

    def put_number(self, column: int, value: str, style: NumberFormat) -> None:
        self.cells[column], self.figures[column] = style.show(value), style.unit

    def put_text(self, column: int, text: str) -> None:
        if text.strip():
            self.cells[column] = text

    def put_truth(self, column: int, value: object) -> None:
        self.cells[column] = "TRUE" if value else "FALSE"


class Merge(NamedTuple):
    """Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class Workbook(ABC):
    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.sheets: list[str] = []
        self.hidden: set[str] = set()
        self.epoch = EPOCH_1900

    @abstractmethod
    def rows(self, sheet: str) -> Iterator[Row]:
        """The rows that hold anything, in order. The caller may change them."""

    @abstractmethod
    def merges(self, sheet: str) -> list[Merge]: ...

    def damaged(self, why: object) -> TariffError:
        message = f"the workbook is damaged: {why}"
        return TariffError(
            problem(Code.MALFORMED, message, Span(self.entry.name), "Download or save it again.")
        )
