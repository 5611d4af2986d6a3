"""The bundled editions across dates, held against the golden statements, and past the day that they lapse."""

from datetime import date

import polars as pl
import pytest

import tariff as api


@pytest.fixture(scope="module")
def golden(shared):
    return shared / "cases" / "golden"


def lines(frame):
    return frame.select("period", "sc", "charge", "direction", pl.col("amount").cast(pl.String)).rows()


def test_each_day_is_the_golden_one_of_its_edition(golden, tmp_path):
    (dates := tmp_path / "dates.toml").write_text("[effective]\nfrp-nodal = 2017-08-01\n")
    old, new = (
        pl.read_csv(golden / "expected" / f"{name}.csv", infer_schema=False)
        for name in ("frp-2016", "frp-nodal")
    )
    august = pl.col("period") >= "2017-08"
    wanted = pl.concat([old.filter(~august), new.filter(august)])
    assert lines(api.run(golden / "data", dates=dates).statement) == lines(wanted)


def test_a_resource_that_changes_hands_leaves_earlier_days_golden_and_every_day_neutral(golden):
    data = {path.stem: pl.read_csv(path, infer_schema=False) for path in (golden / "data").glob("*.csv")}
    sold, rows = pl.col("resource") == "R2", data["resources"]
    after = rows.with_columns(
        sc=pl.when(sold).then(pl.lit("SC2")).otherwise("sc"),
        baa=pl.when(sold).then(pl.lit("CISO")).otherwise("baa"),
    )
    dated = [
        rows.with_columns(valid_to=pl.lit("2017-07-30")),
        after.with_columns(valid_from=pl.lit("2017-07-31")),
    ]
    run = api.run(data | {"resources": pl.concat(dated, how="diagonal")})
    before = pl.read_csv(golden / "expected" / "frp-2016.csv", infer_schema=False)
    wholly, first = api.run(data | {"resources": after}).statement, pl.col("period") == "2017-07-30"
    assert lines(run.statement.filter(first)) == lines(before.filter(first))
    later = pl.col("period") > "2017-07-30"
    assert lines(run.statement.filter(later)) == lines(wholly.filter(later)) != lines(before.filter(later))
    assert (run.passed, run.manifest.date_notes) == (True, [])
    assert run.manifest.grounds.market == "whole"


def test_a_buyer_does_not_make_one_coordinators_data_the_whole_market(golden):
    data = {path.stem: pl.read_csv(path, infer_schema=False) for path in (golden / "data").glob("*.csv")}
    data |= {name: data[name].with_columns(sc=pl.lit("SC1")) for name in ("resources", "loads")}
    sold, rows = pl.col("resource") == "R2", data["resources"]
    dated = [
        rows.with_columns(valid_to=pl.when(sold).then(pl.lit("2017-07-30"))),
        rows.filter(sold).with_columns(sc=pl.lit("BUYER"), valid_from=pl.lit("2017-07-31")),
    ]
    run = api.run(data | {"resources": pl.concat(dated, how="diagonal")})
    assert run.manifest.grounds.market == "likely part"


def test_a_day_from_june_2022_is_said_to_be_past_what_is_known(tmp_path):
    api.sample(tmp_path, start=date(2022, 5, 31), days=2)
    lapse = api.run(tmp_path).manifest.not_current
    assert (lapse.edition, str(lapse.since), lapse.days) == ("frp-2016", "2022-06-01", 1)
    assert "ER22-1278" in lapse.message
