"""Whole runs: statements, checks, outputs, partial data and variants."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

import polars as pl
import pytest

from tariff.data.bundle import open_bundle
from tariff.engine.inspector import Inspector
from tariff.engine.settlement import Skipped, settle, settle_each
from tariff.language.units import NUMBER
from tests.engine.orchard import (
    PLOTS,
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

TARIFF = """
reading dear "Which price?" option low (default) option high
parameter price: $/m3 = case dear when low: 2 $/m3 when high: 3 $/m3
rule used [plot, day]: m3 = sum of draws.volume over hour by day
charge water [grower, day, crop]: $ = sum of used * price over plot by plot.grower, plot.crop
charge rebate [grower, month]: $ = sum of -water / 4 over day, crop by month
charge cooling [grower, day]: $ = weather.heat * 1 $
"""
# Plot n draws n m3 an hour, for one hour of 31 January and two of 1 February.
HOURS = times("2030-01-31T23:00", 3, 60)
DRAWS = draws(HOURS)
STATEMENT = [
    "2030-01 Ann rebate -1.50",
    "2030-01 Bob rebate -1.50",
    "2030-01-31 Ann water apple 2.00",
    "2030-01-31 Ann water pear 4.00",
    "2030-01-31 Bob water apple 6.00",
    "2030-02 Ann rebate -3.00",
    "2030-02 Bob rebate -3.00",
    "2030-02-01 Ann water apple 4.00",
    "2030-02-01 Ann water pear 8.00",
    "2030-02-01 Bob water apple 12.00",
]


@both_arithmetics
def test_a_statement_is_sorted_without_zero_lines_and_says_what_it_skipped(exact):
    result = run(TARIFF, DRAWS, exact=exact)
    assert lines(result) == STATEMENT
    assert result.days == (date(2030, 1, 31), date(2030, 2, 1))
    assert result.charges == ("water", "rebate")
    assert result.skipped == (Skipped("charge", "cooling", "2", ("weather",)),)


def test_nothing_to_compute_is_an_error_that_names_what_is_lacking():
    problem = refusal(run, TARIFF)
    assert problem.code == "E003"
    assert "water, rebate: lacks draws" in problem.message
    assert "plots.slope" in refusal(values, "rule r [plot]: number = plot.slope").message
    assert refusal(run, "charge fee [grower, day]: $ = 1 $").message == "the data covers no time"


@both_arithmetics
@pytest.mark.parametrize(
    ("volumes", "amount"),
    [
        ([1.005], "1.01"),
        ([-1.005], "-1.01"),
        ([1.0049999], "1.00"),
        ([0.1, 0.2, -0.295], "0.01"),
        ([4000.3, -4000.295], "0.01"),
        ([40000000.3, -40000000.295], "0.01"),
        ([-40000000.3, 40000000.295], "-0.01"),
        ([1.00499999], "1.00"),
        ([123456789.005], "123456789.01"),
        ([0.1, 0.2, -0.3], None),
        ([-0.004], None),
    ],
)
def test_half_a_cent_goes_away_from_zero(volumes, amount, exact):
    text = """charge fee [grower, day]: $
              = if grower is "Ann" then (sum of gates.q * 1 $ over quarter by day) else 0 $"""
    result = run(text, gates("2030-01-10", volumes), exact=exact)
    assert lines(result) == ([f"2030-01-10 Ann fee {amount}"] if amount else [])


def test_a_doubtful_cent_is_noted_where_there_is_too_much_data_for_fractions(monkeypatch):
    text = "charge fee [grower, day]: $ = sum of gates.q * 1 $ over quarter by day"
    assert not run(text, gates("2030-01-10", [1.00499999])).assumptions
    monkeypatch.setattr("tariff.engine.settlement._FEW_CELLS", 0)
    assert not run(text, gates("2030-01-10", [1.005])).assumptions
    (note,) = run(text, gates("2030-01-10", [1.00499999])).assumptions
    assert (note.rule, "half cent" in note.text) == ("fee", True)


@both_arithmetics
def test_what_rounding_moved_is_reported(exact):
    result = run("charge fee [grower, day, crop]: $ = 0.005 $", gates("2030-01-10", [1]), exact=exact)
    assert result.rounding == {"2030-01-10": 4 * Decimal("0.01") - 4 * Decimal("0.005")}


@both_arithmetics
def test_an_amount_too_large_for_cents_is_refused(exact):
    text = "charge fee [grower, day]: $ = sum of gates.q * gates.q * 1 $ over quarter by day"
    assert refusal(run, text, gates("2030-01-10", [1e200]), exact=exact).code == "E005"


@both_arithmetics
def test_a_blank_is_traced_to_its_file_and_row(tmp_path, exact):
    pl.DataFrame(PLOTS).write_csv(tmp_path / "plots.csv")
    book = rulebook("rule r: number = sum of plot.depth over plot")
    with open_bundle(tmp_path, book.schema) as data:
        problem = refusal(settle, book, data, save=["r"], exact=exact)
    assert problem.message == "rule 'r' has no value: plots has no depth for plot=P2"
    assert str(problem.span).endswith("plots.csv:3")


@both_arithmetics
def test_checks_pass_fail_or_are_skipped(exact):
    checks = """
    check small [plot, day] require used <= 4 m3
    check whole [day] on complete data require (sum of used over plot) > 0 m3
    check warm [day] require weather.heat > 0
    """
    result = run(TARIFF + checks, DRAWS, exact=exact, save=["used"])
    small, whole, warm = result.checks
    assert (small.status, small.cells, small.failures, result.passed) == ("failed", 6, 1, False)
    assert small.examples[0].cell == {"plot": "P3", "day": "2030-02-01"}
    assert small.examples[0].found == "6 m3 should be at most 4 m3"
    assert (whole.status, warm.status, warm.reason) == ("passed", "skipped", "the data lacks weather")
    again = run(TARIFF + checks, result.saved, exact=exact)
    assert again.checks[1].reason == "it needs complete data, and used is supplied"
    assert (again.supplied, lines(again)) == (("used",), STATEMENT)


@both_arithmetics
def test_an_output_has_a_row_for_each_cell(exact):
    output = """output uses [day, plot] to "uses.csv"
      column used = used  column deep = plot.depth > 3  column canal = plot.canal  column one = 1"""
    frame = run(TARIFF + output, DRAWS, exact=exact).outputs["uses.csv"]
    assert frame.columns == ["trade_date", "plot", "used", "deep", "canal", "one"]
    assert frame.rows()[2:5] == [
        ("2030-01-31", "P3", 3, True, "west", 1),
        ("2030-02-01", "P1", 2, False, "east", 1),
        ("2030-02-01", "P2", 4, None, None, 1),
    ]


def test_an_output_leaves_out_a_row_that_is_all_blank():
    output = 'output depths [plot] to "depths.csv" column depth = if plot is "P1" then 1 else blank'
    assert run(TARIFF + output, DRAWS).outputs["depths.csv"].rows() == [("P1", 1)]


@both_arithmetics
@pytest.mark.parametrize(
    "rule",
    [
        ": % = 12.5%",
        "[plot, hour]: litre = draws.volume",
        "[ten, crop]: yes/no = hour ending of ten is 25",
        "[plot, month]: canal or blank = plot.canal",
        "[day, plot]: number or blank = plot.depth",
        "[hour]: time = end of hour",
        "[hour]: time = hour + 90 seconds",
        "[past_day]: number = rain.fall",
        "[past_month]: number = sum of rain.fall over past_day by past_month",
        "[day, past_day]: h = day - past_day",
    ],
)
def test_what_is_saved_can_be_supplied(rule, tmp_path, exact):
    data = draws(times("2030-10-27", 5, 60)) | {"rain": {"trade_date": ["2030-10-01"], "fall": [3]}}
    saved = run(f"rule r {rule}", data, save=["r"], exact=exact).saved["r"]
    saved.write_csv(tmp_path / "r.csv")
    supplied = {"r": pl.read_csv(tmp_path / "r.csv", infer_schema=False)}
    again = run(f"rule r {rule.split(' = ')[0]} = blank", data | supplied, save=["r"], exact=exact)
    assert again.saved["r"].equals(saved)


@both_arithmetics
def test_a_saved_instant_keeps_its_seconds(exact):
    text = "rule r [quarter]: time = quarter + 90 seconds"
    assert values(text, gates("2030-01-10", [1]), exact=exact) == ["2030-01-10T00:01:30+01:00"]


@both_arithmetics
def test_a_row_that_a_supplied_rule_lacks_is_an_error_only_if_needed(exact):
    given = "rule s [plot]: number = 1\nrule r [plot]: number = "
    data = {"s": {"plot": ["P1", "P3"], "value": [5, 6]}}
    assert values(given + "if plot.crop is apple then s else 0", data, exact=exact) == [5, 0, 6]
    problem = refusal(values, given + "s * plot.depth otherwise 0", data, exact=exact)
    assert problem.code == "E001"
    assert problem.message == "rule 'r' has no value for plot=P2: the supplied s has no value"


def test_the_first_alternative_that_is_given_is_used_and_its_note_listed():
    text = 'rule r [plot]: number = first given of (plot.slope, plot.trees noting "Trees stand in.")'
    without, given = (run(text, {"plots": PLOTS | more}, save=["r"]) for more in ({}, {"slope": [7, 8, 9]}))
    assert without.saved["r"]["value"].to_list() == [10, 30, 0]
    assert [(a.text, a.rule, a.clause) for a in without.assumptions] == [("Trees stand in.", "r", "2")]
    assert (given.saved["r"]["value"].to_list(), given.assumptions) == ([7, 8, 9], ())


def test_a_stand_in_is_listed_only_if_it_fills_a_blank():
    text = 'rule r [plot]: number = plot.depth otherwise 0 noting "Shallow."'
    assert [each.text for each in run(text, save=["r"]).assumptions] == ["Shallow."]
    assert run(text, {"plots": PLOTS | {"depth": [1, 2, 3]}}, save=["r"]).assumptions == ()


@both_arithmetics
def test_variants_are_settled_in_one_pass(exact):
    book, amended = rulebook(TARIFF), rulebook(TARIFF.replace("/ 4", "/ 2"))
    with bundle(book, DRAWS) as data:
        results = settle_each([(book, None), (book, {"dear": "high"}), (amended, None)], data, exact=exact)
    # 18 m3 are drawn in all.
    assert [each.statement["amount"].sum() for each in results] == [18 * 2 * 3 / 4, 18 * 3 * 3 / 4, 18]
    assert lines(results[0]) == STATEMENT


def test_the_number_of_jobs_changes_neither_results_nor_errors():
    data = draws(times("2030-01-28", 24 * 7, 60), lambda plot, hour: (plot * hour + 1) % 50 / 7)
    text = f"{TARIFF}rule r [plot, day]: $ = next (used / 1 m3 * rebate[plot.grower]) otherwise 0 $"
    steps = []
    one = run(text, data, save=["r"], jobs=1)
    four = run(text, data, save=["r"], jobs=4, progress=lambda *step: steps.append(step))
    assert one.statement.equals(four.statement)
    assert one.saved["r"].equals(four.saved["r"])
    assert steps == [(n, 2 * 7) for n in range(1, 2 * 7 + 1)]
    broken = "rule r [plot, hour]: 1/m3 = 1 / draws.volume"
    assert refusal(values, broken, data, jobs=1) == refusal(values, broken, data, jobs=4)


def test_an_inspector_reads_only_the_days_that_a_value_needs(monkeypatch):
    book = rulebook(TARIFF + "rule share [plot, day]: number = used / (sum of used over day by month)")
    with bundle(book, draws(times("2030-01-30T23:00", 26, 60))) as data:
        inspector, read, days = Inspector(book.schema, data), data.read, []
        program = inspector.program(book)

        def recording(table, window):
            days.extend([window.date.day] if window else [])
            return read(table, window)

        def ask(name, day):
            cell = {"plot": "P2", "day": data.calendar.midnight(day)}
            return inspector.scalar(inspector.result(program, name), NUMBER, cell)

        monkeypatch.setattr(data, "read", recording)
        assert (ask("used", date(2030, 1, 31)), days) == (24 * 2, [31])
        assert (ask("share", date(2030, 1, 30)), days) == (Fraction(1, 25), [31, 30])
        assert ask("share", date(2030, 2, 1)) == 1
        for absent in (date(2030, 1, 5), date(2030, 3, 1)):
            with pytest.raises(KeyError):
                ask("share", absent)
        assert refusal(inspector.result, program, "cooling").code == "E003"
