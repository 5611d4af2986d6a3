"""Say what each file and sheet of a bundle was taken for, and show its first rows, without reading it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path, PurePosixPath

from tariff.data.cells.parsing import Place, as_text
from tariff.data.cells.units import in_name
from tariff.data.dialect import SETTINGS_FILE, Dialect, normal
from tariff.data.formats.batches import Source
from tariff.data.formats.delimited import CsvSource
from tariff.data.formats.entries import Entry
from tariff.data.formats.readers import FORMATS, FORMATS_HINT, files_in, stem_of
from tariff.data.formats.sheets import SheetSource
from tariff.data.formats.workbooks.opening import WORKBOOKS, open_workbook
from tariff.data.problems import Code, Problems, problem
from tariff.data.tables.discovery import GUIDE_SHEET, Contents, look_through
from tariff.data.tables.headers import match_header
from tariff.data.tables.hours_across import by_rows
from tariff.data.tables.names import recognisable
from tariff.errors import Choice, Diagnostic, Span, TariffError
from tariff.language.schema import Schema, Table

ROWS = 10
_LIKELY = 0.5
"""How like a rule's name a file's must be for it to be offered as that rule's values."""


@dataclass(frozen=True)
class Preview:
    """One file or sheet."""

    name: str
    """What diagnostics call it."""
    tables: tuple[str, ...] = ()
    """The tables that are read from it."""
    header: tuple[str, ...] = ()
    header_row: int = 0
    rows: tuple[tuple[int, tuple[str, ...]], ...] = ()
    """The first rows under the header, each with its number."""
    choices: tuple[Choice, ...] = ()
    """If it is read for no table, those that it could be, the likeliest first."""
    problems: tuple[Diagnostic, ...] = ()
    """What is wrong with the file or its header. Its cells have not been checked."""


@dataclass(frozen=True)
class Survey:
    files: tuple[Preview, ...]
    problems: tuple[Diagnostic, ...]
    """Those of no one file or sheet, such as a table that is given twice."""


def survey(source: Path, schema: Schema, rows: int = ROWS) -> Survey:
    """Raises ``TariffError`` only if the bundle or its ``bundle.toml`` cannot be opened."""
    contents = look_through(source, schema)
    surveyor = _Surveyor(contents, schema, rows)
    entries = [entry for entry in contents.entries if entry.base.name.lower() != SETTINGS_FILE]
    files = tuple(preview for entry in entries for preview in surveyor.previews(entry))
    shown = {fault for preview in files for fault in preview.problems}
    return Survey(files, tuple(fault for fault in contents.faults if fault not in shown))


class _Surveyor:
    def __init__(self, contents: Contents, schema: Schema, rows: int) -> None:
        self._contents, self._schema, self._rows = contents, schema, rows
        self._readers: dict[str, dict[str, Source]] = {}
        for table, origin in contents.tables.items():
            for part in origin.parts:
                self._readers.setdefault(part.name, {})[table] = part
        self._names = {table.name: recognisable(table, schema) for table in schema.tables.values()}
        self._any = Dialect("", frozenset().union(*self._names.values()))

    def previews(self, top: Entry) -> Iterator[Preview]:
        try:
            files = list(files_in(top))
        except TariffError as error:
            yield Preview(top.name, problems=error.diagnostics)
            return
        for file in files:
            try:
                yield from (self._preview(source, file, top) for source in self._sources(file))
            except TariffError as error:
                found = [each for each in self._contents.faults if each.span == Span(file.name)]
                yield Preview(file.name, problems=tuple(found) or error.diagnostics)

    def _sources(self, file: Entry) -> list[Source]:
        if file.suffix in WORKBOOKS:
            book = open_workbook(file)
            return [SheetSource(book, sheet, self._any) for sheet in book.sheets if sheet != GUIDE_SHEET]
        if file.suffix not in FORMATS:
            message = "its format is not one that is read"
            raise TariffError(problem(Code.FILE, message, Span(file.name), FORMATS_HINT))
        return [FORMATS[file.suffix](file, self._any)]

    def _preview(self, unread: Source, file: Entry, top: Entry) -> Preview:
        readers = self._readers.get(unread.name, {})
        source, preview = next(iter(readers.values()), unread), Preview(unread.name, tuple(readers))
        try:
            header = tuple(source.header())
            rows = tuple((number, tuple(cells)) for number, cells in _first_rows(source, self._rows))
            preview = replace(preview, header=header, header_row=source.traits.header_row, rows=rows)
            for table, part in readers.items():
                reading = self._schema.tables[table], self._schema, self._contents.tables[table].dialect
                match_header(by_rows(part, *reading), *reading)
        except TariffError as error:
            # Until the file has a table, there is no section to write a setting in.
            faults = (each if readers else replace(each, choices=()) for each in error.diagnostics)
            preview = replace(preview, problems=tuple(faults))
        return preview if readers else replace(preview, choices=self._tables(source, preview, file, top))

    def _tables(self, source: Source, preview: Preview, file: Entry, top: Entry) -> tuple[Choice, ...]:
        sheet = source.sheet if isinstance(source, SheetSource) else None
        title, header = (
            normal(sheet or stem_of(top)),
            {normal(each) for name in preview.header for each in (name, in_name(name)[0])},
        )

        def named_like(table: Table) -> float:
            return SequenceMatcher(None, title, normal(table.name)).ratio()

        def likeness(table: Table) -> float:
            values = {normal(column.name) for column in table.columns}
            shared = len(header & self._names[table.name]) + 2 * len(header & values)
            return 3 * shared / (len(table.keys) + 3 * len(values)) + named_like(table) - table.supplied

        tables = [
            table
            for table in self._schema.tables.values()
            if table.name not in self._contents.tables
            if not table.supplied or named_like(table) > _LIKELY or normal(table.name) in header
        ]
        places = {self._path(file): "This"}
        if file != top and not sheet:
            places[self._path(top)] = f"All of {top.name}"
        return tuple(
            self._choice(table.name, file, sheet, place, f"{subject} is {table.name}")
            for table in sorted(tables, key=likeness, reverse=True)
            for place, subject in places.items()
        )

    def _path(self, entry: Entry) -> str:
        """From the top of the bundle, which in a zip is not where names start."""
        depth = len(PurePosixPath(self._contents.entries[0].name).parts) - 1
        return "/".join(PurePosixPath(entry.name).parts[depth:])

    def _choice(self, table: str, file: Entry, sheet: str | None, path: str, label: str) -> Choice:
        by_file = Choice(table, ("file",), path, label)
        if sheet is None:
            return by_file
        # To name the file of one sheet would stop its others from being matched by name.
        return Choice(table, ("sheet",), sheet, label, () if file == self._contents.book else (by_file,))


def _first_rows(source: Source, count: int) -> list[tuple[int, list[str]]]:
    if isinstance(source, CsvSource | SheetSource):
        return source.first_rows(count)
    for batch in source.batches(source.header(), []):
        place = Place(source.name, batch.row_numbers(), Problems())
        cells: Mapping[str, list[str]] = {
            column.name: (
                list(map(str, column.to_list()))
                if column.dtype.is_nested()
                else as_text(column, place).fill_null("").to_list()
            )
            for column in batch.frame.head(count)
        }
        return [(int(row), texts) for row, *texts in zip(place.rows, *cells.values(), strict=False)]
    return []
