"""The readers of each kind of file, and the parts that a file, folder or archive holds."""

from collections.abc import Callable, Iterator
from pathlib import PurePosixPath

from tariff.data.dialect import Dialect
from tariff.data.formats.batches import Source
from tariff.data.formats.delimited import CsvSource
from tariff.data.formats.entries import COMPRESSIONS, Entry
from tariff.data.formats.oasis import OasisXmlSource
from tariff.data.formats.parquet import ParquetSource
from tariff.data.formats.partitions import folder_columns, partitioned
from tariff.data.formats.sheets import choose_sheet
from tariff.data.formats.workbooks.opening import WORKBOOKS, open_workbook
from tariff.data.problems import Code, problem
from tariff.errors import Span, TariffError

ARCHIVE = ".zip"
FORMATS: dict[str, Callable[[Entry, Dialect], Source]] = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), CsvSource),
    **dict.fromkeys(WORKBOOKS, lambda entry, dialect: choose_sheet(open_workbook(entry), dialect)),
    ".parquet": lambda entry, _: ParquetSource(entry),
    ".xml": OasisXmlSource,
}
FORMATS_HINT = (
    f"A table is a {', '.join(FORMATS)} or {ARCHIVE} file, or a folder of them. "
    f"A file may be compressed as {', '.join(COMPRESSIONS)}."
)
_INNER_SUFFIXES = (*FORMATS, *COMPRESSIONS, ".tar", ".json", ".jsonl", ".snappy", ".gzip", ".zstd")
_COMPANIONS = (
    ".txt",
    ".md",
    ".rst",
    ".pdf",
    ".doc",
    ".docx",
    ".png",
    ".jpg",
    ".log",
    ".xsd",
    ".crc",
    ".md5",
    ".sha256",
)
"""What lies beside the parts of a table without being one."""
_MAX_FOLDERS = 16


def is_readable(entry: Entry) -> bool:
    return entry.is_folder or entry.suffix in (*FORMATS, ARCHIVE)


def stem_of(entry: Entry) -> str:
    """``rtd`` for ``rtd.dat.gz``, ``rtd.snappy.parquet``, or Spark's folder ``rtd.parquet``."""
    name = entry.base if entry.is_folder else PurePosixPath(entry.base.stem)
    if entry.compression:
        name = PurePosixPath(name.stem)
    while name.suffix.lower() in _INNER_SUFFIXES:
        name = PurePosixPath(name.stem)
    return name.name


def unknown_format(entry: Entry, table: str) -> TariffError:
    message = f"this is taken for table '{table}', but its format is not one that is read"
    return TariffError(
        problem(Code.FILE, message, Span(entry.name), f"Convert it, or move it away. {FORMATS_HINT}")
    )


def parts_of(entry: Entry, dialect: Dialect, ignore: Callable[[str, str], None]) -> tuple[Source, ...]:
    files = list(files_in(entry))
    # Beside files of any other format, a text file is a read-me.
    read = (
        FORMATS.keys() - {".txt"}
        if any(file.suffix in FORMATS.keys() - {".txt"} for file in files)
        else {".txt"}
    )
    parts = []
    for file in files:
        if file.suffix in read:
            parts.append(partitioned(FORMATS[file.suffix](file, dialect), folder_columns(file.name)))
        elif file != entry and (
            file.suffix in _COMPANIONS or file.base.stem.upper() in ("README", "LICENSE")
        ):
            ignore(file.name, "its format is not one that is read here")
        else:
            raise unknown_format(file, dialect.table)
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
