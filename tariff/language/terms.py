"""The small core to which every formula is rewritten.

=========== ============================ ======================================================
op          detail                       arguments
=========== ============================ ======================================================
const       Fraction or bool
label       a member's name
blank
column      (table, column)
ref         the name of a rule
shadow      the name of a constraint
index       dimension                    (each member, or each interval's start)
end         time dimension               (each interval's end)
position    dimension                    (1, 2, 3 ...)
add sub mul div min max lt le eq         two numbers
same                                     two members, or two truths
and or not if                            truths; then the two values of ``if``
fill        note or None                 a value, and what stands in where it is blank
isblank                                  a value
round       nearest, down or up          a number, rounded to a whole one
calendar    a function's name            an instant
later                                    an instant, and the whole months that it moves by
reading     (reading, options)           one value an option
given                                    alternatives, of which the first with data is used
noting      note                         a value
stack       fixed dimension              one value a member
lookup      Selection                    a value, then one key a dimension
sum         Grouping                     a value, where it counts, then the keys
select      Grouping                     a value, where it counts, a level from 0 to 1, the keys
level       Grouping                     weights, caps, an amount, the keys: see below
carry       time dimension               a value, and what opens the data: see below
shift       (dimension, -1 or 1)         a value
running     Scan                         a value
rank        dimension                    a value, and where it counts
spread      dimensions                   a value, repeated over them
=========== ============================ ======================================================

``level`` is, for each group, the size of the share for each unit of weight once the excess over every cap has
been shared again. ``carry`` is its value one interval earlier, and the opening in the first interval of the
data. It is the only way by which a rule can rest on itself.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tariff.language.schema import Kind, Schema

Dims = tuple[str, ...]

_NONE = frozenset[str]()


@dataclass(frozen=True, slots=True)
class Grouping:
    """Cells are gathered over ``over``, into one dimension a key and into ``coarser`` times."""

    over: Dims
    into: Dims = ()
    coarser: Dims = ()
    how: str = "sum"
    """For ``select``: ``linear`` or ``ranked`` percentile, or the ``only`` value."""


@dataclass(frozen=True, slots=True)
class Selection:
    dims: Dims
    certain: bool
    """Whether every key that is not blank is sure to be a member."""


@dataclass(frozen=True, slots=True)
class Scan:
    how: str
    along: str
    backward: bool
    within: str | None


@dataclass(frozen=True, eq=False, slots=True)
class Term:
    op: str
    args: tuple["Term", ...]
    detail: Any
    dims: Dims
    kind: Kind


class GrainClash(Exception):
    """Two grains of one timeline, neither of which fits in the other."""


def join(schema: Schema, *groups: Iterable[str]) -> Dims:
    """Every dimension of the groups, keeping only the finest time of each timeline."""
    key = _NONE.union(*groups)
    if (known := schema.joins.get(key)) is not None:
        return known
    names = set(key)
    finest: dict[str, str] = {}
    for name in sorted(names, key=lambda name: schema.dimensions[name].grain or 0):
        dimension = schema.dimensions[name]
        if dimension.timeline and finest.setdefault(dimension.timeline, name) != name:
            if not covers(schema, (finest[dimension.timeline],), name):
                raise GrainClash(finest[dimension.timeline], name)
            names.remove(name)
    return schema.joins.setdefault(key, schema.ordered(names))


def covers(schema: Schema, dims: Dims, name: str) -> bool:
    """Whether a value that varies by ``name`` can be laid out over ``dims``, repeating if need be."""
    wanted = schema.dimensions[name]
    if wanted.timeline is None or wanted.grain is None:
        return name in dims
    time = schema.time_of(dims, wanted.timeline)
    return time is not None and time.grain is not None and time.grain.fits_in(wanted.grain)


def dims_of(schema: Schema, op: str, detail: Any, args: Sequence[Dims]) -> Dims:
    """The dimensions of an operation's result, from those of its arguments."""
    match op:
        case "index" | "end" | "position":
            return (detail,)
        case "stack" | "rank":
            return join(schema, *args, (detail,))
        case "shift":
            return join(schema, *args, detail[:1])
        case "running":
            return join(schema, *args, (detail.along,))
        case "spread":
            return join(schema, *args, detail)
        case "lookup":
            return join(schema, set(join(schema, args[0], detail.dims)) - set(detail.dims), *args[1:])
        case "sum" | "select" | "level":
            cells = args if op == "sum" else [*args[:2], *args[3:]]
            kept = set(join(schema, *cells, detail.over)) - set(detail.over)
            return join(schema, kept, detail.into, detail.coarser, () if op == "sum" else args[2])
    return join(schema, *args)


def subterms(term: Term, readings: Mapping[str, str] | None = None) -> Iterator[Term]:
    """A term and all inside it, once each. Given ``readings``, only their chosen options are entered."""
    seen = {term}
    pending = [term]
    while pending:
        current = pending.pop()
        yield current
        for inner in reversed(current.args if readings is None else in_force(current, readings)):
            if inner not in seen:
                seen.add(inner)
                pending.append(inner)


def in_force(term: Term, readings: Mapping[str, str]) -> tuple[Term, ...]:
    if term.op != "reading":
        return term.args
    name, options = term.detail
    return (term.args[options.index(readings[name])],)
