"""Bring a column of numbers to the unit and sign of the rules. No unit that a file states is dropped."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
import polars as pl

from tariff.data.cells import units
from tariff.data.cells.notation import Notation
from tariff.data.cells.parsing import Array, Place, all_finite, as_text, numbers
from tariff.data.dialect import Dialect, normal
from tariff.data.problems import BadCell, Code, problem, quoted
from tariff.errors import Span, TariffError
from tariff.language.schema import Column, Table


def unit_of(column: Column) -> str:
    """That of the rules or, where they give a plain number, any in its name."""
    return column.unit if column.unit not in ("", "number") else units.in_name(column.name)[1] or ""


class Measure:
    """Reads one column of a table, in all its parts."""

    def __init__(self, column: Column, dialect: Dialect, hourly: bool) -> None:
        self.column, self.wanted = column, unit_of(column)
        self._dialect, self._hourly = dialect, hourly
        self._declared = dialect.units.get(column.name)
        self._reversed = dialect.signs.get(column.name) == "reversed"
        self._met: dict[str, Fraction] = {}

    def __call__(
        self,
        cells: pl.Series,
        place: Place,
        notation: Notation,
        heading: str | None,
        stated: Sequence[pl.Series] = (),
    ) -> Array:
        """``heading`` is the unit of the whole column, and each of ``stated`` gives one for each cell."""
        values = numbers(cells, place, self.column, notation)
        heading = self._declared or heading
        if stated:
            values = self._by_cell(values, cells, place, heading, stated)
        elif heading:
            values = self._converted(values, cells, np.ones(len(values), np.bool_), place, [heading])
        if self._reversed:
            values = 0.0 - values
        if self.column.nonnegative and not values.min() >= 0:
            place.report(cells, np.isfinite(values) & (values < 0), self._negative(values))
        return values

    def takes_as_written(self, heading: str | None) -> bool:
        return not (self._declared or heading or self._reversed)

    def is_sound(self, values: Array) -> bool:
        """Whether there is surely nothing to report of these."""
        return all_finite(values) and not (self.column.nonnegative and values.min() < 0)

    def fits(self, unit: str) -> bool:
        return bool(self.wanted) and units.parse(unit).powers == units.parse(self.wanted).powers

    def factor(self, unit: str) -> Fraction:
        """Raises ``BadCell``, worded to follow a column's name."""
        if unit not in self._met:
            self._met[unit] = self._new_factor(unit)
        return self._met[unit]

    def _new_factor(self, unit: str) -> Fraction:
        wanted, given = self.wanted, units.parse(unit)
        if not wanted:
            if other := next((each for each in self._met if units.parse(each) != given), None):
                raise BadCell(Code.UNIT, f"is in {unit}, and others are in {other}", "Give all in one unit.")
            if given.powers or given.scale == 1:
                return Fraction(1)
            wanted = "number"
        if (found := units.factor(unit, wanted, self._hourly)) and (self.wanted or self._declared):
            return found
        raise self._unfit(unit)

    def _unfit(self, unit: str) -> BadCell:
        name, wanted = self.column.name, self.wanted
        taken = f"in {wanted}" if wanted else "as a plain number"
        hint = f"Check that it is the right column. If it is, convert its figures to {wanted}, and say so."
        # Only where the file may well mean the rules' unit is it safe to offer that it does.
        meant = {}
        if not wanted:
            hint, meant = (
                "",
                {unit: f"Turn {unit} into a plain number", "number": "Take the figures as they are"},
            )
        elif not units.is_known(unit) or ("$" in wanted and units.parse(f"{unit}/h") == units.parse(wanted)):
            meant = {wanted: f"{unit} means {wanted}"}
        if meant:
            setting = self._dialect.put(f"units.{name} = " + " or ".join(f'"{each}"' for each in meant))
            hint = f"{hint} If that is what the figures are in, {setting}.".strip()
        choices = (self._dialect.choice(("units", name), *each) for each in meant.items())
        return BadCell(Code.UNIT, f"is in {quoted(unit)}, but the rules take {name} {taken}", hint, choices)

    def _by_cell(
        self, values: Array, cells: pl.Series, place: Place, heading: str | None, stated: Sequence[pl.Series]
    ) -> Array:
        frame = pl.DataFrame(
            {str(n): as_text(each, place).str.strip_chars() for n, each in enumerate(stated)}
        )
        for texts, rows in frame.with_row_index().group_by(frame.columns, maintain_order=True):
            here = np.zeros(len(values), np.bool_)
            here[rows["index"].to_numpy()] = True
            said = [str(text) for text in texts if text and not units.is_remark(str(text), self.wanted)]
            # bundle.toml can say what a word means that is not known, but cannot overrule a cell.
            said = [text for text in said if not self._declared or self._is_plain(text)]
            values = self._converted(values, cells, here, place, [*filter(None, [heading]), *said])
        return values

    def _is_plain(self, unit: str) -> bool:
        return units.is_known(unit) and units.parse(f"{unit}/h") != units.parse(self._declared or "")

    def _converted(
        self, values: Array, cells: pl.Series, here: Array, place: Place, said: list[str]
    ) -> Array:
        try:
            factors = {self.factor(unit) for unit in said} or {Fraction(1)}
            if len(factors) > 1:
                cause = f"is said to be in both {' and '.join(said)}"
                raise BadCell(Code.UNIT, cause, "Find out which is right, and remove the other.")
        except BadCell as fault:
            place.report(cells, here & ~np.isnan(values), fault)
            return values
        by = factors.pop()
        return values if by == 1 else np.where(here, units.converted(values, by), values)

    def _negative(self, values: Array) -> BadCell:
        name = self.column.name
        if self._reversed:
            return BadCell(Code.NEGATIVE, "is negative once its sign is reversed, as bundle.toml declares")
        if (values > 0).any():
            return BadCell(
                Code.NEGATIVE, "is negative", "This column holds magnitudes. Find out what the sign means."
            )
        setting = self._dialect.put(f'signs.{name} = "reversed"')
        choice = self._dialect.choice(
            ("signs", name), "reversed", f"This file writes {name} as a negative number"
        )
        hint = f"This column holds magnitudes. If the file writes them all as negative, {setting}."
        return BadCell(Code.NEGATIVE, "is negative", hint, [choice])

    def notes(self, file: str) -> list[str]:
        name, notes = self.column.name, []
        for unit, by in self._met.items():
            if by != 1:
                notes.append(f"{file}: converted {name} from {unit} to {self.wanted or 'a plain number'}.")
            elif not self.wanted and unit != "number":
                notes.append(f"{file}: took {name} as it stands, in {unit}, since the rules give it no unit.")
            elif self._declared:
                notes.append(f"{file}: took {name} to be in {unit}, as bundle.toml declares.")
            elif units.parse(unit) != units.parse(self.wanted):
                notes.append(f"{file}: took {name}, marked {unit}, to be in {self.wanted}.")
        if self._reversed:
            notes.append(f"{file}: reversed the sign of {name}, as bundle.toml declares.")
        return notes


