"""Runs of the sufficiency tests, from files to sufficiency.csv and on to the statement."""

import csv
import json
import shutil

import pytest

PLANS = (
    "baa,interval_start,demand_forecast_mw,prior_demand_mw,prior_transfer_mw,uncertainty_up_mw,"
    "uncertainty_down_mw,import_capability_mw,export_capability_mw,base_transfer_mw,last_transfer_mw"
)
RESOURCES = (
    "resource,interval_start,baa,participating,base_mw,bid_min_mw,bid_max_mw,initial_mw,ramp_mw_per_min"
)
# The manual's ramping case, and a fourth interval whose forecast is beyond the 200 MW that is offered.
QUARTERS = [(0, 120, 15), (15, 140, 10), (30, 160, 15), (45, 220, 15)]


def at(minute):
    return f"2017-07-10T10:{minute:02}-07:00"


def write(folder, name, header, rows):
    (folder / f"{name}.csv").write_text("\n".join([header, *rows, ""]))


def read(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def assumptions(out):
    return " ".join(each["text"] for each in json.loads((out / "manifest.json").read_text())["assumptions"])


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def data(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    write(folder, "plans", PLANS, [f"PACE,{at(m)},{mw},100,10,{up},5,50,50,3,7" for m, mw, up in QUARTERS])
    write(
        folder,
        "area_uncertainty",
        "interval_start,up_mw,down_mw",
        [f"{at(m)},{up},5" for m, _, up in QUARTERS],
    )
    rows = [f"G1,{at(0)},PACE,true,60,0,100,60,1", f"G2,{at(0)},PACE,true,50,0,100,50,1"]
    write(folder, "plan_resources", RESOURCES, [*rows, f"TIE,{at(0)},PACE,false,0,,,,"])
    return folder


@pytest.fixture
def market(data):
    """One resource in PACE and one in CISO, which has no plan. Each holds 1 MWh of award a quarter hour."""
    write(data, "resources", "resource,sc,baa,kind", ["P,SC_P,PACE,generator", "C,SC_C,CISO,generator"])
    awards = [f"{name},{at(m)},0,0,4,0" for name in "PC" for m, _, _ in QUARTERS]
    write(data, "fmm", "resource,interval_start,binding_mw,advisory_mw,up_award_mw,down_award_mw", awards)
    prices = {"PACE": 1, "CISO": 2, "EIM_AREA": 10}
    rows = [f"{place},{at(m)},{price},0" for place, price in prices.items() for m, _, _ in QUARTERS]
    write(data, "fmm_prices", "location,interval_start,frup,frdp", rows)
    return data


def awards(out):
    return {row["sc"]: row["amount"] for row in read(out / "statement.csv") if row["charge"] == "award_fmm"}


@pytest.mark.parametrize("options", [[], ["--exact"]])
def test_three_tables_for_one_hour_write_the_results(tariff, data, out, options):
    assert tariff("run", data, "-o", out, *options).status == 0
    assert (out / "sufficiency.csv").read_text().splitlines() == [
        "baa,interval_start,"
        "passed_up,capacity_margin_up_mw,ramp_requirement_up_mw,ramp_capability_up_mw,transfer_limit_up_mw,"
        "passed_down,capacity_margin_down_mw,ramp_requirement_down_mw,ramp_capability_down_mw,"
        "transfer_limit_down_mw",
        f"PACE,{at(0)},true,80,25,30,,true,120,-15,30,",
        f"PACE,{at(15)},true,60,40,60,,true,140,-35,60,",
        f"PACE,{at(30)},true,40,65,85,,true,160,-55,90,",
        f"PACE,{at(45)},false,-20,125,90,7,true,220,-115,110,",
    ]
    assert "the intertie adders are zero" in assumptions(out)
    assert "no plan for the CAISO's BAA" not in assumptions(out)
    assert "not negative" not in assumptions(out)


def test_equality_passes_in_floating_point(tariff, data, out):
    write(data, "plans", PLANS, [f"PACE,{at(m)},0.8,0.8,0,0,0,0,0,0,0" for m, _, _ in QUARTERS])
    write(data, "plan_resources", RESOURCES, [f"A,{at(0)},PACE,no,0.1,,,,", f"B,{at(0)},PACE,no,0.7,,,,"])
    assert tariff("run", data, "-o", out).status == 0
    first = read(out / "sufficiency.csv")[0]
    assert (first["passed_up"], float(first["capacity_margin_up_mw"])) == ("true", 0)


def test_the_result_feeds_settlement_though_the_caiso_has_no_plan(tariff, market, out):
    assert tariff("run", market, "-o", out).status == 0
    # PACE fails the last quarter hour: 3 x (1 + 10) + 1. CISO: 4 x (2 + 10).
    assert awards(out) == {"SC_P": "-34.00", "SC_C": "-48.00"}
    assert {row["baa"] for row in read(out / "sufficiency.csv")} == {"PACE"}
    assert "settles as if it had passed" in assumptions(out)
    assert "may be understated" in assumptions(out)


def test_a_sufficiency_table_governs_settlement(tariff, market, out):
    rows = [f"{baa},{at(m)},true,true" for baa in ("PACE", "CISO") for m, _, _ in QUARTERS]
    write(market, "sufficiency", "baa,interval_start,passed_up,passed_down", rows)
    assert tariff("run", market, "-o", out).status == 0
    assert awards(out)["SC_P"] == "-44.00"
    assert read(out / "sufficiency.csv")[-1]["passed_up"] == "false"


def test_a_missing_plan_row_is_an_error_that_names_it(tariff, data, out):
    write(data, "plans", PLANS, [f"PACE,{at(m)},100,100,0,5,5,0,0,0,0" for m in (0, 30, 45)])
    done = tariff("run", data, "-o", out)
    assert done.status == 2
    assert all(part in done.err for part in ("plans.csv", "baa=PACE", at(15)))
    assert not out.exists()


def test_the_manuals_tolerance_can_be_supplied(tariff, data, out):
    # A requirement of 26 + 15 - 10 is 1 MW beyond the first interval's 30.
    write(data, "plans", PLANS, [f"PACE,{at(m)},126,100,10,15,5,0,0,0,0" for m, _, _ in QUARTERS])
    tariff("run", data, "-o", out)
    assert read(out / "sufficiency.csv")[0]["passed_up"] == "false"
    write(data, "ramp_tolerance_floor", "value", ["1"])
    tariff("run", data, "-o", out)
    assert read(out / "sufficiency.csv")[0]["passed_up"] == "true"


@pytest.mark.parametrize(
    ("recipe", "edition"), [("sufficiency", "frp-2016"), ("sufficiency-draft", "rse-capacity")]
)
def test_the_samples_run_cleanly(tariff, tmp_path, out, recipe, edition):
    assert tariff("sample", "--recipe", recipe, "--days", 1, "-o", tmp_path / "sample").status == 0
    assert tariff("run", tmp_path / "sample", "-o", out, "--edition", edition).status == 0
    assert {row["passed_up"] for row in read(out / "sufficiency.csv")} == {"true", "false"}
    assert "adders are" not in assumptions(out)


def test_settlement_data_with_no_outcome_of_the_tests_computes_nothing(tariff, shared, tmp_path, out):
    data = shutil.copytree(
        shared / "cases/golden/data", tmp_path / "in", ignore=lambda *_: ["sufficiency.csv"]
    )
    done = tariff("run", data, "-o", out)
    assert done.status == 2
    assert "award_fmm" in done.err
    assert "sufficiency" in done.err
    assert not out.exists()
