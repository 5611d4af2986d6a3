"""Rows with valid_from and valid_to. Every unit makes 10 MWh an hour at $2, so a day's energy is $480."""

import polars as pl
import pytest

import tariff as api
from tests import grid

DAYS = grid.days_from("2031-01-29", 4)
STAYS = ("U2", "Bob", "north", 55, None, None)
SOLD = [("U1", "Ann", "north", 40, None, "2031-01-29"), ("U1", "Cy", "north", 40, "2031-01-30", None), STAYS]
STARTS = [("U1", "Ann", "north", 40, "2031-01-31", None), STAYS]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(rows, base="", since="", meters=lambda frame: frame, tables=None, **options):
        data = grid.market(DAYS, ["U1", "U2"], energy=10, price=2)
        kept = data["meters"].filter((pl.col("unit") != "U1") | (pl.col("trade_date") >= since))
        grid.write_data("data", data | {"units": grid.units(rows), "meters": meters(kept)} | (tables or {}))
        return api.run("data", rules=grid.write_rules("rules", grid.RULES + base), **options)

    return call


def of(run, charge, owner="Ann"):
    return [int(each) for each in run.statement.filter(charge=charge, owner=owner)["amount"]]


def refusal(run, *rows, **options):
    with pytest.raises(api.TariffError) as caught:
        run(*rows, **options)
    return caught.value.diagnostics[0]


def test_a_month_gathers_each_day_for_that_days_owner(run):
    base = """charge total [owner, month]: $ = sum of sales over unit, hour by unit.owner, month
    charge rent [owner, month]: $ = sum of 1 $ over unit, day by unit.owner, month
    charge peak [owner, month]: $ = (max of sales over unit, hour by unit.owner, month) otherwise 0 $"""
    done = run(SOLD, base, out="out", detail=True)
    assert (of(done, "total"), of(done, "total", "Cy")) == ([480], [960, 480])
    assert (of(done, "rent"), of(done, "rent", "Cy"), of(done, "peak")) == ([1], [2, 1], [20])
    assert not done.manifest.date_notes
    detail = pl.read_parquet("out/detail.parquet").filter(charge="total", owner="Cy")
    assert detail["amount"].sum() == 960 + 480
    found = api.explain("out", "total", {"owner": "Cy", "period": "2031-01"}, depth=2)
    assert found.agrees
    assert {(step.value, step.row) for step in found.step.walk() if step.name == "units.owner"} == {("Cy", 3)}


def test_a_rule_that_takes_one_owner_for_a_whole_month_says_so(run):
    base = """rule monthly [unit, month]: $ = sum of sales over hour by month
    charge total [owner, month]: $ = sum of monthly over unit by unit.owner"""
    done = run(SOLD, base)
    assert of(done, "total", "Cy") == [1440, 480]
    assert "units.owner changes on 2031-01-30 for U1, but total" in done.manifest.date_notes[0]


def test_a_unit_counts_only_on_its_own_days(run):
    base = """rule fee [unit, day]: $ = 5 $
    rule low [unit, month]: $ = min of sales over hour by month
    rule usual [unit, month]: $ = mean of sales over hour by month
    rule fees [unit, month]: $ = sum of fee over day by month
    rule balance [unit, day]: $ = (previous balance starting from 100 $) + 1 $
    rule running_total [unit, month]: $ = (previous running_total starting from 0 $) + fees
    output sizes [unit] to "sizes.csv" column size = unit.size"""
    done = run(
        STARTS, base, "2031-01-31", out="out", save=["low", "usual", "fees", "balance", "running_total"]
    )
    first = {name: frame.filter(unit="U1")["value"].to_list() for name, frame in done.values.items()}
    assert first == {
        "low": [20, 20],
        "usual": [20, 20],
        "fees": [5, 5],
        "balance": [101, 102],
        "running_total": [5, 10],
    }
    assert done.outputs["sizes.csv"].sort("unit").rows() == [
        ("U1", 40, "2031-01-31", "2031-02-01"),
        ("U2", 55, "2031-01-29", "2031-02-01"),
    ]
    assert of(done, "ramping") == []
    steps = api.explain("out", "balance", {"unit": "U1", "day": "2031-01-31"}).step
    assert (steps.value, "opening value" in steps.notes[0]) == (101, True)
    assert (
        api.explain("out", "fees", {"unit": "U1", "month": "2031-01"})
        .step.inputs[0]
        .description.count("1 term")
    )
    with pytest.raises(api.TariffError, match="outside the dates"):
        api.explain("out", "fee", {"unit": "U1", "day": "2031-01-30"})


def test_a_year_has_the_units_of_all_its_months(run):
    base = """time year: 1 year
    rule yearly [unit, year]: $ = sum of sales over hour by year
    charge total [owner, month]: $ = sum of yearly over unit by unit.owner"""
    done = run([("U1", "Ann", "north", 40, "2031-02-01", None), STAYS], base, "2031-02-01", save="yearly")
    assert done.values["yearly"].select("unit", "value").rows() == [("U1", 480), ("U2", 1920)]
    assert (of(done, "total"), of(done, "total", "Bob")) == ([480], [1920, 1920])


