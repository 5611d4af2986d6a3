"""``bundle.toml``: a user's own file and column names, and where absent rows mean zero."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from tariff.data.layout import column_names, normal
from tariff.data.problems import Code, problem
from tariff.data.sources import unreadable
from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.language.schema import Schema, Table

FORMAT = 1


class TableSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    file: str | None = None
    columns: dict[str, str] = {}
    absent_rows: Literal["error", "zero"] = "error"


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    format: int
    tables: dict[str, TableSettings] = {}


def read_settings(path: Path, schema: Schema) -> Settings:
    def fault(message: str, hint: str | None) -> Diagnostic:
        return problem(Code.SETTINGS, message, Span(path.name), hint)

    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise unreadable(path.name, error) from error
    except UnicodeDecodeError as error:
        raise TariffError(fault("the text is not UTF-8", "Save it as UTF-8.")) from error
    except tomllib.TOMLDecodeError as error:
        raise TariffError(fault(f"not valid TOML: {error}", None)) from error
    if "format" not in document:
        raise TariffError(fault("the format is not stated", f"Make 'format = {FORMAT}' the first line."))
    if document["format"] != FORMAT:
        message = f"format {document['format']!r} is not one that this version reads"
        raise TariffError(fault(message, f"This version reads 'format = {FORMAT}'."))
    try:
        settings = Settings.model_validate(document)
    except ValidationError as error:
        raise TariffError(fault(*found) for found in _shape_faults(error)) from error
    faults = [
        fault(*found)
        for name, entry in settings.tables.items()
        if name in schema.tables
        for found in _table_faults(schema.tables[name], entry, schema)
    ]
    if faults:
        raise TariffError(faults)
    return settings


def _shape_faults(error: ValidationError) -> Iterator[tuple[str, str | None]]:
    for detail in error.errors():
        place = ".".join(map(str, detail["loc"]))
        if detail["type"] == "extra_forbidden":
            known = (Settings if len(detail["loc"]) == 1 else TableSettings).model_fields
            hint = did_you_mean(str(detail["loc"][-1]), known) or f"The settings here are {', '.join(known)}."
            yield f"'{place}' is not a setting", hint
        elif detail["type"] in ("model_type", "dict_type"):
            yield f"'{place}' must be a section", f"Write [{place}] above its settings."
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
    if entry.absent_rows == "zero":
        for column in table.columns:
            if column.kind.category not in ("number", "truth"):
                yield f"absent rows of '{table.name}' cannot be zero: '{column.name}' is not a number", None
