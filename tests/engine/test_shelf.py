"""A program that takes nodes from a shelf is the program that would have been lowered without one."""

import random
from dataclasses import dataclass

import pytest

from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.lowering.shelf import Shelf
from tariff.engine.nodes import in_order
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice
from tests.engine.orchard import rulebook


@dataclass(frozen=True)
class Columns:
    given: frozenset
    assumed: frozenset

    def gives(self, table, column):
        return (table, column) in self.given

    def assumes(self, table, column):
        return (table, column) in self.assumed


class Shapes:
    """Numbers nodes by what they compute, since each lowering of a loop makes a loop of its own."""

    def __init__(self):
        self._known, self._numbers = {}, {}

    def of(self, root):
        for node in in_order([root], lambda each: each not in self._known):
            detail = node.detail
            if node.op == "solve":
                detail = tuple(map(self.of, detail.roots()))
            elif node.op == "carried":
                detail = detail[1], node.args and self.of(detail[0].step)
            shape = node.op, detail, node.dims, node.given, node.assumed, *map(self._known.get, node.args)
            self._known[node] = self._numbers.setdefault(shape, len(self._numbers))
        return self._known[root]


def columns_of(book, supplied):
    tables = book.schema.tables.values()
    return [(table.name, it.name) for table in tables if table.supplied is supplied for it in table.columns]


def some_settings(book, count):
    """Each changes a few facts, so that most of the shelf still looks as if it would do."""
    chance, inputs, rules = random.Random(1), columns_of(book, False), columns_of(book, True)
    for _ in range(count):
        absent, assumed = chance.sample(inputs, chance.choice([0, 0, 3])), frozenset(chance.sample(inputs, 6))
        data = Columns(frozenset({*inputs, *chance.sample(rules, 4)} - {*absent, *assumed}), assumed)
        yield data, {it.name: chance.choice(it.options).name for it in chance.sample(book.all(d.Reading), 3)}


def single_changes(book):
    """Every input given, and then each fact changed alone."""
    inputs, none = frozenset(columns_of(book, False)), frozenset()
    yield (whole := Columns(inputs, none)), {}
    yield from ((whole, {it.name: each.name}) for it in book.all(d.Reading) for each in it.options)
    yield from ((Columns(inputs | {it}, none), {}) for it in columns_of(book, True))
    for it in sorted(inputs):
        yield from ((Columns(inputs - {it}, assumed), {}) for assumed in (none, frozenset({it})))


def differences(book, shelf, settings):
    shapes = Shapes()
    results = [
        it.name for it in book.all(d.Indexed) if it.name in book.schema.tables or it.keyword == "check"
    ]
    for data, readings in settings:
        facts = shelf.facts(data, book.readings(readings))
        sharing = Program(book, Graph(book.schema, data, shelf.nodes), readings, (shelf, facts))
        alone = Program(book, Graph(book.schema, data), readings)
        yield from (
            name for name in results if shapes.of(sharing.result(name)) != shapes.of(alone.result(name))
        )
        traces = [program.trace(results) for program in (sharing, alone)]
        for field in ("rules", "supplied", "readings", "columns", "assumptions"):
            if getattr(traces[0], field) != getattr(traces[1], field):
                yield field


@pytest.fixture(scope="module")
def book():
    return RuleChoice("frp-nodal").load()


def test_sharing_changes_no_node_and_no_trace(book):
    assert list(differences(book, Shelf(book), some_settings(book, 8))) == []


@pytest.mark.parametrize("blind", ["given", "assumed", "reading"])
def test_a_shelf_that_is_blind_to_one_kind_of_fact_is_caught(book, blind):
    class Blind(Shelf):
        def facts(self, data, readings):
            seen = Columns(
                *(frozenset() if it == blind else getattr(data, it) for it in ("given", "assumed"))
            )
            if blind == "assumed":
                seen = Columns(data.given | data.assumed, frozenset())
            return super().facts(seen, {} if blind == "reading" else readings)

    assert any(differences(book, Blind(book), some_settings(book, 8)))


CHAINED = """
reading size "How large?"
  option whole (default) "All." cites 2
  option half "Half." cites 2
rule cap [quarter]: number = case size when whole: gates.q when half: gates.q / 2
optimize plan [quarter]: number maximize r
decision r [quarter]: number of plan at most cap
rule before [quarter]: number = previous r starting from 0
constraint ramp [quarter] of plan require r <= before + 2
rule price [quarter]: number or blank = shadow price of ramp
rule stock [quarter]: number = (previous stock starting from weather.heat) + r
optimize other [quarter]: number minimize s
decision s [quarter]: number of other at least stock
"""


def test_what_is_carried_into_a_block_rests_on_the_whole_block():
    book = rulebook(CHAINED)
    assert list(differences(book, Shelf(book), single_changes(book))) == []
