"""Find the files of each table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from tariff.data.delimited import CsvSource
from tariff.data.layout import normal
from tariff.data.problems import Code, Problems, problem
from tariff.data.sources import FrameSource, ParquetSource, Source, unreadable
from tariff.errors import Span, TariffError, did_you_mean
from tariff.language.schema import Schema

SETTINGS_FILE = "bundle.toml"

FORMATS: dict[str, Callable[[str, Path], Source]] = {".csv": CsvSource, ".parquet": ParquetSource}
_FORMATS_HINT = f"A table is a {' or '.join(FORMATS)} file, or a folder of them."

BundleSource = Path | Mapping[str, pl.DataFrame]


@dataclass(frozen=True)
class Origin:
    """Where a table comes from, and what the user has said about it."""

    name: str
    parts: tuple[Source, ...]
    columns: Mapping[str, str] = field(default_factory=dict)
    absent_is_zero: bool = False


@dataclass
class Contents:
    tables: dict[str, Origin] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    settings: Path | None = None

    def ignore(self, name: str, why: str, hint: str | None = None) -> None:
        self.notes.append(f"{name} was ignored: {why}." + (f" {hint}" if hint else ""))


def discover(source: BundleSource, schema: Schema) -> Contents:
    if isinstance(source, Mapping):
        return _frames(source, schema)
    root = Path(source)
    try:
        if not root.is_dir():
            message = "is not a folder" if root.exists() else "does not exist"
            hint = "Name the folder that holds one file for each table."
            raise TariffError(problem(Code.FILE, f"the data {message}", Span(str(root)), hint))
        return _folder(root, schema)
    except OSError as error:
        raise unreadable(str(error.filename or root), error) from error


def _frames(frames: Mapping[str, pl.DataFrame], schema: Schema) -> Contents:
    contents = Contents()
    for name, frame in frames.items():
        if name not in schema.tables:
            contents.ignore(name, "the rules have no such table", did_you_mean(name, schema.tables))
        elif not isinstance(frame, pl.DataFrame):
            message = f"a table must be a Polars DataFrame, not {type(frame).__name__}"
            raise TariffError(problem(Code.FILE, message, Span(name)))
        else:
            contents.tables[name] = Origin(name, (FrameSource(name, frame),))
    return contents


def _folder(root: Path, schema: Schema) -> Contents:
    contents, problems = Contents(), Problems()
    entries = [path for path in sorted(root.iterdir()) if not _hidden(path.name)]
    contents.settings = next((path for path in entries if path.name.lower() == SETTINGS_FILE), None)
    declared = {}
    if contents.settings:
        from tariff.data.settings import read_settings  # Pydantic is slow to import.

        declared = read_settings(contents.settings, schema).tables
    # One bundle may serve several editions, so a table that this edition lacks is no error.
    for name in sorted(declared.keys() - schema.tables.keys()):
        hint = did_you_mean(name, schema.tables)
        contents.ignore(f"[tables.{name}] in {SETTINGS_FILE}", "the rules have no such table", hint)

    mapped = {name: root / entry.file for name, entry in declared.items() if entry.file}
    found = {name: [path] for name, path in mapped.items() if name in schema.tables}
    by_stem = {normal(name): name for name in schema.tables}
    for path in entries:
        if path == contents.settings or any(target.is_relative_to(path) for target in mapped.values()):
            continue
        table = by_stem.get(normal(path.name if path.is_dir() else path.stem))
        if table is None:
            contents.ignore(path.name, "the rules have no such table", did_you_mean(path.stem, schema.tables))
        elif table in mapped:
            contents.ignore(path.name, f"{SETTINGS_FILE} takes '{table}' from {declared[table].file}")
        elif path.is_dir() or path.suffix.lower() in FORMATS:
            found.setdefault(table, []).append(path)
        else:
            contents.ignore(path.name, "its format is not one that is read", _FORMATS_HINT)

    for name, paths in sorted(found.items()):
        try:
            parts = _parts(root, name, paths, contents)
        except TariffError as error:
            problems.include(error.diagnostics)
            continue
        entry = declared.get(name)
        columns, zero = (entry.columns, entry.absent_rows == "zero") if entry else ({}, False)
        contents.tables[name] = Origin(paths[0].relative_to(root).as_posix(), parts, columns, zero)
    problems.raise_if_any()
    return contents


def _parts(root: Path, table: str, paths: list[Path], contents: Contents) -> tuple[Source, ...]:
    path = paths[0]
    if len(paths) > 1:
        message = f"table '{table}' is given more than once: {' and '.join(p.name for p in paths)}"
        hint = f"Remove one, or choose with 'file' under [tables.{table}] in {SETTINGS_FILE}."
        raise TariffError(problem(Code.FILE, message, Span(path.name), hint))
    if not path.is_relative_to(root) or ".." in path.relative_to(root).parts:
        message = f"the file of table '{table}' is outside the data folder"
        raise TariffError(problem(Code.SETTINGS, message, Span(SETTINGS_FILE), "Move it into the folder."))
    name = path.relative_to(root).as_posix()
    if not path.exists():
        suggestion = did_you_mean(name, (other.name for other in root.iterdir() if other != path))
        message = f"the file of table '{table}' does not exist"
        raise TariffError(problem(Code.FILE, message, Span(name), suggestion))
    parts = []
    for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
        # Writers of partitioned tables leave markers and scratch folders that start with an underscore.
        if file.is_dir() or any(_hidden(p) or p.startswith("_") for p in file.relative_to(path).parts):
            continue
        relative = file.relative_to(root).as_posix()
        if reader := FORMATS.get(file.suffix.lower()):
            parts.append(reader(relative, file))
        else:
            contents.ignore(relative, "its format is not one that is read")
    if not parts:
        message = f"there is nothing to read for table '{table}'"
        raise TariffError(problem(Code.FILE, message, Span(name), _FORMATS_HINT))
    return tuple(parts)


def _hidden(name: str) -> bool:
    """Dot files, and the lock files of open workbooks."""
    return name.startswith((".", "~$"))
