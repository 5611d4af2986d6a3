"""Agrees, differs or unchecked: what a run has the grounds to say of a bill."""

import json
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

import openpyxl
import polars as pl
import pytest

from tariff.api.reconcile import reconcile
from tariff.api.running import run
from tariff.reporting.billing.findings import headline
from tests import canal
from tests.analysis.billing.conftest import frame

DAY = "2030-01-31"


def line(charge, way="up", firm="Ash", period=DAY):
    return period, firm, charge, way, None, None, None, None


def checked(market, view, lines, **options):
    return reconcile(market.run(view), frame(lines.items()), derive=0, jobs=1, **options)


@pytest.mark.parametrize("view", ["own", "part"])
def test_own_rows_check_every_charge_that_needs_no_total(market, view):
    lines = market.lines()
    found = checked(market, view, lines)
    shared = [abs(amount) for key, amount in lines.items() if key[2] in ("upkeep", "dredging")]
    assert (found.verdict, found.unchecked, found.unchecked_gross) == ("unchecked", 8, sum(shared))
    share = 1 - sum(shared) / sum(map(abs, lines.values()))
    assert 0 <= share - found.checked_share < Decimal("0.001")
    assert "agrees" not in headline(found)
    assert f"Checked: {int(share * 1000) / 10:g}% of" in headline(found)

    (upkeep,) = found.shares.filter(period=DAY, charge="upkeep", way="up").to_dicts()
    drawn = float(sum(market.canal.drawn["T1"][288:]))
    assert (upkeep["quantity"], upkeep["unit"]) == (pytest.approx(drawn), "m3")
    assert upkeep["implied_rate"] == pytest.approx(float(lines[line("upkeep")]) / drawn, abs=1e-6)
    assert upkeep["ask_for"] == "all_drawn, lift_cost"


def test_a_share_with_no_quantity_behind_it_is_disputed(market, tmp_path):
    """Cedar has a pump, and no tap."""
    data = canal.write_data(tmp_path / "data", market.canal.frames(["Cedar"]))
    out, lines = run(data, tmp_path / "out", rules=market.rules).folder, market.lines(["Cedar"])
    assert reconcile(out, frame(lines.items())).verdict == "unchecked"
    found = reconcile(out, frame({**lines, line("upkeep", firm="Cedar"): 7}.items()))
    ((charge, difference, remark),) = found.differences.select("charge", "difference", "remark").rows()
    assert (charge, difference, found.unchecked) == ("upkeep", 7, 4)
    assert "no quantity" in remark


def test_a_line_that_rests_on_the_interval_before_the_data_is_unchecked(market):
    lines = {key: amount for key, amount in market.lines(["Birch"]).items() if key[0] == DAY}
    found = checked(market, "day", lines)
    assert found.passed
    assert found.unchecked_lines["charge"].to_list() == ["dredging"]
    assert "2030-01-30T23:55+01:00" in found.unchecked_lines["reason"][0]


def test_a_doubtful_line_is_disputed_if_it_is_billed_twice(market):
    rent = line("rent", None, period="2030-01")
    lines = market.lines()
    assert checked(market, "whole", {**lines, rent: 2 * lines[rent]}).verdict == "unchecked"
    found = reconcile(market.run("whole"), frame([*lines.items(), (rent, lines[rent])]), derive=0)
    assert found.differences["difference"].to_list() == [lines[rent]]
    assert "are identical" in found.differences["remark"][0]


def test_a_reading_accounts_for_the_lines_that_can_be_checked(market):
    found = checked(market, "own", market.lines(items=True, minutes=60, wear=Fraction("0.2")))
    assert set(found.differences["charge"]) == {"wear"}
    assert (found.alternatives[0].name, found.alternatives[0].accounts) == (
        "reading wear_rate=high",
        "wholly",
    )
    assert set(found.unchecked_lines["charge"]) == {"upkeep", "dredging"}


def test_days_and_charges_that_the_bill_leaves_out_are_in_the_headline(market):
    lines = market.lines()
    kept = {key: amount for key, amount in lines.items() if key[0] != "2030-01-30" and key[2] != "wear"}
    found = checked(market, "whole", kept)
    assert (found.passed, found.left_out.amount) == (True, sum(lines.values()) - sum(kept.values()))
    assert headline(found).endswith("that the run has for: 2030-01-30; wear.")


def test_a_doubt_of_the_run_reaches_all_that_is_made_from_it(market, tariff, tmp_path):
    doubt, out = "looks like only part of the market", market.run("own")
    frame(market.lines().items()).write_csv(bill := tmp_path / "bill.csv")
    done = tariff("reconcile", out, bill, "-o", tmp_path / "check.xlsx")
    assert (done.status, doubt in done.out) == (0, True)
    printed = json.loads(tariff("reconcile", out, bill, "--json").out)
    assert (printed["verdict"], printed["unchecked"], doubt in printed["doubts"][0]) == ("unchecked", 8, True)
    assert {"billed", "reason"} <= printed["unchecked_lines"][0].keys()
    assert doubt in str([*openpyxl.load_workbook(tmp_path / "check.xlsx").active.values])
    assert doubt in (out / "report.html").read_text(encoding="utf-8")
    assert doubt in tariff("explain", out, "upkeep", f"period={DAY}", "way=up").out


def test_several_ids_without_part_are_told_of_it(market, tmp_path):
    data = canal.write_data(tmp_path / "data", market.canal.frames(["Ash", "Birch"]))
    out = run(data, tmp_path / "out", rules=market.rules).folder
    assert "--part" in reconcile(out, frame(market.lines(["Ash", "Birch"]).items()), derive=0).doubts[0]


REVERSED = """edition club "Dues"
effective 2030-01-01
time zone "UTC"
statement by member
time day: 1 day
time month: 1 month
dimension member
table visits [member, day]
  column made: number
section 1
rule all_visits [day]: number = sum of visits.made over member
rule upkeep [day]: $ = 10 $
charge dues [member, day]: $ = allocate upkeep over member in proportion to visits.made out of all_visits
charge refund [member, month]: $ = -(sum of dues rounded to 0.01 $ over day by month)
"""


@pytest.mark.parametrize(
    ("refund", "days", "wrong"), [("-93.24", 28, []), ("-90.00", 28, ["3.24"]), ("-90", 20, [])]
)
def test_a_reversal_must_follow_from_the_lines_that_it_reverses(tmp_path, refund, days, wrong):
    """28 days of $3.33 are $93.24, whatever the others' visits were."""
    (tmp_path / "rules/club").mkdir(parents=True)
    (tmp_path / "rules/club/dues.tariff").write_text(REVERSED, encoding="utf-8")
    dates = [f"{datetime(2030, 2, day):%Y-%m-%d}" for day in range(1, 29)]
    data = {"visits": pl.DataFrame({"member": "A", "trade_date": dates, "made": 1})}
    out = run(data, tmp_path / "out", rules=tmp_path / "rules").folder
    rows = [*((day, "dues", "3.33") for day in dates[:days]), ("2030-02", "refund", refund)]
    found = reconcile(out, pl.DataFrame(rows, ["period", "charge", "amount"], orient="row"), data=data)
    assert found.differences["difference"].to_list() == [*map(Decimal, wrong)]
    assert found.unchecked == days + 1 - len(wrong)
