"""Grains, neighbours, months, clock changes and history."""

import pytest

from tests.engine.orchard import both_arithmetics, draws, gates, refusal, times, values

pytestmark = both_arithmetics

# Two quarter hours on each side of a midnight, and of a month's end.
MIDNIGHT = gates("2030-01-10T23:30", [1, 2, 4, 8])
MONTH_END = gates("2030-01-31T23:30", [1, 2, 4, 8])
DAILY = "rule daily [day]: number = sum of gates.q over quarter by day\n"
MONTHLY = "rule monthly [month]: number = sum of gates.q over quarter by month\n"
RAIN = {
    "rain": {"trade_date": ["2029-12-31", "2030-01-08", "2030-01-09", "2030-01-10"], "fall": [1, 2, 4, 8]}
}

EITHER_MIDNIGHT = [
    ("[quarter]: number or blank = previous gates.q", [None, 1, 2, 4]),
    ("[quarter]: number or blank = next gates.q", [2, 4, 8, None]),
    ("[quarter]: number or blank = previous previous previous gates.q", [None, None, None, 1]),
    ("[quarter]: number or blank = next previous gates.q", [1, 2, 4, None]),
    ("[day]: number or blank = previous daily", [None, 1 + 2]),
    ("[quarter]: number or blank = next daily", [4 + 8, 4 + 8, None, None]),
    ("[quarter]: number or blank = previous (gates.q / daily)", [None, 1 / 3, 2 / 3, 4 / 12]),
    ("[quarter]: number = running sum of gates.q along quarter within day", [1, 3, 4, 12]),
    ("[quarter]: number = running sum of gates.q along quarter backward within hour", [3, 2, 12, 8]),
    (
        "[quarter]: number or blank = previous (running sum of gates.q along quarter within day)",
        [None, 1, 3, 4],
    ),
    ("[five]: number = gates.q", [1, 1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8]),
    ("[ten]: number = sum of gates.q over five by ten", [1 + 1, 1 + 2, 2 + 2, 4 + 4, 4 + 8, 8 + 8]),
    ("[hour]: number = mean of gates.q over quarter by hour", [1.5, 6]),
    ("[day]: number = count of yes over five by day", [6, 6]),
    ("[day]: number = sum of gates.q over quarter by day where daily > 5", [0, 12]),
    ("[quarter]: number = hour ending of quarter", [24, 24, 1, 1]),
    ("[quarter]: min = end of hour - start of quarter", [30, 15, 60, 45]),
]
MONTHS = [
    ("[month]: number = monthly", [15], [3, 12]),
    ("[month]: number = max of gates.q over quarter by month", [8], [2, 8]),
    ("[month]: number = mean of daily over day by month", [7.5], [3, 12]),
    ("[day]: number = daily / monthly", [3 / 15, 12 / 15], [1, 1]),
    ("[month]: number = sum of gates.q over quarter by month where gates.q > monthly / 2", [8], [2, 8]),
    ("[day]: number = daily + (sum of daily * monthly over day by month)", [228, 237], [3 + 9, 12 + 144]),
    ("[quarter]: number or blank = previous (gates.q * monthly)", [None, 15, 30, 60], [None, 3, 6, 48]),
    ("[day]: number or blank = next (daily + monthly)", [12 + 15, None], [12 + 12, None]),
    ("[day]: number = day number of day + 100 * month number of day", [110, 111], [131, 201]),
]
HISTORY = [
    ("[day]: number = sum of rain.fall over past_day where past_day is within 2 days before day", [6, 12]),
    ("[day]: number or blank = rain.fall[day - 2 days]", [2, 4]),
    ("[day]: number or blank = rain.fall[day]", [8, None]),
    ("[day]: number = percentile 50% of rain.fall over past_day where past_day < day", [2, 3]),
    (
        "[day]: time = max of past_day over past_day where past_day < day",
        ["2030-01-09T00:00+01:00", "2030-01-10T00:00+01:00"],
    ),
    ("[past_month]: number = sum of rain.fall over past_day by past_month", [1, 14]),
    ("[past_day]: number or blank = previous rain.fall", [None, None, 2, 4]),
    ("[past_day]: number = running sum of rain.fall along past_day", [1, 3, 7, 15]),
    ("[past_day]: number = running sum of rain.fall along past_day within past_month", [1, 2, 6, 14]),
    ("[day, past_day]: days = days between (past_day, day)", [10, 2, 1, 0, 11, 3, 2, 1]),
    ("[day]: number = whole months between (day - 365 days, day)", [12, 12]),
    ("[day]: number = whole months between (day - 364 days, day)", [11, 11]),
    ("[day]: number = whole months between (day + 1 day, day)", [-1, -1]),
]


