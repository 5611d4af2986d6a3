"""A model as tables of text, just as files would hold them, and in a phrase."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from tariff.analysis.proof.small.tidying import Model
from tariff.analysis.proof.verdicts import Example
from tariff.language.schema import Column, Grain, Table
from tariff.wording import counted, in_words

_MOST_FIGURES = 8


def tabulated(model: Model) -> Example:
    market, schema = model.market, model.market.schema
    tables, figures = {}, list[str]()
    for table in map(schema.tables.__getitem__, market.tables):
        written = [key.dimension for key in table.keys]
        columns = market.tables[table.name]
        rows = [
            [_key(model, name, at[name]) for name in written]
            + [
                ""
                if model[market.is_empty(table, c.name, at)]
                else _text(model, c, model[market.entry(table, c.name, at)])
                for c in columns
            ]
            for at in market.rows(table)
            if model[market.has_row(table, at)]
        ]
        keys = [
            column if schema.dimensions[key.dimension].grain and column != key.dimension else key.column
            for key, column in zip(table.keys, schema.key_columns(written), strict=True)
        ]
        tables[table.name] = [[*keys, *(column.name for column in columns)], *rows]
        figures += _figures(table, columns, rows)
    figures.sort(key=lambda text: " is blank" in text)
    members = {
        name: [market.texts[code] for there, code in market.members(name) if model[there]]
        for name, dimension in schema.dimensions.items()
        if not (dimension.grain or dimension.fixed)
    }
    times = [
        market.calendar.label(minute, Grain.FIVE)
        for minute in (market.size.edges[:1] + market.size.edges[-1:])
    ]
    own = [
        (name, ids)
        for name, ids in members.items()
        if ids and not (schema.dimensions[name].includes or schema.dimensions[name].members)
    ]
    scene = (
        f"With {in_words([counted(len(ids), name, name + ' members') for name, ids in own])}"
        if own
        else "With data"
    )
    scene += " from {} to {}".format(*(time[:16].replace("T", " ") for time in times)) if times else ""
    more = [f"{len(figures) - _MOST_FIGURES} more figures are given"] * (len(figures) > _MOST_FIGURES)
    others = "every other figure is zero" if figures else "every figure is zero"
    return Example(
        tables, members, tuple(times), f"{scene}, where {in_words([*figures[:_MOST_FIGURES], *more, others])}"
    )


def _key(model: Model, dimension: str, index: int) -> str:
    grain = model.market.schema.dimensions[dimension].grain
    return model.market.calendar.label(index, grain) if grain else model.market.texts[index]


def _text(model: Model, column: Column, value: Fraction | bool | int) -> str:
    match column.kind.category:
        case "member":
            return model.market.texts[int(value)]
        case "truth":
            return "yes" if value else "no"
        case "instant":
            return model.market.calendar.label(min(round(value * 60), 10**9), Grain.FIVE)
    return f"{(Decimal(value.numerator) / value.denominator).normalize():f}"


def _figures(table: Table, columns: list[Column], rows: list[list[str]]) -> Iterator[str]:
    """Each value that is neither zero nor an id, with as many of its keys as it takes to say where."""
    width = len(table.keys)
    for at, column in enumerate(columns, width):
        places: dict[str, list[list[str]]] = {}
        for row in rows:
            places.setdefault(row[at], []).append(row[:width])
        for text, where in places.items() if column.kind.category in ("number", "instant") else ():
            if text != "0":
                unit = (
                    f" {column.unit}"
                    if text and column.kind.category == "number" and column.unit != "number"
                    else ""
                )
                same = [
                    where[0][n]
                    for n in range(width)
                    if len({k[n] for k in where}) == 1 < len({r[n] for r in rows})
                ]
                place = (
                    f" for {', '.join(same)}" if same else "" if len(where) == len(rows) else " in some rows"
                )
                yield f"{table.name}.{column.name} is {text or 'blank'}{unit}{place}"
