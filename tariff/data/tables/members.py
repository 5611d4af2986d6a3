"""Work out the members of each dimension, and find the ids that do not belong."""

from collections import Counter
from collections.abc import Collection, Mapping
from functools import partial
from itertools import islice
from math import prod

import numpy as np

from tariff.data.problems import SHOWN, Code, Problems, problem, quoted
from tariff.data.tables.coded import CodedTable, key_field
from tariff.data.tables.spellings import Use, answers, misspelt
from tariff.errors import Diagnostic, Span, did_you_mean
from tariff.language.schema import Dimension, Schema
from tariff.wording import natural

Members = Mapping[str, tuple[str, ...]]

_MANY_ROWS = 4
"""An id with one row is suspect where the other ids have at least this many each."""


def _lost_zeros(text: str, known: Collection[str]) -> str | None:
    twins = (other for other in sorted(known) if other != text and other.lstrip("0") == text.lstrip("0"))
    if text.isdigit() and (twin := next(twins, None)):
        return (
            f"It may be {quoted(twin)}: Excel drops leading zeros. Format the column as Text, and retype it."
        )
    return None


def _first(table: CodedTable, field: str, text: str) -> Span:
    rows = table.find(field, partial(np.equal, table.ids[field][1].texts.index(text)))
    return next((span for span, _ in rows), Span(table.origin.name))


def _rows(table: CodedTable, field: str, text: str) -> str:
    ids = table.ids[field][1]
    count = ids.counts[ids.texts.index(text)]
    return f" ({count:,} rows have it)" if count > 1 else ""


