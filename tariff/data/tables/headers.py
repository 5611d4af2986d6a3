"""Match the header of a file to the keys and columns of a table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from tariff.data.cells import units
from tariff.data.cells.measures import unit_of
from tariff.data.cells.placing import Flag
from tariff.data.dialect import Dialect, normal
from tariff.data.formats import oasis
from tariff.data.formats.batches import Source
from tariff.data.problems import WARNING, Code, problem, quoted
from tariff.data.tables.names import ENDS, FLAGS, Form, Names, key_forms, misnamed
from tariff.errors import Choice, Diagnostic, Span, TariffError, did_you_mean
from tariff.language.schema import Column, Schema, Table

HOUR = "hour_ending"
HOURLY_VALUE = "value for the hour"
"""Where a file has a column for each hour, the name of those columns together."""

_OFFERED = 30
_UNIT_COLUMNS = ("unit", "units", "uom", "unit_of_measure", "unit_of_measurement")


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
    flag: Flag | None = None
    headings: Mapping[str, str] = field(default_factory=dict)
    """The unit in the name of each column of numbers that has one."""
    unit_columns: Mapping[str | None, str] = field(default_factory=dict)
    """The column that gives the unit of a column of numbers, or under None of any in its row."""
    warnings: Sequence[str] = ()
    under_header: Mapping[str, str] = field(default_factory=dict)
    """The units in a row of their own, once that has been met."""

    @property
    def key_columns(self) -> list[str]:
        return [name for form in self.keys.values() for name in form]

    @property
    def used(self) -> list[str]:
        others = [*self.ends.values(), *self.tests, *self.unit_columns.values()]
        flags = [self.flag.name] if self.flag else []
        return list(dict.fromkeys([*self.key_columns, *self.values.values(), *others, *flags]))


def match_header(source: Source, table: Table, schema: Schema, dialect: Dialect) -> Layout:
    """Raises ``TariffError`` for every column that is missing or given twice."""
    return _Match(source, table, schema, dialect).layout()


class _Match:
    def __init__(self, source: Source, table: Table, schema: Schema, dialect: Dialect) -> None:
        self._header, self._table, self._schema, self._dialect = source.header(), table, schema, dialect
        self._source, self._span = source, Span(source.name, source.traits.header_row)
        self._names = Names(self._header, table, schema, dialect)
        self._itemised = any(map(self._names.spelt, oasis.ITEM_COLUMNS))
        self._taken: dict[str, str] = {}
        """Each column of the file that has been matched, and to what."""
        self._lacking: list[list[Form]] = []
        self._faults: list[Diagnostic] = []

    def layout(self) -> Layout:
        table, dialect = self._table, self._dialect
        forms = {key.dimension: key_forms(key, table, self._schema) for key in table.keys}
        keys = {name: form for name, each in forms.items() if (form := self._find(each))}
        timed = [name for name in keys if (ENDS[0],) in forms[name]]
        ends = {name: end for name in timed if len(keys[name]) == 1 and (end := self._end(keys[name][0]))}
        tests = {
            self._theirs([name], "its name in where"): [wanted] if isinstance(wanted, str) else wanted
            for name, wanted in dialect.where.items()
        }
        values, item = {}, None
        if dialect.items:
            item = self._theirs(
                [dialect.item_column] if dialect.item_column else oasis.ITEM_COLUMNS, "item_column"
            )
            usual = [dialect.value_column] if dialect.value_column else oasis.VALUE_COLUMNS
            value = self._theirs([HOURLY_VALUE] if HOURLY_VALUE in self._header else usual, "value_column")
            values, tests[item] = dict.fromkeys(dialect.items, value), list(dialect.items.values())
        for column in () if dialect.items else table.columns:
            if form := self._find([(column.name,), *([(table.name,)] * table.supplied)], column.optional):
                values[column.name] = form[0]
        flag = self._flag() if timed else None
        self._refuse(bool(keys or values))
        numbers = [c for c in table.columns if c.name in values and c.kind.category == "number"]
        headings = {c.name: unit for c in numbers if (unit := self._heading(c, values[c.name]))}
        warnings = [
            f"{WARNING}{quoted(theirs)} was read as {ours}, though it is named for the {side} of an "
            f"interval. If that is what it holds, every row is one interval out: map it to interval_{side}."
            for theirs, ours in self._taken.items()
            if (side := misnamed(ours, theirs))
        ]
        unit_columns = self._unit_columns(numbers, values) if numbers else {}
        return Layout(keys, values, ends, tests, item, flag, headings, unit_columns, warnings)

    def _find(self, forms: list[Form], optional: bool = False) -> Form | None:
        # What bundle.toml names must be there: nothing else may stand in for it.
        chosen = [form for form in forms if any(name in self._dialect.columns for name in form)]
        ways: list[Callable[[str], list[str]]] = [self._names.exact, self._matches]
        for matches, form in ((way, form) for way in ways for form in chosen or forms):
            if all(found := [matches(name) for name in form]):
                for name, each in zip(form, found, strict=True):
                    self._taken[each[0]] = name
                    if len(each) > 1:
                        self._faults.append(self._repeated(name, each))
                return tuple(each[0] for each in found)
        if chosen or not optional:
            self._lacking.append(chosen or forms)
        return None

    def _matches(self, name: str) -> list[str]:
        return self._names.exact(name) or [
            each for each in self._names.loose(name) if each not in self._taken
        ]

    def _end(self, key: str) -> str | None:
        if self._taken[key] in ENDS:
            return key
        return next((each for name in ENDS for each in self._matches(name)), None)

    def _repeated(self, ours: str, found: list[str]) -> Diagnostic:
        if len(set(map(normal, found))) == 1:
            message = f"column {quoted(found[0])} appears more than once"
            return problem(Code.COLUMN, message, self._span, "Remove or rename one.")
        message = f"{' and '.join(map(quoted, found))} could each be column '{ours}'"
        hint = f"To say which is meant, {self._dialect.put(f'columns.{ours}')}."
        return problem(Code.COLUMN, message, self._span, hint, self._names.mappings(ours, found))

    def _refuse(self, anything_found: bool) -> None:
        table, faults = self._table, [*map(self._missing, self._lacking), *self._faults]
        if faults and not anything_found:
            message = f"no row names any column of table '{table.name}': {quoted(','.join(self._header))}"
            keys = (name for key in table.keys for name in key_forms(key, table, self._schema)[0])
            hint = f"One row must name the columns: {','.join([*keys, *(c.name for c in table.columns)])}"
            raise TariffError(problem(Code.COLUMN, message, self._span, hint, faults[0].choices))
        if faults:
            raise TariffError(faults)

    def _missing(self, forms: list[Form]) -> Diagnostic:
        names, table = self._names, self._table

        def given(name: str) -> bool:
            return bool(names.exact(name) or names.loose(name))

        nearest = max(forms, key=lambda form: sum(map(given, form)))
        ours = next((name for name in nearest if not given(name)), nearest[0])
        name = self._dialect.columns.get(ours, ours)
        column = next((column for column in table.columns if column.name == ours), None)
        others = ("interval_end", "trade_date") if ours == "interval_start" else ()
        ways = [ours, *(each for each in others if any(each in form for form in forms))]
        candidates = {each: names.candidates(each, list(self._taken)) for each in ways}
        choices = [choice for each, found in candidates.items() for choice in names.mappings(each, found)]
        section = f"under [tables.{table.name}.columns] in bundle.toml"
        hint = f"Add it, or map '{ours}' to your name for it {section}."
        if column and (self._itemised or HOURLY_VALUE in self._header):
            hint = (
                f'Name its data item: put {ours} = "ITEM" under [tables.{table.name}.items] in bundle.toml.'
            )
            choices = self._items(ours)
        elif close := did_you_mean(name, candidates[ours]):
            # To rename a column would lose any unit or zone in its name.
            hint = f"{close} If so, map '{ours}' to it {section}."
        elif ours == "trade_date":
            hint += " If the file is of one day, it can go in a folder named like trade_date=2017-07-31."
        elif len(forms) > 1:
            hint = (
                "Give "
                + ", or ".join(" + ".join(form) for form in forms[:2])
                + f". Map your names {section}."
            )
        if column and (unit := unit_of(column)):
            hint += f" The rules take it in {unit}; any other unit must be in its name, or in units.{ours}."
        message = f"column '{name}' of table '{table.name}' is missing"
        return problem(Code.COLUMN, message, self._span, hint, choices)

    def _items(self, ours: str) -> list[Choice]:
        """Those that the file starts with."""
        for name in (each for usual in oasis.ITEM_COLUMNS for each in self._names.spelt(usual)):
            for batch in self._source.batches([name], []):
                found = (
                    batch.frame.to_series().cast(str).drop_nulls().unique(maintain_order=True).head(_OFFERED)
                )
                return [self._dialect.choice(("items", ours), item, f"{item} is {ours}") for item in found]
        return []

    def _theirs(self, names: Sequence[str], setting: str) -> str:
        """The one column of the file, out of several, that a setting refers to."""
        found = [spelling for name in names for spelling in self._names.spelt(name)]
        if len(found) != 1:
            message = f"exactly one column must be called {' or '.join(names)}, and {len(found)} are"
            hint = (
                did_you_mean(names[0], self._header)
                or f"To say which is meant, {self._dialect.put(setting)}."
            )
            spare = self._names.spare if setting.isidentifier() else []
            choices = [self._dialect.choice(setting, name, f"Use {name}") for name in spare]
            self._faults.append(problem(Code.COLUMN, message, self._span, hint, choices))
        return found[0] if found else ""

    def _free(self, names: Sequence[str]) -> str | None:
        """The first of these columns that the file has, and that is not being read as something else."""
        return next(
            (each for name in names for each in self._names.spelt(name) if each not in self._taken), None
        )

    def _flag(self) -> Flag | None:
        own = {*(column.name for column in self._table.columns), *(key.column for key in self._table.keys)}
        for meaning in FLAGS:
            if meaning in self._dialect.columns and meaning not in own:
                return Flag(meaning, form[0]) if (form := self._find([(meaning,)])) else None
        found = ((meaning, self._free([meaning, *usual])) for meaning, usual in FLAGS.items())
        return next((Flag(meaning, name) for meaning, name in found if name), None)

    def _heading(self, column: Column, theirs: str) -> str | None:
        # OASIS calls its column of values MW, whatever they are.
        if normal(theirs) == normal(column.name) or (self._itemised and theirs in oasis.VALUE_COLUMNS):
            return None
        return units.in_name(theirs, unit_of(column))[1]

    def _unit_columns(self, numbers: list[Column], values: Mapping[str, str]) -> dict[str | None, str]:
        found: dict[str | None, str | None] = {None: self._free(_UNIT_COLUMNS)}
        for column in numbers:
            stems = {*(units.in_name(name)[0] for name in (values[column.name], column.name)), column.name}
            names = [f"{stem} {word}" for stem in sorted(stems) if stem for word in _UNIT_COLUMNS]
            found[column.name] = self._free(names)
        return {ours: theirs for ours, theirs in found.items() if theirs}
