"""Each day of a run across dates is that day of a run wholly under its text, and wholly under its rows."""

import random
from datetime import timedelta

import polars as pl
import pytest

import tariff as api
from tests import grid

DAYS = grid.days_from("2031-01-29", 6)


@pytest.fixture
def rules(tmp_path):
    return grid.write_rules(tmp_path / "rules")


def drawn_amendments(draw, folder):
    """Pairs of a dated file and the same without its date, in order of date."""
    changes = draw.sample(grid.CHANGES, 4)
    for number, day in enumerate(sorted(draw.sample(DAYS[1:], 2))):
        body = "\n".join(changes[2 * number : 2 * number + 2])
        yield (
            day,
            grid.amendment(folder, f"dated{number}", body, day),
            grid.amendment(folder, f"always{number}", body),
        )


def drawn_rows(draw):
    """Each unit changes owner, zone or size on some day. U4 starts late and U5 retires."""
    rows = []
    for name, row in grid.UNITS.items():
        day = draw.choice(DAYS[1:])
        after = (draw.choice(["Ann", "Cy"]), draw.choice(["north", "south"]), draw.choice([row[2], 20]))
        rows += [(name, *row, None, day - timedelta(days=1)), (name, *after, day, None)]
    return [
        *rows,
        ("U4", "Di", "south", 70, draw.choice(DAYS[1:]), None),
        ("U5", "Ann", "north", 90, None, draw.choice(DAYS[:-1])),
    ]


def holds(row, day):
    return (row[4] or day) <= day <= (row[5] or day)


@pytest.mark.parametrize("seed", range(6))
def test_each_day_is_that_of_a_run_wholly_under_its_text(rules, tmp_path, seed):
    draw, exact = random.Random(seed), seed % 2 == 1
    data, amendments = grid.market(DAYS, seed=seed), list(drawn_amendments(draw, tmp_path))
    dated = draw.sample([each for _, each, _ in amendments], 2)
    run = api.run(data, rules=rules, amend=dated, exact=exact, jobs=2)
    wholly = [
        api.run(data, rules=rules, amend=[each[2] for each in amendments[:n]], exact=exact) for n in range(3)
    ]
    for day in DAYS:
        in_force = sum(first <= day for first, _, _ in amendments)
        assert grid.lines(run, day) == grid.lines(wholly[in_force], day) != {}
    assert grid.lines(run, DAYS[-1]) != grid.lines(wholly[0], DAYS[-1])


@pytest.mark.parametrize("seed", range(4))
def test_each_day_is_that_of_a_run_wholly_under_its_rows(rules, tmp_path, seed):
    draw, exact = random.Random(seed), seed % 2 == 1
    rows, whole = drawn_rows(draw), grid.market(DAYS, ["U1", "U2", "U3", "U4", "U5"], seed)
    exists = [f"{row[0]} {day}" for row in rows for day in DAYS if holds(row, day)]
    meters = whole["meters"].filter(pl.concat_str("unit", "trade_date", separator=" ").is_in(exists))
    first, body = draw.choice(DAYS[1:]), grid.CHANGES[seed // 3]
    dated = [grid.amendment(tmp_path, "dated", body, first)][: seed // 2]
    always = [grid.amendment(tmp_path, "always", body)][: seed // 2]
    data = {**whole, "units": grid.units(draw.sample(rows, len(rows))), "meters": meters}
    run = api.run(data, rules=rules, amend=dated, exact=exact, jobs=2)
    assert run.manifest.checks[0].cells == len(meters)
    for day in DAYS:
        today = [row[:4] for row in rows if holds(row, day)]
        # A unit has no interval before its first, which a run wholly with it has only on its own first day.
        start = day if day == rows[-2][4] else day - timedelta(days=1)
        kept = pl.col("trade_date").is_between(pl.lit(str(start)), pl.lit(str(day)))
        plain = {
            "units": grid.units(today),
            "meters": whole["meters"].filter(kept, pl.col("unit").is_in([row[0] for row in today])),
            "prices": whole["prices"].filter(kept),
        }
        wanted = grid.lines(
            api.run(plain, rules=rules, amend=always if day >= first else [], exact=exact), day
        )
        found = grid.lines(run, day)
        if start == day:
            alike = [key for key in wanted if key[1] in ("energy", "standing") or key == ("Di", "ramping")]
            assert {key: found[key] for key in alike} == {key: wanted[key] for key in alike}
        else:
            assert found == wanted != {}
