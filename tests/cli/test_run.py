import json
from decimal import Decimal

import polars as pl
import pytest

import tariff as api
from tariff.runs.manifest import read_manifest
from tests.cli.water import write_meters, write_rules


@pytest.fixture
def run(tariff, tmp_path):
    rules = write_rules(tmp_path / "rules")

    def call(rows, *more):
        data = write_meters(tmp_path / "data", *rows)
        return tariff("run", data, "--rules", rules, "-o", tmp_path / "out", *more)

    return call


def lines(tmp_path):
    return (tmp_path / "out" / "statement.csv").read_text(encoding="utf-8").splitlines()[1:]


@pytest.mark.parametrize(
    ("day", "edition", "amount"),
    [("2020-12-31", "water-2020", "20.00"), ("2021-01-01", "water-2021", "50.00")],
)
def test_the_edition_is_picked_by_date(run, tmp_path, day, edition, amount):
    done = run([f"A,{day},10"])
    assert done.status == 0
    assert f"Picked {edition}" in done.out
    assert ("water-draft" in done.out) == (edition == "water-2021")
    assert lines(tmp_path) == [f"{day},A,usage,{amount}"]


def test_no_edition_is_guessed(run, tmp_path):
    done = run(["A,2019-12-31,10"])
    assert done.status == 2
    assert "no edition is known to be in force" in done.err
    assert not (tmp_path / "out").exists()


def test_a_named_edition_and_reading_are_used_on_any_date(run, tmp_path):
    assert run(["A,2019-05-01,10"], "--edition", "water-2020", "--reading", "price=high").status == 0
    assert lines(tmp_path) == ["2019-05-01,A,usage,30.00"]


def test_an_amendment_names_its_own_base(run, tmp_path):
    path = tmp_path / "half.tariff"
    path.write_text(
        "amendment half amends water-draft\nreplace charge usage [customer, day]: $ = meters.used * rate / 2"
    )
    assert run(["A,2020-05-01,10"], "--amend", path).status == 0
    assert lines(tmp_path) == ["2020-05-01,A,usage,35.00"]
    manifest = read_manifest(tmp_path / "out")
    assert (manifest.edition, manifest.base_edition) == ("water-draft+half", "water-draft")
    assert manifest.amendments[0].find(tmp_path / "out") == path.resolve()


def test_the_manifest_records_inputs_checks_and_what_was_skipped(run, tmp_path):
    done = run(["A,2020-02-03,10"], "--json")
    manifest = json.loads(done.out)
    assert manifest == json.loads((tmp_path / "out" / "manifest.json").read_text(encoding="utf-8"))
    assert (manifest["format"], manifest["readings"]) == (1, {"price": "low"})
    assert [(file["path"], file["rows"]) for file in manifest["inputs"]] == [("meters.csv", 1)]
    assert [(each["name"], each["lacks"]) for each in manifest["skipped"]] == [("leakage", ["leaks"])]
    assert [(check["name"], check["status"]) for check in manifest["checks"]] == [("plausible", "passed")]
    assert manifest["months"] == [{"period": "2020-02", "days": 1, "partial": True}]


def test_a_whole_month_is_not_partial(run):
    assert "partial" not in run([f"A,2020-02-{day:02},1" for day in range(1, 30)]).out


def test_a_failed_check_is_a_finding_and_the_run_is_still_written(run, tmp_path):
    done = run(["A,2020-02-03,1001"])
    assert done.status == 1
    assert "FAILED plausible (2)" in done.out
    assert "customer=A, day=2020-02-03: 1,001 m3 should be at most 1,000 m3" in done.out
    assert lines(tmp_path) == ["2020-02-03,A,usage,2002.00"]


def test_bad_data_leaves_the_previous_run(run, tmp_path):
    run(["A,2020-02-03,10"])
    done = run(["A,2020-02-03,ten"])
    assert done.status == 2
    assert "meters.csv:2" in done.err
    assert lines(tmp_path) == ["2020-02-03,A,usage,20.00"]


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--reading", "price"], "NAME=OPTION"),
        (["--reading", "prize=low"], "Did you mean 'price'?"),
        (["--reading", "price=low", "--reading", "price=high"], "given twice"),
        (["--edition", "water-2002"], "there is no edition"),
        (["--save", "rat"], "Did you mean 'rate'?"),
        (["--amend", "absent.tariff"], "absent.tariff"),
    ],
)
def test_bad_usage_names_its_cause(run, more, cause):
    done = run(["A,2020-02-03,10"], *more)
    assert done.status == 2
    assert cause in done.err


def test_saved_values_are_written_unrounded(run, tmp_path):
    run(["A,2020-02-03,0.0625"], "--save", "usage")
    saved = (tmp_path / "out" / "values" / "usage.csv").read_text(encoding="utf-8")
    assert saved == "customer,trade_date,value\nA,2020-02-03,0.125\n"
    assert lines(tmp_path) == ["2020-02-03,A,usage,0.13"]


def test_a_name_like_a_formula_stays_text(run, tmp_path):
    run(["=1+1,2020-02-03,-1"])
    assert lines(tmp_path) == ["2020-02-03,'=1+1,usage,-2.00"]


@pytest.mark.parametrize(
    ("text", "cause"), [("{", "damaged"), ('{"format": 1}', "damaged"), ('{"format": 2}', "format 2")]
)
def test_a_manifest_that_cannot_be_read_is_refused(tmp_path, text, cause):
    (tmp_path / "manifest.json").write_text(text)
    with pytest.raises(api.TariffError, match=cause):
        read_manifest(tmp_path)


def test_the_api_takes_and_returns_frames(tmp_path):
    meters = pl.DataFrame({"customer": ["A"], "trade_date": ["2020-02-03"], "used": [1.5]})
    done = api.run({"meters": meters}, rules=write_rules(tmp_path), save="rate")
    assert done.statement.rows() == [("2020-02-03", "A", "usage", Decimal("3.00"))]
    assert done.values["rate"].rows() == [(2.0,)]
    assert done.passed
    assert done.folder is None


def test_every_public_name_can_be_imported():
    assert all(callable(getattr(api, name)) for name in api.__all__)
