"""Random formulas give the same value, blank or fault in every cell as a naive interpreter does.

Set TARIFF_FUZZ_SEEDS for a longer search.
"""

import os
import random
from datetime import datetime
from fractions import Fraction

import pytest

from tariff.engine import axes
from tariff.engine.evaluator import Evaluator
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.lowering.splitting import split
from tariff.engine.operations import cellwise, groups
from tariff.errors import TariffError
from tests.engine.naive import Gap, Naive, is_time
from tests.engine.orchard import bundle, rulebook, times

SEEDS = int(os.environ.get("TARIFF_FUZZ_SEEDS", "6"))
FORMULAS = 40
MEMBERS = {
    "plot": ["P1", "P2", "P3"],
    "grower": ["Ann", "Bob"],
    "canal": ["east", "west"],
    "crop": ["apple", "pear"],
}
# A midnight inside a month and, after a gap, a month's end.
TICKS = times("2030-01-28T23:30", 12, 5) + times("2030-01-31T23:30", 12, 5)
GRAINS = ["five", "ten", "quarter", "hour", "day", "month"]
RULES = """
rule flat [plot, crop, quarter]: number = 2
rule coarse [canal, five]: number = weather.heat
rule by_crop [crop, plot]: number = case crop when apple: 3 when pear: position of crop + plot.trees
rule stock [plot, five]: number
  = (flows.x otherwise 1) - ((previous stock starting from plot.trees) otherwise 2)
rule owed [month]: number = sum of gates.q * (previous owed starting from 2) over quarter by month
"""
LEAVES = {
    "number": [
        *("flows.x", "flows.x", "gates.q", "pumps.t", "weather.heat", "rates.rate", "canals.width"),
        *("plot.trees", "plot.depth", "flat", "coarse", "by_crop", "stock", "owed", "0", "1", "2", "0.5"),
    ],
    "truth": ["yes", "no", "(plot.crop is apple)", "(crop is pear)", "(flows.x > 0)", "(gates.q > 0)"],
    "canal": ["plot.canal", "plot.canal", "canal", 'plots.canal["P1"]'],
    "crop": ["plot.crop", "crop", "apple"],
}
CHOICES = [
    "if {truth} then {same} else {same}",
    "if {truth} then {same} else blank",
    "{same} otherwise {same}",
]
FORMS = {
    "number": [
        *CHOICES,
        *(f"{{number}} {sign} {{number}}" for sign in "++-*/"),
        "{number} otherwise 1",
        "-{number} * 2 / 4 + 0",
        "(flows.x + {number}) * gates.q - (flows.x + {number})",
        "sum of {branches} * {number} {groups}",
        "if {branches} <= {number} then {branches} else {number}",
        "lesser of ({number}, {number})",
        "magnitude of {number}",
        "{number} rounded {mode} 2",
        "case crop when apple: {number} when pear: {number}",
        "case {crop} when apple: {number} else: {number}",
        *["{step} {timed}"] * 4,
        "{step} (rates.rate + {number})",
        "previous {timed} starting from {number}",
        "max of gates.q + owed * plot.depth over the previous 30 minutes starting from plot.trees",
        "allocate position of grower over plot in proportion to magnitude of plot.trees within plot.grower"
        " capped at canals.width[plot.canal] * 3",
        "allocate weather.heat over plot in proportion to magnitude of plot.trees capped at weather.heat / 2",
        "({number} + flat)[plot: {step}]",
        "({number} + coarse)[{canal}]",
        "coarse[{canal}]",
        "({number} * by_crop)[{crop}]",
        "(case crop when apple: {number} when pear: {number})[pear]",
        "({number} + by_crop + coarse)[{crop}, {canal}]",
        *["{gather} of {spread} {groups}"] * 8,
        "count of {truth} {groups}",
        "running {scan} of {timed} along {along}",
        "running {scan} of {number} + flat along plot {back}",
        "rank of {number} + plot.trees over plot where {truth}",
        "allocate position of grower over plot in proportion to {number} * plot.trees within plot.grower",
    ],
    "truth": [
        *CHOICES,
        *(f"{{number}} {sign} {{number}}" for sign in ("<", ">=", "is")),
        *(f"{{truth}} {word} {{truth}}" for word in ("and", "or", "is")),
        "not {truth}",
        "{number} is blank",
        "{canal} is {canal}",
        "{step} ({truth} or gates.q > 1)",
        "all of {truth} and flat > 0 {groups}",
    ],
    "canal": [*CHOICES, "{step} (if gates.q > 0 then {canal} else plot.canal)"],
    "crop": CHOICES[:1],
}
WORDS = {
    "branches": ["(case crop when apple: {number} when pear: {timed})"],
    "mode": ["to", "up to", "down to"],
    "step": ["previous", "next"],
    "gather": [*["sum"] * 6, "mean", "max", "min", "percentile 30%", "ranked percentile 50%", "only value"],
    "scan": ["sum", "max", "min"],
    "back": ["", "backward"],
    "along": ["five within ten", "five backward within quarter", "quarter within day", "five within hour"],
    "timed": [f"({{number}} + {leaf})" for leaf in ("flows.x", "gates.q", "weather.heat", "coarse")],
    "spread": ["{number}", "flat", "{number} * flat", "{number} + flows.x"],
    "where": ["", "where {truth}", "where {truth}", "where pumps.t > 0", "where weather.heat > 0"],
    "groups": [
        *(
            f"over {over} {{where}}"
            for over in ("plot", "plot, crop", "plot by {canal}", "crop, plot by {crop}")
        ),
        "over plot by plot.grower, {crop} {where}",
        *(f"over five by {grain} {{where}}" for grain in GRAINS[1:]),
        *(f"over plot, five by {{canal}}, {grain} {{where}}" for grain in GRAINS[2:]),
        "over quarter, plot by month {where}",
    ],
}


