"""Over parties, grains, names, signs, splits and partial data: no false dispute, and no false all-clear."""

import os
import random
from decimal import Decimal

import pytest

from tariff.api.reconcile import reconcile
from tests.analysis.billing.conftest import VIEWS, frame

SEEDS = int(os.environ.get("TARIFF_FUZZ_SEEDS", "15"))
CENT = Decimal("0.01")


def checkable(key, view):
    """Whether the run has all that the line rests on. Neither day of the market makes a whole month."""
    period, firm, charge, _, code, _, _, start = key
    own, shared = charge in ("lift", "wear") or code in (11, 12), charge == "upkeep" or code == 20
    if view in ("own", "part"):
        return own and firm in VIEWS[view]["firms"]
    if view == "whole":
        return own or shared or (period == "2030-01-31")
    return (
        (own or shared) and period == "2030-01-31" and (view == "day" or bool(start and 6 <= start.hour < 9))
    )


def written(rows, draw, signs, numbered, shout):
    def text(amount):
        if signs == "marked":
            return f"{abs(amount):,} {'CR' if amount < 0 else 'DR'}"
        return -amount if signs == "reversed" else amount

    def key(it):
        return (it[0], *(shout(each) if isinstance(each, str) else each for each in it[1:]))

    return frame([(key(it), text(amount)) for it, amount in draw.sample(rows, len(rows))], numbered)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_correct_bill_is_never_disputed_and_an_error_is_found_at_its_line(market, seed):
    draw, view = random.Random(seed), [*VIEWS][seed % len(VIEWS)]
    firms = {"Ash", *draw.sample(["Birch", "Cedar", "Dale"], draw.choice([0, 0, 1]))}
    minutes = draw.choice([5, 15, 60] if view == "hours" else [None, None, 5, 15, 60])
    layout = {name: draw.random() < 0.5 for name in ("coded", "ways", "items")}
    lines = market.lines(firms, minutes=minutes, **layout)
    rows = []
    for key, amount in lines.items():
        first = draw.randint(-5000, 5000) * CENT
        parts = (
            [first, amount - first]
            if draw.random() < 0.2
            else [amount] * (bool(amount) or draw.random() < 0.5)
        )
        rows += [(key, each) for each in parts]
    signs, shout = draw.choice([None, "reversed", "marked"]), draw.choice([str, str.upper, " {} ".format])
    numbered = minutes if minutes != 15 and draw.random() < 0.5 else None

    def checked(rows):
        bill = written(rows, draw, signs, numbered, shout)
        return reconcile(
            market.run(view), bill, signs="reversed" if signs == "reversed" else None, derive=0, jobs=1
        )

    right = checked(rows)
    assert right.differences.rows() == []
    assert (right.verdict == "agrees") == (view == "whole") == (right.checked_share == 1)

    key = draw.choice(
        [key for key, amount in lines.items() if checkable(key, view) and abs(amount) > 5 * CENT]
    )
    own = [row for row in rows if row[0] == key]
    # No line here adds up more than two amounts, on more than three rows.
    exact = not (minutes or layout["items"] or layout["coded"]) and layout["ways"] and len(own) == 1
    error = draw.choice([-1, 1]) * draw.choice([1 if exact else 4, 250]) * CENT
    others = [row for row in rows if row[0] != key]
    planted, change = draw.choice(
        [([(key, own[0][1] + error), *own[1:]], error), (own * 2, lines[key]), ([], -lines[key])]
    )
    (found,) = checked([*others, *planted]).differences.to_dicts()
    period, firm, charge, way, code, pump, tap, start = key
    assert (found["period"], found["firm"], found.get("pump"), found.get("tap")) == (period, firm, pump, tap)
    assert (
        (found["charge_code"] == str(code))
        if code
        else (found["charge"], found["way"]) == (charge, way or "")
    )
    assert found.get("interval_start") == (start and start.isoformat(timespec="minutes"))
    assert abs(found["difference"] - change) <= CENT
    assert abs(found["difference"]) > found["allowance"]
