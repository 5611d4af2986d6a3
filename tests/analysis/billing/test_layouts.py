"""Bills as they come: by code, itemised, signed otherwise, restated, or for something else."""

from datetime import datetime
from decimal import Decimal

import openpyxl
import polars as pl
import pytest

from tariff.api.reconcile import reconcile
from tariff.api.running import run
from tariff.errors import TariffError
from tariff.reporting.billing.findings import headline
from tests import canal
from tests.analysis.billing.conftest import Market, frame


def checked(market, bill, **options):
    return reconcile(market.run("whole"), bill, **{"derive": 0, "jobs": 1, **options})


def beside(tmp_path, bill, settings):
    (tmp_path / "bundle.toml").write_text(f"format = 1\n[tables.billed]\n{settings}\n", encoding="utf-8")
    bill.write_csv(tmp_path / "bill.csv")
    return tmp_path / "bill.csv"


def moved(lines, **by):
    """With the largest line of some charges moved by an amount. Gives the lines, and their keys."""
    keys = {name: max((k for k in lines if k[2] == name), key=lambda k: abs(lines[k])) for name in by}
    return {**lines, **{key: lines[key] + by[name] for name, key in keys.items()}}, keys


def test_a_difference_is_traced_to_its_pump_its_five_minutes_and_its_input_row(market, tmp_path):
    lines, keys = moved(market.lines(items=True, minutes=5), lift=Decimal("12.34"))
    *_, pump, _, start = keys["lift"]
    found = checked(market, frame(lines.items()), derive=1, out=tmp_path / "dispute.xlsx")
    step = found.derivations[1]
    assert (step.name, step.cell["pump"], step.cell["slot"]) == (
        "lift_payment",
        pump,
        start.isoformat("T", "minutes"),
    )
    assert any(each.file in ("flows.csv", "prices.csv") and each.row for each in step.walk())

    page = openpyxl.load_workbook(tmp_path / "dispute.xlsx").active
    said = " ".join(str(cell) for row in page.values for cell in row if cell is not None)
    for words in (
        "Settlement dispute: Ash",
        "$12.34 too much",
        "1: Pumps are paid",
        f"{pump} {start:%Y-%m-%d %H:%M}",
    ):
        assert words in said
    assert "Every line of the bill was checked" in said


