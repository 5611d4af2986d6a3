"""Blocks solved on an invented tariff, with answers worked by hand."""

from fractions import Fraction

import pytest

from tariff.engine.inspector import Inspector
from tariff.engine.settlement import Skipped, settle_each
from tariff.language.units import NUMBER
from tests.engine.orchard import (
    both_arithmetics,
    bundle,
    draws,
    gates,
    lines,
    refusal,
    rulebook,
    run,
    times,
    values,
)

# East gives up to 5 m3 at $5 each, and west up to 7 m3 at $7. The gates say how much is wanted.
PLAN = """
optimize plan [quarter]: $ minimize sum of lifted * canal.width * 1 $/m3 over canal
decision lifted [canal, quarter]: m3 of plan at least 0 m3 at most canal.width * 1 m3
rule total [quarter]: m3 = sum of lifted over canal
section 3
constraint demand [quarter] of plan assumes "Nothing leaks." require total is gates.q * 1 m3
rule price [quarter]: $/m3 = shadow price of demand
"""
GATES = gates("2030-01-31T23:30", [0, 3, 5, 8])
STEPS = "dimension step: one, two, three, four\n"


def saved(text, names, tables=None, **options):
    found = run(text, tables, save=names.split(), **options).saved
    return [found[name]["value"].to_list() for name in names.split()]


@both_arithmetics
def test_decisions_objective_and_prices_are_ordinary_values(exact):
    lifted, total, plan, price = saved(PLAN, "lifted total plan price", GATES, exact=exact)
    assert lifted == [0, 3, 0, 0, 5, 5, 0, 3]  # 31 January east, then west; then 1 February.
    assert (total, plan) == ([0, 3, 5, 8], [0, 15, 25, 46])
    # The last unit of 5 came from east. There is no last unit of 0, so that is the price of the first.
    assert price == [5, 5, 5, 7]


def test_an_equality_turned_round_prices_the_next_unit():
    text = PLAN.replace("total is gates.q * 1 m3", "gates.q * 1 m3 is total")
    assert saved(text, "price", GATES) == [[-5, -5, -7, -7]]


def test_an_inequality_is_priced_by_relaxing_it():
    assert saved(PLAN.replace("total is", "total >="), "price", GATES) == [[0, 5, 5, 7]]


def test_two_constraints_that_say_the_same_are_each_worth_nothing():
    text = PLAN.replace("total is", "total >=")
    text += "constraint again [quarter] of plan require total >= 3 m3\n"
    text += "rule r [quarter]: $/m3 = shadow price of again"
    assert saved(text, "price r", GATES) == [[0, 0, 5, 7], [5, 0, 0, 0]]


def test_maximizing_has_prices_that_are_not_negative_either():
    text = """
    optimize yield: $ maximize 10 $ + (sum of given * plot.trees * 1 $/m3 over plot)
    decision given [plot]: m3 of yield at least 0 m3 at most 4 m3
    constraint supply of yield require (sum of given over plot) <= 6 m3
    rule r: $/m3 = shadow price of supply
    """
    assert saved(text, "given yield r") == [[2, 4, 0], [150], [10]]


def test_an_equality_that_cannot_move_has_a_blank_price():
    text = """
    optimize b: $ minimize x * 1 $
    decision x: number of b at least 2 at most 2
    constraint c of b require x is 2
    rule r: $ = shadow price of c
    """
    assert "constraint 'c' cannot move either way" in refusal(values, text).message


def test_where_drops_cells_and_blanks_their_price():
    text = PLAN.replace("* 1 m3\nrule price", "* 1 m3 where gates.q > 4\nrule price")
    assert "constraint 'demand' does not apply" in refusal(saved, text, "price", GATES).message
    text = text.replace("$/m3 = shadow", "$/m3 or blank = shadow")
    assert saved(text, "total price", GATES) == [[0, 0, 5, 8], [None, None, 5, 7]]


def test_a_blank_bound_is_no_bound():
    text = """
    optimize b: $ maximize sum of x * 1 $ over plot
    decision x [plot]: number of b at most plot.depth
    constraint c [plot] of b require x <= 9
    """
    assert saved(text, "x") == [[2, 9, 4]]


