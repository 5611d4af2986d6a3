"""Sections 27, 11.21, 29.27, 31.4 and 34.12, run from files."""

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
