"""Runs across effective dates. Every unit makes 10 MWh an hour at $2, so a day's energy is $480 a unit."""

import json
import shutil
from decimal import Decimal

import polars as pl
import pytest

import tariff as api
from tests import grid

DAYS = grid.days_from("2031-01-30", 3)
HALF = "replace rule billable [unit, hour]: MWh = meters.energy / 2"
FEE = """section 1
add parameter fee_rate: $ = 10 $
add rule fee [owner, day]: $ = sum of fee_rate over unit by unit.owner
add charge fees [owner, month]: $ = sum of fee over day by month
"""
BALANCE = """section 1
add parameter credit: $ = 1 $
add rule balance [owner, {0}]: $ = (previous balance starting from 100 $) + credit
add charge held [owner, {0}]: $ = balance
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*amendments, base="", days=DAYS, tables=None, **options):
        grid.write_rules("rules", grid.RULES + base)
        grid.write_data("data", grid.market(days, energy=10, price=2) | (tables or {}))
        files = [grid.amendment(".", name, body, day) for name, day, body in amendments]
        return api.run("data", rules="rules", amend=files, **options)

    return call


def of(run, charge, owner="Ann"):
    return [int(each) for each in run.statement.filter(charge=charge, owner=owner)["amount"]]


def refusal(run, *amendments, **options):
    with pytest.raises(api.TariffError) as caught:
        run(*amendments, **options)
    return caught.value.diagnostics[0]


def test_an_amendment_that_takes_effect_later_is_not_applied_and_the_run_says_so(run, tariff):
    done = run(("later", "2040-01-01", HALF))
    assert (of(done, "energy"), done.manifest.edition) == ([-480] * 3, "grid")
    assert "text" not in done.statement.columns
    said = tariff("run", "data", "-o", "out", "--rules", "rules", "--amend", "later.tariff").out
    assert "later takes effect on 2040-01-01, after these days, so it was NOT applied" in said


def test_lines_and_the_manifest_name_the_text_that_governed(run):
    done = run(
        ("half", "2031-01-31", HALF),
        base="charge total [owner, month]: $ = sum of energy over day by month",
        out="out",
    )
    assert (of(done, "energy"), of(done, "total")) == ([-480, -240, -240], [-720, -240])
    assert dict(pl.read_csv("out/statement.csv").select("period", "text").rows()) == {
        "2031-01": "grid+half",
        "2031-01-30": "grid",
        "2031-01-31": "grid+half",
        "2031-02": "grid+half",
        "2031-02-01": "grid+half",
    }
    first, second = done.manifest.texts
    assert (first.last_day, first.periods, second.periods) == (DAYS[0], [], ["2031-01", "2031-02"])
    assert second.changes["replaced"] == ["billable"]


def test_a_month_follows_the_text_of_its_last_day_and_says_so(run):
    base = "charge cut [owner, month]: $ = sum of energy * levy_rate over day by month"
    dearer = ("dearer", "2031-01-31", "replace parameter levy_rate: number = 10%")
    done = run(dearer, base=base)
    assert of(done, "cut") == [-96, -48]
    assert any("cut" in note and "levy_rate" in note for note in done.manifest.date_notes)
    assert of(run(dearer, base=base, days=DAYS[:1]), "cut") == [-48]
    assert not run(("dearer", "2031-02-01", dearer[2]), base=base).manifest.date_notes


def test_a_month_that_needs_a_value_which_the_earlier_text_lacks_is_refused(run):
    problem = refusal(run, ("fee", "2031-01-31", FEE))
    assert problem.code == "E020"
    assert all(word in problem.message for word in ("'fees'", "'fee'", "2031-01-31"))
    assert of(run(("fee", "2031-02-01", FEE)), "fees") == [10]


def test_a_day_shares_in_its_months_value_under_the_months_text(run):
    base = "rule pot [month]: $ = 30 $\ncharge share [owner, day]: $ = pot / 10"
    assert of(run(("more", "2031-01-31", "replace rule pot [month]: $ = 50 $"), base=base), "share") == [
        5,
        5,
        5,
    ]


def test_a_text_is_not_evaluated_on_the_days_of_another(run):
    fragile = "replace charge standing [owner, day]: $ = 62 $ / (day number of day - 30)"
    assert of(run(("fragile", "2031-01-31", fragile), days=DAYS[:2]), "standing")[1:] == [62]


def test_a_table_needs_rows_only_under_the_text_that_has_it(run):
    body = """section 1
    add table visits [owner, day] column count: number
    add charge inspection [owner, day]: $ = (visits.count + (previous visits.count otherwise 7)) * 1 $"""
    rows = [(owner, str(day), 2) for owner in ("Ann", "Bob") for day in DAYS[1:]]
    visits = pl.DataFrame(rows, ["owner", "trade_date", "count"], orient="row")
    assert of(run(("visit", "2031-01-31", body), tables={"visits": visits}, out="out"), "inspection") == [
        9,
        4,
    ]
    problem = refusal(run, ("visit", "2031-01-30", body), tables={"visits": visits})
    assert problem.code == "D012"


def test_a_column_that_a_future_amendment_adds_is_not_asked_for(run):
    wider = "replace table meters [unit, hour] column energy: MWh column reactive: MWh"
    assert of(run(("wider", "2040-01-01", wider)), "energy") == [-480] * 3
    assert refusal(run, ("wider", "2031-01-31", wider)).code == "D003"


def test_texts_that_read_the_data_differently_cannot_share_a_run(run):
    other = "add unit kWh = 0.001 MWh replace table meters [unit, hour] column energy: kWh"
    problem = refusal(run, ("other", "2031-01-31", other))
    assert (problem.code, "table 'meters'" in problem.message) == ("U180", True)


@pytest.mark.parametrize(("grain", "wanted"), [("day", [101, 102, 107, 112]), ("month", [101, 106])])
def test_a_balance_is_carried_across_the_date(run, grain, wanted):
    more = ("more", "2031-02-01", "replace parameter credit: $ = 5 $")
    days = grid.days_from("2031-01-30", 4)
    assert of(run(more, base=BALANCE.format(grain), days=days, out="out"), "held") == wanted
    period = "2031-02-01" if grain == "day" else "2031-02"
    found = api.explain("out", "held", {"owner": "Ann", "period": period})
    balances = [(step.value, step.under) for step in found.step.walk() if step.name == "balance"]
    assert balances[:2] == [
        (107 if grain == "day" else 106, "grid+more"),
        (102 if grain == "day" else 101, "grid"),
    ]
    assert of(run(("new", "2031-02-01", BALANCE.format(grain)), days=days), "held")[0] == 101


def test_a_charge_may_turn_from_daily_to_monthly(run):
    done = run(("flat", "2031-02-01", "replace charge standing [owner, month]: $ = 9 $"), out="out")
    assert of(done, "standing", "Bob") == [14, 14, 9]
    for period in ("2031-01-30", "2031-02"):
        assert api.explain("out", "standing", {"owner": "Bob", "period": period}).agrees


def test_a_look_back_sees_each_month_under_its_own_text(run):
    base = """rule bill [owner, month]: $ = 8 $
    charge ratchet [owner, month]: $ = max of bill over the previous 2 months starting from 1 $"""
    less = ("less", "2031-02-01", "replace rule bill [owner, month]: $ = 3 $")
    assert of(run(less, base=base), "ratchet") == [1, 8]


def test_the_later_amendment_has_the_last_word_in_whatever_order_they_are_given(run):
    third = ("third", "2031-02-01", HALF.replace("/ 2", "/ 4"))
    assert of(run(third, ("half", "2031-01-31", HALF)), "energy") == [-480, -240, -120]


def test_explain_follows_each_day_under_its_own_text_after_the_files_are_gone(run, tariff, tmp_path):
    base = "charge total [owner, month]: $ = sum of standing over day by month"
    flat = """replace charge standing [owner, day]: $ = ramp_rate * 4 MWh
    replace parameter ramp_rate: $/MWh = 3 $/MWh"""
    run(("flat", "2031-01-31", flat), base=base, out="out")
    shutil.rmtree("rules")
    (tmp_path / "flat.tariff").unlink()
    found = api.explain("out", "total", {"owner": "Bob", "period": "2031-01"}, depth=3)
    days = {step.cell["day"]: step for step in found.step.walk() if step.name == "standing"}
    assert (found.agrees, found.statement_amount) == (True, Decimal("26.00"))
    assert [(it.value, it.under) for it in days.values()] == [(14, "grid"), (12, "grid+flat")]
    assert "largest" in days["2031-01-30"].formula.lower()
    assert api.explain("out", "ramp_rate", {"on": "2031-01-30"}).step.value == Decimal("1.25")
    assert "Under grid+flat, ramp_rate is $3" in tariff("explain", "out", "ramp_rate").out


def test_detail_adds_up_to_each_line_under_each_text(run):
    base = "charge total [owner, month]: $ = sum of energy over day by month"
    done = run(("half", "2031-01-31", HALF + "\nrepeal charge standing"), base=base, detail=True, out="out")
    keys = ["period", "owner", "charge"]
    summed = pl.read_parquet("out/detail.parquet").group_by(keys).agg(pl.col("amount").sum().round(2))
    assert sorted(summed.rows()) == sorted(
        done.statement.select(*keys, pl.col("amount").cast(pl.Float64)).rows()
    )


def test_a_value_without_time_is_saved_with_dates_only_if_it_changed(run):
    more = ("more", "2031-01-31", "replace parameter levy_rate: number = 0.5")
    done = run(more, save=["levy_rate", "ramp_rate"])
    assert done.values["levy_rate"].rows() == [
        (0.03, "2031-01-30", "2031-01-30"),
        (0.5, "2031-01-31", "2031-02-01"),
    ]
    assert done.values["ramp_rate"].rows() == [(1.25,)]


@pytest.fixture
def editions(run, tmp_path):
    run()
    for name, text in {
        "second": f"edition second amends grid\neffective 2031-01-31\n{HALF}",
        "draft": f"edition draft amends second\n{HALF.replace('/ 2', '/ 4')}",
    }.items():
        (tmp_path / "rules" / name).mkdir()
        (tmp_path / "rules" / name / "edition.tariff").write_text(text)
    return run


def test_a_run_crosses_a_users_editions_unless_one_is_named(editions):
    assert of(editions(out="out"), "energy") == [-480, -240, -240]
    assert api.explain("out", "energy", {"owner": "Ann", "period": "2031-01-30"}).edition == "grid"
    named = editions(edition="second")
    assert of(named, "energy") == [-240] * 3
    assert "second takes effect only on 2031-01-31" in named.manifest.date_notes[0]
    assert not editions(edition="grid").manifest.date_notes


def test_a_file_gives_a_draft_its_date(editions, tmp_path):
    (tmp_path / "dates.toml").write_text("[effective]\ndraft = 2031-02-01\n")
    done = editions(dates="dates.toml", out="out")
    assert of(done, "energy") == [-480, -240, -120]
    assert "as dates.toml says" in done.manifest.why_edition
    (tmp_path / "dates.toml").unlink()
    assert api.explain("out", "energy", {"owner": "Ann", "period": "2031-02-01"}).agrees


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[effective]\ndraught = 2031-02-01", "no edition 'draught'"),
        ("[effective]\ndraft = 2031-01-01", "second, beneath it, on 2031-01-31"),
        ('[effective]\ndraft = "soon"', "is not a date"),
        ("draft = 2031-02-01", "not a setting"),
        ("format = 2", "format 2"),
        ("[effective", "not TOML"),
    ],
)
def test_a_bad_file_of_dates_is_refused(editions, tmp_path, text, cause):
    (tmp_path / "dates.toml").write_text(text)
    problem = refusal(editions, dates="dates.toml")
    assert (problem.code, cause in problem.message) == ("U182", True)


def test_an_amendment_does_not_silently_undo_a_later_edition(editions):
    assert refusal(editions, ("early", "2031-01-30", HALF)).code == "U181"
    cheaper = ("early", "2031-01-30", "replace charge standing [owner, day]: $ = 1 $")
    done = editions(cheaper)
    assert (of(done, "standing"), of(done, "energy")) == ([1, 1, 1], [-480, -240, -240])


LAPSE = (
    'not current from {} because "New terms were published." cites notice "page 1"\nsource notice "A notice"'
)
WARNING = "grid is known not to be current from 2031-01-31, yet 2 days from then on were computed under it."


def test_a_run_past_the_day_that_its_text_lapsed_says_so_first_everywhere(run, tariff, tmp_path):
    import openpyxl

    done = run(base=LAPSE.format("2031-01-31"), xlsx=True, out="out")
    assert (
        done.manifest.not_current.message == f"{WARNING} New terms were published. Source: A notice: page 1."
    )
    line = ["energy", "owner=Ann", "period=2031-02-01"]
    assert tariff("run", "data", "-o", "again", "--rules", "rules").out.startswith(f"WARNING: {WARNING}")
    assert tariff("explain", "out", *line).out.startswith(f"WARNING: {WARNING}")
    assert WARNING in json.loads(tariff("explain", "out", *line, "--json").out)["not_current"]
    page = (tmp_path / "out/report.html").read_text()
    assert page.index(WARNING) < page.index("<h1>")
    assert WARNING in openpyxl.load_workbook("out/statement.xlsx").worksheets[0]["A1"].value
    assert api.reconcile("out", "out/statement.xlsx").passed


def test_nothing_is_said_before_that_day_or_under_an_edition_dated_after_it(editions):
    assert editions(base=LAPSE.format("2031-02-02"), edition="grid").manifest.not_current is None
    assert editions(base=LAPSE.format("2031-01-31")).manifest.not_current is None
    assert editions(base=LAPSE.format("2031-02-01"), edition="draft").manifest.not_current.days == 1


def test_what_is_made_from_such_a_run_or_such_days_says_so_first_too(run, tariff, tmp_path):
    run(base=LAPSE.format("2031-01-31"), out="old")
    run(("half", "2031-01-31", HALF), base=LAPSE.format("2031-01-31"), out="new")
    priced = ["--rules", "rules", "--data", "data"]
    for command in (
        ["diff", "old", "new", "-o", "true-up"],
        ["diff", "grid", "half.tariff", "--no-scenarios", *priced],
        ["readings", *priced],
        ["report", "--run", "new", "-o", "report"],
    ):
        said = tariff(*command).out
        assert said.startswith("WARNING: grid"), command
        assert "not to be current from 2031-01-31, yet 2 days" in said
    page = (tmp_path / "true-up/redline.html").read_text()
    assert page.index("not to be current") < page.index("<h1>")
    assert "grid+half governed 2031-01-31 to 2031-02-01" in api.report("report", run="new").page.read_text()


def test_a_what_if_applies_the_text_to_every_day_and_says_so_if_its_date_is_later(run, tmp_path):
    run(("later", "2040-01-01", HALF), ("past", "2030-06-01", HALF))
    said = "later takes effect only on 2040-01-01"
    change = api.diff("grid", "later.tariff", "data", rules="rules", scenarios=False)
    assert change.impact.total.lines.filter(charge="energy", owner="Ann")["change"].to_list() == [240] * 3
    assert said in change.warnings[0]
    assert not api.diff("grid", "past.tariff", "data", rules="rules", scenarios=False).warnings
    assert said in " ".join(api.readings("data", rules="rules", amend="later.tariff").notes)
    (tmp_path / "half.feature").write_text(
        "Feature: Rates\n  Scenario: The levy\n    Given edition grid\n    Then levy_rate is 0.03\n"
    )
    assert said in api.test("half.feature", rules="rules", amend="later.tariff").notes[0]


def test_a_bill_under_the_old_text_differs_from_its_date_on_and_says_under_which(run, tariff):
    sold = [("U1", "Ann", "north", 40, None, "2031-01-31"), ("U1", "Bob", "north", 40, "2031-02-01", None)]
    rows = {"units": grid.units([*sold, *((name, *grid.UNITS[name], None, None) for name in ("U2", "U3"))])}
    old = run(tables=rows).statement.filter(charge="energy", owner="Ann")
    run(("half", "2031-01-31", HALF), tables=rows, base=LAPSE.format("2031-02-01"), out="out")
    wrong = api.reconcile("out", old).differences.filter(charge="energy")
    assert wrong.select("period", "text").rows() == [("2031-01-31", "grid+half")]
    items = [("2031-01-30", "Ann", -480), ("2031-01-31", "Ann", -240), ("2031-02-01", "Bob", -480)]
    bill = pl.DataFrame(items, ["period", "owner", "amount"], orient="row")
    bill.with_columns(charge=pl.lit("energy"), unit=pl.lit("U1")).write_csv("bill.csv")
    wrong = api.reconcile("out", "bill.csv").differences.filter(charge="energy", unit="U1")
    assert wrong.select("period", "owner", "text").rows() == [("2031-02-01", "Bob", "grid+half")]
    assert "known not to be current" in tariff("reconcile", "out", "bill.csv").out.splitlines()[0]
