"""Sections 27, 11.21, 29.27, 31.4 and 34.12, run from files."""

from datetime import datetime, timedelta

import polars as pl
import pytest


@pytest.fixture
def data(tariff, tmp_path):
    assert tariff("sample", "--recipe", "make-whole", "-o", tmp_path / "data").status == 0
    return tmp_path / "data"


def test_the_sample_reaches_every_charge_and_both_sides_of_each_finding(tariff, data, tmp_path):
    out = tmp_path / "out"
    assert tariff("run", data, "--edition", "rse-capacity", "-o", out).status == 0
    assert set(pl.read_csv(out / "statement.csv")["charge"]) == {
        "price_correction_make_whole",
        "virtual_make_whole",
        "block_make_whole",
        "block_caiso_allocation",
        "block_eim_allocation",
    }
    assert set(pl.read_csv(out / "transition_pricing.csv").filter("applies")["baa"]) == {"DEMO_NEW"}
    shortages = pl.read_csv(out / "real_time_shortages.csv", infer_schema_length=None)
    priced = shortages.filter(pl.col("relaxed_mw") > 0).select("baa", "price").rows()
    assert set(priced) == {("DEMO_NEW", None), ("DEMO_OLD", 1000)}


def test_a_cut_out_of_order_is_a_finding(tariff, data, tmp_path):
    cuts = pl.read_csv(data / "rtm_adjustments.csv")
    wheel_first = pl.when(pl.col("class") == "rtm_wheel").then(10).otherwise(0)
    cuts.with_columns(cut_mw=wheel_first).write_csv(data / "rtm_adjustments.csv")
    done = tariff("run", data, "--edition", "rse-capacity", "-o", tmp_path / "out")
    assert done.status == 1
    assert "rtm_cuts_keep_the_order" in done.out


def test_frc_eim_judges_the_flow_metric_from_its_history_alone(tariff, tmp_path):
    hours = [f"{datetime(2015, 6, 19) + timedelta(hours=n):%Y-%m-%dT%H:%M}-07:00" for n in range(21 * 24)]
    (data := tmp_path / "data").mkdir()
    flows = pl.DataFrame({"intertie": "N", "interval_start": hours, "actual_mw": 100, "modeled_mw": 250})
    flows.write_csv(data / "unscheduled_flows.csv")
    (data / "flow_metric_days.csv").write_text("trade_date,was_suspended\n2015-07-10,no\n2015-07-11,no\n")
    assert tariff("run", data, "--edition", "frc-eim", "-o", tmp_path / "out").status == 0
    found = pl.read_csv(tmp_path / "out/unscheduled_flow_accuracy.csv")
    # The model is out by 250 - 100 MW, and no model by 100 MW. The second day has only 20 days of history.
    assert found.select("error_with_model_mw", "error_without_model_mw", "suspend").rows() == [
        (150, 100, True),
        (None, None, None),
    ]


def test_registrations_are_judged_without_any_market_data(tariff, tmp_path):
    (data := tmp_path / "data").mkdir()
    (data / "cog_units.csv").write_text(
        "resource,pmin_mw,pmax_mw,use_limited,chose_registered_cost,start_up_time,minimum_run_time\n"
        "BIG,1234.55,1234.56,no,no,60,240\nWIDE,1234.54,1234.56,no,no,60,240\n"
    )
    assert tariff("run", data, "--edition", "frp-nodal", "-o", tmp_path / "out").status == 0
    assert pl.read_csv(tmp_path / "out/cog_statuses.csv")["is_cog"].to_list() == [True, False]
