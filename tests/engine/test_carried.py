"""Rules that rest on their own earlier values, and look-backs."""

import random
from datetime import date, timedelta

import pytest

from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.nodes import in_order
from tariff.engine.optimize import simplex, solving
from tests.engine.orchard import both_arithmetics, bundle, gates, refusal, rulebook, run, values

DAILY = "rule daily [day]: number = sum of gates.q over quarter by day\n"
MONTHLY = "rule monthly [month]: number = sum of gates.q over quarter by month\n"

# The data is 1, 2 | 4, 8: two quarter hours on each side of a month's end.
ACROSS_A_MONTH_END = [
    ("[quarter]: number = gates.q + (previous r starting from 100)", [101, 103, 107, 115]),
    ("[quarter]: number = previous gates.q starting from 100", [100, 1, 2, 4]),
    ("[day]: number = daily + (previous r starting from 100)", [103, 115]),
    ("[month]: number = monthly + 2 * (previous r starting from 1)", [5, 22]),
    ("[quarter]: number = gates.q / monthly + (previous r starting from 0)", [1 / 3, 1, 4 / 3, 2]),
    ("[hour]: number = sum of gates.q * (previous r starting from 1) over quarter by hour", [3, 36]),
    ("[month]: number = max of gates.q + (previous r starting from 1) over quarter by month", [3, 11]),
    ("[quarter]: yes/no = not (previous r starting from no)", [True, False, True, False]),
    (
        "[quarter]: crop = if gates.q is 2 then pear else previous r starting from apple",
        ["apple", *["pear"] * 3],
    ),
    ("[quarter]: number or blank = gates.q + (previous r starting from blank)", [None] * 4),
    ("[quarter]: number = sum of r over the previous 30 minutes starting from 1", [2, 3, 5, 8]),
    ("[quarter]: number = mean of gates.q over the previous 30 minutes starting from 0", [0, 0.5, 1.5, 3]),
    ("[quarter]: number = count of gates.q > 1 over the previous 1 hour starting from yes", [4, 3, 3, 3]),
    ("[quarter]: yes/no = all of gates.q > 1 over the previous 30 minutes starting from no", [0, 0, 0, 1]),
]


@both_arithmetics
@pytest.mark.parametrize("case", ACROSS_A_MONTH_END, ids=[case[0] for case in ACROSS_A_MONTH_END])
def test_across_a_month_end(case, exact):
    data = gates("2030-01-31T23:30", [1, 2, 4, 8])
    assert values(f"{DAILY}{MONTHLY}rule r {case[0]}", data, exact=exact) == case[1]


def months(first, rates):
    names = [f"{2030 + (first + n) // 12}-{(first + n) % 12 + 1:02}" for n in range(len(rates))]
    return {"month": names, "rate": rates}


def days(first, heats):
    dates = [str(date.fromisoformat(first) + timedelta(n)) for n in range(len(heats))]
    return {"weather": {"trade_date": dates, "heat": heats}}


RATCHET = """
sparse table billed [past_month] column rate: number
rule r [month]: number
  = greater of (rates.rate, (max of r over the previous 3 months starting from billed.rate otherwise 0) - 10)
"""


@both_arithmetics
def test_a_look_back_takes_the_run_and_its_history_alike(exact):
    rates = [random.Random(n).randrange(100) for n in range(14)]
    expected = []
    for rate in rates:
        expected.append(max(rate, max([0, *expected[-3:]]) - 10))
    assert expected != rates
    for first in (0, 2, 11):
        history = months(0, expected[:first]) if first else {"month": ["2020-01"], "rate": [999]}
        data = {"rates": months(first, rates[first:]), "billed": history}
        assert values(RATCHET, data, exact=exact) == expected[first:]


def test_a_month_that_history_lacks_is_named():
    data = {"rates": months(3, [1]), "billed": months(1, [5, 6])}
    problem = refusal(values, RATCHET.replace(" otherwise 0", ""), data)
    assert "the data has no past_month '2030-01'" in problem.message


