"""The ways of adding up that are kept for large arrays, on small ones."""

import pytest

from tariff.engine.operations import groups
from tests.engine.orchard import times, values

# Two hours of one day and one of the next, so that the days differ in shape.
TICKS = times("2030-01-28T22:00", 36, 5)
TABLES = {
    "flows": {
        "plot": ["P1", "P2", "P3"] * 36,
        "interval_start": [tick for tick in TICKS for _ in range(3)],
        "x": [plot * (1 + n // 12) for n in range(36) for plot in (1, 10, 100)],
    },
    "gates": {"interval_start": TICKS[::3], "q": [1, 0, 0, 0, 1, 1, 0, 0, 1, 1, 1, 0]},
}


@pytest.fixture(autouse=True)
def as_if_large(monkeypatch):
    monkeypatch.setattr(groups, "_MANY", 0)
    monkeypatch.setattr(groups, "_LARGE_GROUP", 0)


@pytest.mark.parametrize("overflow", ["0", "(if gates.q > 0 then 0 else huge * huge * huge)"])
def test_only_the_intervals_that_count_are_added_by_hour_and_owner(overflow):
    text = f"""
        rule huge [plot, five]: number = flows.x{" * 1000000000000000" * 10}
        rule r [hour, grower]: number
          = sum of flows.x + {overflow} over plot, five by hour, plots.grower
            where gates.q > 0 and flows.x > 0
    """
    # Hour h has h open quarters of three ticks. Ann's flows are h times 1 + 10, and Bob's h times 100.
    assert values(text, TABLES) == [3 * h * h * each for h in (1, 2, 3) for each in (11, 100)]


def test_groups_that_are_numbered_once_serve_every_day():
    text = "rule r [five, grower]: number = sum of flows.x over plot by plots.grower"
    assert values(text, TABLES) == [h * each for h in (1, 2, 3) for _ in range(12) for each in (11, 100)]
