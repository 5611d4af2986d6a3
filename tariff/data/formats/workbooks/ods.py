"""OpenDocument spreadsheets: .ods. One part holds every sheet, so it is parsed once and kept."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from tariff.data.formats.entries import Entry
from tariff.data.formats.markup import Attributes, stream
from tariff.data.formats.workbooks.book import MAX_COLUMNS, MAX_ROWS, UNCALCULATED, Merge, Row, Workbook
from tariff.data.formats.workbooks.number_formats import NumberFormat, number_format, written_moment
from tariff.data.problems import Code, problem
from tariff.errors import Span, TariffError

MAX_CELLS = 20_000_000
"""A few bytes can repeat a cell across a sheet, and the row down it."""

_CELLS = ("table-cell", "covered-table-cell")
_DATA_STYLES = ("number-style", "currency-style", "percentage-style", "date-style", "time-style")
_DATE_PARTS = {"year": "y", "month": "m", "day": "d", "hours": "h"}
_SPACES = {"tab": "\t", "line-break": "\n"}


def _local(attributes: Attributes) -> Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


class _Styles:
    """Turns each data style into the code that Excel would have for it."""

    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self._codes: dict[str, str] = {}
        self._positive: dict[str, str] = {}
        self._of_cells: dict[str, str] = {}
        self._name, self._open = "", False

    def start(self, tag: str, found: Attributes) -> None:
        if tag in _DATA_STYLES:
            self._name, self._open = found.get("name", ""), True
            self._codes[self._name] = "%" if tag == "percentage-style" else ""
        elif tag == "style":
            self._name, inherited = (
                found.get("name", ""),
                self._of_cells.get(found.get("parent-style-name", ""), ""),
            )
            self._of_cells[self._name] = found.get("data-style-name", inherited)
        elif tag == "table-properties" and found.get("display") == "false":
            self.hidden.add(self._name)
        elif self._open and tag == "map":
            self._positive.setdefault(self._name, found.get("apply-style-name", ""))
        elif self._open and tag == "number":
            digits = "0" * min(int(found.get("min-integer-digits", 1)), 99) or "#"
            plain = found.get("decimal-places", "0") == "0" and found.get("grouping") != "true"
            thousands = found.get("display-factor", "").count("000")
            self._codes[self._name] += digits + ("" if plain else ".0") + "," * thousands
        elif self._open:
            self._codes[self._name] += _DATE_PARTS.get(tag, "")

    def end(self, tag: str, text: str) -> None:
        if tag in _DATA_STYLES:
            self._open = False
        elif self._open and tag in ("text", "currency-symbol"):
            self._codes[self._name] += '"' + text.replace('"', "") + '"'

    def code(self, cell_style: str) -> str:
        name = self._of_cells.get(cell_style, "")
        return self._codes.get(self._positive.get(name, name), "")


@dataclass
class _Sheet:
    rows: list[tuple[Row, int]] = field(default_factory=list)
    """Each with the number of times that it stands."""
    merges: list[Merge] = field(default_factory=list)
    column_styles: list[str] = field(default_factory=list)


class OdsWorkbook(Workbook):
    def __init__(self, entry: Entry, root: Entry) -> None:
        super().__init__(entry)
        self._pages: dict[str, _Sheet] = {}
        self._styles, self._sheet = _Styles(), _Sheet()
        self._formats: dict[str, NumberFormat] = {}
        self._row, self._repeats, self._row_style, self._column, self._count = Row(0), 1, "", 0, 0
        self._cell: Attributes = {}
        self._depth = 0
        """Within a cell. Its own paragraphs are at 2, and those of a comment or a drawing lie deeper."""
        self._lines: list[str] = []
        self._writing = False
        parts = [part for part in root.children() if part.member == "styles.xml"]
        for part in (*parts, replace(root, member="content.xml")):
            for _ in stream(replace(part, name=entry.name), self._start, self._end, self._text):
                pass
        self.sheets = list(self._pages)

    def merges(self, sheet: str) -> list[Merge]:
        return self._pages[sheet].merges

    def rows(self, sheet: str) -> Iterator[Row]:
        for row, repeats in self._pages[sheet].rows:
            for number in range(row.number, row.number + repeats):
                yield Row(number, row.hidden, dict(row.cells), dict(row.figures))

    def _start(self, tag: str, attributes: Attributes) -> None:
        found = _local(attributes)
        if self._depth:
            self._depth += 1
            if self._depth == 2 and tag in ("p", "h"):
                self._lines.append("")
                self._writing = True
            else:
                self._text(" " * min(int(found.get("c", 1)), 999) if tag == "s" else _SPACES.get(tag, ""))
        elif tag in _CELLS:
            self._cell, self._depth, self._lines = found, 1, []
        elif tag == "table-row":
            self._row = Row(self._row.number + self._repeats, found.get("visibility", "visible") != "visible")
            self._repeats, self._column = _times(found, "number-rows-repeated"), 0
            self._row_style = found.get("default-cell-style-name", "")
        elif tag == "table-column":
            times = min(
                _times(found, "number-columns-repeated"), MAX_COLUMNS - len(self._sheet.column_styles)
            )
            self._sheet.column_styles += [found.get("default-cell-style-name", "")] * times
        elif tag == "table":
            self._sheet, self._row, self._repeats = _Sheet(), Row(0), 1
            if "name" in found:
                self._pages[found["name"]] = self._sheet
                if found.get("style-name") in self._styles.hidden:
                    self.hidden.add(found["name"])
        else:
            self._styles.start(tag, found)

    def _text(self, text: str) -> None:
        if self._writing:
            self._lines[-1] += text

    def _end(self, tag: str, text: str) -> None:
        if self._depth:
            self._depth -= 1
            self._writing = self._writing and self._depth > 1
            if not self._depth:
                self._end_cell()
        elif tag == "table-row" and self._row.cells:
            self._count += len(self._row.cells) * self._repeats
            if self._count > MAX_CELLS or self._row.number + self._repeats - 1 > MAX_ROWS:
                message = f"the file is refused: it has more than {MAX_CELLS:,} cells or {MAX_ROWS:,} rows"
                hint = "Give its tables as CSV or Parquet files in a folder."
                raise TariffError(problem(Code.TOO_LARGE, message, Span(self.entry.name), hint))
            self._sheet.rows.append((self._row, self._repeats))
        else:
            self._styles.end(tag, text)

    def _end_cell(self) -> None:
        cell, first, top = self._cell, self._column, self._row.number
        self._column += _times(cell, "number-columns-repeated")
        down, across = _times(cell, "number-rows-spanned"), _times(cell, "number-columns-spanned")
        if down * across > 1:
            self._sheet.merges.append(Merge(top, first, top + down - 1, first + across - 1))
        if self._lines or "value-type" in cell or "formula" in cell:
            for column in range(first, min(self._column, MAX_COLUMNS)):
                self._put(column)

    def _put(self, column: int) -> None:
        cell, row, shown = self._cell, self._row, "\n".join(self._lines)
        kind = cell.get("value-type", "string")
        if kind in ("float", "percentage", "currency") and "value" in cell:
            style = self._format(column)
            if style.dated or kind == "percentage":
                style = number_format("%" if kind == "percentage" else "", self.epoch)
            row.put_number(column, cell["value"], style)
        elif kind in ("date", "time"):
            row.cells[column] = written_moment(cell[f"{kind}-value"], self._format(column), self.epoch)
        elif kind == "boolean":
            row.put_truth(column, cell["boolean-value"] == "true")
        elif "formula" in cell and not self._lines and "string-value" not in cell:
            row.cells[column] = UNCALCULATED
        else:
            row.put_text(column, cell.get("string-value") or shown)

    def _format(self, column: int) -> NumberFormat:
        by_column = self._sheet.column_styles[column : column + 1] or [""]
        name = self._cell.get("style-name") or self._row_style or by_column[0]
        if name not in self._formats:
            self._formats[name] = number_format(self._styles.code(name), self.epoch)
        return self._formats[name]


def _times(attributes: Attributes, name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)
