"""The cells of an Excel workbook, as text.

The format is read directly because a correct reading needs what table libraries drop: number formats (an id
shown as 007, a date shown as a month, a percentage), hidden rows, and formulas that were never calculated.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cache, cached_property, partial

from tariff.data.formats import entries
from tariff.data.formats.entries import Entry
from tariff.data.formats.markup import Attributes, elements, stream
from tariff.data.problems import Code, problem
from tariff.errors import Span, TariffError

UNCALCULATED = "\0"
"""Stands for a formula with no stored result. XML cannot hold this character."""

_BUILT_IN = (
    {9: "%", 10: "%", 17: "mmm-yy"}
    | dict.fromkeys([14, 15, 16, 22, *range(27, 37), *range(50, 59)], "d")
    | dict.fromkeys([18, 19, 20, 21, 45, 46, 47], "h")
)


@dataclass(slots=True)
class Row:
    number: int
    hidden: bool = False
    cells: dict[int, str] = field(default_factory=dict)
    figures: set[int] = field(default_factory=set)
    """The columns whose cells are numbers, not text."""


class Workbook:
    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self._root = entry.unpacked(entries.MAX_IN_MEMORY)
        self._targets, self._kinds = {}, {}
        for _, link in elements(self._part("xl/_rels/workbook.xml.rels")):
            target = posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
            self._targets[link.get("Id")] = self._kinds[link.get("Type", "").rpartition("/")[2]] = target
        self.sheets: dict[str, str] = {}
        self.hidden: set[str] = set()
        self._epoch, self._never_calculated = datetime(1899, 12, 30), False
        for tag, found in elements(self._part("xl/workbook.xml")):
            if tag == "sheet":
                link_id = next((value for name, value in found.items() if name.endswith(":id")), "")
                self.sheets[found.get("name", "")] = self._targets.get(link_id, link_id)
                if found.get("state", "visible") != "visible":
                    self.hidden.add(found.get("name", ""))
            elif tag == "workbookPr" and _on(found, "date1904"):
                self._epoch = datetime(1904, 1, 1)
            elif tag == "calcPr":
                self._never_calculated = _on(found, "fullCalcOnLoad")

    def _part(self, member: str) -> Entry:
        return replace(self._root, member=member)

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        runs: list[str] = []

        def end(tag: str, text: str) -> None:
            if tag == "t":
                runs.append(text)
            elif tag == "rPh":  # A guide to pronunciation, which is not part of the text.
                runs.pop()
            elif tag == "si":
                strings.append(_unescaped("".join(runs)))
                runs.clear()

        if member := self._kinds.get("sharedStrings"):
            for _ in stream(self._part(member), lambda *_: None, end):
                pass
        return strings

    @cached_property
    def _styles(self) -> dict[str, Callable[[str], str]]:
        codes = {str(number): code for number, code in _BUILT_IN.items()}
        styles: dict[str, Callable[[str], str]] = {}
        in_cells = False
        for tag, found in elements(self._part(self._kinds["styles"])) if "styles" in self._kinds else ():
            if tag == "numFmt" and not in_cells:
                codes[found.get("numFmtId", "")] = found.get("formatCode", "")
            in_cells = in_cells or tag == "cellXfs"
            if tag == "xf" and in_cells:
                styles[str(len(styles))] = self._style(codes.get(found.get("numFmtId", "0"), ""))
        return styles

    def _style(self, code: str) -> Callable[[str], str]:
        bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', "", code.lower()).partition(";")[0]
        if re.search("[dmyhs]", bare):
            return partial(_moment, self._epoch, "y" in bare and not re.search("[dh]", bare))
        if "%" in bare:
            return lambda value: f"{float(value) * 100:.15g}%"
        if re.fullmatch("00+", bare):
            return lambda value: value.zfill(len(bare)) if value.isdigit() else _figure(value)
        return _figure

    def rows(self, sheet: str) -> Iterator[Row]:
        """The rows that hold anything."""
        strings, styles = self._strings, self._styles
        ready: list[Row] = []
        row, column, formula = Row(0), -1, False
        cell: Attributes = {}
        value: str | None = None

        def start(tag: str, found: Attributes) -> None:
            nonlocal row, column, cell, value, formula
            if tag == "c":
                cell, value, formula = found, None, False
                column = _column(found["r"].rstrip("0123456789")) if "r" in found else column + 1
            elif tag == "row":
                row, column = Row(int(found.get("r", row.number + 1)), _on(found, "hidden")), -1
                if not 0 < row.number <= 1 << 20:
                    raise ValueError(f"there is no row {row.number}")

        def end(tag: str, text: str) -> None:
            nonlocal value, formula
            if tag == "v" or tag == "t":
                value = (value or "") + text
            elif tag == "c":
                kind = cell.get("t", "n")
                # Programs that write formulas without calculating them store nothing, or a zero.
                if formula and (not (value or kind == "str") or (self._never_calculated and value == "0")):
                    row.cells[column] = UNCALCULATED
                elif value and kind == "n":
                    row.cells[column] = styles.get(cell.get("s", "0"), _figure)(value)
                    row.figures.add(column)
                elif value and kind == "b":
                    row.cells[column] = "TRUE" if value == "1" else "FALSE"
                elif value and (shown := strings[int(value)] if kind == "s" else _unescaped(value)).strip():
                    row.cells[column] = shown
            elif tag == "f":
                formula = True
            elif tag == "row" and row.cells:
                ready.append(row)

        if not self.sheets[sheet]:
            raise TariffError(problem(Code.MALFORMED, "the workbook is damaged", Span(self.entry.name)))
        for _ in stream(self._part(self.sheets[sheet]), start, end):
            yield from ready
            ready.clear()


def _on(attributes: Attributes, name: str) -> bool:
    return attributes.get(name) in ("1", "true")


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"there is no column {letters[:9]}")
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(reversed(letters))) - 1


def _unescaped(text: str) -> str:
    return re.sub("_x(00[0-9A-F]{2})_", lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _figure(value: str) -> str:
    """Excel stores 17 digits and means 15."""
    return f"{float(value):.15g}" if len(value) > 15 else value.removesuffix(".0")


def _moment(epoch: datetime, month: bool, value: str) -> str:
    days = float(value)
    if not 0 <= days < 1_000_000:
        return value
    seconds = round(days * 86_400)
    if days < 2:
        return f"{seconds // 3600}:{seconds // 60 % 60:02}"
    text = (epoch + timedelta(seconds=seconds)).isoformat(" ")
    return text.removesuffix("-01 00:00:00") if month else text