def cases(rows):
    return pytest.mark.parametrize("case", rows, ids=[row[0] for row in rows])


def found(rule, tables, exact):
    return values(f"{DAILY}{MONTHLY}rule r {rule}", tables, exact=exact)


@cases(EITHER_MIDNIGHT)
def test_across_midnight(case, exact):
    assert found(case[0], MIDNIGHT, exact) == case[1]
    assert found(case[0], MONTH_END, exact) == case[1]


@cases(MONTHS)
def test_inside_a_month_and_across_its_end(case, exact):
    assert found(case[0], MIDNIGHT, exact) == case[1]
    assert found(case[0], MONTH_END, exact) == case[2]


@cases(HISTORY)
def test_history(case, exact):
    assert found(case[0], MIDNIGHT | RAIN, exact) == case[1]


def test_a_monthly_table_serves_the_neighbour_in_another_month(exact):
    rates = {"rates": {"month": ["2030-01", "2030-02"], "rate": [10, 100]}}
    rule = "[quarter]: number or blank = previous (gates.q * rates.rate)"
    assert found(rule, MONTH_END | rates, exact) == [None, 10, 20, 400]


def test_a_neighbour_sees_whole_intervals_of_grains_that_do_not_nest(exact):
    # Each ten minutes holds two fives and each quarter three, so every cell is 2 + 3.
    counts = (
        "(count of yes over five by ten) + (0 * hour ending of five) + (count of yes over five by quarter)"
    )
    assert (
        found(f"[five]: number = next next next ({counts}) otherwise 0", MIDNIGHT, exact) == [5] * 9 + [0] * 3
    )


def test_a_condition_may_have_a_grain_that_does_not_nest_in_the_result(exact):
    pumps = {"pumps": {"interval_start": times("2030-01-10T23:30", 6, 10), "t": [1, 0, 1, 0, 1, 0]}}
    rule = "[quarter]: number = sum of hour ending of five over five by quarter where pumps.t > 0"
    assert found(rule, MIDNIGHT | pumps, exact) == [2 * 24, 2 * 24, 1, 1]


def test_a_rule_has_its_declared_grain_though_its_formula_is_coarser(exact):
    text = "rule tens [five]: min = end of ten - day\nrule r [five]: number = tens * gates.q / 10 min"
    assert values(text, gates("2030-01-10", [1, 10]), exact=exact) == [1, 1, 2, 20, 30, 30]


def test_a_monthly_percentile_cannot_have_a_daily_level(exact):
    rule = "[day]: number = percentile (daily / 100) of gates.q over quarter by month"
    assert refusal(found, rule, MIDNIGHT, exact).code == "R038"


def test_days_that_are_not_consecutive_are_not_neighbours(exact):
    data = draws(
        times("2030-01-10T23:00", 1, 60) + times("2030-01-12T00:00", 2, 60), lambda _, hour: hour + 1
    )
    text = 'rule r [hour]: m3 or blank = previous draws.volume["P1"]'
    assert values(text, data, exact=exact) == [None, None, 2]
    problem = refusal(values, text.replace(" or blank", ""), data, exact=exact)
    assert problem.message.endswith("for hour=2030-01-10T23:00+01:00: the data has no previous hour")


@pytest.mark.parametrize(
    ("day", "endings"),
    [("2030-03-31", [1, 2, *range(4, 25)]), ("2030-10-27", [1, 2, 3, 25, *range(4, 25)])],
    ids=["short", "long"],
)
def test_clock_changes(day, endings, exact):
    hours = len(endings)
    data = gates(day, range(hours * 4 + 4))
    assert found("[hour]: number = hour ending of hour", data, exact) == [*endings, 1]
    assert found("[day]: h = end of day - day", data, exact) == [hours, 24]
    assert found("[day]: number = weekday of day", data, exact) == [7, 1]
    assert found("[day]: number = daily", data, exact) == [sum(range(hours * 4)), 4 * hours * 4 + 6]
    steps = "[quarter]: number = gates.q - previous gates.q otherwise 1"
    assert found(steps, data, exact) == [1] * (hours * 4 + 4)
    rain = {"rain": {"trade_date": [day], "fall": [3]}}
    window = "[day]: number = sum of rain.fall over past_day where past_day is within 1 day before day"
    assert found(window, data | rain, exact) == [0, 3]
