"""The examples that carry values or cap shares, on synthetic data."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import polars as pl

import tariff

EXAMPLES = Path(__file__).parents[1] / "examples"
RETAIL = EXAMPLES / "retail/rules"
CAP = EXAMPLES / "amendments/share-cap.tariff"


def test_billing_in_two_runs_gives_the_bills_of_one(tmp_path):
    tariff.sample(tmp_path / "all", rules=RETAIL, recipe="retail", days=151)
    meters = pl.read_csv(tmp_path / "all/meters.csv")
    early = pl.col("interval_start") < "2030-03"
    whole = tariff.run({"meters": meters}, rules=RETAIL).statement
    first = tariff.run({"meters": meters.filter(early)}, rules=RETAIL)
    later = {"meters": meters.filter(~early)}
    second = tariff.run(later | {"accounts": first.outputs["accounts.csv"]}, rules=RETAIL).statement
    assert pl.concat([first.statement, second]).equals(whole)
    forgotten = tariff.run(later, rules=RETAIL).statement
    differing = second.join(forgotten, on=second.columns, how="anti")
    assert set(differing["charge"]) == {"demand_charge", "credit_used"}


def test_explain_goes_once_round_a_loop_and_finds_the_month_that_set_a_ratchet(tmp_path):
    tariff.sample(tmp_path / "all", rules=RETAIL, recipe="retail", days=92)
    run = tariff.run(tmp_path / "all", tmp_path / "out", rules=RETAIL)
    april = {"customer": "Farm", "month": "2030-04"}
    demands = run.outputs["accounts.csv"].filter(pl.col("month") < "2030-04", customer="Farm")
    floor = tariff.explain(tmp_path / "out", "earlier_demand", april).step
    (highest,) = (each for each in floor.inputs if each.dominant)
    assert highest.cell["month"] == demands.sort("demand_kw")["month"][-1]
    steps = tariff.explain(tmp_path / "out", "credit_brought", april).step.walk()
    brought = [(each.cell["month"], each.closed) for each in steps if each.name == "credit_brought"]
    assert brought == [("2030-04", False), ("2030-03", True)]


def test_a_run_says_when_it_carries_on_from_part_of_a_month(tmp_path):
    tariff.sample(tmp_path / "all", rules=RETAIL, recipe="retail", days=35)
    meters = pl.read_csv(tmp_path / "all/meters.csv")
    whole, late = (
        tariff.run({"meters": meters.filter(pl.col("interval_start") >= first)}, rules=RETAIL).manifest
        for first in ("2030-01-01", "2030-01-30")
    )
    assert "only part of 2030" not in whole.model_dump_json()
    assert (
        "part of 2030-01, which is taken as the whole of it by earlier_demand and" in late.model_dump_json()
    )


def test_the_cap_is_short_holds_from_its_date_and_is_neutral(tmp_path):
    assert len(CAP.read_text().splitlines()) < 20
    assert tariff.test(CAP.with_suffix(".feature")).passed
    tariff.sample(
        tmp_path / "market", start=date(2017, 7, 31), days=2, sizes={"resource": 30, "sc": 4, "baa": 1}
    )
    plain, capped = (tariff.run(tmp_path / "market", edition="frp-2016", amend=each) for each in ([], [CAP]))
    assert capped.passed
    keys = ["period", "sc", "charge", "direction"]
    lines = plain.statement.join(capped.statement, on=keys, how="full", coalesce=True).fill_null(0)
    moved = lines.select(*keys, by=pl.col("amount_right") - pl.col("amount")).filter(pl.col("by") != 0)
    assert set(moved.select("period", "charge").rows()) == {("2017-08", "monthly_allocation")}
    assert abs(moved["by"].sum()) <= Decimal("0.04") < moved["by"].max()