@pytest.mark.parametrize("minutes", [5, 15, 60])
def test_hours_and_intervals_are_numbered_through_a_clock_change(tmp_path, minutes):
    market = Market(tmp_path)
    market.canal.__init__(first=datetime(2030, 10, 27), hours=5)
    cells = [it for it in market.cells() if (it.firm, it.charge) == ("Ash", "lift")]
    rows = {
        "period": "2030-10-27",
        "firm": "Ash",
        "charge": "lift",
        "hour_ending": [25 if it.start.fold else it.start.hour + 1 for it in cells],
        "interval": [it.start.minute // minutes + 1 if minutes < 60 else None for it in cells],
        "amount": [float(it.amount) for it in cells],
    }
    # Quarter hours are not a grain of these rules, so the bill has to say that it has them.
    bill = beside(tmp_path, pl.DataFrame(rows), "interval_minutes = 15" * (minutes == 15))
    assert checked(market, bill).verdict == "agrees"


def test_an_unknown_item_is_extra_and_a_total_that_is_divided_otherwise_agrees(market):
    lines = market.lines(items=True)
    key = next(each for each in lines if each[2] == "lift")
    found = checked(market, frame({**lines, (*key[:5], "P9", None, None): 3}.items()))
    assert found.differences.select("pump", "status", "remark").rows() == [
        ("P9", "extra", "The run has no pump P9.")
    ]

    lines = market.lines(items=True)
    one, other = [each for each in lines if each[:4] == ("2030-01-31", "Ash", "dredging", "up")]
    found = checked(market, frame({**lines, one: lines[one] + 5, other: lines[other] - 5}.items()))
    assert (found.passed, "as a whole" in found.limits[0]) == (True, True)


def test_a_month_of_daily_charges_on_one_line_and_a_monthly_charge_dated_on_a_day(market):
    bill = frame(market.lines().items()).cast({"amount": pl.Decimal(12, 2)})
    monthly = bill.with_columns(
        period=pl.when(charge="rent").then(pl.lit("2030-01-31")).otherwise(pl.lit("2030-01"))
    )
    found = checked(market, monthly.group_by("period", "firm", "charge").agg(pl.sum("amount")))
    assert (found.verdict, found.compared) == ("agrees", 5)


def test_codes_may_be_overridden_and_one_that_the_rules_lack_is_unchecked(market, tmp_path):
    bill = frame(market.lines(coded=True).items()).cast({"charge_code": pl.String})
    bill = bill.with_columns(pl.col("charge_code").replace({"11": "CC 11", "12": "X2"}))
    found = checked(market, bill)
    assert (found.unchecked, found.left_out.charges) == (2, ("12",))
    assert found.unchecked_lines["reason"][0] == "canal has no charge code X2."
    assert (
        checked(market, beside(tmp_path, bill, 'codes.X2 = ["lift[down]", "wear[down]"]')).verdict == "agrees"
    )
    with pytest.raises(TariffError, match="Did you mean 'lift'"):
        checked(market, beside(tmp_path, bill, 'codes.X2 = ["lifts"]'))


def test_reversed_signs_are_refused_with_the_setting_that_reads_them(market, tmp_path, tariff):
    bill = frame((key, -amount) for key, amount in market.lines().items())
    done = tariff("reconcile", market.run("whole"), beside(tmp_path, bill, ""))
    assert (done.status, "signs are reversed" in done.err, 'signs.amount = "reversed"' in done.err) == (
        2,
        True,
        True,
    )
    assert checked(market, beside(tmp_path, bill, 'signs.amount = "reversed"')).verdict == "agrees"
    assert checked(market, bill, signs="as-written").verdict == "differs"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"firm": pl.lit("Elm")}, "it is for firm Elm"),
        ({"charge": pl.lit("energy")}, "has none of its charges: energy"),
        ({"period": pl.col("period").str.replace("2030", "2031")}, "it is for 2031-01"),
    ],
)
def test_a_bill_that_matches_nothing_is_the_wrong_file(market, change, words):
    with pytest.raises(TariffError, match=f"U154.*wrong file.*{words}"):
        checked(market, frame(market.lines().items()).with_columns(**change))


@pytest.mark.parametrize("layout", [{}, dict(items=True, minutes=15)])
def test_only_what_has_changed_since_the_previous_statement_is_new(market, tmp_path, layout):
    before, _ = moved(market.lines(**layout), lift=3, wear=2)
    now, _ = moved(before, wear=10, upkeep=1)
    found = checked(market, frame(now.items()), previous=frame(before.items()), out=tmp_path / "d.xlsx")
    assert found.differences.select("charge", "difference", "change", "new").rows() == [
        ("wear", 12, 10, True),
        ("lift", 3, 0, False),
        ("upkeep", 1, 1, True),
    ]
    assert "2 of the differences are new, where the bill moved by +$11.00" in headline(found)
    assert "charges $13.00 too much" in str([*openpyxl.load_workbook(tmp_path / "d.xlsx").active.values])


def test_a_coarser_previous_statement_tells_only_of_totals_that_have_not_moved(market):
    lines = market.lines()
    now, keys = moved(lines, lift=3, upkeep=1)
    coded = frame(market.lines(coded=True).items()).cast({"amount": pl.Decimal(12, 2)})
    same = pl.col("amount") + ((pl.col("charge_code") == 20) & (pl.col("period") == keys["upkeep"][0])).cast(
        int
    )
    found = checked(market, frame(now.items()), previous=coded.with_columns(same))
    assert found.differences.select("charge", "new").rows() == [("lift", None), ("upkeep", False)]


