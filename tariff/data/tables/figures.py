"""The numbers of a batch, each in the unit that its header, its row or its own format gives it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from tariff.data.cells import units
from tariff.data.cells.measures import Measures
from tariff.data.cells.notation import Notation
from tariff.data.cells.parsing import Array, Place, as_text
from tariff.data.formats.batches import RawBatch
from tariff.data.tables.headers import Layout

ITEM_FIELD = "[]"
"""Where a row holds one data item, the position of its column."""


def take_units_row(batch: RawBatch, layout: Layout, numeric: Sequence[str]) -> tuple[RawBatch, Layout]:
    """A first row that has no keys, and units in place of numbers, belongs to the header."""
    if not (batch.frame.height and layout.key_columns and numeric):
        return batch, layout
    first = batch.frame.row(0, named=True)
    texts = {name: str(first.get(layout.values[name]) or "").strip(" ()[]-") for name in numeric}
    stated = {name: text for name, text in texts.items() if text}
    if any(str(first[name] or "").strip(" -") for name in layout.key_columns):
        return batch, layout
    if not any(map(units.is_whole, stated.values())) or any(text[0].isdigit() for text in stated.values()):
        return batch, layout
    return batch.only(np.arange(batch.frame.height) > 0), replace(layout, under_header=stated)


def stated_units(
    measures: Measures, name: str, beside: Sequence[str], batch: RawBatch, layout: Layout, place: Place
) -> list[pl.Series]:
    """What the file says of each cell of a column. ``beside`` are all the numbers that these rows give."""
    frame, theirs = batch.frame, layout.values[name]
    stated = [batch.units[theirs]] if theirs in batch.units else []
    if name in layout.under_header:
        stated.append(pl.repeat(layout.under_header[name], frame.height, eager=True))
    if name in layout.unit_columns:
        stated.append(frame.get_column(layout.unit_columns[name]))
    elif None in layout.unit_columns:
        stated.append(measures.share(frame.get_column(layout.unit_columns[None]), name, beside, place))
    return stated


def read_figures(
    measures: Measures,
    notation: Notation,
    items: Mapping[str, str],
    names: Sequence[str],
    batch: RawBatch,
    layout: Layout,
    place: Place,
) -> dict[str, Array]:
    def read(name: str, beside: Sequence[str], rows: RawBatch) -> Array:
        here = replace(place, rows=rows.row_numbers())
        stated = stated_units(measures, name, beside, rows, layout, here)
        cells = rows.frame.get_column(layout.values[name])
        return measures[name](cells, here, notation, layout.headings.get(name), stated)

    notation.learn([batch.frame.get_column(layout.values[name]) for name in names])
    if not layout.item:
        return {name: read(name, names, batch) for name in names}
    # Each row gives one column. The others are zero in that row, and ``dense`` never looks at them.
    given = as_text(batch.frame.get_column(layout.item), place).str.strip_chars()
    fields: dict[str, Array] = {ITEM_FIELD: np.zeros(len(given), np.int32)}
    for position, name in enumerate(names):
        mine = (given == items[name]).to_numpy()
        fields[ITEM_FIELD][mine], fields[name] = position, np.zeros(len(given))
        if mine.any():
            fields[name][mine] = read(name, [name], batch.only(mine))
    return fields
