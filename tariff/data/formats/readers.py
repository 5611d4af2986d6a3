"""The readers of each kind of file, and the parts that a file, folder or archive holds."""

from collections.abc import Callable, Iterator

from tariff.data.dialect import Dialect
from tariff.data.formats.batches import ParquetSource, Source
from tariff.data.formats.delimited import CsvSource
from tariff.data.formats.entries import Entry
from tariff.data.formats.oasis import OasisXmlSource
from tariff.data.formats.sheets import choose_sheet
from tariff.data.formats.xlsx import Workbook
from tariff.data.problems import Code, problem
from tariff.errors import Span, TariffError

WORKBOOKS = (".xlsx", ".xlsm")
OLD_WORKBOOKS = (".xls", ".xlsb", ".ods")
ARCHIVE = ".zip"
FORMATS: dict[str, Callable[[Entry, Dialect], Source]] = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), CsvSource),
    **dict.fromkeys(WORKBOOKS, lambda entry, dialect: choose_sheet(Workbook(entry), dialect)),
    ".parquet": lambda entry, _: ParquetSource(entry),
    ".xml": OasisXmlSource,
}
FORMATS_HINT = f"A table is a {', '.join(FORMATS)} or {ARCHIVE} file, or a folder of them."
_MAX_FOLDERS = 16


def is_readable(entry: Entry) -> bool:
    """Old workbooks count, so that they are refused and not passed over."""
    return entry.is_folder or entry.suffix in (*FORMATS, *OLD_WORKBOOKS, ARCHIVE)


def parts_of(entry: Entry, dialect: Dialect, ignore: Callable[[str, str], None]) -> tuple[Source, ...]:
    files = list(files_in(entry))
    # Beside files of any other format, a text file is a read-me.
    skipped = ".txt" if any(file.suffix in FORMATS.keys() - {".txt"} for file in files) else None
    parts = []
    for file in files:
        if file.suffix in OLD_WORKBOOKS:
            message = f"a {file.suffix} workbook is not read"
            raise TariffError(problem(Code.FILE, message, Span(file.name), "Save it as .xlsx."))
        if file.suffix in FORMATS and file.suffix != skipped:
            parts.append(FORMATS[file.suffix](file, dialect))
        else:
            ignore(file.name, "its format is not one that is read here")
    if not parts:
        message = f"there is nothing to read for table '{dialect.table}'"
        raise TariffError(problem(Code.FILE, message, Span(entry.name), FORMATS_HINT))
    return tuple(parts)


def files_in(entry: Entry, depth: int = 0) -> Iterator[Entry]:
    if entry.suffix == ARCHIVE:
        entry = entry.unpacked()
    if not entry.is_folder:
        yield entry
        return
    if depth > _MAX_FOLDERS:
        message = f"folders are nested more than {_MAX_FOLDERS} deep"
        raise TariffError(problem(Code.TOO_LARGE, message, Span(entry.name), "Look for a link that loops."))
    for child in entry.children():
        # Writers of partitioned tables leave markers and scratch folders that start with an underscore.
        if not child.base.name.startswith("_"):
            yield from files_in(child, depth + 1)
