"""Match the header of a file to the keys and columns of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from tariff.data.dialect import Dialect, normal
from tariff.data.formats import oasis
from tariff.data.formats.batches import Source
from tariff.data.problems import Code, problem, quoted
from tariff.errors import Choice, Diagnostic, Span, TariffError, did_you_mean
from tariff.language.schema import RUN, Grain, Key, Schema, Table

Form = tuple[str, ...]
"""The columns that together give one key or value."""

_ENDS = ("interval_end", *oasis.END_COLUMNS)


@dataclass(frozen=True, slots=True)
class Layout:
    """The file's own names: of the columns for each dimension, and of each value column that it has."""

    keys: Mapping[str, Form]
    values: Mapping[str, str]
    ends: Mapping[str, str] = field(default_factory=dict)
    """For a time key, the column that holds the end of each interval. It may be the key's only column."""
    tests: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The texts that a row must have, one in each of these columns, to be read."""
    item: str | None = None
    """Where a row holds one data item, the column that says which."""

    @property
    def key_columns(self) -> list[str]:
        return [name for form in self.keys.values() for name in form]

    @property
    def used(self) -> list[str]:
        return list(
            dict.fromkeys([*self.key_columns, *self.values.values(), *self.ends.values(), *self.tests])
        )


def key_forms(key: Key, table: Table, schema: Schema) -> list[Form]:
    """The ways in which a file may give a key, the preferred one first."""
    dimension = schema.dimensions[key.dimension]
    grain, own = dimension.grain, (key.column,)
    if grain is None or (dimension.timeline != RUN and schema.time_of(schema.axes(table))):
        return [own]
    if grain > Grain.MONTH:
        forms: list[Form] = [("period",), (grain.name.lower(),)]
    elif grain is Grain.MONTH:
        forms = [("month",), ("period",), ("trade_date",), ("trading_day",), ("interval_start",)]
    elif grain is Grain.DAY:
        forms = [("trade_date",), ("trading_day",), ("period",), ("interval_start",)]
    else:
        forms = [
            ("interval_start",),
            ("trade_date", "hour_ending", "interval")[: 2 if grain is Grain.HOUR else 3],
            ("trading_day", "hour_ending", "interval")[: 2 if grain is Grain.HOUR else 3],
            *((name,) for name in (*oasis.START_COLUMNS, *_ENDS)),
        ]
    return forms if any(key.column in form for form in forms) else [*forms, own]


def column_names(table: Table, schema: Schema) -> list[str]:
    """Every name under which a table looks for a column."""
    keys = [name for key in table.keys for form in key_forms(key, table, schema) for name in form]
    return list(dict.fromkeys([*keys, *(c.name for c in table.columns), *([table.name] * table.supplied)]))


def match_header(source: Source, table: Table, schema: Schema, dialect: Dialect) -> Layout:
    """Raises ``TariffError`` for every column that is missing or given twice."""
    header, renamed = source.header(), dialect.columns
    span = Span(source.name, source.traits.header_row)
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
                        faults.append(problem(Code.COLUMN, message, span, "Remove or rename one."))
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
        if any(normal(each) in spellings for each in oasis.ITEM_COLUMNS) and ours in [
            c.name for c in table.columns
        ]:
            hint = (
                f'Name its data item: put {ours} = "ITEM" under [tables.{table.name}.items] in bundle.toml.'
            )
        elif close := did_you_mean(name, spare):
            hint = f"{close} Rename it, or map it under [tables.{table.name}.columns] in bundle.toml."
        elif len(forms) > 1:
            hint = "Give " + ", or ".join(" + ".join(form) for form in forms[:2]) + "."
        message = f"column '{name}' of table '{table.name}' is missing"
        others = [
            n
            for n in ("interval_end", "trade_date")
            if ours == "interval_start" and any(n in f for f in forms)
        ]
        return problem(Code.COLUMN, message, span, hint, (c for n in (ours, *others) for c in mappings(n)))

    def mappings(ours: str) -> list[Choice]:
        likeliest = sorted(spare, key=lambda name: -SequenceMatcher(None, normal(ours), normal(name)).ratio())
        return [dialect.choice(("columns", ours), name, f"{name} is {ours}") for name in likeliest if name]

    def theirs(names: Sequence[str], setting: str) -> str:
        """The one column of the file, out of several, that a setting refers to."""
        found = [spelling for name in names for spelling in spellings.get(normal(name), [])]
        if len(found) != 1:
            message = f"exactly one column must be called {' or '.join(names)}, and {len(found)} are"
            hint = did_you_mean(names[0], header) or f"To say which is meant, {dialect.put(setting)}."
            choices = [
                dialect.choice(setting, name, f"Use {name}") for name in spare if setting.isidentifier()
            ]
            faults.append(problem(Code.COLUMN, message, span, hint, choices))
        return found[0] if found else ""

    keys = {key.dimension: form for key in table.keys if (form := find(key_forms(key, table, schema)))}
    ends = {
        key.dimension: found[0]
        for key in table.keys
        if (_ENDS[0],) in key_forms(key, table, schema) and len(keys.get(key.dimension, ())) == 1
        if (found := [spelling for name in _ENDS for spelling in matches(name)])
    }
    tests = {
        theirs([name], "its name in where"): [wanted] if isinstance(wanted, str) else wanted
        for name, wanted in dialect.where.items()
    }
    values, item = {}, None
    if dialect.items:
        item = theirs([dialect.item_column] if dialect.item_column else oasis.ITEM_COLUMNS, "item_column")
        value = theirs(
            [dialect.value_column] if dialect.value_column else oasis.VALUE_COLUMNS, "value_column"
        )
        values, tests[item] = dict.fromkeys(dialect.items, value), list(dialect.items.values())
    for column in () if dialect.items else table.columns:
        if form := find([(column.name,), *([(table.name,)] * table.supplied)], column.optional):
            values[column.name] = form[0]
    if faults and not keys and not values:
        message = f"no row names any column of table '{table.name}': {quoted(','.join(header))}"
        names = [
            *(n for key in table.keys for n in key_forms(key, table, schema)[0]),
            *(c.name for c in table.columns),
        ]
        hint = f"One row must name the columns: {','.join(names)}"
        raise TariffError(problem(Code.COLUMN, message, span, hint, faults[0].choices))
    if faults:
        raise TariffError(faults)
    return Layout(keys, values, ends, tests, item)
