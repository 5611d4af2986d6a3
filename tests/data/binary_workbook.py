"""Writes a small .xlsb workbook, which no free program does."""

import struct
from datetime import datetime, timedelta

from tests.data.saving import zipped

LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def record(kind, *body):
    def sevens(number):
        return bytes([number & 0x7F | 0x80]) + sevens(number >> 7) if number > 0x7F else bytes([number])

    return sevens(kind) + sevens(len(content := b"".join(body))) + content


def text(words):
    units = words.encode("utf-16-le")
    return struct.pack("<I", len(units) // 2) + units


def cell(column, value, style, strings, epoch):
    start = struct.pack("<II", column, style)
    if isinstance(value, bool):
        return record(4, start, bytes([value]))
    if value == "#N/A":
        return record(3, start, bytes([42]))
    if isinstance(value, str):
        return record(7, start, struct.pack("<I", strings.setdefault(value, len(strings))))
    if isinstance(value, datetime):
        value = (value - epoch) / timedelta(days=1)
    if abs(value) < 1e6 and round(value * 100) / 100 == value:
        return record(2, start, struct.pack("<i", round(value * 100) << 2 | 3))
    return record(5, start, struct.pack("<d", value))


def xlsb(name, rows, formats, *, merges=(), hidden=(), date_1904=False):
    """``formats`` has one code a column. Rows and columns count from 0."""
    strings, epoch = {}, datetime(1904, 1, 1) if date_1904 else datetime(1899, 12, 30)
    sheet = [record(129), record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(formats) - 1)), record(145)]
    for at, row in enumerate(rows):
        sheet.append(record(0, struct.pack("<IIHBBBI", at, 0, 300, 0, 0x10 * (at in hidden), 0, 0)))
        sheet += [cell(n, value, n, strings, epoch) for n, value in enumerate(row) if value is not None]
    sheet += [
        record(146),
        *(record(176, struct.pack("<4I", a, c, b, d)) for a, b, c, d in merges),
        record(130),
    ]
    styles = [
        record(615, struct.pack("<I", len(formats))),
        *(record(44, struct.pack("<H", 164 + n), text(code)) for n, code in enumerate(formats)),
        record(616),
        record(617, struct.pack("<I", len(formats))),
        *(record(47, struct.pack("<HH", 0, 164 + n), bytes(12)) for n in range(len(formats))),
        record(618),
    ]
    book = [
        record(153, struct.pack("<II", date_1904, 0), text("")),
        record(143),
        record(156, struct.pack("<II", 0, 1), text("sheet"), text(name)),
        record(144),
        record(132),
    ]
    shared = [record(159, struct.pack("<II", len(strings), len(strings)))]
    shared += [record(19, b"\0", text(each)) for each in strings]
    parts = {"worksheets/sheet": sheet, "styles": styles, "sharedStrings": [*shared, record(160)]}
    links = "".join(
        f'<Relationship Id="{n.split("/")[-1]}" Type="{LINKS}/{n}" Target="{n}.bin"/>' for n in parts
    )
    top = f'<Relationship Id="a" Type="{LINKS}/officeDocument" Target="xl/workbook.bin"/>'
    return zipped(
        {f"xl/{part}.bin": b"".join(records) for part, records in (parts | {"workbook": book}).items()}
        | {"xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>"}
        | {"_rels/.rels": f"<Relationships>{top}</Relationships>"}
    )
