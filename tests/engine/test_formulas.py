"""Each construct that needs no time. The plots have 10, 30 and 0 trees, and depths of 2, blank and 4."""

import polars as pl
import pytest

from tests.engine.orchard import PLOTS, both_arithmetics, refusal, run, values

pytestmark = both_arithmetics

CELLWISE = [
    (": number = 1 + 2 * 3 - 4 / 8", [6.5]),
    (": litre = 1 m3 + 500 litre", [1500]),
    (": % = 1 / 8", [12.5]),
    (": min = 1 h + 30 seconds", [60.5]),
    ("[plot]: number = 100 - plot.trees * 2 / 4", [100 - 5, 100 - 15, 100]),
    ("[plot]: number = 60 / (plot.trees + 10)", [60 / 20, 60 / 40, 60 / 10]),
    ("[plot]: number = lesser of (plot.trees, 20, 25) + (greater of (plot.trees, 5))", [20, 50, 5]),
    ("[plot]: number = magnitude of (10 - plot.trees)", [0, 20, 10]),
    ("[plot]: number = positive part of (10 - plot.trees)", [0, 0, 10]),
    ("[plot]: number = negative part of (10 - plot.trees)", [0, 20, 0]),
    ("[plot]: number = (plot.trees - 15) rounded to 10", [-10, 20, -20]),
    ("[plot]: number = (plot.trees - 15) rounded down to 10", [-10, 10, -20]),
    ("[plot]: number = (plot.trees - 15) rounded up to 10", [0, 20, -10]),
    (": number = (2.5 rounded to 1) + (2.5 rounded up to 1) + (-2.5 rounded down to 1)", [3 + 3 - 3]),
    (': number = (plots.trees["P1"] * 0.01 + 0.2) rounded up to 0.1', [0.3]),
    ("[plot]: yes/no = plot.trees * 0.01 + 0.2 is 0.3", [True, False, False]),
    ("[plot]: yes/no = plot.trees * 0.01 + 0.2 > 0.3", [False, True, False]),
    ("[plot]: yes/no = plot.trees >= 10 and not plot.crop is pear", [True, False, False]),
    ('[plot]: yes/no = plot is one of ("P1", "P3", "P9")', [True, False, True]),
    ("[plot]: yes/no = (plot.trees > 5) is (plot.crop is apple)", [True, False, False]),
    ("[plot]: number = steps of plot.trees below 10: 1 up to 10: 2 else: 3", [2, 3, 1]),
    ("[plot]: number = case plot.crop when apple: plot.trees when pear: 1", [10, 1, 0]),
    ("[crop, plot]: number = case crop when apple: plot.trees when pear: 1", [10, 30, 0, 1, 1, 1]),
    ("[plot, crop]: number = plot.trees + position of crop", [11, 12, 31, 32, 1, 2]),
    ("[plot]: crop = if plot.trees > 5 then pear else plot.crop", ["pear", "pear", "apple"]),
    ("[plot]: number or blank = canals.width[plot.canal]", [5, None, 7]),
    (': number or blank = canals.width["north"]', [None]),
    ("[plot]: number or blank = plots.trees[plot: previous]", [None, 10, 30]),
    ("[plot]: number or blank = plots.trees[plot: next]", [30, 0, None]),
]
BLANKS = [
    ("[plot]: number or blank = plot.depth * 0 + 1", [1, None, 1]),
    ("[plot]: number = plot.depth otherwise plot.trees", [2, 30, 4]),
    ("[plot]: yes/no = plot.depth is blank", [False, True, False]),
    ("[plot]: yes/no = plot.depth > 3 or plot.trees > 20", [False, True, True]),
    ("[plot]: yes/no = plot.depth > 3 and plot.trees < 20", [False, False, True]),
    ("[plot]: yes/no or blank = plot.depth > 3 and plot.trees > 20", [False, None, False]),
    ("[plot]: number or blank = if plot.depth > 3 then 1 else 2", [2, None, 1]),
    ("[plot]: number = if plot.trees is 0 then 0 else 30 / plot.trees", [3, 1, 0]),
    ("[plot]: number or blank = 8 / plot.depth", [4, None, 2]),
    (
        "[plot]: yes/no or blank = not (if plot.trees > 20 then blank else plot.trees > 5)",
        [False, None, True],
    ),
    ("[plot]: grower or blank = if plot.trees > 20 then blank else plot.grower", ["Ann", None, "Bob"]),
    ('[crop]: grower or blank = case crop when apple: blank when pear: plots.grower["P3"]', [None, "Bob"]),
    ('[plot]: canal = plot.canal otherwise "west"', ["east", "west", "west"]),
    (": time or blank = blank", [None]),
]
GATHERING = [
    (": number = sum of plot.trees over plot", [40]),
    ("[grower]: number = sum of plot.trees + 1 over plot by plot.grower", [11 + 31, 1]),
    ("[grower, crop]: number = sum of plot.trees + 1 over plot by plot.grower, plot.crop", [11, 31, 1, 0]),
    ("[canal]: number = sum of plot.trees + 1 over plot by plot.canal", [11, 1]),
    (": number = sum of plot.depth over plot where plot.crop is apple", [2 + 4]),
    ("[grower]: number or blank = sum of plot.depth over plot by plot.grower", [None, 4]),
    (": number or blank = sum of plot.trees over plot where plot.depth > 3", [None]),
    (": number = sum of 30 / plot.trees over plot where plot.trees > 0", [3 + 1]),
    ("[grower]: number = count of plot.trees > 5 over plot by plot.grower", [2, 0]),
    ("[grower]: yes/no = any of plot.trees > 20 over plot by plot.grower", [True, False]),
    ("[grower]: yes/no = all of plot.trees < 20 over plot by plot.grower", [False, True]),
    ('[plot]: m3 or blank = if plot.trees < 0 then 1 m3 else blank noting "None."', [None, None, None]),
    ("[grower]: number = mean of plot.trees over plot by plot.grower", [20, 0]),
    ("[crop]: number = max of plot.trees over plot by plot.crop", [10, 30]),
    ("[crop]: number or blank = min of plot.trees over plot by plot.crop where plot.trees < 20", [0, None]),
    (": number = percentile 75% of plot.trees over plot", [10 + (30 - 10) / 2]),
    (": number = ranked percentile 34% of plot.trees over plot", [10]),
    (": number = ranked percentile (1 / 3) of plot.trees over plot", [0]),
    ("[crop]: number = percentile (position of crop / 4) of plot.trees over plot", [5, 10]),
    ("[canal]: grower = only value of plot.grower over plot by plot.canal", ["Ann", "Bob"]),
    ("[grower]: yes/no = only value of plot.trees > 5 over plot by plot.grower", [True, False]),
    ("[plot]: number = rank of plot.trees over plot", [2, 1, 3]),
    ("[plot]: number = rank of lesser of (plot.trees, 10) over plot", [1, 2, 3]),
    ("[plot]: number or blank = rank of plot.depth over plot where plot.crop is apple", [2, None, 1]),
    ("[plot]: number = running sum of plot.trees along plot", [10, 40, 40]),
    ("[plot]: number = running max of plot.trees along plot backward", [30, 30, 0]),
    ("[plot]: number or blank = running min of plot.depth along plot", [2, None, None]),
    ("[plot]: $ = allocate 100 $ over plot in proportion to plot.trees", [25, 75, 0]),
    ("[plot]: $ = allocate 100 $ over plot in proportion to plot.trees out of 200", [5, 15, 0]),
    ("[plot]: % = allocate 1 over plot in proportion to plot.trees within plot.grower", [25, 75, 0]),
    (
        "[plot]: $ = allocate 8 $ * position of grower over plot "
        "in proportion to plot.trees within plot.grower",
        [2, 6, 0],
    ),
    (
        "[grower]: $ = unallocated 8 $ * position of grower over plot "
        "in proportion to plot.trees within plot.grower",
        [0, 16],
    ),
]
WITH_NO_PLOTS = [
    (": number = sum of plot.trees over plot", [0]),
    ("[canal]: number = sum of plot.trees over plot by plot.canal where plot.depth > 1", [0, 0]),
    (": yes/no = all of plot.trees > 0 over plot", [True]),
    ("[crop]: number or blank = percentile 50% of plot.trees over plot by plot.crop", [None, None]),
    ("[grower]: number or blank = max of plot.trees over plot by plot.grower", []),
    (': number or blank = plots.trees["P1"]', [None]),
    ("[plot]: number = rank of (running sum of (plots.trees[plot: next]) along plot) over plot", []),
    ("[plot]: grower = plot.grower", []),
    (": $ = unallocated 8 $ over plot in proportion to plot.trees", [8]),
]
REFUSED = [
    ("[plot]: number = 1 / plot.trees", "E002", "rule 'r' has no value for plot=P3: it divides by zero"),
    ("[plot]: number or blank = (1 / plot.trees) otherwise 0", "E002", "plot=P3: it divides by zero"),
    (": number = sum of 1 / plot.trees over plot", "E002", "no value: it divides by zero for plot=P3"),
    (': number = 1 / (plots.trees["P1"] * 0.01 + 0.2 - 0.3)', "E002", "it divides by zero"),
    (": number = mean of plot.trees over plot where plot.trees > 99", "E002", "it divides by zero"),
    ("[plot]: number or blank = plot.depth + 1 / (plot.trees - 30)", "E002", "P2: it divides by zero"),
    (": crop = only value of plot.crop over plot", "E002", "differs from one plot to another"),
    (': number = percentile (plots.trees["P1"]) of plot.trees over plot', "E002", "between 0% and 100%"),
    (": number = max of plot.trees over plot where plot.trees > 99", "E001", "no plot to take a value from"),
    ("[plot]: number = canals.width[plot.canal]", "E001", "plot=P2: plots has no canal"),
    (': number = canals.width["north"]', "E001", "the data has no canal 'north'"),
    ("[plot]: number = plots.trees[plot: next]", "E001", "plot=P3: the data has no next plot"),
    ("[plot]: number = if plot.trees > 0 then blank else 1", "E001", "P1 (and in 1 more of its cells)"),
]


