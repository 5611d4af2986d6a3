"""What a newcomer meets: the demo, samples, and ordinary mistakes with folders and tables."""

import openpyxl
import polars as pl
import pytest

import tariff as api
from tests.cli.water import write_meters, write_rules

SHARING = """language 1
edition club
time zone "Europe/London"
statement by member
time day: 1 day
dimension member

table visits [member, day]
  column count: number

table a [day]
  column x: $

table b [day]
  column x: $

table c [day]
  column x: $

table d [day]
  column x: $

section 10

charge dues [member, day]: $
  = 12 $ * visits.count / all_visits

section 9

rule all_visits [day]: number
  = sum of visits.count over member

charge entry [member, day]: $
  = 1 $ * visits.count

charge towels [member, day]: $
  = visits.count * (a.x + b.x + c.x)

charge soap [member, day]: $
  = visits.count * (a.x + b.x + c.x + d.x)
"""


@pytest.fixture
def club(tariff, tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "club.tariff").write_text(SHARING)
    (tmp_path / "data").mkdir()

    def run(*members, **files):
        visits = "member,trade_date,count\n" + "".join(f"{each},2020-02-03,1\n" for each in members)
        for name, text in {"visits": visits, **files}.items():
            (tmp_path / "data" / f"{name}.csv").write_text(text)
        done = tariff("run", tmp_path / "data", "--rules", tmp_path / "rules", "-o", tmp_path / "out")
        assert done.status == 0, done.err
        return " ".join(done.out.split())

    return run


def test_charges_are_listed_in_clause_order(club):
    assert "entry 9 2.00 dues 10 12.00" in club("A", "B")


def test_each_skipped_charge_is_named_with_what_it_lacks(club):
    assert "towels: a, b, c soap: d, and those of towels" in club("A", "B")


def test_a_misspelt_file_is_pointed_out(club):
    assert "all_vists.csv was ignored" in club("A", "B", all_vists="trade_date,value\n2020-02-03,4\n")


def test_one_party_is_warned_of_a_total_that_it_did_not_supply(club, tmp_path):
    assert "WARNING" not in club("A", "B")
    assert "as a table. all_visits" in club("A")
    assert "those of the whole market" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    shown = club("A", all_visits="trade_date,value\n2020-02-03,4\n")
    assert "dues 10 3.00" in shown
    assert "WARNING" not in shown


def test_a_forgotten_market_total_is_named(tmp_path):
    api.sample(tmp_path / "data", days=1, sizes={"resource": 8})
    totals = ["residual_cost", "pool_demand", "award_cost", "category_movement", "total_basis"]
    whole = api.run(tmp_path / "data", save=totals)
    assert whole.doubtful_totals == ()
    frames = {file.stem: pl.read_csv(file, infer_schema=False) for file in (tmp_path / "data").iterdir()}
    assert api.run({**frames, **whole.values}).doubtful_totals == ()
    fewer = {name: frame for name, frame in whole.values.items() if name != "pool_demand"}
    assert api.run({**frames, **fewer}).doubtful_totals == ("pool_demand",)


def test_a_folder_without_tables_is_said_to_have_none(tariff, tmp_path):
    data = write_meters(tmp_path / "data", "A,2020-02-03,1")
    (data / "meters.csv").rename(data / "metres.csv")
    done = tariff("run", data, "--rules", write_rules(tmp_path / "rules"), "-o", tmp_path / "out")
    assert done.status == 2
    assert "D017" in done.err
    assert "Did you mean 'meters'?" in done.err


def test_no_output_replaces_a_sample(tariff, tmp_path):
    files = api.sample(tmp_path / "data", days=1, sizes={"resource": 8})
    for command in (["run", tmp_path / "data"], ["demo"]):
        assert tariff(*command, "-o", tmp_path / "data").status == 2
    assert sorted((tmp_path / "data").iterdir()) == sorted(files)


def test_the_demo_computes_sufficiency_and_keeps_edited_data(tmp_path):
    done = api.demo(tmp_path / "demo")
    assert done.passed
    assert not (tmp_path / "demo/data/sufficiency.csv").exists()
    assert set(done.outputs["sufficiency.csv"]["passed_up"]) == {True, False}
    loads = tmp_path / "demo/data/loads.csv"
    loads.write_text(edited := loads.read_text().replace("DEMO_SC2", "DEMO_SC3"))
    with pytest.raises(api.TariffError, match="U106"):
        api.demo(tmp_path / "demo")
    with pytest.raises(api.TariffError, match="U106"):
        api.run(tmp_path / "demo/data", tmp_path / "demo")
    assert loads.read_text() == edited


def test_the_template_asks_only_for_what_a_job_needs(tmp_path):
    book = openpyxl.load_workbook(api.sample(tmp_path / "blank", blank=True)[0])
    assert book.sheetnames[1:3] == ["resources", "loads"]
    needs = {row[0]: row[1] for row in book["Read me"].iter_rows(values_only=True) if row[0]}
    (clearing,) = (tables for results, tables in needs.items() if "rtd_dispatch.csv" in results)
    assert "energy_bids" in clearing
    assert "holidays" not in clearing
