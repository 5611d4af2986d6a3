"""``bundle.toml``: a user's own file and column names, and whatever the files leave in doubt."""

import tomllib
from collections.abc import Iterator
from dataclasses import fields
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, ValidationError, create_model

from tariff.data.dialect import Dialect, TableSettings, normal
from tariff.data.formats.entries import Entry
from tariff.data.problems import Code, problem
from tariff.data.tables.names import column_names
from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.language.schema import Schema, Table
from tariff.text import decode

FORMAT = 1


_KEYS: dict[str, Any] = {
    each.name: (each.type, getattr(TableSettings(), each.name)) for each in fields(TableSettings)
}
_Section = create_model("_Section", __config__=ConfigDict(extra="forbid", strict=True), **_KEYS)


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    format: int
    tables: dict[str, _Section] = {}  # type: ignore[valid-type]


def read_settings(file: Entry, schema: Schema) -> dict[str, Dialect]:
    """The settings of each table that the file has a section for."""
    settings = parse_settings(decode(file.read(), file.name), file.name)
    faults = [
        problem(Code.SETTINGS, message, Span(file.name), hint)
        for name, entry in settings.items()
        if name in schema.tables
        for message, hint in _table_faults(schema.tables[name], entry, schema)
    ]
    if faults:
        raise TariffError(faults)
    return settings


def parse_settings(text: str, file: str) -> dict[str, Dialect]:
    """Checks the shape of the settings, but not that they fit any rules."""

    def fault(message: str, hint: str | None) -> Diagnostic:
        return problem(Code.SETTINGS, message, Span(file), hint)

    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise TariffError(fault(f"not valid TOML: {error}", None)) from error
    if "format" not in document:
        raise TariffError(fault("the format is not stated", f"Make 'format = {FORMAT}' the first line."))
    if document["format"] != FORMAT:
        message = f"format {document['format']!r} is not one that this version reads"
        raise TariffError(fault(message, f"This version reads 'format = {FORMAT}'."))
    try:
        sections = _File.model_validate(document).tables
    except ValidationError as error:
        raise TariffError(fault(*found) for found in dict.fromkeys(_shape_faults(error))) from error
    return {name: Dialect(name, **dict(section)) for name, section in sections.items()}


def _shape_faults(error: ValidationError) -> Iterator[tuple[str, str | None]]:
    for detail in error.errors():
        place = ".".join(map(str, detail["loc"]))
        if detail["type"] == "extra_forbidden":
            known = _File.model_fields if len(detail["loc"]) == 1 else _KEYS
            hint = did_you_mean(str(detail["loc"][-1]), known) or f"The settings here are {', '.join(known)}."
            yield f"'{place}' is not a setting", hint
        elif detail["type"] in ("model_type", "dict_type"):
            yield f"'{place}' must be a section", f"Write [{place}] above its settings."
        elif detail["loc"][2:3] in (("where",), ("file",)):
            place = ".".join(map(str, detail["loc"][: 3 if detail["loc"][2] == "file" else 4]))
            yield f"'{place}' must be quoted text, or a list of it", None
        else:
            yield f"'{place}' {detail['msg'].removeprefix('Input ')}", None


def _table_faults(table: Table, entry: TableSettings, schema: Schema) -> Iterator[tuple[str, str | None]]:
    known = column_names(table, schema)
    taken: dict[str, str] = {}
    for ours, theirs in entry.columns.items():
        if ours not in known:
            hint = (
                did_you_mean(ours, known)
                or f'Write NAME = "your column", where NAME is one of {", ".join(known)}.'
            )
            yield f"table '{table.name}' has no column '{ours}'", hint
        elif (other := taken.setdefault(normal(theirs), ours)) != ours:
            yield f"'{other}' and '{ours}' of table '{table.name}' are both mapped to '{theirs}'", None
    numbers = [column.name for column in table.columns if column.kind.category == "number"]
    for name in dict.fromkeys([*entry.items, *entry.units, *entry.signs]):
        if name not in numbers:
            yield f"table '{table.name}' has no column of numbers '{name}'", did_you_mean(name, numbers)
    yield from _item_faults(table, entry)
    if entry.codes and "charge_code" not in known:
        yield f"table '{table.name}' has no charge codes", "Put them under [tables.billed.codes]."
    try:
        "".encode(entry.encoding or "utf-8")
    except (LookupError, ValueError):
        yield f"'{entry.encoding}' is not an encoding", 'Write a name such as "cp1252" or "shift_jis".'
    try:
        ZoneInfo(entry.time_zone or "UTC")
    except (LookupError, ValueError, OSError):
        yield f"'{entry.time_zone}' is not a time zone", 'Write a name such as "UTC" or "America/Denver".'
    time = schema.time_of(schema.axes(table))
    if time and entry.interval_minutes not in (None, time.grain):
        yield f"table '{table.name}' does not have intervals of {entry.interval_minutes} minutes", None
    if entry.absent_rows == "zero":
        for column in table.columns:
            if column.kind.category not in ("number", "truth"):
                yield f"absent rows of '{table.name}' cannot be zero: '{column.name}' is not a number", None


def _item_faults(table: Table, entry: TableSettings) -> Iterator[tuple[str, str | None]]:
    if len(set(entry.items.values())) < len(entry.items):
        yield f"two columns of table '{table.name}' are mapped to one data item", None
    for column in table.columns if entry.items else ():
        if column.name not in entry.items and not column.optional:
            hint = f'Add {column.name} = "ITEM" under [tables.{table.name}.items].'
            yield f"column '{column.name}' of table '{table.name}' has no data item", hint
