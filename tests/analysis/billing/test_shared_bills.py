"""The bills beside the golden market, each of which the first release got wrong."""

from decimal import Decimal

import polars as pl
import pytest

from tariff.api.reconcile import reconcile
from tariff.api.running import run
from tariff.errors import TariffError


@pytest.fixture(autouse=True)
def readings_only(monkeypatch):
    """Loading and trying the other editions would take most of the time."""
    monkeypatch.setattr("tariff.analysis.billing.bill_check.other_editions", lambda past: {})


@pytest.fixture(scope="module")
def golden(shared, tmp_path_factory):
    """Checks one of the bills against a run of some of the golden market's rows."""
    folder, runs = tmp_path_factory.mktemp("golden"), {}
    tables = {path.stem: pl.read_csv(path) for path in (shared / "cases/golden/data").glob("*.csv")}

    def check(bill, sc=None, since=""):
        data = dict(tables)
        for name, table in tables.items():
            if "interval_start" in table:
                data[name] = table.filter(pl.col("interval_start").str.starts_with(since))
        for key, owners in (("resource", "resources"), ("load", "loads"), ("mss", "resources")) if sc else ():
            own = tables[owners].filter(sc=sc)[key].drop_nulls().to_list()
            data |= {
                name: it.filter(pl.col(key).is_in(own)) for name, it in data.items() if it.columns[0] == key
            }
        if (sc, since) not in runs:
            runs[sc, since] = run(data, folder / str(len(runs)), edition="frp-2016", jobs=1).folder
        bill = bill if isinstance(bill, pl.DataFrame) else shared / "cases/faults/bills" / bill
        return reconcile(runs[sc, since], bill, data=data, derive=0, jobs=1)

    return check


@pytest.mark.parametrize("bill", ["correct.csv", "title-case.csv", "charge-codes.csv"])
def test_a_correct_bill_agrees(golden, bill):
    assert golden(bill).verdict == "agrees"


def test_a_line_that_is_billed_twice_is_an_overcharge(golden):
    found = golden("billed-twice.csv").differences
    assert found.select("charge", "difference").rows() == [("daily_allocation", Decimal("264.71"))]


def test_a_wrong_share_of_the_first_day_is_found_since_the_other_direction_agrees(golden, shared):
    bill = pl.read_csv(shared / "cases/faults/bills/correct.csv")
    wrong = pl.when(charge="daily_allocation", period="2017-07-30", direction="up").then(1).otherwise(0)
    assert golden(bill.with_columns(pl.col("amount") + wrong)).differences["difference"].to_list() == [1]


def test_one_direction_that_happens_to_agree_does_not_vouch_for_the_other(golden, shared):
    """Without the day before, SC4's upward shares of 1 August move, and its downward ones do not."""
    bill = pl.read_csv(shared / "cases/golden/expected/frp-2016.csv").filter(sc="SC4", period="2017-08-01")
    found = golden(bill, since="2017-08-01")
    assert (found.passed, found.unchecked_lines["direction"].to_list()) == (True, ["up", "up"])


def test_reversed_signs(golden):
    with pytest.raises(TariffError, match="signs are reversed"):
        golden("payments-positive.csv")


@pytest.mark.parametrize(
    ("part", "unchecked"),
    [(dict(sc="SC1"), 30), (dict(since="2017-07-31T08"), 66), (dict(since="2017-07-31"), 52)],
)
def test_what_part_of_the_data_cannot_check_is_not_disputed(golden, part, unchecked):
    """Of 66 lines, 36 are for resources. One day has 18, of which four rest on the day before."""
    found = golden("correct.csv", **part)
    assert (found.passed, found.unchecked) == (True, unchecked)