def cases(rows):
    return pytest.mark.parametrize("case", rows, ids=[row[0] for row in rows])


@cases(CELLWISE + BLANKS + GATHERING)
def test_formula(case, exact):
    assert values(f"rule r {case[0]}", exact=exact) == case[1]


@cases(WITH_NO_PLOTS)
def test_formula_over_an_empty_dimension(case, exact):
    assert values(f"rule r {case[0]}", {"plots": pl.DataFrame(PLOTS).clear()}, exact=exact) == case[1]


@cases(REFUSED)
def test_a_cell_without_a_value_is_named_with_its_cause(case, exact):
    problem = refusal(values, f"rule r {case[0]}", exact=exact)
    assert (problem.code, problem.clause) == (case[1], "2")
    assert case[2] in problem.message


def test_a_blank_is_blamed_on_the_first_rule_that_forbids_it(exact):
    text = """rule loose [plot]: number or blank = plot.depth
              rule strict [plot]: number = loose
              rule r [plot]: number = strict otherwise 0"""
    assert refusal(values, text, exact=exact).message.startswith("rule 'strict' has no value for plot=P2")


def test_a_rule_is_repeated_over_dimensions_that_its_formula_lacks(exact):
    text = """rule flat [plot, crop]: number = 2
              rule r: number = (sum of flat over plot, crop) + flat[pear]["P2"]"""
    assert values(text, exact=exact) == [3 * 2 * 2 + 2]


