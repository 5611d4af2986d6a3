"""Allocation with caps, against sharing the excess again round by round."""

import random
from fractions import Fraction

from tests.engine.orchard import both_arithmetics, gates, refusal, run, values

pytestmark = both_arithmetics

RULES = """
table claims [plot, day] column weight: number column cap: number
rule amount [grower, day]: number = weather.heat * position of grower
rule r [plot, day]: number
  = allocate amount over plot in proportion to claims.weight within plot.grower capped at claims.cap
rule left [grower, day]: number
  = unallocated amount over plot in proportion to claims.weight within plot.grower capped at claims.cap
"""


def in_rounds(amount, weights, caps):
    shares, excess = [Fraction(0)] * len(weights), Fraction(abs(amount))
    while excess and (under := [n for n, weight in enumerate(weights) if weight and shares[n] < caps[n]]):
        rate = excess / sum(weights[n] for n in under)
        for n in under:
            shares[n] = min(caps[n], shares[n] + rate * weights[n])
        excess = abs(amount) - sum(shares)
    sign = -1 if amount < 0 else 1
    return [sign * share for share in shares], sign * excess


def test_the_excess_is_shared_again_until_none_is_over(exact):
    rng, days = random.Random(15), [f"2030-01-{day:02}" for day in range(1, 29)]
    plots, growers = [f"P{n}" for n in range(1, 9)], ["Ann"] * 5 + ["Bob"] * 3
    heats = [rng.randrange(-60, 90) for _ in days]
    rows = [(plot, day, rng.choice([0, 1, 2, 5, 20]), rng.randrange(40)) for day in days for plot in plots]
    data = {
        "plots": {"plot": plots, "grower": growers, "crop": ["pear"] * 8, "trees": [1] * 8}
        | {"canal": ["east"] * 8, "depth": [1] * 8},
        "weather": {"trade_date": days, "heat": heats},
        "claims": dict(zip(["plot", "trade_date", "weight", "cap"], zip(*rows, strict=True), strict=True)),
    }
    saved = run(RULES, data, save=["r", "left"], exact=exact).saved
    shares, left = ({tuple(row[:2]): row[2] for row in saved[name].rows()} for name in ("r", "left"))
    for day, heat in zip(days, heats, strict=True):
        for grower, amount, own in (("Ann", heat, plots[:5]), ("Bob", 2 * heat, plots[5:])):
            _, _, weights, caps = zip(*(row for row in rows if row[1] == day and row[0] in own), strict=True)
            expected, excess = in_rounds(amount, weights, caps)
            found = [*(shares[plot, day] for plot in own), left[grower, day]]
            assert all(abs(a - b) < 1e-9 for a, b in zip(found, [*expected, excess], strict=True))
    assert 5 < sum(map(bool, left.values())) < 50


def test_an_amount_is_capped_over_the_intervals_of_its_month(exact):
    # 30 by 1 : 2 : 4 : 8 is 2, 4, 8, 16. The last is held at 9, and then the third; 12 is left for 1 : 2.
    text = """rule cost [month]: number = 30
              rule r [quarter]: number
                = allocate cost over quarter in proportion to gates.q within month capped at 30% * cost"""
    assert values(text, gates("2030-01-10T23:30", [1, 2, 4, 8]), exact=exact) == [4, 8, 9, 9]


def test_a_negative_weight_or_a_blank_cap_is_an_error(exact):
    text = "rule r [plot]: number = allocate 9 over plot in proportion to {} capped at {}"
    assert (
        "negative weight for plot=P3"
        in refusal(values, text.format("plot.trees - 1", 5), exact=exact).message
    )
    assert (
        "no depth for plot=P2"
        in refusal(values, text.format("plot.trees", "plot.depth"), exact=exact).message
    )
