"""A blank, annotated workbook with a sheet for each input table. Filled in, it is a run's data."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from io import BytesIO
from pathlib import Path
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from tariff.data.calendar import REPEATED_HOUR
from tariff.data.cells.clock import YEARS
from tariff.data.formats.sheets import LONGEST_NAME
from tariff.data.tables.discovery import GUIDE_SHEET
from tariff.data.tables.names import key_forms
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Column, Grain, Table
from tariff.reporting.office.workbook import MOST_ROWS
from tariff.runs.required_tables import BILL, Job, job_named, jobs

_HEADER_ROW = 4
_LONGEST_LIST = 255
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#17508A", "text_wrap": True},
    "note": {"font_color": "#55616E", "text_wrap": True},
    "unit": {"italic": True, "bg_color": "#E8EFF7", "text_wrap": True},
    "prose": {"text_wrap": True},
    "text": {"num_format": "@"},
    "date": {"num_format": "yyyy-mm-dd"},
    "link": {"font_color": "#17508A", "underline": 1},
    "plain": {},
}
_STEPS = (
    "Find your job below, and fill in its sheets under their blue row. Leave the others empty.",
    "A blank is never taken as zero. Paste values only, so that ids stay text and keep their leading zeros.",
    "Then run: tariff run THIS_FILE.xlsx -o results",
    "To supply a rule's values, add a sheet named after the rule, with its keys and a column 'value'.",
)
_ONE_JOB = "Fill in each sheet under its blue row."
_BILL_STEPS = (
    "Fill in each sheet under its blue row, with your own rows and the published prices and results.",
    "Leave empty any sheet that you have no rows for. Whatever needs it is then left unchecked.",
    *_STEPS[1:3],
    "If the rows are those of several ids, but not of the whole market, add --part to that command.",
    "Last, run: tariff reconcile results YOUR_BILL.csv -o dispute.xlsx",
)


@dataclass(frozen=True)
class _Field:
    name: str
    description: str
    holds: str
    style: str = "text"
    validation: Mapping[str, Any] | None = None


def write_template(path: Path, rulebook: Rulebook, job: str | None = None) -> None:
    """For one job, it has only the sheets that the job needs."""
    found = [job_named(rulebook, job)] if job else jobs(rulebook)
    inputs = [table for table in rulebook.schema.tables.values() if not table.supplied]
    inputs = [table for table in inputs if not job or table.name in found[0].needed]

    def place(table: Table) -> tuple[int, bool]:
        """By job, with its lists before its measurements."""
        job = next((n for n, each in enumerate(found) if table.name in each.needed), len(found))
        return job, any(rulebook.schema.dimensions[key.dimension].grain for key in table.keys)

    tables = sorted(inputs, key=place)
    packed = BytesIO()
    book = xlsxwriter.Workbook(packed, {"in_memory": True})
    book.set_properties({"title": f"Input tables of {rulebook.name}", "created": datetime(2000, 1, 1)})
    styles = {name: book.add_format({"valign": "top", **style}) for name, style in _STYLES.items()}
    _guide(book.add_worksheet(GUIDE_SHEET), rulebook, job, found, tables, styles)
    for number, table in enumerate(tables):
        name = table.name[:LONGEST_NAME]
        taken = name.lower() in (sheet.name.lower() for sheet in book.worksheets())
        _sheet(book.add_worksheet(f"{name[:26]} {number}" if taken else name), rulebook, table, styles)
    for page in book.worksheets():
        page.set_landscape()
        page.fit_to_pages(1, 0)
    book.close()
    path.write_bytes(packed.getvalue())


def _guide(
    page: Any,
    rulebook: Rulebook,
    only: str | None,
    found: Sequence[Job],
    tables: Sequence[Table],
    styles: Mapping[str, Any],
) -> None:
    page.set_column(0, 0, 34)
    page.set_column(1, 2, 56)
    page.write_string(0, 0, f"Input tables of {rulebook.name}{f': {only}' if only else ''}", styles["title"])
    steps = _BILL_STEPS if only == BILL else (_ONE_JOB, *_STEPS[1:]) if only else _STEPS
    for row, step in enumerate(steps, 1):
        page.write_string(row, 0, step)

    def listed(names: frozenset[str]) -> str:
        return ", ".join(table.name for table in tables if table.name in names)

    def optional(job: Job) -> str:
        """Where another job's result can stand in for a table, that job is named rather than its tables."""
        left, others = job.alternatives, []
        for other in sorted(found, key=lambda each: len(each.needed)):
            if len(other.needed & left) > 2 and other.needed <= job.needed | job.alternatives:
                left -= other.needed | other.alternatives
                others.append(f"the tables of {other.results[-1]}")
        return ", ".join(filter(None, [listed(left), *others]))

    blocks = {
        ("To compute", "Fill in", "Optional, or in place of one of those"): [
            ("\n".join(job.results), listed(job.needed), optional(job)) for job in found
        ],
        ("Sheet", "What it holds", "Rows"): [(t.name, t.description, _rows(rulebook, t)) for t in tables],
    }
    row, sheets = len(steps) + 2, {t.name for t in tables if len(t.name) <= LONGEST_NAME}
    for header, lines in [*blocks.items()][bool(only) :]:
        for line in [header, *lines]:
            for at, text in enumerate(line):
                page.write_string(row, at, text, styles["header" if line is header else "prose"])
            if line is not header and line[0] in sheets:
                page.write_url(row, 0, f"internal:'{line[0]}'!A1", styles["link"], line[0])
            page.set_row(
                row, 3 + 15 * max(line[0].count("\n") + 1, *(len(text) // 56 + 1 for text in line[1:]))
            )
            row += 1
        row += 1


def _rows(rulebook: Rulebook, table: Table) -> str:
    grains = {key.dimension: rulebook.schema.dimensions[key.dimension].grain for key in table.keys}
    keys = " and ".join(f"{g} minutes" if g and g < Grain.HOUR else name for name, g in grains.items())
    if not keys:
        return "One row."
    return f"A row for each {keys}{', where there is one to give' if table.sparse else ''}."


def _sheet(page: Any, rulebook: Rulebook, table: Table, styles: Mapping[str, Any]) -> None:
    fields = [
        *_key_fields(rulebook, table),
        *(_value_field(rulebook, table, column) for column in table.columns),
    ]
    page.write_string(0, 0, table.name, styles["title"])
    page.write_string(1, 0, f"{table.description} {_rows(rulebook, table)}".strip())
    for at, field in enumerate(fields):
        page.set_column(at, at, max(24, len(field.name) + 3), styles[field.style])
        page.write_string(2, at, field.description, styles["note"])
        page.write_string(3, at, field.holds, styles["unit"])
        page.write_string(_HEADER_ROW, at, field.name, styles["header"])
        if field.validation:
            rule = {**field.validation, "error_message": field.holds[:_LONGEST_LIST]}
            page.data_validation(_HEADER_ROW + 1, at, MOST_ROWS - 1, at, rule)
    page.set_row(2, 15 * max(len(field.description) // 22 + 1 for field in fields))
    page.set_row(3, 15 * max(len(field.holds) // 22 + 1 for field in fields))
    page.freeze_panes(_HEADER_ROW + 1, 0)


def _between(kind: str, least: object, most: object) -> dict[str, object]:
    return {"validate": kind, "criteria": "between", "minimum": least, "maximum": most}


def _key_fields(rulebook: Rulebook, table: Table) -> Iterator[_Field]:
    schema = rulebook.schema
    for key in table.keys:
        grain, forms = schema.dimensions[key.dimension].grain, key_forms(key, table, schema)
        if grain is None:
            yield _member_field(rulebook, table, key.column, key.dimension, "", "")
        elif grain >= Grain.MONTH:
            example = {Grain.MONTH: "2017-07", Grain.QUARTER: "2017-Q3", Grain.YEAR: "2017"}[grain]
            yield _Field(forms[0][0], f"The {grain.name.lower()}.", f"Such as {example}")
        elif len(forms) == 1 and grain < Grain.DAY:
            yield _Field(key.column, "When the interval starts.", "Such as 2017-07-31T06:00-07:00")
        else:
            days = _between("date", date(YEARS[0], 1, 1), date(YEARS[-1], 12, 31))
            name = "trade_date" if len(forms) > 1 else key.column
            yield _Field(name, f"The day, in {schema.time_zone} time.", "A date", "date", days)
            if grain <= Grain.HOUR:
                about = "25 is the hour that a clock change repeats."
                yield _Field(
                    "hour_ending", about, "1 to 24, or 25", "plain", _between("integer", 1, REPEATED_HOUR)
                )
            if grain < Grain.HOUR:
                about, last = f"Which {grain} minutes of the hour.", Grain.HOUR // grain
                yield _Field("interval", about, f"1 to {last}", "plain", _between("integer", 1, last))


def _member_field(
    rulebook: Rulebook, table: Table, name: str, of: str, description: str, blank: str
) -> _Field:
    dimension = rulebook.schema.dimensions[of]
    description = description or rulebook.declarations[of].description
    if not dimension.fixed:
        elsewhere = dimension.listed_in and table.name not in dimension.listed_in
        where = f", as in {' or '.join(dimension.listed_in)}" if elsewhere else ""
        return _Field(name, description, f"An id{where}{blank}")
    fits = len(",".join(dimension.members)) <= _LONGEST_LIST
    choices = {"validate": "list", "source": list(dimension.members)} if fits else None
    return _Field(name, description, f"One of {', '.join(dimension.members)}{blank}", validation=choices)


def _value_field(rulebook: Rulebook, table: Table, column: Column) -> _Field:
    blank = "; may be blank" * column.may_be_blank + "; delete the column if unused" * column.optional
    name, about = column.name, column.description
    if column.kind.dimension:
        return _member_field(rulebook, table, name, column.kind.dimension, about, blank)
    if column.kind.category == "truth":
        return _Field(
            name, about, f"Yes or no{blank}", validation={"validate": "list", "source": ["yes", "no"]}
        )
    if column.kind.category == "instant":
        return _Field(name, about, f"Such as 2017-07-31T06:05-07:00{blank}")
    holds = (
        "A number" if column.unit in ("", "number") else f"In {column.unit}"
    ) + ", not negative" * column.nonnegative
    return _Field(
        name, about, holds + blank, "plain", _between("decimal", 0 if column.nonnegative else -1e15, 1e15)
    )
