"""The API takes the frames of pandas and Arrow, and a run that is still in memory."""

import pickle
from datetime import date, timedelta, timezone
from decimal import Decimal

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tariff
from tariff.data.bundle import open_bundle
from tests.cli.water import write_meters, write_rules
from tests.data.ferries import SCHEMA, assert_fuel, trips
from tests.data.saving import local

HOUR = trips(ticks=slice(12))
KEYS = {"customer": "A", "day": "2020-06-01"}


def gridstatus(zone="US/Pacific"):
    """Its names have spaces, its times a zone, and some of its columns are categories."""
    starts = pd.to_datetime(HOUR["interval_start"].to_list(), utc=True).tz_convert(zone)
    columns = {"Time": starts, "Interval Start": starts, "Interval End": starts + pd.Timedelta(minutes=5)}
    others = {
        "Market": "REAL_TIME_5_MIN",
        "Boat": pd.Categorical(HOUR["boat"]),
        "Fuel": HOUR["fuel"].to_list(),
    }
    return pd.DataFrame(columns | others | {"Remarks": [[1], "x", None] * 8})


@pytest.mark.parametrize(
    "frame",
    [
        gridstatus,
        lambda: gridstatus(timezone(timedelta(hours=5, minutes=30))),
        lambda: gridstatus().set_index(["Interval Start", "Boat"]).iloc[::-1],
        lambda: gridstatus().astype({"Interval Start": object, "Boat": object, "Fuel": "Int64"}),
        lambda: gridstatus().drop(columns="Remarks").convert_dtypes(dtype_backend="pyarrow"),
        lambda: pa.Table.from_pandas(gridstatus("+05:30").drop(columns="Remarks")),
        lambda: HOUR.to_arrow().to_batches()[0],
        lambda: HOUR.with_columns(local(HOUR)).lazy(),
    ],
)
def test_frames_of_each_library(frame):
    assert_fuel(open_bundle({"trips": frame()}, SCHEMA))


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (lambda: gridstatus().replace({"Fuel": {1.0: float("nan")}}), "trips:4: error D005: Fuel is blank"),
        (lambda: gridstatus().rename(columns={"Market": "Fuel"}), "trips: error D001"),
        (lambda: HOUR.to_dicts(), "must be a frame of Polars, pandas or Arrow, not list"),
        (lambda: HOUR.to_arrow().to_reader(), "not RecordBatchReader"),
    ],
)
def test_frames_that_are_refused(frame, words):
    with pytest.raises(tariff.TariffError, match=words):
        open_bundle({"trips": frame()}, SCHEMA)


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    return write_rules(tmp_path_factory.mktemp("rules"))


def test_a_run_of_frames_is_explained_as_it_was_made(rules):
    meters = pd.DataFrame({"customer": ["A"], "trade_date": [date(2020, 6, 1)], "used": [3.0]})
    run = tariff.run({"meters": meters}, rules=rules)
    meters.loc[0, "used"] = 99.0
    for each in (run, pickle.loads(pickle.dumps(run))):
        found = tariff.explain(each, "usage", KEYS)
        assert (found.statement_amount, found.agrees) == (Decimal("6.00"), True)


def test_a_run_of_files_is_not_explained_once_they_change(tmp_path, rules):
    data = write_meters(tmp_path / "data", "A,2020-06-01,3")
    run = tariff.run(data, tmp_path / "out", rules=rules)
    tariff.run(data, tmp_path / "out", rules=rules, readings={"price": "high"})
    assert tariff.explain(run, "usage", KEYS).statement_amount == Decimal("6.00")
    write_meters(data, "A,2020-06-01,4")
    with pytest.raises(tariff.TariffError, match="U151"):
        tariff.explain(run, "usage", KEYS)


def test_a_run_in_memory_is_reconciled_with_a_pandas_bill(rules):
    meters = pl.DataFrame({"customer": ["A"], "trade_date": ["2020-06-01"], "used": [3]})
    run = tariff.run({"meters": meters}, rules=rules)
    bill = pd.DataFrame(
        {"period": ["2020-06-01"], "customer": "A", "charge": "usage", "amount": 6.0, "UOM": "MWh"}
    )
    assert tariff.reconcile(run, bill).passed
    assert tariff.reconcile(run, bill.assign(amount=600, UOM="cents")).passed
    found = tariff.reconcile(run, bill.assign(amount=7.0))
    assert (found.passed, found.billed_total - found.computed_total) == (False, 1)
