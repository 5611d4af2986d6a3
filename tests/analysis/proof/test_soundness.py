"""Nothing is proved of random rules that the engine can break. Set TARIFF_FUZZ_SEEDS for a longer search."""

import os
import random

import pytest

from tariff.analysis.proof.claims import Claims, Subject
from tariff.engine.evaluator import Evaluator
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.errors import TariffError
from tests.engine.orchard import bundle, rulebook
from tests.engine.test_differential import RULES, Formula, random_data

SEEDS = int(os.environ.get("TARIFF_FUZZ_SEEDS", "1"))
CLAIMS = 25
SHARES = "over plot in proportion to {b} + plot.trees"
# Most of these are true of some formulas and false of others.
CHECKS = [
    "{truth}",
    "{a} * {a} >= {b} * 0",
    "magnitude of {a} >= {b}",
    "({a} otherwise 0) is {a} otherwise yes",
    "(sum of {a} * flat over plot) >= 0",
    "(sum of {a} + flat over plot where {truth}) <= (sum of {a} + flat over plot)",
    "(max of {a} + flat over plot where {truth}) >= {a} + flat otherwise yes",
    "(sum of (sum of {a} + flat over plot by {canal}) over canal)"
    " is (sum of {a} + flat over plot) otherwise yes",
    "(sum of (sum of {a} + flat over five by quarter) over quarter by day)"
    " is (sum of {a} + flat over five by day)",
    f"(sum of (allocate 7 * weather.heat {SHARES}) over plot) is 7 * weather.heat otherwise yes",
    f"(sum of (allocate 1 {SHARES}) over plot) + (unallocated 1 {SHARES}) is 1 otherwise yes",
    f"(sum of (allocate 1 {SHARES}) over plot where {{truth}}) + (unallocated 1 {SHARES}) is 1 otherwise yes",
    f"(sum of (allocate 1 {SHARES} within plot.grower) over plot by plot.grower) <= 1 otherwise yes",
    f"(sum of (allocate 1 {SHARES} within {{canal}}) over plot by plot.canal) <= 1 otherwise yes",
]
DIMS = "[plot, grower, canal, crop, five]"


def random_book(rng):
    def formula(kind, depth):
        return Formula(rng, rng.randrange(depth + 1), "")[kind]

    while True:
        parts = dict(a=formula("number", 1), b=formula("number", 1), canal=formula("canal", 1))
        check = rng.choice(CHECKS).format(truth=formula("truth", 2), **parts)
        text = f"rule r {DIMS}: number = {formula('number', 2)}\ncheck c {DIMS} require {check}"
        try:
            return text, rulebook.__wrapped__(RULES + text)
        except TariffError:
            continue


def engine_finds(book, data, name):
    """Whether the value is true in every cell, or None if the engine stops."""
    node = Program(book, Graph(book.schema, data)).result(name)
    try:
        found = Evaluator(book.schema, data, exact=True, jobs=1).run([node])[node]
    except TariffError:
        return None
    return all(value.data.all() for _, value in found)


@pytest.mark.parametrize("seed", range(1, SEEDS + 1))
def test_nothing_is_proved_that_the_engine_can_break(seed):
    rng, base = random.Random(seed), rulebook(RULES)
    proved = broken = 0
    with (
        bundle(base, random_data(rng, base.schema)[1]) as one,
        bundle(base, random_data(rng, base.schema)[1]) as other,
    ):
        for _ in range(CLAIMS):
            text, book = random_book(rng)
            claims = Claims(book, {})
            for name, part, breaking in (("c", None, False), ("r", "body", None)):
                is_proved = claims.is_proved(Subject(book.declarations[name], part))
                is_broken = any(engine_finds(book, data, name) is breaking for data in (one, other))
                assert not (is_proved and is_broken), (name, text)
                proved, broken = proved + is_proved, broken + is_broken
    print(f"{2 * CLAIMS} claims: {proved} proved, {broken} broken by the engine")
    assert min(proved, broken) >= CLAIMS // 5