def test_a_bound_may_rest_on_decisions():
    text = """
    optimize b: $ maximize (x * 2 + (sum of y over plot)) * 1 $
    decision x: number of b at most 3
    decision y [plot]: number of b at least x - 9 at most plot.depth - x / 3
    constraint c [plot] of b require y <= 9
    """
    assert saved(text, "x y") == [[3], [1, 9, 3]]


@pytest.mark.parametrize(
    ("dims", "formula"),
    [
        ("[plot, step]", "x * plot.trees - x / 4 + 1"),
        ("[plot, step]", "if plot.trees > 5 then x else -x + 2"),
        ("[plot, step]", "case step when one: x when two, three: 2 * x[one] else: 7"),
        ("[plot, step]", "case plot.crop when apple: x when pear: 3 * x"),
        ("[plot, step]", "x - x[step: previous] otherwise x[step: next]"),
        ("[plot, step]", "x * plot.depth otherwise -x"),
        ("[plot, step]", "if x[step: next] is blank then 1 else x[step: next]"),
        ("[plot, step]", "running sum of x along step"),
        ("[plot, step]", "running sum of x along plot backward"),
        ("[canal, step]", "sum of x over plot by plot.canal where plot.trees > 0"),
        ("[plot]", "(mean of x over plot, step by plot.grower)[plot.grower]"),
        ("[plot, step]", 'allocate x["P2"] over plot in proportion to plot.trees'),
        ("[plot, step]", "first given of (x * plot.slope, x * 2)"),
        ("[plot, step]", "case which when first: x * 5 when second: x"),
    ],
)
def test_a_formula_means_the_same_inside_a_block_as_after_it(dims, formula):
    text = f"""{STEPS}
    reading which option first (default) option second
    optimize b: number minimize 0
    rule fixed [plot, step]: number = position of plot * 7 + position of step * position of step
    decision x [plot, step]: number of b at least fixed at most fixed
    rule r {dims}: number = {formula}
    decision y {dims}: number of b
    constraint c {dims} of b require y is r
    """
    inside, after = saved(text, "y r")
    assert inside == pytest.approx(after, abs=1e-6)
    assert any(inside)


HOURLY = """
optimize b [hour]: $ minimize sum of x * 1 $ over quarter by hour
decision x [quarter]: number of b at least gates.q
constraint smooth [quarter] of b require x >= previous x - 1 where quarter > hour
"""


def test_a_problem_may_span_a_coarser_time():
    text = HOURLY + "rule r [quarter]: number or blank = previous x"
    x, b, r = saved(text, "x b r", gates("2030-01-31T23:00", [0, 4, 0, 0, 0, 3, 0, 0]), jobs=2)
    assert (x, b) == ([0, 4, 3, 2, 0, 3, 2, 1], [9, 6])
    assert r == [None, *x[:-1]]


def test_a_running_sum_restarts_within_its_time():
    text = """
    optimize b [day]: $ minimize sum of x * gates.q * 1 $ over quarter by day
    decision x [quarter]: number of b at least 0 at most 1
    constraint c [quarter] of b require (running sum of x along quarter within hour) >= 1 where gates.q is 9
    """
    assert saved(text, "x", gates("2030-01-01", [3, 2, 9, 1, 5, 9, 1, 1])) == [[0, 1, 0, 0, 1, 0, 0, 0]]


@both_arithmetics
def test_a_month_is_one_problem_and_its_days_are_billed(exact):
    text = """
    optimize b [month]: $ minimize sum of x * weather.heat * 1 $ over day by month
    decision x [day]: number of b at least 0 at most 2
    constraint c [month] of b require (sum of x over day by month) >= 3
    charge fee [grower, day]: $ = x * shadow price of c
    """
    days = [f"2030-{day}" for day in ("01-29", "01-30", "01-31", "02-01", "02-02")]
    weather = {"weather": {"day": days, "heat": [4, 9, 1, 2, 6]}}
    found = [line for line in lines(run(text, weather, exact=exact)) if "Ann" in line]
    assert [line[5:].replace(" Ann fee", "") for line in found] == [
        "01-29 4.00",
        "01-31 8.00",
        "02-01 12.00",
        "02-02 6.00",
    ]


def test_one_block_may_use_the_results_of_another():
    text = f"""{PLAN}
    optimize later [quarter]: $ maximize spare * price
    decision spare [quarter]: m3 of later at most greater of (total, 4 m3)
    """
    assert saved(text, "later", GATES) == [[20, 20, 25, 56]]


