"""Excel's binary workbooks: .xlsb. Each part is a run of records, numbered as in [MS-XLSB]."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from tariff.data.formats.batches import EPOCH_1904
from tariff.data.formats.entries import Entry
from tariff.data.formats.workbooks.book import ERRORS, MAX_COLUMNS, MAX_ROWS, Merge, Row
from tariff.data.formats.workbooks.number_formats import BUILT_IN, GENERAL, NumberFormat, number_format
from tariff.data.formats.workbooks.package import PackagedWorkbook

_ROW, _BLANK, _PACKED, _ERROR, _TRUTH, _REAL, _TEXT, _SHARED = range(8)
_STRING, _FORMAT, _STYLE, _RICH = 19, 44, 47, 62
_PROPERTIES, _SHEET, _MERGE, _CELL_STYLES, _END_CELL_STYLES = 153, 156, 176, 617, 618
_RESULTS = {8: _TEXT, 9: _REAL, 10: _TRUTH, 11: _ERROR}
"""A formula's record starts as that of its result would."""
_SHORT = range(12, 19)
"""The seven plain cells again, each in the column after the last."""
_ZERO_HEIGHT = 0x10


class XlsbWorkbook(PackagedWorkbook):
    def __init__(self, entry: Entry, root: Entry) -> None:
        super().__init__(entry, root, "workbook.bin")
        with self._decoding():
            for kind, body in _records(self._index):
                if kind == _PROPERTIES and body[0] & 1:
                    self.epoch = EPOCH_1904
                elif kind == _SHEET:
                    self._list(_text(body, 12 + 2 * _whole(body, 8)), _text(body, 8), bool(_whole(body, 0)))

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except (struct.error, LookupError, ValueError, OverflowError) as error:
            raise self.damaged(error) from error

    def _listed(self, kind: str) -> Iterator[tuple[int, bytes]]:
        return _records(self._kinds[kind]) if kind in self._kinds else iter(())

    @cached_property
    def _strings(self) -> list[str]:
        return [_text(body, 1) for kind, body in self._listed("sharedStrings") if kind == _STRING]

    @cached_property
    def _styles(self) -> dict[int, NumberFormat]:
        codes, in_cells = dict(BUILT_IN), False
        styles: dict[int, NumberFormat] = {}
        for kind, body in self._listed("styles"):
            if kind == _FORMAT:
                codes.setdefault(struct.unpack_from("<H", body)[0], _text(body, 2))
            elif kind in (_CELL_STYLES, _END_CELL_STYLES):
                in_cells = kind == _CELL_STYLES
            elif kind == _STYLE and in_cells:
                styles[len(styles)] = number_format(
                    codes.get(struct.unpack_from("<H", body, 2)[0], ""), self.epoch
                )
        return styles

    def merges(self, sheet: str) -> list[Merge]:
        with self._decoding():
            spans = [
                struct.unpack_from("<4I", body)
                for kind, body in _records(self._part(sheet))
                if kind == _MERGE
            ]
        return [Merge(top + 1, left, bottom + 1, right) for top, bottom, left, right in spans]

    def rows(self, sheet: str) -> Iterator[Row]:
        row, column = Row(0), -1
        with self._decoding():
            for kind, body in _records(self._part(sheet)):
                if kind == _ROW:
                    if row.cells:
                        yield row
                    row, column = Row(_whole(body, 0) + 1, bool(body[11] & _ZERO_HEIGHT)), -1
                elif kind in _SHORT:
                    self._put(row, column := column + 1, kind - _SHORT.start + _BLANK, body)
                elif kind < _SHORT.start or kind == _RICH:
                    self._put(row, column := _whole(body, 0), _RESULTS.get(kind, kind), body[4:])
        if row.cells:
            yield row

    def _put(self, row: Row, column: int, kind: int, body: bytes) -> None:
        if not (0 < row.number <= MAX_ROWS and column < MAX_COLUMNS):
            raise ValueError("a cell lies outside the sheet")
        if kind in (_PACKED, _REAL):
            value = _unpacked(body[4:8]) if kind == _PACKED else struct.unpack_from("<d", body, 4)[0]
            row.put_number(column, repr(value), self._styles.get(_whole(body, 0) & 0xFFFFFF, GENERAL))
        elif kind == _SHARED:
            row.put_text(column, self._strings[_whole(body, 4)])
        elif kind in (_TEXT, _RICH):
            row.put_text(column, _text(body, 4 + (kind == _RICH)))
        elif kind == _TRUTH:
            row.put_truth(column, body[4])
        elif kind == _ERROR:
            row.put_text(column, ERRORS.get(body[4], "#N/A"))


def _records(part: Entry) -> Iterator[tuple[int, bytes]]:
    data, at = part.read(), 0

    def number() -> int:
        """Seven bits a byte, the lowest first."""
        nonlocal at
        value = 0
        for shift in range(0, 28, 7):
            byte, at = data[at], at + 1
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return value

    while at < len(data):
        kind, size = number(), number()
        if (at := at + size) > len(data):
            raise ValueError("a record is cut short")
        yield kind, data[at - size : at]


def _whole(body: bytes, at: int) -> int:
    return int(struct.unpack_from("<I", body, at)[0])


def _text(body: bytes, at: int) -> str:
    return body[at + 4 : at + 4 + 2 * _whole(body, at)].decode("utf-16-le", "replace").replace("\0", "")


def _unpacked(packed: bytes) -> float:
    """Thirty bits of an integer or of a double, and perhaps in hundredths."""
    (bits,) = struct.unpack("<i", packed)
    value = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return float(value / 100 if bits & 1 else value)
