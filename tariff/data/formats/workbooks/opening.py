"""Open a workbook by what it holds, since a download called .xls is often something else."""

from dataclasses import replace

from tariff.data.formats import entries
from tariff.data.formats.entries import Entry
from tariff.data.formats.workbooks.book import Workbook
from tariff.data.formats.workbooks.ods import OdsWorkbook
from tariff.data.formats.workbooks.xlsb import XlsbWorkbook
from tariff.data.formats.workbooks.xlsx import XlsxWorkbook
from tariff.data.problems import Code, problem
from tariff.errors import Span, TariffError

WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def open_workbook(entry: Entry) -> Workbook:
    with entry.open() as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        from tariff.data.formats.workbooks.xls import XlsWorkbook  # Few runs need xlrd.

        return XlsWorkbook(entry)
    if not start.startswith(b"PK"):
        hint = "Save it as .xlsx from a spreadsheet program or, if it is CSV, name it .csv."
        raise TariffError(problem(Code.MALFORMED, "the file is not a workbook", Span(entry.name), hint))
    root = entry.unpacked(entries.MAX_IN_MEMORY)
    members = root.archive.namelist() if root.archive else []
    if "content.xml" in members:
        if (
            "META-INF/manifest.xml" in members
            and b"encryption-data" in replace(root, member="META-INF/manifest.xml").read()
        ):
            raise TariffError(
                problem(Code.FILE, "the workbook has a password", Span(entry.name), "Save it without.")
            )
        return OdsWorkbook(entry, root)
    return XlsbWorkbook(entry, root) if "xl/workbook.bin" in members else XlsxWorkbook(entry, root)