def test_the_detail_of_a_run_is_a_bill_that_agrees_in_either_form(market, tmp_path):
    data = market.canal.frames(keep=lambda start: start.day == 31 and start.hour < 2)
    out = run(
        canal.write_data(tmp_path / "data", data), tmp_path / "out", rules=market.rules, detail=True
    ).folder
    rows = pl.read_parquet(out / "detail.parquet")
    sheet = [*openpyxl.load_workbook(out / "detail.xlsx", read_only=True).active.values][3:]
    assert len(sheet) == len(rows) > 200
    assert [row[-1] for row in sheet] == pytest.approx(rows["amount"].to_list(), abs=1e-9)
    assert [reconcile(out, out / f"detail.{end}").verdict for end in ("parquet", "xlsx")] == ["agrees"] * 2


def test_a_right_total_does_not_excuse_the_wrong_resource(market):
    lines = market.lines(items=True, minutes=5)
    one, other = sorted({key[5] for key in lines if key[2] == "lift"})[:2]
    names = {one: other, other: one}
    rows = [
        ((*k[:5], names.get(k[5], k[5]) if k[2] == "lift" else k[5], *k[6:]), it) for k, it in lines.items()
    ]
    assert set(checked(market, frame(rows)).differences["pump"]) == {one, other}


def test_a_lump_sum_cannot_hide_in_the_rounding_of_itemised_rows(market):
    lines = market.lines(items=True, minutes=5)
    key = next(each for each in lines if each[2] == "lift")
    lump = (*key[:5], None, None, None)
    found = checked(market, frame([*lines.items(), (lump, Decimal("0.09"))]))
    assert found.differences.select("charge", "bill_row").rows() == [("lift", len(lines) + 2)]
    # The same sum is no error where it makes up for an itemised row.
    short = {**lines, key: lines[key] - Decimal("0.09")}
    assert checked(market, frame([*short.items(), (lump, Decimal("0.09"))])).verdict == "agrees"


def test_usual_headings_are_read_and_any_other_is_named(market, tmp_path):
    lines, _ = moved(market.lines(items=True), lift=5)
    bill = frame(lines.items()).rename({"pump": "Pump ID"}).with_columns(Whose=pl.lit("Birch"))
    found = checked(market, bill, out=tmp_path / "dispute.xlsx")
    assert found.differences["pump"].is_not_null().to_list() == [True]
    said = str([*openpyxl.load_workbook(tmp_path / "dispute.xlsx").active.values])
    assert ("Not read from the bill: 'Whose'" in said, "Every line" in said) == (True, False)


def test_a_column_of_sides_gives_the_signs(market):
    bill = frame(market.lines().items()).cast({"amount": pl.Float64})
    side = pl.when(pl.col("amount") < 0).then(pl.lit("CR")).otherwise(pl.lit("dr")).alias("DR/CR")
    for amount in (pl.col("amount").abs(), pl.col("amount"), -pl.col("amount")):
        assert checked(market, bill.with_columns(side, amount=amount)).verdict == "agrees"
    largest = pl.col("amount") == pl.col("amount").min()
    wrong = pl.when(largest).then(pl.lit("DR")).otherwise(side).alias("DR/CR")
    assert len(checked(market, bill.with_columns(wrong, pl.col("amount").abs())).differences) == 1
    with pytest.raises(TariffError, match="contradicts the sign"):
        checked(market, bill.with_columns(wrong))


def test_hours_may_be_columns(market):
    cells = [it for it in market.cells() if (it.firm, it.charge) == ("Ash", "lift")]
    rows = [(it.period, it.firm, it.charge, f"HE{it.start.hour + 1}", float(it.amount)) for it in cells]
    long = pl.DataFrame(rows, ["period", "firm", "charge", "hour", "amount"], orient="row")
    bill = long.pivot("hour", values="amount", aggregate_function="sum")
    assert checked(market, bill).verdict == "agrees"
    assert not checked(market, bill.with_columns(pl.nth(3) + 1)).passed


def test_a_code_may_have_been_saved_as_a_float(market):
    bill = frame(market.lines(coded=True).items())
    assert (
        checked(market, bill.with_columns(pl.format("{}.0", "charge_code").alias("charge_code"))).verdict
        == "agrees"
    )
