"""Each construct of the language, derived on the orchard tariff."""

from decimal import Decimal

import pytest

from tariff.analysis.explain.deriver import Deriver
from tariff.analysis.explain.typed_keys import read_cell
from tariff.errors import TariffError
from tariff.reporting.derivations import Formulas, as_text
from tests.engine.orchard import both_arithmetics, bundle, draws, gates, rulebook, times

GATES = gates("2030-01-31T23:30", [1, 3, 5, 8])
HOURS = draws(times("2030-01-30T00:00", 48, 60), lambda plot, hour: plot * hour)


def derive(text, tables=None, name="r", exact=True, depth=None, terms=3, **keys):
    book = rulebook(text)
    with bundle(book, tables) as data:
        deriver = Deriver(book, data, {}, Formulas(book), exact=exact, terms=terms)
        return deriver.derive(name, read_cell(book, data, name, keys), depth)


def labels(step):
    return [each.label for each in step.inputs]


def test_only_the_branch_taken_is_followed():
    text = "rule r [plot]: number = if plot.trees > 20 then plot.trees * 2 else plot.depth"
    step = derive(text, plot="P2")
    assert (step.working, labels(step)) == ("30 \u00d7 2", ["plots.trees plot=P2"])
    assert step.notes == ("The branch is taken because 20 < 30.",)
    assert labels(derive(text, plot="P1")) == ["plots.trees plot=P1", "plots.depth plot=P1"]


def test_a_look_up_names_the_cell_picked_and_a_stand_in_is_noted():
    text = 'rule r [plot]: number = canals.width[plot.canal] otherwise 1 noting "A ditch."'
    picked = derive(text, plot="P3").inputs[1]
    assert (picked.label, picked.value, picked.row) == ("canals.width canal=west", 7, 3)
    assert derive(text, plot="P2").notes == ("1 stands in for a blank. A ditch.",)


@both_arithmetics
def test_previous_crosses_midnight_and_stops_at_the_edge_of_the_data(exact):
    text = "rule r [quarter]: number = gates.q - (previous gates.q otherwise 0)"
    step = derive(text, GATES, exact=exact, quarter="2030-02-01T00:00")
    assert (step.working, labels(step)[1]) == ("5 \u2212 3", "gates.q quarter=2030-01-31T23:45+01:00")
    assert "The data has no previous quarter." in derive(text, GATES, quarter="2030-01-31T23:30").notes


@both_arithmetics
def test_a_sum_lists_its_own_largest_terms_and_adds_up(exact):
    text = """rule r [grower, day]: m3
    = sum of draws.volume over plot, hour by plot.grower, day where plot.trees > 20"""
    (total,) = derive(text, HOURS, exact=exact, grower="Ann", period="2030-01-31").inputs
    # Only P2 counts, with twice each of the hours 24 to 47, which add up to 852.
    assert [each.value for each in total.inputs] == [94, 92, 90]
    assert (total.value, total.remainder.count, total.remainder.value) == (1704, 21, 1704 - 276)
    assert [each.label for each in total.inputs[0].grounds] == ["plots.trees plot=P2", "plots.grower plot=P2"]


def test_a_month_is_summed_by_way_of_its_days():
    text = "rule r [month]: litre = sum of draws.volume over plot, hour by month"
    step = derive(text, HOURS, terms=1)
    (day,) = step.inputs[0].inputs
    # The plots draw 6 m3 for each hour's number. Those add up to 276 on the first day, and 852 on the second.
    assert (step.text, day.cell, day.value) == ("6,768,000 litre", {"day": "2030-01-31"}, 6 * 852)
    assert step.inputs[0].remainder.value == 6 * 276
    assert day.inputs[0].label == "draws.volume plot=P3 hour=2030-01-31T23:00+01:00"


def test_rounded_terms_and_their_remainder_add_up():
    (total,) = derive("rule r: number = sum of plot.trees / 30 + 1 / 3 over plot", terms=2).inputs
    shown = [*(each.value for each in total.inputs), total.remainder.value]
    assert shown == [Decimal("1.333333"), Decimal("0.666667"), Decimal("0.333333")]
    assert sum(shown) == total.value


@pytest.mark.parametrize(
    ("formula", "described", "terms"),
    [
        ("max of plot.trees over plot", "the greatest of 3 terms over plot", [30, 10, 0]),
        ("percentile 50% of plot.trees over plot", "the 50% percentile of 3 terms over plot", [10, 0, 30]),
        ("running sum of plot.trees along plot", "the sum so far of 2 terms over plot", [30, 10]),
        ("rank of plot.trees over plot", "the rank, largest first, of 3 terms over plot", [30, 10, 0]),
    ],
)
def test_other_gatherings(formula, described, terms):
    (step,) = derive(f"rule r [plot]: number = {formula}", plot="P2").inputs
    assert (step.description, [each.value for each in step.inputs]) == (described, terms)


def test_history_is_gathered_within_its_own_month():
    rain = {"rain": {"trade_date": ["2029-11-30", "2029-12-01", "2029-12-02"], "fall": [9, 1, 2]}}
    text = "rule r [past_month]: number = sum of rain.fall over past_day by past_month"
    assert [each.value for each in derive(text, rain, month="2029-12").inputs[0].inputs] == [2, 1]


def test_a_decision_and_a_price_are_results_of_their_block():
    text = """
    optimize plan [quarter]: $ minimize sum of lifted * canal.width * 1 $/m3 over canal
    decision lifted [canal, quarter]: m3 of plan at least 0 m3 at most canal.width * 1 m3
    constraint demand [quarter] of plan require (sum of lifted over canal) >= gates.q * 1 m3
    constraint roomy [canal, quarter] of plan require lifted <= 6 m3
    rule r [quarter]: $/m3 = shadow price of demand
    """
    # Of 8 m3, east gives its 5 at $5 and west the other 3 at $7.
    step = derive(text, GATES, "lifted", canal="west", quarter="2030-02-01T00:15")
    assert step.value == 3
    assert [note for note in step.notes if "binds" in note] == ["Constraint demand binds."]
    shown = "\n".join(as_text(derive(text, GATES, depth=9, quarter="2030-02-01T00:15"), everything=True))
    assert "demand quarter=2030-02-01T00:15+01:00 = $7.00/m3" in shown
    assert "plan quarter=2030-02-01T00:15+01:00 = $46.00" in shown


@pytest.mark.parametrize(
    "keys",
    [
        {"quarter": "2030-02-01T00:15+01:00"},
        {"interval_start": "2030-01-31T23:15Z"},
        {"period": "2030-02-01 00:20"},
        {"trade_date": "2030-02-01", "hour_ending": "HE01", "interval": "2"},
    ],
)
def test_time_is_read_as_people_type_it(keys):
    assert derive("rule r [quarter]: number = gates.q", GATES, **keys).value == 8


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"plot": "P9"}, "The run has P1, P2, P3."),
        ({"plots": "P1"}, "Did you mean 'plot'? Its keys are plot, quarter."),
        ({"plot": "P1"}, "The run has 2030-01-31T23:30+01:00 to 2030-02-01T00:15+01:00."),
        ({"plot": "P1", "period": "2030-02-01"}, "has no time of day"),
        ({"plot": "P1", "period": "2031-02-01T00:00"}, "the run has no quarter"),
        ({"plot": "P1", "period": "99:99"}, "quarter '99:99'"),
    ],
)
def test_a_wrong_key_is_answered_with_the_right_ones(keys, said):
    with pytest.raises(TariffError) as caught:
        derive("rule r [plot, quarter]: number = gates.q", GATES, **keys)
    assert said in str(caught.value)