class Census:
    """Resolves ``members``. A table with an id that is refused is marked as no longer whole."""

    def __init__(self, schema: Schema, tables: Collection[CodedTable], problems: Problems) -> None:
        self._schema, self._tables, self._problems = schema, tables, problems
        self.members: dict[str, tuple[str, ...]] = {}
        self.notes: list[str] = []
        self._misspelt: dict[str, list[str]] = {}
        """Of the dimension in hand."""
        for dimension in schema.dimensions.values():
            if not dimension.grain:
                self._resolve(dimension)

    def _resolve(self, dimension: Dimension) -> tuple[str, ...]:
        if dimension.name in self.members:
            return self.members[dimension.name]
        self.members[dimension.name] = dimension.members
        uses = [(t, f) for t in self._tables for f, (name, _) in t.ids.items() if name == dimension.name]
        known = set(dimension.members).union(
            *(self._resolve(self._schema.dimensions[d]) for d in dimension.includes)
        )
        lists = [(table, field) for table, field in uses if table.table.name in dimension.listed_in]
        self._misspelt = misspelt(dimension, uses, known)
        self._merge_spellings(dimension, uses)
        if dimension.fixed:
            self._refuse_unknown(dimension, uses, known, f"one of {', '.join(dimension.members)}")
            return dimension.members
        self._refuse_spellings(dimension, lists or uses)
        rows: Counter[str] = Counter()
        for table, field in uses:
            ids = table.ids[field][1]
            for text, count in zip(ids.texts, ids.counts.tolist(), strict=True):
                rows[text] += count
        lone = {text for text, count in rows.items() if count == 1} - known
        for table, field in lists or uses:
            found = set(table.ids[field][1].texts) - self._misspelt.keys()
            if field == key_field(dimension.name) and (
                single := found & lone & table.ids[field][1].codes.keys()
            ):
                found -= self._strays(dimension, table, single, rows.keys() - lone | known)
            known |= found
        # A list that could not be read in full cannot say that an id is unknown.
        if lists and all(table.whole for table, _ in lists):
            files = " or ".join(dict.fromkeys(table.origin.name for table, _ in lists))
            self._refuse_unknown(dimension, [use for use in uses if use not in lists], known, f"in {files}")
        elif not lists:
            self._refuse_lost_zeros(dimension, uses, known)
        else:
            for table, _ in uses:
                table.whole = False
        self.members[dimension.name] = tuple(sorted(known, key=natural))
        return self.members[dimension.name]

    def _merge_spellings(self, dimension: Dimension, uses: list[Use]) -> None:
        for table, field in uses:
            ids = table.ids[field][1]
            if table.origin.dialect.similar_ids == "same":
                meant = {text: self._misspelt.get(text, []) for text in ids.codes}
                ids.same = {text: members[0] for text, members in meant.items() if len(members) == 1}
            if ids.same:
                text, member = next(iter(ids.same.items()))
                more = f", and {len(ids.same) - 1:,} more likewise" if len(ids.same) > 1 else ""
                self.notes.append(
                    f"{table.origin.name}: took {dimension.name} {quoted(text)} as {quoted(member)}{more}, "
                    "as bundle.toml declares."
                )

    def _refuse_spellings(self, dimension: Dimension, uses: list[Use]) -> None:
        def describe(table: CodedTable, field: str, text: str) -> Diagnostic:
            members = self._misspelt[text]
            message = (
                f"{dimension.name} {quoted(text)} differs from {quoted(members[0])} only in case or spacing"
            )
            # A near miss of a name that the rules single out is too likely a slip to offer that it is not.
            choices = answers(table, text, members, len(members) > 1 or members[0] not in dimension.members)
            setting = table.origin.dialect.put(
                "similar_ids = " + " or ".join(f'"{c.value}"' for c in choices)
            )
            hint = f"Write them alike, or {setting}."
            return problem(
                Code.STRAY_ID, message + _rows(table, field, text), _first(table, field, text), hint, choices
            )

        for table, field in uses:
            if strays := sorted(self._misspelt.keys() & set(table.ids[field][1].texts), key=natural):
                faults = (describe(table, field, text) for text in strays)
                self._problems.add(Code.STRAY_ID, f"table '{table.table.name}'", faults, len(strays))
                table.whole = False

    def _refuse_lost_zeros(self, dimension: Dimension, uses: list[Use], known: set[str]) -> None:
        """With no list to go by, 7 in one table and 007 in another would pass for two members."""
        padded = {text.lstrip("0"): text for text in known if text.isdigit() and text.startswith("0")}
        columns = [table.ids[field][1].codes.keys() for table, field in uses]
        lost = {
            bare
            for bare, text in padded.items()
            if bare in known and not any(bare in ids and text in ids for ids in columns)
        }
        if lost:
            self._refuse_unknown(
                dimension, uses, (known | self._misspelt.keys()) - lost, "written as in the other tables"
            )

    def _refuse_unknown(self, dimension: Dimension, uses: list[Use], known: set[str], where: str) -> None:
        def describe(table: CodedTable, field: str, text: str) -> Diagnostic:
            members = self._misspelt.get(text)
            choices = answers(table, text, members, may_differ=False) if members else []
            hint = _lost_zeros(text, known) or did_you_mean(text, members or sorted(known))
            if members and choices:
                setting = table.origin.dialect.put('similar_ids = "same"')
                hint = f"Did you mean '{members[0]}'? If so, correct it, or {setting}."
            message = f"{dimension.name} {quoted(text)} is not {where}{_rows(table, field, text)}"
            hint = hint or (None if dimension.fixed else "List it there, or correct it.")
            return problem(Code.UNKNOWN_ID, message, _first(table, field, text), hint, choices)

        for table, field in uses:
            if unknown := sorted(set(table.ids[field][1].texts) - known, key=natural):
                table.whole = table.whole and field != key_field(dimension.name)
                subject = f"the {dimension.name} ids of table '{table.table.name}'"
                faults = (describe(table, field, text) for text in unknown)
                self._problems.add(Code.UNKNOWN_ID, subject, faults, len(unknown))

    def _strays(self, dimension: Dimension, table: CodedTable, lone: set[str], others: set[str]) -> set[str]:
        """Report ids that have one row where others have many. Returns those that cannot be members."""
        field = key_field(dimension.name)
        ids = table.ids[field][1]
        lengths = [
            len(table.tallies[axis].ticks if axis in table.tallies else table.ids[key_field(axis)][1].codes)
            for axis in table.axes
            if axis != dimension.name
        ]
        # Repeated rows do not count towards many, hence the lengths of the other keys.
        if min(ids.counts.max(), prod(lengths)) < _MANY_ROWS or not table.whole:
            return set()
        texts = {ids.codes[text]: text for text in lone}
        rows = table.find(field, lambda codes: np.isin(codes, list(texts)))
        known = sorted(others)
        if not table.complete:
            for span, code in islice(rows, SHOWN):
                if hint := did_you_mean(texts[code], known):
                    self.notes.append(
                        f"{span}: {dimension.name} {quoted(texts[code])} is in this row only. {hint}"
                    )
            return set()
        faults = (
            problem(
                Code.STRAY_ID,
                f"{dimension.name} {quoted(texts[code])} is in this row only, so it is probably mistyped",
                span,
                did_you_mean(texts[code], known) or "Correct it, or give the rest of its rows.",
            )
            for span, code in rows
        )
        self._problems.add(Code.STRAY_ID, f"table '{table.table.name}'", faults, len(texts))
        return lone