class Formula:
    """Fills in a form's blanks. A few of the results break the rules of dimension, and are passed over."""

    def __init__(self, rng, depth, kind):
        self.rng, self.depth, self.kind = rng, depth, kind

    def __getitem__(self, name):
        if name in WORDS:
            return self.rng.choice(WORDS[name]).format_map(self)
        kind = self.kind if name == "same" else name
        if not self.depth or self.rng.random() < 0.15:
            return self.rng.choice(LEAVES[kind])
        return f"({self.rng.choice(FORMS[kind]).format_map(Formula(self.rng, self.depth - 1, kind))})"


def random_data(rng, schema):
    """A naive interpreter's columns, and the same as tables."""
    grid = Naive(None, MEMBERS, [datetime.fromisoformat(tick) for tick in TICKS], {})
    numbers = [Fraction(text) for text in ("0", "0", "1", "2", "-1", "0.1", "0.2", "-0.3")]
    columns, tables = {}, {}
    for name in ("plots", "canals", "flows", "gates", "pumps", "weather", "rates"):
        dims = schema.axes(schema.tables[name])
        cells = grid.cells(dims)
        table = tables[name] = {dim: [cell[dim] for cell in cells] for dim in dims if not is_time(dim)}
        for grain in filter(is_time, dims):
            key, length = {"day": ("trade_date", 10), "month": ("month", 7)}.get(
                grain, ("interval_start", 25)
            )
            table[key] = [cell["time"].isoformat()[:length] for cell in cells]
        for column in schema.tables[name].columns:
            pool = MEMBERS.get(column.kind.dimension, numbers) * 2 + [None] * column.may_be_blank
            drawn = ["Ann", "Bob", "Ann"] if column.name == "grower" else [rng.choice(pool) for _ in cells]
            columns[name, column.name] = {frozenset(c.values()): v for c, v in zip(cells, drawn, strict=True)}
            table[column.name] = [float(v) if isinstance(v, Fraction) else v for v in drawn]
    return columns, tables


def engine_cells(book, data, term, exact, rewritten):
    program = Program(book, Graph(book.schema, data))
    node = program.graph.spread(program.node(term), term.dims)
    if rewritten:
        node = split(program.graph, [node], is_large=lambda node: True)[node]
    assert node.dims == term.dims
    for window, value in Evaluator(book.schema, data, exact=exact, jobs=1).run([node])[node]:
        for place, found in enumerate(value.data.ravel().tolist()):
            gap = 0 if value.gaps is None else value.gaps.flat[place]
            assert node.may_gap or not gap
            cell = {
                "time" if is_time(name) else name: window.calendar.local(at) if is_time(name) else at
                for name, at in window.cell(value.dims, place).items()
            }
            yield cell, found if not gap else Gap.BLANK if gap > 0 else Gap.FAULT


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_engine_agrees_with_a_naive_interpreter(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(groups, "_WIDE", 0)
    if seed % 3:  # The ways that are kept for large arrays.
        for module, limit in (
            (groups, "_LARGE_GROUP"),
            (groups, "_MANY"),
            (cellwise, "_MANY"),
            (axes, "_FEW"),
        ):
            monkeypatch.setattr(module, limit, 0)
    rng, schema = random.Random(seed), rulebook(RULES).schema
    columns, tables = random_data(rng, schema)
    ticks, compared = [datetime.fromisoformat(tick) for tick in TICKS], 0
    with bundle(rulebook(RULES), tables) as data:
        for _ in range(FORMULAS):
            text = Formula(rng, rng.choice([1, 2, 3, 3]), "")["number"]
            head = 'output o [plot, grower, canal, crop, five] to "o.csv" column c ='
            try:
                book = rulebook.__wrapped__(f"{RULES}{head} {text}")
            except TariffError:
                continue
            compared += 1
            term, naive = book.parts["o"]["c"], Naive(book, MEMBERS, ticks, columns)
            for exact, rewritten in ((True, False), (False, False), (False, True)):
                found = list(engine_cells(book, data, term, exact, rewritten))
                assert len(found) == len(naive.cells(term.dims)), text
                for cell, value in found:
                    wanted = naive.value(term, cell)
                    close = not exact and type(value) is float and not isinstance(wanted, Gap)
                    assert abs(value - wanted) < 1e-7 if close else value == wanted, (
                        text,
                        cell,
                        exact,
                        rewritten,
                    )
    assert compared > FORMULAS / 2