def test_a_problem_has_the_units_of_its_day_and_one_for_a_month_cannot_span_a_change(run):
    base = """optimize plan [{}]: $ maximize sum of take * 1 $/MWh over unit{}
    decision take [unit, day]: MWh of plan at most unit.size
    charge got [owner, day]: $ = sum of take * 1 $/MWh over unit by unit.owner"""
    assert of(run(STARTS, base.format("day", "")), "got") == [40, 40]
    monthly = base.format("month", ", day by month")
    assert refusal(run, STARTS, monthly).code == "E021"
    assert of(run([("U1", "Ann", "north", 40, "2031-02-01", None), STAYS], monthly), "got") == [40]


def test_rows_are_still_needed_inside_the_dates(run):
    problem = refusal(run, STARTS, since="2031-02-01")
    assert (problem.code, "U1" in problem.message, "2031-01-31" in problem.message) == ("D012", True, True)


def test_rows_outside_the_dates_are_left_out_with_a_word(run):
    done = run(STARTS)
    assert of(done, "energy") == [-480, -480]
    assert "ignored 48 rows of unit U1" in done.manifest.date_notes[0]
    assert not run(STARTS, since="2031-01-31").manifest.date_notes


def test_a_unit_that_retired_before_the_run_is_no_member_of_it(run):
    gone = ("U0", "Old", "south", 1, "1900-01-01", "2029-12-31")
    done = run(
        [gone, ("U1", "Ann", "north", 40, "2020-01-01", "9999-12-31"), STAYS],
        "charge flat [owner, day]: $ = 1 $",
    )
    assert (set(done.statement["owner"]), done.manifest.date_notes) == ({"Ann", "Bob"}, [])


def test_history_needs_no_rows_from_before_a_unit_began(run):
    base = """time past: 1 day in history
    table earlier [unit, past] column energy: MWh
    rule before [unit]: MWh = sum of earlier.energy otherwise 0 MWh over past"""
    rows = [("U2", "2031-01-01", 1), ("U2", "2031-01-02", 2), ("U1", "2031-01-02", 4)]
    tables = {"earlier": pl.DataFrame(rows, ["unit", "trade_date", "energy"], orient="row")}
    done = run([("U1", "Ann", "north", 40, "2031-01-02", None), STAYS], base, tables=tables, save="before")
    assert done.values["before"].rows() == [("U1", 4), ("U2", 3)]
    assert (
        refusal(run, [("U1", "Ann", "north", 40, "2031-01-01", None), STAYS], base, tables=tables).code
        == "D012"
    )


def test_a_supplied_figure_may_be_dated_and_may_leave_no_gap(run):
    def rates(start):
        rows = [(1, None, "2031-01-30"), (2, start, None)]
        return {"ramp_rate": pl.DataFrame(rows, ["value", "valid_from", "valid_to"], orient="row")}

    base = "charge rate [owner, day]: $ = ramp_rate * 1 MWh"
    assert of(run(SOLD, base, tables=rates("2031-01-31")), "rate", "Bob") == [1, 1, 2, 2]
    assert refusal(run, SOLD, base, tables=rates("2031-02-01")).code == "E001"


@pytest.mark.parametrize(
    ("start", "end", "code", "words"),
    [
        (
            "2031-01-29",
            None,
            "D013",
            ["on 2031-01-29", "row 2 has owner Ann", "row 3 has owner Cy", "2031-01-28"],
        ),
        (None, None, "D013", ["up to 2031-01-29", "row 2", "row 3"]),
        ("2031-01-31", "2031-01-30", "D008", ["valid_to is before valid_from", "U1"]),
        ("soon", None, "D008", ["valid_from 'soon' is not a date"]),
        ("2031-01-30 06:00", None, "D008", ["not the start of a trading day"]),
    ],
)
def test_bad_dates_are_refused_at_their_row(run, start, end, code, words):
    problem = refusal(run, [SOLD[0], ("U1", "Cy", "north", 40, start, end), STAYS])
    assert (problem.code, str(problem.span)) == (code, "units.csv:3")
    assert [word for word in words if word not in str(problem)] == []


def test_a_row_may_not_name_a_unit_outside_its_dates(run):
    tables = {"leads": pl.DataFrame({"zone": ["north", "south"], "lead": ["U1", "U2"]})}
    problem = refusal(run, STARTS, "table leads [zone] column lead: unit", tables=tables)
    assert (problem.code, str(problem.span), "on 2031-01-29" in problem.message) == (
        "D009",
        "leads.csv:2",
        True,
    )


def test_a_column_that_contradicts_the_list_is_not_ignored_in_silence(run, tariff):
    owner = pl.when(unit="U2").then(pl.lit("Bob")).when(trade_date="2031-01-29").then(pl.lit("Ann"))

    def named(frame):
        return frame.with_columns(owner=owner.otherwise(pl.lit("Cy")), size=pl.lit(None, pl.String))

    assert not run(SOLD, meters=named).manifest.date_notes
    (note,) = run([("U1", "Ann", "north", 40), STAYS[:4]], meters=named).manifest.date_notes
    assert "column owner contradicts units.csv in 72 rows" in note
    assert "row 26 has Cy for U1, where units.csv, row 2, has Ann" in note
    assert note in tariff("run", "data", "-o", "out", "--rules", "rules").out


def test_a_run_of_the_first_release_took_no_notice_of_dates_and_reopens_so(run, tmp_path):
    run([row[:4] for row in STARTS], out="out")
    grid.units(STARTS).write_csv("data/units.csv")
    manifest = api.run("data", rules="rules").manifest.model_copy(update={"texts": []})
    (tmp_path / "out/manifest.json").write_text(manifest.model_dump_json())
    assert api.explain("out", "energy", {"owner": "Ann", "period": "2031-01-29"}).agrees
