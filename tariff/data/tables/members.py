"""Work out the members of each dimension, and find the ids that do not belong."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import partial
from itertools import islice
from math import prod

import numpy as np

from tariff.data.problems import SHOWN, Code, Problems, problem, quoted
from tariff.data.tables.coded import CodedTable, key_field
from tariff.data.tables.names import natural
from tariff.errors import Diagnostic, Span, did_you_mean
from tariff.language.schema import Dimension, Schema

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


class Census:
    """Resolves ``members``. A table with an id that is refused is marked as no longer whole."""

    def __init__(self, schema: Schema, tables: Collection[CodedTable], problems: Problems) -> None:
        self._schema, self._tables, self._problems = schema, tables, problems
        self.members: dict[str, tuple[str, ...]] = {}
        self.notes: list[str] = []
        for dimension in schema.dimensions.values():
            if not dimension.grain:
                self._resolve(dimension)

    def _resolve(self, dimension: Dimension) -> tuple[str, ...]:
        if dimension.name in self.members:
            return self.members[dimension.name]
        self.members[dimension.name] = dimension.members
        uses = [(t, f) for t in self._tables for f, (name, _) in t.ids.items() if name == dimension.name]
        if dimension.fixed:
            self._refuse_unknown(
                dimension, uses, set(dimension.members), f"one of {', '.join(dimension.members)}"
            )
            return dimension.members
        known = set(dimension.members).union(
            *(self._resolve(self._schema.dimensions[d]) for d in dimension.includes)
        )
        lists = [(table, field) for table, field in uses if table.table.name in dimension.listed_in]
        rows: Counter[str] = Counter()
        for table, field in uses:
            ids = table.ids[field][1]
            rows.update(dict(zip(ids.codes, ids.counts.tolist(), strict=True)))
        lone = {text for text, count in rows.items() if count == 1} - known
        for table, field in lists or uses:
            found = set(table.ids[field][1].codes)
            if field == key_field(dimension.name) and found & lone:
                found -= self._strays(dimension, table, found & lone, rows.keys() - lone | known)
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

    def _refuse_lost_zeros(
        self, dimension: Dimension, uses: list[tuple[CodedTable, str]], known: set[str]
    ) -> None:
        """With no list to go by, 7 in one table and 007 in another would pass for two members."""
        padded = {text.lstrip("0"): text for text in known if text.isdigit() and text.startswith("0")}
        columns = [table.ids[field][1].codes.keys() for table, field in uses]
        lost = {
            bare
            for bare, text in padded.items()
            if bare in known and not any(bare in ids and text in ids for ids in columns)
        }
        if lost:
            self._refuse_unknown(dimension, uses, known - lost, "written as in the other tables")

    def _refuse_unknown(
        self, dimension: Dimension, uses: list[tuple[CodedTable, str]], known: set[str], where: str
    ) -> None:
        for table, field in uses:
            ids = table.ids[field][1]
            unknown = {ids.codes[text]: text for text in sorted(ids.codes.keys() - known, key=natural)}
            if not unknown:
                continue
            if field == key_field(dimension.name):
                table.whole = False

            def describe(table: CodedTable, field: str, unknown: dict[int, str]) -> Iterator[Diagnostic]:
                for code, text in unknown.items():
                    count = table.ids[field][1].counts[code]
                    span = next((span for span, _ in table.find(field, partial(np.equal, code))), None)
                    message = f"{dimension.name} {quoted(text)} is not {where}"
                    hint = _lost_zeros(text, known) or did_you_mean(text, sorted(known))
                    yield problem(
                        Code.UNKNOWN_ID,
                        message + (f" ({count:,} rows have it)" if count > 1 else ""),
                        span or Span(table.origin.name),
                        hint or (None if dimension.fixed else "List it there, or remove its rows."),
                    )

            subject = f"the {dimension.name} ids of table '{table.table.name}'"
            self._problems.add(Code.UNKNOWN_ID, subject, describe(table, field, unknown), len(unknown))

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
