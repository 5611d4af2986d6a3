"""Settles several variants of a tariff on one set of data, reading it as few times as their schemas allow."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, cast

from tariff.data.bundle import Bundle, open_bundle
from tariff.data.dataset import Dataset
from tariff.data.tables.discovery import BundleSource, discover
from tariff.engine.evaluator import Progress
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program, Trace
from tariff.engine.settlement import Settlement, settle_each
from tariff.errors import TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Schema, Table

Variant = tuple[Rulebook, Mapping[str, str]]


@dataclass(frozen=True)
class Effort:
    exact: bool = False
    jobs: int | None = None
    progress: Progress | None = None
    charges_only: bool = True


def charged_on(variant: Variant, data: Dataset) -> Trace:
    """All that the charges which this data allows really rest on. It evaluates nothing."""
    rulebook, readings = variant
    program = Program(rulebook, Graph(rulebook.schema, data), readings)
    return program.trace(each.name for each in rulebook.charges() if program.result(each.name).op != "lacks")


def try_each(
    variants: Sequence[Variant], data: Dataset, effort: Effort, needed: int = 0, schema: Schema | None = None
) -> list[Settlement | TariffError]:
    """One pass, unless some variant cannot be settled. An error in the first ``needed`` is raised."""
    if not variants:
        return []
    first = replace(variants[0][0], schema=schema) if schema else variants[0][0]
    try:
        return [
            *settle_each(
                [(first, variants[0][1]), *variants[1:]],
                data,
                charges_only=effort.charges_only,
                exact=effort.exact,
                jobs=effort.jobs,
                progress=effort.progress,
            )
        ]
    except TariffError as error:
        if needed >= len(variants):
            raise
        if len(variants) == 1:
            return [error]
    half = needed or len(variants) // 2
    return [
        *try_each(variants[:half], data, effort, needed, schema),
        *try_each(variants[half:], data, effort, 0, schema),
    ]


def settled(result: Settlement | TariffError) -> Settlement:
    if isinstance(result, TariffError):
        raise result
    return result


@dataclass(frozen=True, eq=False)
class _Read:
    schema: Schema
    files: frozenset[str]
    bundle: Bundle


class _Days:
    def __init__(self, data: Dataset, days: Collection[date]) -> None:
        self._data, self.days = data, [day for day in data.days if day.date in days]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._data, name)


class Markets(ExitStack):
    """One set of data, opened afresh only for rules that would see something else in it."""

    def __init__(self, source: BundleSource, schemas: Sequence[Schema], effort: Effort) -> None:
        super().__init__()
        self._source, self._schemas, self._effort = source, schemas, effort
        self._reads: list[_Read] = []
        self._found: dict[int, tuple[Schema, frozenset[str]]] = {}

    def bundle(self, rulebook: Rulebook) -> Bundle:
        return self._read(rulebook.schema).bundle

    def settle(
        self, variants: Sequence[Variant], needed: int = 0, days: Collection[date] | None = None
    ) -> list[Settlement | TariffError]:
        """As ``try_each``, with a pass for each way of reading the data, or of only some ``days`` of it."""
        found: dict[int, Settlement | TariffError] = {}
        batches: dict[_Read, list[int]] = {}
        for at, (rulebook, _) in enumerate(variants):
            try:
                batches.setdefault(self._read(rulebook.schema), []).append(at)
            except TariffError as error:
                if at < needed:
                    raise
                found[at] = error
        for read, places in batches.items():
            batch, musts = [variants[at] for at in places], sum(at < needed for at in places)
            data = read.bundle if days is None else cast(Dataset, _Days(read.bundle, days))
            found.update(zip(places, try_each(batch, data, self._effort, musts, read.schema), strict=True))
        return [found[at] for at in range(len(variants))]

    def _files(self, schema: Schema) -> frozenset[str]:
        if id(schema) not in self._found:
            self._found[id(schema)] = schema, frozenset(discover(self._source, schema).tables)
        return self._found[id(schema)][1]

    def _read(self, schema: Schema) -> _Read:
        files = self._files(schema)
        for read in self._reads:
            if read.files == files and _fits(schema, read):
                return read
        # What only other variants declare is added where it has no file, and so cannot alter this one.
        dimensions, tables = dict(schema.dimensions), dict(schema.tables)
        for other in self._schemas:
            taken = tables.keys() | self._files(other)
            dimensions |= {name: it for name, it in other.dimensions.items() if name not in dimensions}
            tables |= {name: it for name, it in other.tables.items() if name not in taken}
        wide = Schema(schema.time_zone, dimensions, tables)
        self._reads.append(_Read(wide, files, self.enter_context(open_bundle(self._source, wide))))
        return self._reads[-1]


def _fits(schema: Schema, read: _Read) -> bool:
    def alike(table: Table) -> bool:
        other = read.schema.tables.get(table.name)
        if other is None:
            return table.supplied
        given = table.name in read.files or any(read.bundle.gives(other.name, c.name) for c in other.columns)
        return not given or _bare(table) == _bare(other)

    return (
        schema.time_zone == read.schema.time_zone
        and all(read.schema.dimensions.get(name) == each for name, each in schema.dimensions.items())
        and all(map(alike, schema.tables.values()))
    )


def _bare(table: Table) -> Table:
    return replace(table, description="", columns=tuple(replace(c, description="") for c in table.columns))