def test_ties_go_to_the_smallest_values_and_then_to_earlier_members():
    text = """
    optimize b: $ minimize sum of x * 1 $ over plot
    decision x [plot]: number of b at least 0 at most 4
    decision idle: number of b at least -5 at most 5
    decision free: number of b
    constraint c of b require (sum of x over plot) >= 6
    constraint d of b require free <= -2
    """
    assert saved(text, "x idle free") == [[4, 2, 0], [0], [-2]]


def test_days_in_parallel_give_the_same_results():
    text = """
    optimize b [hour]: $ minimize sum of x * 1 $/m3 over plot
    decision x [plot, hour]: m3 of b at least 0 m3 at most draws.volume
    constraint c [hour] of b require (sum of x over plot) >= 3 m3
    rule r [hour]: $/m3 = shadow price of c
    """
    tables = draws(times("2030-01-01", 96, 60), lambda plot, hour: 1 + (plot * hour) % 3)
    assert saved(text, "x r", tables, jobs=4) == saved(text, "x r", tables, jobs=1)


def test_results_are_rounded_in_their_own_unit_and_exact_from_there():
    book = rulebook("""
    optimize b: $ precision 0.01 minimize x * 1 $/litre
    decision x: litre of b
    constraint c of b require x * 3 >= 2 litre
    rule r: number = x * 3 / 1 litre
    rule p: $/m3 = shadow price of c
    """)
    with bundle(book) as data:
        probe = Inspector(book.schema, data)
        found = [probe.scalar(probe.program(book).result(name), NUMBER, {}) for name in "rbp"]
    assert found == [Fraction("2.01"), Fraction("0.67"), Fraction("333.33")]


def test_a_block_without_its_tables_is_skipped_or_passed_over():
    text = f"""{PLAN}
    charge fee [grower, day]: $ = sum of plan over quarter by day
    rule r: m3 = first given of (1 m3, 2 m3)
    rule t [quarter]: m3 = first given of (total, 2 m3)
    """
    assert run(text, save=["r"]).skipped == (Skipped("charge", "fee", "3", ("gates",)),)
    assert saved(text, "t", draws(times("2030-01-01", 1, 60))) == [[2] * 4]
    assert saved(text, "t", GATES) == [[0, 3, 5, 8]]


def test_a_supplied_decision_is_fixed_for_the_others():
    text = """
    optimize b: $ minimize (x + 2 * y) * 1 $
    decision x: number of b at least 0
    decision y: number of b at least 0
    constraint c of b require x + y >= 5
    rule r: $ = shadow price of c
    """
    assert saved(text, "x y b r") == [[5], [0], [5], [1]]
    assert saved(text, "x y b r", {"x": {"value": [1]}}) == [[1], [4], [9], [2]]
    assert saved(text, "b r", {"x": {"value": [1]}, "y": {"value": [4]}}) == [[9], [0]]
    assert refusal(saved, text, "b", {"x": {"value": [1]}, "y": {"value": [1]}}).code == "E006"


def test_a_decision_rests_on_its_whole_block():
    book = rulebook(PLAN)
    with bundle(book, GATES) as data:
        trace = Inspector(book.schema, data).program(book).trace(["lifted"])
    assert set(trace.rules) == {"lifted", "plan", "demand", "total"}
    assert set(trace.columns) == {("canals", "width"), ("gates", "q")}
    assert [(each.text, each.clause) for each in trace.assumptions] == [("Nothing leaks.", "3")]


def test_a_stand_in_used_inside_a_block_is_listed():
    text = f"""{STEPS}
    optimize b: number minimize sum of x over step
    decision x [step]: number of b
    constraint c [step] of b require x >= 1 + (x[step: previous] otherwise 0 noting "It starts empty.")
    """
    found = run(text, save=["x"])
    assert found.saved["x"]["value"].to_list() == [1, 2, 3, 4]
    assert [each.text for each in found.assumptions] == ["It starts empty."]


def test_variants_of_a_block_are_solved_apart():
    books = [rulebook(PLAN), rulebook(PLAN.replace("minimize", "maximize"))]
    with bundle(books[0], GATES) as data:
        found = settle_each([(book, None) for book in books], data, save=["plan"])
    assert [each.saved["plan"]["value"].to_list() for each in found] == [[0, 15, 25, 46], [0, 21, 35, 54]]