def test_a_key_without_a_value_spoils_only_the_groups_that_it_might_join(exact):
    key = '(if plot.trees / (position of crop - 1) > 20 then plots.grower["P3"] else plot.grower)'
    text = f"""rule r [crop, grower]: number
               = if crop is apple then 0 else (sum of plot.trees over plot by {key})"""
    assert values(text, exact=exact) == [0, 0, 10, 30 + 0]


def test_rules_may_be_chained_beyond_the_depth_of_recursion(exact):
    chain = "".join(f"rule s{n + 1} [plot]: number = s{n} + 1\n" for n in range(1100))
    text = f"rule s0 [plot]: number = plot.trees\n{chain}rule r [plot]: number = s1100"
    assert values(text, exact=exact) == [1110, 1130, 1100]


def test_too_many_cells_are_refused_before_they_are_made(exact):
    ids = [f"N{n}" for n in range(500)]
    plots = dict(plot=ids, grower=ids, canal=ids, crop=["pear"] * 500, trees=[1] * 500, depth=[1] * 500)
    text = "rule r [plot, grower, canal]: number = plot.trees * position of grower * position of canal"
    problem = refusal(run, text, {"plots": plots, "canals": None}, save=["r"], exact=exact)
    assert problem.code == "E004"
    assert "500 canal x 500 grower x 500 plot" in problem.message
