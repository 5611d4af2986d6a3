"""Find the files or sheets of each table."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from tariff.data.dialect import SETTINGS_FILE, Dialect, normal
from tariff.data.formats.batches import FrameSource, Source
from tariff.data.formats.entries import Entry
from tariff.data.formats.frames import Frame, polars_frame
from tariff.data.formats.oasis import refuse_error_document
from tariff.data.formats.readers import ARCHIVE, is_readable, parts_of, stem_of, unknown_format
from tariff.data.formats.sheets import SheetSource, names_table
from tariff.data.formats.workbooks.book import Workbook
from tariff.data.formats.workbooks.opening import WORKBOOKS, open_workbook
from tariff.data.problems import Code, problem
from tariff.data.tables.names import recognisable
from tariff.errors import Choice, Diagnostic, Span, TariffError, did_you_mean
from tariff.language.schema import Schema
from tariff.wording import natural

GUIDE_SHEET = "Read me"
"""A sheet of this name is passed over without a note."""

_NO_TABLE = "the rules have no such table"

BundleSource = Path | Mapping[str, Frame]


@dataclass(frozen=True)
class Origin:
    """Where a table comes from, and what the user has said about it."""

    name: str
    parts: tuple[Source, ...]
    dialect: Dialect

    @property
    def absent_is_zero(self) -> bool:
        return self.dialect.absent_rows == "zero"


@dataclass
class Contents:
    tables: dict[str, Origin] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    settings: Path | None = None
    entries: list[Entry] = field(default_factory=list)
    """What lies at the top of the bundle."""
    book: Entry | None = None
    """The workbook, if there is one, whose sheets are matched to tables by name."""
    faults: list[Diagnostic] = field(default_factory=list)

    def ignore(self, name: str, why: str, hint: str | None = None) -> None:
        self.notes.append(f"{name} was ignored: {why}." + (f" {hint}" if hint else ""))


def discover(source: BundleSource, schema: Schema) -> Contents:
    contents = look_through(source, schema)
    if contents.faults:
        raise TariffError(contents.faults)
    return contents


def look_through(source: BundleSource, schema: Schema) -> Contents:
    """As much as can be found. What is wrong with one table does not hide the others."""
    if isinstance(source, Mapping):
        return _frames(source, schema)
    root = Entry(Path(source).name, Path(source))
    if root.suffix in WORKBOOKS and root.path.exists():
        return _Search(root, [root], schema).contents
    if root.suffix == ARCHIVE and root.path.exists():
        root = root.unpacked()
        inside, tables = root.children(), set(map(normal, schema.tables))
        if len(inside) == 1 and inside[0].is_folder and normal(inside[0].base.name) not in tables:
            root = inside[0]
    elif root.is_folder:
        root = replace(root, name="")
    else:
        message = "is not a folder, a workbook or a zip" if root.path.exists() else "does not exist"
        hint = "Name the folder that holds one file for each table."
        raise TariffError(problem(Code.FILE, f"the data {message}", Span(str(source)), hint))
    return _Search(root, root.children(), schema).contents


def _frames(frames: Mapping[str, Frame], schema: Schema) -> Contents:
    contents = Contents()
    for name, frame in frames.items():
        if name not in schema.tables:
            contents.ignore(name, _NO_TABLE, did_you_mean(name, schema.tables))
        else:
            contents.tables[name] = Origin(
                name, (FrameSource(name, polars_frame(name, frame)),), Dialect(name)
            )
    return contents


class _Search:
    def __init__(self, root: Entry, entries: list[Entry], schema: Schema) -> None:
        self.contents, self._root, self._schema = Contents(entries=entries), root, schema
        self._declared: dict[str, Dialect] = {}
        self._files: dict[str, list[PurePosixPath]] = {}
        for entry in entries:
            if entry.base.name.lower() == SETTINGS_FILE:
                self._read_settings(entry)
        files = [file for each in self._files.values() for file in each]
        claimed = {SETTINGS_FILE, *(part.lower() for file in files for part in file.parts[:1])}
        found, others = self._match([entry for entry in entries if entry.base.name.lower() not in claimed])
        books = [entry for entry in others if entry.suffix in WORKBOOKS]
        if len(books) == 1 and not found:
            others.remove(books[0])
            self.contents.book = books[0]
            with self._recording():
                self._add_sheets(open_workbook(books[0]))
        for entry in others:
            if entry.archive and entry.suffix == ".xml":
                with self._recording():
                    refuse_error_document(entry)
            self.contents.ignore(entry.name, _NO_TABLE, did_you_mean(stem_of(entry), schema.tables))
        for name in sorted(found.keys() | (self._files.keys() & schema.tables.keys())):
            with self._recording():
                if len(given := found.get(name, [])) > 1:
                    raise _twice(name, {entry.name: entry.base.name for entry in given}, "file")
                self._add(name, given or [self._mapped(name, file) for file in self._files[name]])

    @contextmanager
    def _recording(self) -> Iterator[None]:
        try:
            yield
        except TariffError as error:
            self.contents.faults += [each for each in error.diagnostics if each not in self.contents.faults]

    def _read_settings(self, entry: Entry) -> None:
        from tariff.data.tables.settings import read_settings  # Pydantic is slow to import.

        self.contents.settings = None if entry.archive else entry.path
        for name, section in read_settings(entry, self._schema).items():
            self._declared[name] = section
            if section.file:
                files = [section.file] if isinstance(section.file, str) else section.file
                self._files[name] = [PurePosixPath(file.replace("\\", "/")) for file in files]
            # One bundle may serve several editions, so a table that this edition lacks is no error.
            if name not in self._schema.tables:
                hint = did_you_mean(name, self._schema.tables)
                self.contents.ignore(f"[tables.{name}] in {SETTINGS_FILE}", _NO_TABLE, hint)

    def _dialect(self, table: str) -> Dialect:
        dialect = self._declared.get(table) or Dialect(table)
        ours = recognisable(self._schema.tables[table], self._schema)
        return replace(dialect, names=ours.union(map(normal, dialect.columns.values())))

    def _match(self, entries: list[Entry]) -> tuple[dict[str, list[Entry]], list[Entry]]:
        found: dict[str, list[Entry]] = {}
        others, unread = [], []
        by_stem = {normal(name): name for name in self._schema.tables}
        for entry in entries:
            stem = stem_of(entry)
            if entry.suffix == ARCHIVE and normal(stem) not in by_stem:
                stem = PurePosixPath(stem).stem
            table = stem if stem in self._schema.tables else by_stem.get(normal(stem))
            if table is None:
                others.append(entry)
            elif table in self._files:
                files = ", ".join(map(str, self._files[table]))
                self.contents.ignore(entry.name, f"{SETTINGS_FILE} takes '{table}' from {files}")
            elif is_readable(entry):
                found.setdefault(table, []).append(entry)
            else:
                unread.append((table, entry))
        for table, entry in unread:
            if table in found:
                read = f"Table '{table}' is from {found[table][0].name}."
                self.contents.notes.append(f"{entry.name} is in a format that is not read. {read}")
            else:
                self.contents.faults += unknown_format(entry, table).diagnostics
        return found, others

    def _mapped(self, table: str, file: PurePosixPath) -> Entry:
        entry = self._root
        if file.is_absolute() or ".." in file.parts:
            message = f"the file of table '{table}' is outside the data folder"
            raise TariffError(
                problem(Code.SETTINGS, message, Span(SETTINGS_FILE), "Move it into the folder.")
            )
        for part in file.parts:
            entry = entry.unpacked() if entry.suffix == ARCHIVE else entry
            inside = {child.base.name: child for child in entry.children()} if entry.is_folder else {}
            if part not in inside:
                message = f"the file of table '{table}' does not exist"
                raise TariffError(problem(Code.FILE, message, Span(str(file)), did_you_mean(part, inside)))
            entry = inside[part]
        return entry

    def _add(self, table: str, entries: list[Entry]) -> None:
        """The parts are in the order of the entries and, within each, of their names."""
        dialect = self._dialect(table)
        held = (parts_of(entry, dialect, self.contents.ignore) for entry in entries)
        parts = tuple(part for each in held for part in sorted(each, key=lambda part: natural(part.name)))
        self.contents.tables[table] = Origin(", ".join(entry.name for entry in entries), parts, dialect)

    def _add_sheets(self, book: Workbook) -> None:
        titles = {name: self._declared.get(name, Dialect(name)).sheet or name for name in self._schema.tables}
        blank: list[str] = []
        taken: dict[str, str] = {}
        for sheet in book.sheets:
            name = f"{book.entry.name}[{sheet}]"
            tables = [t for t, title in titles.items() if names_table(sheet, title) and t not in self._files]
            tables = [t for t in tables if normal(titles[t]) == normal(sheet)] or tables
            if len({titles[table] for table in tables}) > 1:
                message = f"the name of this sheet is the start of both {' and '.join(tables)}"
                hint = f"Rename it, and {Dialect(tables[0]).put('its new name as sheet')}."
                raise TariffError(problem(Code.FILE, message, Span(name), hint))
            if not tables and sheet != GUIDE_SHEET:
                self.contents.ignore(name, _NO_TABLE, did_you_mean(sheet, self._schema.tables))
            for table in tables:
                dialect = self._dialect(table)
                source = SheetSource(book, sheet, dialect)
                if table in self.contents.tables:
                    raise _twice(
                        table, {f"{book.entry.name}[{it}]": it for it in (taken[table], sheet)}, "sheet"
                    )
                if source.is_blank() and dialect.absent_rows != "zero":
                    blank.append(sheet)
                    continue
                if sheet in book.hidden:
                    self.contents.notes.append(f"{name} is a hidden sheet, and was read.")
                self.contents.tables[table], taken[table] = Origin(name, (source,), dialect), sheet
        if blank:
            self.contents.notes.append(
                f"{book.entry.name}: took these empty sheets as not given: {', '.join(blank)}."
            )


def _twice(table: str, names: Mapping[str, str], setting: str) -> TariffError:
    """``names`` maps what a diagnostic calls each to what the setting does."""
    message = f"table '{table}' is given more than once: {' and '.join(names)}"
    hint = f"Remove one, or choose with '{setting}' under [tables.{table}] in {SETTINGS_FILE}."
    choices = (Choice(table, (setting,), value, f"Read {name}") for name, value in names.items())
    return TariffError(problem(Code.FILE, message, Span(next(iter(names))), hint, choices))
