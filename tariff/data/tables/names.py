"""Which of a file's columns bear a name of the rules: exactly, or but for a unit or a time zone."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from tariff.data.cells import units, zones
from tariff.data.cells.measures import unit_of
from tariff.data.dialect import Dialect, normal
from tariff.data.formats import oasis
from tariff.errors import Choice
from tariff.language.schema import RUN, Grain, Key, Schema, Table

Form = tuple[str, ...]
"""The columns that together give one key or value."""

ENDS = ("interval_end", *oasis.END_COLUMNS)

FLAGS = {
    "repeated_hour": ("repeated_hour_flag", "repeat_hour_flag", "duplicate_hour_flag", "dst_flag"),
    "daylight_time": ("dst", "is_dst", "daylight_saving", "daylight_savings"),
    "time_zone": ("tz", "utc_offset"),
}
"""Columns that tell apart the two hours which the clock shows alike, with their other usual names."""

_ENDING = re.compile(
    r"(?i)(?<![lvps])(?<!week)(?<!tr)(?<!ext)end|(?<=interval)end|(?<=[a-z])(?-i:End)|\bhe\b|stop|until"
)
_STARTING = re.compile(r"(?i)start|begin|\bhb\b")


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
            *((name,) for name in (*oasis.START_COLUMNS, *ENDS)),
        ]
    return forms if any(key.column in form for form in forms) else [*forms, own]


def column_names(table: Table, schema: Schema) -> list[str]:
    """Every name under which a table looks for a column."""
    keys = [name for key in table.keys for form in key_forms(key, table, schema) for name in form]
    flags = FLAGS if ENDS[0] in keys else ()
    values = [*(c.name for c in table.columns), *([table.name] * table.supplied)]
    return list(dict.fromkeys([*keys, *values, *flags]))


def recognisable(table: Table, schema: Schema) -> frozenset[str]:
    """What marks out the header of a table from its title."""
    names = [name for name in column_names(table, schema) if name not in FLAGS]
    return frozenset(normal(each) for name in names for each in (name, units.in_name(name)[0])) - {""}


def misnamed(ours: str, theirs: str) -> str | None:
    """What a column's name says that it holds, if that is the other end of the interval."""
    words = theirs.replace("_", " ")
    ends, starts = bool(_ENDING.search(words)), bool(_STARTING.search(words))
    if ours == "interval_start" and ends and not starts:
        return "end"
    return "start" if ours in ("interval_end", "hour_ending") and starts and not ends else None


class Names:
    def __init__(self, header: Sequence[str], table: Table, schema: Schema, dialect: Dialect) -> None:
        self._header, self._dialect, self._renamed = header, dialect, dialect.columns
        self._claimed = {normal(theirs) for theirs in self._renamed.values()}
        known = {normal(self._renamed.get(name, name)) for name in column_names(table, schema)}
        self.spare = [name for name in header if normal(name) not in known]
        """The columns that bear no name of the rules exactly."""
        self._units = {c.name: unit_of(c) for c in table.columns if c.kind.category == "number"}
        if table.supplied and self._units:
            self._units[table.name] = next(iter(self._units.values()))
        ids = [key.column for key in table.keys if not schema.dimensions[key.dimension].grain]
        self._untimed = {*ids, *(c.name for c in table.columns if c.kind.category != "instant"), *FLAGS}
        self._hourly = (time := schema.time_of(schema.axes(table))) is not None and time.grain is Grain.HOUR

    def spelt(self, name: str) -> list[str]:
        return [each for each in self._header if normal(each) == normal(name)]

    def exact(self, ours: str) -> list[str]:
        if ours not in self._renamed and normal(ours) in self._claimed:
            return []
        return self.spelt(self._renamed.get(ours, ours))

    def loose(self, ours: str) -> list[str]:
        """The best of those that differ by a unit or a zone: in the rules' own unit, or in UTC."""
        name = self._renamed.get(ours, ours)
        ranked: dict[int, list[str]] = {}
        for theirs in self.spare:
            if ours in self._units:
                wanted = self._units[ours]
                stem, unit = units.in_name(theirs, wanted)
                stems = {normal(name), normal(units.in_name(name, wanted)[0])}
                if unit and (normal(stem) in stems or normal(f"{stem}{unit}") == normal(name)):
                    by = units.factor(unit, wanted, self._hourly)
                    ranked.setdefault(
                        0 if units.parse(unit) == units.parse(wanted) else 1 if by else 2, []
                    ).append(theirs)
            elif ours not in self._untimed:
                stem, zone = zones.in_name(theirs)
                if normal(stem) == normal(name):
                    ranked.setdefault(zone != "UTC", []).append(theirs)
        return ranked[min(ranked)] if ranked else []

    def candidates(self, ours: str, taken: Sequence[str]) -> list[str]:
        """The spare columns that are not plainly something else, the likeliest first."""

        def likeness(theirs: str) -> float:
            return SequenceMatcher(None, normal(ours), normal(theirs)).ratio()

        def possible(theirs: str) -> bool:
            wanted = self._units.get(ours)
            unit = units.in_name(theirs, wanted)[1] if wanted else None
            # A price per MW may be one per MWh, which is asked once it is mapped.
            lenient = self._hourly or "$" in (wanted or "")
            if wanted and unit and units.is_known(unit) and not units.factor(unit, wanted, lenient):
                return False
            return bool(theirs.strip()) and theirs not in taken and not misnamed(ours, theirs)

        return sorted(filter(possible, self.spare), key=likeness, reverse=True)

    def mappings(self, ours: str, candidates: Sequence[str]) -> list[Choice]:
        """Where the likeliest column names no unit, each usual one is a choice of its own."""
        choices, wanted = [], self._units.get(ours, "")
        for theirs in candidates:
            silent = bool(wanted) and not units.in_name(theirs, wanted)[1]
            label = f"{theirs} is {ours}" + (f", in {wanted}" if silent else "")
            choices.append(self._dialect.choice(("columns", ours), theirs, label))
            if silent and "MW" in wanted and len(choices) == 1:
                unit = wanted.replace("MW", "kW")
                label = f"{theirs} is {ours}, in {unit}"
                choices.append(Choice(self._dialect.table, ("units", ours), unit, label, (choices[0],)))
        return choices
