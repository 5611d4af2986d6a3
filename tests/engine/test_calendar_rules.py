"""Dates, lengths of time in months, and grains of half an hour, a quarter and a year."""

from datetime import date, timedelta

import pytest

from tests.engine.orchard import both_arithmetics, gates, refusal, rulebook, run, values

pytestmark = both_arithmetics

RATES = {"rates": {"month": ["2030-11", "2030-12", "2031-01", "2031-02"], "rate": [1, 2, 4, 8]}}
YEARLY = "rule yearly [year]: number = sum of rates.rate over month by year\n"

CASES = [
    ("[month]: number = year of month", [2030, 2030, 2031, 2031]),
    ("[month]: yes/no = month >= 2030-12-01", [False, True, True, True]),
    (": days = days between (2030-02-01, 2031-02-01)", [365]),
    (": time = 2030-01-31 + 1 month", ["2030-02-28T00:00+01:00"]),
    (": time = 2032-02-29 - 1 year", ["2031-02-28T00:00+01:00"]),
    (": time = 2030-01-15 + 9 hours + 6 months", ["2030-07-15T09:00+02:00"]),
    ("[month]: number = month number of (month + rates.rate * 1 month)", [12, 2, 5, 10]),
    ("[month]: yes/no = 2030-11-01 is within 2 months before month", [False, True, True, False]),
    ("[month]: number or blank = previous rates.rate", [None, 1, 2, 4]),
    ("[month]: number or blank = next next rates.rate", [4, 8, None, None]),
    ("[year]: number = yearly", [3, 12]),
    ("[year]: number or blank = previous yearly", [None, 3]),
    ("[term]: number = max of rates.rate over month by term", [2, 8]),
    ("[term]: days = days between (term, end of term)", [92, 90]),
    ("[month]: number = rates.rate / yearly", [1 / 3, 2 / 3, 1 / 3, 2 / 3]),
    ("[month]: number = running sum of rates.rate along month within year", [1, 3, 4, 12]),
    ("[year]: number = sum of rates.rate over hour by year", [24 * (30 + 2 * 31), 24 * (4 * 31 + 8 * 28)]),
    ("[year]: number = sum of (sum of yearly over month by term) over term by year", [6, 24]),
    ("[year]: number = count of rates.rate > yearly / 2 over day by year", [31, 28]),
]


@pytest.mark.parametrize("case", CASES, ids=[case[0] for case in CASES])
def test_four_months_around_a_new_year(case, exact):
    assert values(f"{YEARLY}rule r {case[0]}", RATES, exact=exact) == case[1]


def test_half_hours(exact):
    text = "rule r [half]: number = sum of gates.q over quarter by half"
    assert values(text, gates("2030-01-10T23:00", [1, 2, 4, 8, 16, 32, 0, 0]), exact=exact) == [3, 12, 48, 0]


def test_a_table_by_quarter_is_read_as_it_is_saved(exact):
    days = [str(date(2030, 3, 31) + timedelta(n)) for n in range(2)]
    text = """table quotas [term] column most: number
              rule r [term]: number = quotas.most - (sum of weather.heat over day by term)"""
    data = {
        "weather": {"trade_date": days, "heat": [1, 2]},
        "quotas": {"period": ["2030-Q1", "Q2 2030"], "most": [10, 20]},
    }
    assert run(text, data, save=["r"], exact=exact).saved["r"].to_dict(as_series=False) == {
        "period": ["2030-Q1", "2030-Q2"],
        "value": [9, 18],
    }
    data["quotas"]["period"] = ["2030-Q1", "2030-05"]
    assert "is not a quarter" in refusal(values, text, data, exact=exact).message


def test_a_year_is_optimized_whole(exact):
    text = """optimize plan [year]: number minimize sum of r * rates.rate over month by year
              decision r [month]: number of plan at least 0 at most 4
              constraint enough [year] of plan require (sum of r over month by year) >= 5"""
    assert values(text, RATES, exact=exact) == [4, 1, 4, 1]


def test_part_of_a_month_is_refused(exact):
    assert refusal(rulebook, "rule r: time = 2030-01-01 + 1.5 months").code == "R033"
    text = "rule r [month]: time = month + rates.rate * 0.5 months"
    assert "part of a month" in refusal(values, text, RATES, exact=exact).message


def test_an_edition_may_have_months_of_its_own(exact):
    assert values("unit months = 30 days\nrule r: days = 2 months", exact=exact) == [60]
