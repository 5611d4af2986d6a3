"""The editions of the Flexible Ramping Constraint, run whole on seeded synthetic markets."""

from datetime import date
from decimal import Decimal

import polars as pl
import pytest

from tariff.api.running import run
from tariff.resources import bundled
from tariff.synthetic.generator import sample_frames, write_sample

SAMPLES = bundled("rules") / "caiso" / "samples"
SIZES = {"resource": 12, "sc": 4, "baa": 3}
MONTH_END, LONG_DAY, SHORT_DAY = date(2015, 7, 31), date(2015, 11, 1), date(2015, 3, 8)
CASES = {
    "2012 over a month's end": ("frc-2012", MONTH_END, 2, {}),
    "2012 on the long day": ("frc-2012", LONG_DAY, 1, {"hourly_price_weights": "all_awards"}),
    "2012 on the short day": ("frc-2012", SHORT_DAY, 1, {"rescission_units": "bare_figures"}),
    "EIM over a month's end": ("frc-eim", MONTH_END, 2, {}),
    "EIM on the long day": ("frc-eim", LONG_DAY, 1, {"apportionment_ratio": "requirement_over_supply"}),
}


def market(seed, start=MONTH_END, days=1):
    return dict(sample_frames(SAMPLES / "frc-eim.toml", start=start, days=days, sizes=SIZES, seed=seed))


def failed(result):
    return {check.name for check in result.manifest.checks if check.status == "failed"}


@pytest.fixture(scope="module", params=list(enumerate(CASES.values())), ids=list(CASES))
def case(request):
    seed, (edition, start, days, readings) = request.param
    data, options = market(seed, start, days), {"edition": edition, "readings": readings, "jobs": 1}
    return data, options, run(data, **options)


def test_the_market_is_neutral_but_for_rounding(case):
    *_, result = case
    passed = {check.name for check in result.manifest.checks if check.status == "passed"}
    assert {"daily_neutrality", "monthly_neutrality"} <= passed
    assert not failed(result)
    assert {"constraint_rescission", "demand_allocation", "monthly_supply_allocation"} <= set(
        result.statement["charge"]
    )
    for _, lines in result.statement.group_by("period"):
        assert abs(lines["amount"].sum()) <= len(lines) * Decimal("0.005")


def test_floats_give_the_same_cents_as_fractions(case):
    data, options, result = case
    assert run(data, exact=True, **options).statement.equals(result.statement)


def test_an_hour_with_no_demand_fails_the_neutrality_checks():
    data = market(0)
    data["load_meters"] = data["load_meters"].with_columns(metered_mwh=0.0)
    data["rtd"] = data["rtd"].with_columns(binding_mw=1000.0)
    assert failed(run(data, edition="frc-2012")) == {"daily_neutrality", "monthly_neutrality"}


def test_a_coordinator_reaches_its_own_lines_from_the_markets_totals():
    data = market(1)
    totals = ["market_capacity", "cost_to_allocate", "total_measured_demand", "daily_total_deviation"]
    whole = run(data, edition="frc-2012", save=totals)
    sc = data["resources"]["sc"][0]
    own = {key: data[f"{key}s"].filter(pl.col("sc") == sc)[key].to_list() for key in ("resource", "load")}
    for name, frame in data.items():
        for key in own.keys() & set(frame.columns):
            data[name] = frame.filter(pl.col(key).is_in(own[key]))
    alone = run({**data, **whole.values}, edition="frc-2012").statement
    assert len(alone) > 3
    assert alone.equals(whole.statement.filter(pl.col("sc") == sc))


def test_the_upward_tests_agree_with_those_of_the_product():
    plans = sample_frames(SAMPLES / "sufficiency.toml", days=1, seed=3)
    before, after = (run(plans, edition=name).outputs["sufficiency.csv"] for name in ("frc-eim", "frp-2016"))
    assert set(before["passed_up"]) == {True, False}
    assert before.equals(after.select(before.columns))


def test_one_bundle_prices_the_change_to_the_product(tariff, tmp_path):
    write_sample(SAMPLES / "frc-eim.toml", tmp_path, days=1, sizes=SIZES)
    done = tariff("diff", "frc-eim", "frp-2016", "--data", tmp_path, "--no-scenarios", "--no-attribution")
    assert done.status == 0, done.err
    assert all(charge in done.out for charge in ("constraint_payment", "movement_fmm", "Paying more"))
