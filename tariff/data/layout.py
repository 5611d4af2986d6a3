"""Match the header of a file to the keys and columns of a table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tariff.data.problems import Code, problem, quoted
from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.language.schema import RUN, Grain, Key, Schema, Table

Form = tuple[str, ...]
"""The columns that together give one key or value."""


@dataclass(frozen=True, slots=True)
class Layout:
    """The file's own names: of the columns for each dimension, and of each value column that it has."""

    keys: Mapping[str, Form]
    values: Mapping[str, str]

    @property
    def used(self) -> list[str]:
        return list(
            dict.fromkeys([*(name for form in self.keys.values() for name in form), *self.values.values()])
        )


def normal(name: str) -> str:
    """A name without the case and spacing that people vary."""
    return re.sub(r"[\s_-]+", "_", name.strip().lower())


def key_forms(key: Key, table: Table, schema: Schema) -> list[Form]:
    """The ways in which a file may give a key, the preferred one first."""
    dimension = schema.dimensions[key.dimension]
    grain, own = dimension.grain, (key.column,)
    if grain is None or (dimension.timeline != RUN and schema.time_of(schema.axes(table))):
        return [own]
    if grain is Grain.MONTH:
        forms: list[Form] = [("month",), ("period",), ("trade_date",), ("trading_day",), ("interval_start",)]
    elif grain is Grain.DAY:
        forms = [("trade_date",), ("trading_day",), ("period",), ("interval_start",)]
    else:
        forms = [
            ("interval_start",),
            ("trade_date", "hour_ending", "interval")[: 2 if grain is Grain.HOUR else 3],
        ]
    return forms if any(key.column in form for form in forms) else [*forms, own]


def column_names(table: Table, schema: Schema) -> list[str]:
    """Every name under which a table looks for a column."""
    keys = [name for key in table.keys for form in key_forms(key, table, schema) for name in form]
    return list(dict.fromkeys([*keys, *(c.name for c in table.columns), *([table.name] * table.supplied)]))


def match_header(
    header: Sequence[str], table: Table, schema: Schema, renamed: Mapping[str, str], file: str
) -> Layout:
    """Raises ``TariffError`` for every column that is missing or given twice."""
    spellings: dict[str, list[str]] = {}
    for name in header:
        spellings.setdefault(normal(name), []).append(name)
    claimed = {normal(theirs) for theirs in renamed.values()}
    known = {normal(renamed.get(name, name)) for name in column_names(table, schema)}
    spare = [name for name in header if normal(name) not in known]
    faults: list[Diagnostic] = []

    def matches(name: str) -> list[str]:
        if name not in renamed and normal(name) in claimed:
            return []
        return spellings.get(normal(renamed.get(name, name)), [])

    def find(forms: list[Form], optional: bool = False) -> Form | None:
        # What bundle.toml names must be there: nothing else may stand in for it.
        chosen = [form for form in forms if any(name in renamed for name in form)]
        for form in chosen or forms:
            if all(map(matches, form)):
                for name in form:
                    if len(matches(name)) > 1:
                        message = f"column {quoted(matches(name)[0])} appears more than once"
                        faults.append(problem(Code.COLUMN, message, Span(file, 1), "Remove or rename one."))
                return tuple(matches(name)[0] for name in form)
        if chosen or not optional:
            faults.append(missing(chosen or forms))
        return None

    def missing(forms: list[Form]) -> Diagnostic:
        nearest = max(forms, key=lambda form: sum(bool(matches(name)) for name in form))
        ours = next(name for name in nearest if not matches(name))
        name = renamed.get(ours, ours)
        hint = (
            f"Add it, or map '{ours}' to your name for it under [tables.{table.name}.columns] in bundle.toml."
        )
        if close := did_you_mean(name, spare):
            hint = f"{close} Rename it, or map it under [tables.{table.name}.columns] in bundle.toml."
        elif len(forms) > 1:
            hint = "Give " + ", or ".join(" + ".join(form) for form in forms[:2]) + "."
        return problem(
            Code.COLUMN, f"column '{name}' of table '{table.name}' is missing", Span(file, 1), hint
        )

    keys = {key.dimension: form for key in table.keys if (form := find(key_forms(key, table, schema)))}
    values = {}
    for column in table.columns:
        if form := find([(column.name,), *([(table.name,)] * table.supplied)], column.optional):
            values[column.name] = form[0]
    if faults and not keys and not values:
        message = (
            f"the first row names none of the columns of table '{table.name}': {quoted(','.join(header))}"
        )
        names = [
            *(n for key in table.keys for n in key_forms(key, table, schema)[0]),
            *(c.name for c in table.columns),
        ]
        hint = f"The first row must name the columns, separated by commas: {','.join(names)}"
        raise TariffError(problem(Code.COLUMN, message, Span(file, 1), hint))
    if faults:
        raise TariffError(faults)
    return Layout(keys, values)
