"""Runs of Section 44, from files of bids or history to the outputs and the statement."""

import csv
import json

import pytest

AT = "2017-07-10T10:00-07:00"
STATES = (
    "resource,interval_start,no_economic_bid,not_dispatchable,non_compliant,forbidden_region,msg_transition"
)
RESULTS = "resource,interval_start,binding_mw,advisory_mw,up_award_mw,down_award_mw,deviation_mwh"

# Table 5 of the testimony.
BIDS = {
    "resources": ["resource,sc,baa,kind", "G1,SC1,CISO,generator", "G2,SC2,CISO,generator"],
    "operating_limits": [
        "resource,interval_start,min_mw,max_mw,ramp_mw_per_min",
        f"G1,{AT},0,500,100",
        f"G2,{AT},0,500,10",
    ],
    "energy_bids": [
        "resource,interval_start,bid_segment,width_mw,price",
        f"G1,{AT},1,500,25",
        f"G2,{AT},1,500,30",
    ],
    "run_starts": ["market,resource,interval_start,initial_mw", f"RTD,G1,{AT},0", f"RTD,G2,{AT},0"],
    "rtd_runs": ["baa,interval_start,step,demand_mw", f"CISO,{AT},1,420", f"CISO,{AT},2,590"],
    "uncertainties": ["market,pool,interval_start,direction,uncertainty_mw", f"RTD,EIM_AREA,{AT},up,10"],
}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def run(tariff, tmp_path, out):
    def run(tables, *options):
        data = tmp_path / "data"
        data.mkdir(exist_ok=True)
        for name, lines in tables.items():
            (data / f"{name}.csv").write_text("\n".join([*lines, ""]))
        return tariff("run", data, "-o", out, *options)

    return run


def rows(path, *columns, **where):
    with path.open(newline="") as file:
        found = [row for row in csv.DictReader(file) if where.items() <= row.items()]
    return [",".join(row[column] for column in columns) for row in found]


@pytest.mark.parametrize("options", [(), ("--exact",)])
def test_one_rtd_run_is_cleared_from_six_tables(run, out, options):
    assert run(BIDS, *options).status == 0
    dispatch = rows(out / "rtd_dispatch.csv", "resource", "binding_mw", "advisory_mw", "up_award_mw")
    assert dispatch == ["G1,370,500,0", "G2,50,90,10"]
    runs = out / "market_runs.csv"
    assert rows(runs, "lmp", market="RTD", pool="CISO") == ["25", "35"]
    columns = "frup", "net_demand_movement_mw", "up_requirement_mw", "up_unmet_mw", "shortage_mw"
    assert rows(runs, *columns, market="RTD", pool="EIM_AREA", step="1") == ["5,170,10,0,0"]
    assert not rows(runs, "lmp", market="FMM")
    assert not (out / "fmm_dispatch.csv").exists()


def test_rtd_keeps_clear_of_the_reserves_that_the_fmm_bought(run, out):
    # G1 backs down for 100 MW of reserve in the FMM at $1 + $30 - $25, which is less than G2's $9.
    quarter = [AT.replace(":00-", f":{minute:02}-") for minute in (0, 5, 10)]
    tables = BIDS | {
        "run_starts": [
            BIDS["run_starts"][0],
            *(f"{market},G1,{at},400" for market in ("RTD", "FMM") for at in quarter),
            *(f"{market},G2,{at},20" for market in ("RTD", "FMM") for at in quarter),
        ],
        "rtd_runs": [BIDS["rtd_runs"][0], *(f"CISO,{at},1,420" for at in quarter)],
        "fmm_runs": [BIDS["rtd_runs"][0], f"CISO,{AT},1,420"],
        "reserve_bids": [
            "resource,ancillary_service,interval_start,capacity_mw,price",
            f"G1,spinning_reserve,{AT},200,1",
            f"G2,spinning_reserve,{AT},200,9",
        ],
        "reserve_requirements": [
            "baa,ancillary_service,interval_start,requirement_mw",
            f"CISO,spinning_reserve,{AT},100",
        ],
    }
    assert run(tables).status == 0
    assert rows(out / "reserve_purchases.csv", "resource", "award_mw") == ["G1,100", "G2,0"]
    assert rows(out / "reserve_runs.csv", "price", market="FMM") == ["6"]
    assert "RTD cannot see what the FMM bought" in (out / "manifest.json").read_text()

    bought = (out / "reserve_purchases.csv").read_text().splitlines()
    assert run(tables | {"reserve_purchases": bought}).status == 0
    assert rows(out / "rtd_dispatch.csv", "binding_mw", "up_award_mw") == ["400,0"] * 3 + ["20,10"] * 3
    assert not rows(out / "reserve_runs.csv", "price", market="RTD")


def test_a_resource_without_a_starting_point_is_named(run):
    done = run(BIDS | {"run_starts": BIDS["run_starts"][:2]})
    assert done.status == 2
    assert "G2" in done.err
    assert "run_starts" in done.err


def test_history_alone_gives_the_uncertainty_and_the_curve(run, out):
    # Errors of 64, -40, 0, 104 and 10 MW, whose 97.5th percentile is 100 and whose 2.5th is -36.
    met = [1000, 1064, 960, 1000, 1104, 1010]
    history = [f"CISO,2017-07-07T10:{5 * n:02}-07:00,{mw},1000" for n, mw in enumerate(met)]
    tables = {
        "rtd_history": ["baa,interval_start,binding_mw,advisory_mw", *history],
        "forecasts": ["baa,interval_start,binding_mw,advisory_mw", f"CISO,{AT},1000,1000"],
    }
    assert run(tables).status == 0
    ours = {"market": "RTD", "pool": "CISO"}
    assert rows(out / "uncertainty.csv", "observations", "uncertainty_mw", **ours) == ["5,100", "5,36"]
    curve = rows(out / "procurement_curves.csv", "from_mw", "to_mw", "price", direction="up", **ours)
    assert (curve[0], curve[-1]) == ("0,10,247", "90,100,200")


@pytest.mark.parametrize(
    ("kind", "states", "clause"),
    [
        ("import", [], "44.2.3.1"),
        ("generator", [f"G2,{AT},no,no,yes,no,no"], "44.2.3.2"),
        ("generator", [f"G2,{AT},no,no,no,yes,no"], "44.2.3.3"),
    ],
)
def test_an_ineligible_award_names_resource_interval_and_clause(run, out, kind, states, clause):
    done = run(
        {
            "resources": [*BIDS["resources"][:2], f"G2,SC2,CISO,{kind}"],
            "rtd": [RESULTS, f"G1,{AT},370,500,5,0,0", f"G2,{AT},50,90,10,0,0"],
            "resource_states": [STATES, *states],
        }
    )
    assert done.status == 1
    for part in ("G2", "2017-07-10T10:00", clause):
        assert part in done.out + done.err
    checks = json.loads((out / "manifest.json").read_text())["checks"]
    assert [each["clause"] for each in checks if each["status"] == "failed"] == [clause]
