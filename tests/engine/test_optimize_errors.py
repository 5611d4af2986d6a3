"""Blocks that are not linear, that reach into each other, or that have no optimum."""

import pytest

from tests.engine.orchard import gates, refusal, rulebook, run
from tests.engine.test_optimize import HOURLY, PLAN, STEPS

BLOCK = """
optimize b: number minimize sum of x over plot
decision x [plot]: number of b at least 0
constraint c [plot] of b require r >= 1
"""


@pytest.mark.parametrize(
    ("formula", "fault"),
    [
        ("x * (x + 1)", "multiplies decision 'x' by a decision"),
        ("1 / x", "divides by decision 'x'"),
        ("lesser of (x, 1)", "takes the lesser of decision 'x'"),
        ("magnitude of x", "takes a magnitude"),
        ("x rounded to 1", "rounds decision 'x'"),
        ("if x > 1 then 1 else 0", "has a condition on decision 'x'"),
        ("sum of plot.trees over plot where x is 1", "has a condition on decision 'x'"),
        ("max of x over plot", "takes a max"),
        ("rank of x over plot", "ranks decision 'x'"),
        ("running max of x along plot", "takes a running max"),
    ],
)
def test_what_is_not_linear_is_refused_in_the_rule_that_holds_it(formula, fault):
    rules = f"rule r [plot]: number = 2 * inner\nrule inner [plot]: number = {formula}"
    problem = refusal(rulebook, BLOCK + rules)
    assert problem.code == "R051"
    assert f"'b' must be linear, but rule 'inner' {fault}" in problem.message
    assert rulebook(BLOCK.replace("r >= 1", "x >= 1") + rules), "after the block, anything goes"


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("sum of x over", "sum of x * x over", "optimize 'b'"),
        ("at least 0", "at least x * x", "decision 'x'"),
        ("x >= 1", "x >= 1 where x > 0", "constraint 'c'"),
    ],
)
def test_each_part_of_a_block_is_checked(old, new, named):
    problem = refusal(rulebook, BLOCK.replace("r >= 1", "x >= 1").replace(old, new))
    assert (problem.code, f"but {named}" in problem.message) == ("R051", True)


@pytest.mark.parametrize(
    ("formula", "crossed"),
    [
        ("previous lifted", "quarter"),
        ("(sum of lifted over quarter by hour)", "quarter"),
        ("(running sum of lifted along quarter within day)", "quarter"),
    ],
)
def test_what_is_sure_to_couple_problems_is_refused_before_a_run(formula, crossed):
    problem = refusal(rulebook, f"{PLAN} constraint c [canal, quarter] of plan require {formula} <= 9 m3")
    assert problem.code == "R052"
    assert f"uses decision 'lifted' of another {crossed}" in problem.message


def test_a_block_without_time_cannot_have_members_with_time():
    text = "optimize b: number minimize x\ndecision x: number of b\nconstraint c [day] of b require x >= 1"
    assert "b does not vary in time" in refusal(rulebook, text).message


@pytest.mark.parametrize(
    ("start", "used"),
    [("2030-01-01T22:00", "decision 'x' for quarter=2030-01-01T22:45"), ("2030-01-01T23:00", "another day")],
)
def test_coupling_that_depends_on_the_data_names_both_cells(start, used):
    text = HOURLY.replace("previous x - 1 where quarter > hour", "(previous x otherwise 0)")
    problem = refusal(run, text, gates(start, [1] * 8), save=["x"])
    assert problem.code == "E008"
    assert problem.message.startswith("constraint 'smooth' for quarter=")
    assert used in problem.message


def test_a_blank_coefficient_names_its_rule_and_cell():
    problem = refusal(run, BLOCK + "rule r [plot]: number = x * plot.depth", save=["x"])
    assert (problem.code, problem.message) == (
        "E001",
        "rule 'r' has no value for plot=P2: plots has no depth",
    )
    problem = refusal(run, BLOCK.replace("r >= 1", "x / plot.trees >= 1"), save=["x"])
    assert problem.message == "constraint 'c' has no value for plot=P3: it divides by zero"


def test_an_infeasible_problem_names_only_what_conflicts():
    text = PLAN + "constraint harmless [quarter] of plan require total <= 99 m3"
    problem = refusal(run, text, gates("2030-01-01", [3, 13]), save=["plan"])
    assert (problem.code, problem.clause) == ("E006", "2")
    assert problem.message.splitlines() == [
        "optimize 'plan' has no solution for quarter=2030-01-01T00:15+01:00, since these cannot all hold:",
        "  constraint 'demand' (clause 3)",
        "  the 'at most' of decision 'lifted' (clause 2) for canal=east; canal=west",
    ]


def test_a_conflict_is_followed_along_a_chain():
    text = f"""{STEPS}
    optimize b: number minimize sum of x over step
    decision x [step]: number of b at least 0 at most 10
    constraint climb [step] of b require x <= 1 + (x[step: previous] otherwise 0)
    constraint reach of b require x[three] >= 4
    """
    assert refusal(run, text, save=["x"]).message.splitlines()[1:] == [
        "  constraint 'climb' (clause 2) for step=one; step=two; step=three",
        "  constraint 'reach' (clause 2)",
    ]


def test_bounds_that_cross_are_a_conflict():
    text = BLOCK.replace("r >= 1", "x <= 99").replace("at least 0", "at least 1 at most plot.trees")
    assert refusal(run, text, save=["x"]).message.splitlines()[1:] == [
        "  the 'at least' of decision 'x' (clause 2) for plot=P3",
        "  the 'at most' of decision 'x' (clause 2) for plot=P3",
    ]


def test_an_unbounded_problem_names_a_decision():
    text = "optimize b: number maximize sum of x over plot\ndecision x [plot]: number of b at most plot.depth"
    problem = refusal(run, text, save=["b"])
    assert problem.code == "E007"
    assert problem.message.endswith("decision 'x' for plot=P2 can rise without limit")


def test_a_figure_too_large_to_solve_with_is_refused():
    problem = refusal(run, BLOCK.replace("r >= 1", "x * 10000000000000000 >= 1"), save=["x"])
    assert (problem.code, "a coefficient of 1e+15 or more" in problem.message) == ("E009", True)