def test_days_look_back_into_history_across_a_clock_change():
    data = days("2030-04-01", [8, 16]) | {
        "rain": {"trade_date": ["2030-03-30", "2030-03-31"], "fall": [2, 4]}
    }
    text = "rule r [day]: number = sum of weather.heat over the previous 2 days starting from rain.fall"
    assert values(text, data) == [2 + 4, 4 + 8]


def test_a_year_carries_what_its_months_made_of_the_last():
    text = "rule r [year]: number = sum of rates.rate * (previous r starting from 1) over month by year"
    assert values(text, {"rates": months(10, [1, 2, 4, 8])}) == [3, 36]


@pytest.mark.parametrize("jobs", [1, 3])
def test_loops_that_rest_on_each_other_over_many_days(jobs):
    text = """rule stock [plot, day]: number
                = lesser of (plot.trees, weather.heat + (previous stock starting from 0))
              rule total [day]: number = (sum of stock over plot) + (previous total starting from 0)
              rule r [day]: number or blank = next total - previous total"""
    totals = [sum(min(10, n) + min(30, n) for n in range(1, day + 1)) for day in range(1, 41)]
    expected = [None, *(after - before for before, after in zip(totals, totals[2:], strict=False)), None]
    assert values(text, days("2030-01-10", [1] * 40), jobs=jobs) == expected


def test_a_break_in_the_data_is_not_a_new_start():
    data = {"weather": {"trade_date": ["2030-01-10", "2030-01-12"], "heat": [1, 2]}}
    problem = refusal(values, "rule r [day]: number = weather.heat + (previous r starting from 0)", data)
    assert problem.message == "rule 'r' has no value for day=2030-01-12: the data has no previous day"
    data = {"rates": {"month": ["2030-01", "2030-03"], "rate": [1, 2]}}
    problem = refusal(values, "rule r [month]: number = rates.rate + (previous r starting from 0)", data)
    assert problem.message.endswith("month=2030-03: the data has no previous month")


@both_arithmetics
def test_each_problem_starts_where_the_last_one_ended(exact):
    text = """optimize plan [quarter]: number maximize r
              decision r [quarter]: number of plan at most gates.q
              constraint ramp [quarter] of plan require r <= (previous r starting from 0) + 2"""
    assert values(text, gates("2030-01-31T23:30", [9, 3, 9, 9]), exact=exact) == [2, 3, 5, 7]


def test_a_chained_problem_is_solved_once_though_its_day_is_laid_out_by_the_hour(monkeypatch):
    solved, solve = [], simplex.solve
    monkeypatch.setattr(simplex, "solve", lambda problem: solved.append(problem) or solve(problem))
    monkeypatch.setattr(solving, "_MOST_COLUMNS", 1)
    text = """optimize plan [quarter]: number maximize 3 * r
              decision r [quarter]: number of plan at most gates.q
              constraint ramp [quarter] of plan require r <= (previous r starting from 0) + 2
              rule worth [quarter]: number = shadow price of ramp"""
    saved = run(text, gates("2030-01-10T10:00", [9, 3, 9, 9, 8, 20, 1, 9]), save=["r", "worth"]).saved
    assert saved["r"]["value"].to_list() == [2, 3, 5, 7, 8, 10, 1, 3]
    assert saved["worth"]["value"].to_list() == [3, 0, 3, 3, 0, 3, 0, 3]
    assert len(solved) == 8


def test_only_a_loop_runs_in_sequence():
    book = rulebook("""rule lagged [quarter]: number = previous gates.q starting from 0
                       rule summed [quarter]: number = gates.q + (previous summed starting from 0)
                       rule spared [quarter]: number
                         = first given of (gates.q, (previous spared starting from 0))""")
    with bundle(book, gates("2030-01-10", [1, 2, 3, 4])) as data:
        program = Program(book, Graph(book.schema, data))
        loops = {
            name: any(node.op == "carried" for node in in_order([program.result(name)]))
            for name in ("lagged", "summed", "spared")
        }
    assert loops == {"lagged": False, "summed": True, "spared": False}


def test_a_loop_through_a_branch_that_is_never_taken():
    text = "rule r [quarter]: number = previous (if 1 > 2 then r else gates.q) starting from 0"
    assert values(text, gates("2030-01-10", [1, 2, 3, 4])) == [0, 1, 2, 3]
