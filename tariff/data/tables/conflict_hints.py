"""What two rows with one key may really be: a restatement, two markets, or the hour that is repeated."""

from contextlib import suppress
from itertools import islice

import numpy as np
import polars as pl

from tariff.data.cells.parsing import TRUTHS, Place, as_text
from tariff.data.problems import Problems
from tariff.data.tables.coded import CodedTable
from tariff.data.tables.names import Names
from tariff.errors import Choice, TariffError

_FEW = 12
"""A column with more texts than this numbers its rows, and does not sort them into kinds."""
_BATCHES = 4


def advice(table: CodedTable, earlier: int, later: int, doubled: bool) -> tuple[str, list[Choice]]:
    """``doubled`` says that the rows are in an hour which the clock shows twice."""
    origin, dialect = table.origin, table.origin.dialect
    first, second = table.span(earlier).file, table.span(later).file
    ones, others = _spare_cells(table, earlier), _spare_cells(table, later)
    kinds = {name: (text, others[name]) for name, text in ones.items() if others.get(name, text) != text}
    if doubled:
        setting = dialect.put('columns.repeated_hour = "YOUR COLUMN"')
        flags = [name for name, texts in kinds.items() if all(not t or t.lower() in TRUTHS for t in texts)]
        meanings = {"repeated_hour": "the second hour", "daylight_time": "the first hour"}
        choices = [
            dialect.choice(("columns", meaning), name, f"{name} says yes in {hour}")
            for name in flags
            for meaning, hour in meanings.items()
        ]
        return (
            f"The clock shows this hour twice. Number the second 25 or, if a column flags it, {setting}.",
            choices,
        )
    hint = "Keep the one that is right."
    choices = [
        dialect.choice(("where", name), text, f"Read only the rows whose {name} is {text}")
        for name, texts in kinds.items()
        if all(any(map(str.isalpha, text)) for text in texts)
        for text in texts
    ]
    if choices:
        name = choices[0].setting[1]
        setting = dialect.put(f'where."{name}" = "{kinds[name][0]}" or "{kinds[name][1]}"')
        hint += f" To read only one {name}, {setting}."
    if first != second:
        setting = dialect.put('later_files = "replace"')
        hint += f" If {second} restates {first}, {setting}."
        hint += " If it is the other way round, also list them in order as 'file'."
        choices.append(replacing := dialect.choice("later_files", "replace", f"{second} restates {first}"))
        if len(origin.parts) == 2 and all(
            p.path and p.path.as_posix().endswith(p.name) for p in origin.parts
        ):
            choices.append(
                Choice(dialect.table, ("file",), (second, first), f"{first} restates {second}", (replacing,))
            )
    return hint, choices


def _spare_cells(table: CodedTable, row_number: int) -> dict[str, str]:
    """What a row has in the columns that are not read and that hold few texts, if it is near the top."""
    part, row = table.origin.parts[int(table.part_of(np.asarray(row_number)))], table.span(row_number).line
    with suppress(TariffError):
        spare = Names(part.header(), table.table, table.schema, table.origin.dialect).spare
        spare = [name for name in spare if name.strip() and spare.count(name) == 1]
        for batch in islice(part.batches(spare, []) if spare else (), _BATCHES):
            if len(at := np.flatnonzero(np.asarray(batch.row_numbers()) == row)):
                place = Place(part.name, batch.row_numbers(), Problems())
                few = (
                    c
                    for c in batch.frame
                    if not c.dtype.is_nested() and c.dtype != pl.Object and c.n_unique() <= _FEW
                )
                return {cells.name: (as_text(cells, place)[int(at[0])] or "").strip() for cells in few}
    return {}
