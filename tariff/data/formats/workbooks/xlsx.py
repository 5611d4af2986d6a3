"""Excel's XML workbooks: .xlsx and .xlsm."""

import re
from collections.abc import Iterator
from functools import cache, cached_property

from tariff.data.formats.batches import EPOCH_1904
from tariff.data.formats.entries import Entry
from tariff.data.formats.markup import Attributes, elements, stream
from tariff.data.formats.workbooks.book import MAX_ROWS, UNCALCULATED, Merge, Row
from tariff.data.formats.workbooks.number_formats import (
    BUILT_IN,
    GENERAL,
    NumberFormat,
    number_format,
    written_moment,
)
from tariff.data.formats.workbooks.package import PackagedWorkbook

_MERGE = re.compile(
    rb"""mergeCell\s[^<>]*?ref\s*=\s*["']\$?([A-Z]{1,3})\$?(\d{1,7}):\$?([A-Z]{1,3})\$?(\d{1,7})"""
)


class _RichText:
    """Gathers the runs of one string. A guide to pronunciation is not part of it."""

    def __init__(self) -> None:
        self.runs: list[str] = []
        self._spoken = 0

    def start(self, tag: str, _: Attributes) -> None:
        if tag == "rPh":
            self._spoken = len(self.runs)

    def end(self, tag: str, text: str) -> None:
        if tag == "t":
            self.runs.append(_unescaped(text))
        elif tag == "rPh":
            del self.runs[self._spoken :]

    def take(self) -> str:
        text, self.runs = "".join(self.runs), []
        return text


class XlsxWorkbook(PackagedWorkbook):
    def __init__(self, entry: Entry, root: Entry) -> None:
        super().__init__(entry, root, "workbook.xml")
        self._never_calculated = False
        for tag, found in elements(self._index):
            if tag == "sheet":
                link = next((value for name, value in found.items() if name.endswith(":id")), "")
                self._list(
                    _unescaped(found.get("name", "")), link, found.get("state", "visible") != "visible"
                )
            elif tag == "workbookPr" and _on(found, "date1904"):
                self.epoch = EPOCH_1904
            elif tag == "calcPr":
                self._never_calculated = _on(found, "fullCalcOnLoad")

    @cached_property
    def _strings(self) -> list[str]:
        strings, rich = [], _RichText()

        def end(tag: str, text: str) -> None:
            if tag == "si":
                strings.append(rich.take())
            else:
                rich.end(tag, text)

        for _ in (
            stream(self._kinds["sharedStrings"], rich.start, end) if "sharedStrings" in self._kinds else ()
        ):
            pass
        return strings

    @cached_property
    def _styles(self) -> dict[str, NumberFormat]:
        codes = {str(number): code for number, code in BUILT_IN.items()}
        styles: dict[str, NumberFormat] = {}
        in_cells = False
        for tag, found in elements(self._kinds["styles"]) if "styles" in self._kinds else ():
            if tag == "numFmt" and not in_cells:
                codes[found.get("numFmtId", "")] = found.get("formatCode", "")
            in_cells = in_cells or tag == "cellXfs"
            if tag == "xf" and in_cells:
                styles[str(len(styles))] = number_format(
                    codes.get(found.get("numFmtId", "0"), ""), self.epoch
                )
        return styles

    def merges(self, sheet: str) -> list[Merge]:
        """They come after the cells, and to search the bytes is far quicker than to parse them twice."""
        found, rest = [], b""
        with self._part(sheet).open() as file:
            while block := file.read(1 << 20):
                whole, _, rest = (rest[-1000:] + block).rpartition(b">")
                found += _MERGE.findall(whole)
        return [
            Merge(int(top), _column(left.decode()), int(bottom), _column(right.decode()))
            for left, top, right, bottom in found
        ]

    def rows(self, sheet: str) -> Iterator[Row]:
        strings, styles, inline = self._strings, self._styles, _RichText()
        ready: list[Row] = []
        row, column, formula, value = Row(0), -1, False, ""
        cell: Attributes = {}

        def start(tag: str, found: Attributes) -> None:
            nonlocal row, column, cell, value, formula
            if tag == "c":
                cell, value, formula = found, "", False
                column = _column(found["r"].rstrip("0123456789")) if "r" in found else column + 1
            elif tag == "row":
                row, column = Row(int(found.get("r", row.number + 1)), _on(found, "hidden")), -1
                if not 0 < row.number <= MAX_ROWS:
                    raise ValueError(f"there is no row {row.number}")
            elif tag == "rPh":
                inline.start(tag, found)

        def end(tag: str, text: str) -> None:
            nonlocal value, formula
            if tag == "v":
                value = text
            elif tag == "c":
                kind = cell.get("t", "n")
                # A writer may give the text twice: inline, and as a value.
                if inline.runs:
                    row.put_text(column, inline.take())
                # Programs that write formulas without calculating them store nothing, or a zero.
                elif formula and (not (value or kind == "str") or (self._never_calculated and value == "0")):
                    row.cells[column] = UNCALCULATED
                elif value and kind == "n":
                    row.put_number(column, value.strip(), styles.get(cell.get("s", "0"), GENERAL))
                elif value and kind == "b":
                    row.put_truth(column, value.strip() in ("1", "true"))
                elif value and kind == "d":
                    row.cells[column] = written_moment(
                        value, styles.get(cell.get("s", "0"), GENERAL), self.epoch
                    )
                elif value:
                    row.put_text(column, strings[int(value)] if kind == "s" else _unescaped(value))
            elif tag == "f":
                formula = True
            elif tag == "row":
                if row.cells:
                    ready.append(row)
            else:
                inline.end(tag, text)

        for _ in stream(self._part(sheet), start, end):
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
    """Each ``_xHHHH_`` is a unit of UTF-16, so two may make one character."""
    if "_x" not in text:
        return text
    units = re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text).replace("\0", "")
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
