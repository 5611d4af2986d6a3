"""A run opens under the rules that made it, whatever has become of them."""

import json
import shutil
import zipfile
from decimal import Decimal

import polars as pl
import pytest

import tariff as api
from tariff.resources import bundled
from tests import dairy

LINE = ("milk", "farm=Hill", "period=2030-01-01")  # 15 litres.
FEATURE = """Feature: Prices
  @clause:1
  Scenario: The price
    Given edition dairy
    Then price is 2 $/litre

  Scenario: The draft's price
    Given edition dairy-draft
    Then price is 7 $/litre
"""


@pytest.fixture
def farm(tmp_path, monkeypatch):
    dairy.write(tmp_path)
    (tmp_path / "rules" / "prices.feature").write_text(FEATURE)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def billed(out):
    found = api.explain(out, "milk", {"farm": "Hill", "period": "2030-01-01"})
    assert found.agrees
    return found.statement_amount


def test_a_run_is_explained_reconciled_and_reported_once_its_rulebook_is_gone(farm):
    api.run("data", "out", rules="rules")
    shutil.rmtree("rules")
    assert billed("out") == Decimal("30.00")
    bill = pl.read_csv("out/statement.csv").with_columns(pl.col("amount") + 1)
    checked = api.reconcile("out", bill)
    # Two farms' milk on two days. Their levies are for a month that the run covers only in part.
    assert (len(checked.derivations), checked.unchecked) == (4, 2)
    made = api.report("report", run="out")
    assert (made.edition, made.scenarios, made.failed) == ("dairy", 1, ())


def test_a_changed_rule_is_noted_and_not_used(farm, tariff):
    api.run("data", "out", rules="rules")
    assert "have changed" not in tariff("explain", "out", *LINE).out
    (farm / "rules/dairy/milk.tariff").write_text(dairy.RULES.replace("2 $", "4 $"))
    done = tariff("explain", "out", *LINE)
    assert (done.status, "$30.00" in done.out, "have changed" in done.out) == (0, True, True)
    assert api.report("report", run="out", edition="dairy", rules="rules").passed


def test_amendments_are_kept_with_what_they_include(farm):
    (farm / "redline/parts").mkdir(parents=True)
    (farm / "redline/dear.tariff").write_text('amendment dear amends dairy\ninclude "parts/price.tariff"\n')
    (farm / "redline/parts/price.tariff").write_text("replace parameter price: $/litre = 5 $/litre\n")
    api.run("data", "out", rules="rules", amend="redline/dear.tariff")
    shutil.rmtree("redline")
    assert billed("out") == Decimal("75.00")


def test_the_copy_leaves_out_editions_that_the_run_does_not_rest_on(farm):
    api.run("data", "out", rules="rules")
    kept = ["index.json", "own/rules/dairy/milk.tariff", "own/rules/prices.feature"]
    assert zipfile.ZipFile("out/rules.zip").namelist() == kept


def test_a_run_of_bundled_rules_outlives_a_change_to_them(farm, monkeypatch):
    api.sample("market", days=1, sizes={"resource": 8})
    line = api.run("market", "out").statement.filter(charge="award_fmm").row(0, named=True)
    shutil.copytree(bundled("rules"), farm / "next/rules")
    path = farm / "next/rules/caiso/frp-2016/11.25.2.tariff"
    path.write_text(path.read_text() + "\n# A later release.\n")
    monkeypatch.setattr("tariff.language.editions.library.bundled", lambda name: farm / "next" / name)
    keys = {key: line[key] for key in ("period", "sc", "direction")}
    found = api.explain("out", "award_fmm", keys)
    assert (found.statement_amount, found.agrees) == (line["amount"], True)


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        texts = change({name: archive.read(name).decode() for name in archive.namelist()})
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in texts.items():
            archive.writestr(name, text)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda texts: {name: text.replace("2 $", "4 $") for name, text in texts.items()}, "has changed"),
        (lambda texts: {**texts, "../stray.tariff": ""}, "lies outside"),
        (lambda texts: {**texts, "index.json": json.dumps({"format": 2})}, "not one that this release"),
        (lambda texts: {}, "cannot be read"),
    ],
)
def test_an_altered_copy_is_refused(farm, tariff, change, said):
    api.run("data", "out", rules="rules")
    rewrite("out/rules.zip", change)
    done = tariff("explain", "out", *LINE)
    assert (done.status, said in done.err) == (2, True)


def test_without_a_copy_changed_rules_are_refused(farm, tariff):
    api.run("data", "out", rules="rules")
    (farm / "out/rules.zip").unlink()
    assert billed("out") == Decimal("30.00")
    (farm / "rules/dairy/milk.tariff").write_text(dairy.RULES.replace("2 $", "4 $"))
    assert "has changed since the run" in tariff("explain", "out", *LINE).err


@pytest.mark.parametrize("form", ["folder", "zip", "frames"])
def test_a_run_that_keeps_its_inputs_stands_alone(farm, tmp_path_factory, form):
    (farm / "data/private.txt").write_text("Not a table.")
    data = {
        "folder": lambda: "data",
        "zip": lambda: shutil.make_archive("data/all", "zip", shutil.copytree("data", "packed")),
        "frames": lambda: {name: pl.read_csv(f"data/{name}.csv") for name in ("cows", "milkings")},
    }[form]()
    api.run(data, "out", rules="rules", keep_inputs=True)
    moved = (farm / "out").rename(tmp_path_factory.mktemp("elsewhere") / "evidence")
    shutil.rmtree("data")
    shutil.rmtree("rules")
    assert billed(moved) == Decimal("30.00")
    assert not (moved / "inputs/private.txt").exists()


def test_altered_inputs_in_the_run_are_refused(farm, tariff):
    assert tariff("run", "data", "-o", "out", "--rules", "rules", "--keep-inputs").status == 0
    path = farm / "out/inputs/milkings.csv"
    path.write_text(path.read_text().replace("01,5", "01,6"))
    assert "has changed since the run" in tariff("explain", "out", *LINE).err