class Measures(dict[str, Measure]):
    """Those of a table, by name."""

    def __init__(self, table: Table, dialect: Dialect, hourly: bool) -> None:
        numeric = (column for column in table.columns if column.kind.category == "number")
        super().__init__({column.name: Measure(column, dialect, hourly) for column in numeric})
        self._declared = dialect.units

    def check(self, theirs: Mapping[str, str], headings: Mapping[str, str], span: Span) -> None:
        """Refuse at the header, and not at every row, a column whose unit cannot be converted."""
        faults = []
        for name, unit in {**headings, **self._declared}.items():
            try:
                if name in theirs:
                    self[name].factor(unit)
            except BadCell as fault:
                message = f"column {quoted(theirs[name])} {fault.cause}"
                faults.append(problem(fault.code, message, span, fault.hint, fault.choices))
        if faults:
            raise TariffError(faults)

    def share(self, cells: pl.Series, name: str, beside: Sequence[str], place: Place) -> pl.Series:
        """The cells of a row's one column of units that are about this column, and null for the others."""
        texts = as_text(cells, place).str.strip_chars()
        # A column called Unit is as likely to hold the names of generating units.
        doubtful = normal(cells.name) in ("unit", "units")

        def is_mine(text: str) -> bool:
            if fitting := [other for other in beside if self[other].fits(text)]:
                return name in fitting and (units.is_whole(text) or not (doubtful and units.is_known(text)))
            if doubtful and not units.is_whole(text):
                return False
            if wanted := self[name].wanted:
                # The unit of a quantity that is not read says nothing of the price or the amount beside it.
                return units.is_money(text) == units.is_money(wanted) or not units.is_known(text)
            return not any(self[other].wanted for other in beside)

        mine = [text for text in texts.drop_nulls().unique() if is_mine(text)]
        return texts.replace_strict(mine, mine, default=None, return_dtype=pl.String)

    def notes(self, file: str) -> list[str]:
        return [note for measure in self.values() for note in measure.notes(file)]
