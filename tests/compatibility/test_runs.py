"""Run folders that the release wrote. test_results.py explains them and reports from them."""

import csv
import json
from decimal import Decimal
from pathlib import Path

import pytest

import tariff
from tests.compatibility.observe import RELEASE, breaks

RUNS = {
    "water": dict(data="data/water", rules="water", edition="water", save="volume", xlsx=True),
    "water-rent": dict(data="data/water", rules="water", amend="amendments/rent.tariff", exact=True),
    "frp-2016": dict(data="data/market", readings={"supply_allocation_sign": "testimony"}),
    "telemetry-fee": dict(data="data/market", amend="amendments/bundled/telemetry-fee.tariff"),
    "frc-eim": dict(data="data/constraint", edition="frc-eim"),
}


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def figures(path):
    def cell(text):
        try:
            return round(float(text), 9)
        except ValueError:
            return text

    return [{name: cell(text) for name, text in row.items()} for row in rows(path)]


@pytest.mark.parametrize("name", RUNS)
def test_a_run_reconciles_with_its_own_statement(name, audit):
    statement = Path("runs", name, "statement.csv")
    done = tariff.reconcile(statement.parent, statement, jobs=1)
    assert done.passed
    assert done.computed_total == sum(Decimal(row["amount"]) for row in rows(statement))


@pytest.mark.parametrize("name", RUNS)
def test_a_run_made_again_replaces_the_released_folder_with_the_same_figures(name, audit):
    released, folder = RELEASE / "runs" / name, Path("runs", name)
    (folder / "mine.txt").write_text("kept", encoding="utf-8")
    (folder / "statement.csv").write_text("stale", encoding="utf-8")
    assert tariff.run(out=folder, jobs=1, **RUNS[name]).passed
    assert (folder / "statement.csv").read_bytes() == (released / "statement.csv").read_bytes()
    for path in released.rglob("*.csv"):
        assert list(breaks(figures(path), figures(folder / path.relative_to(released)))) == [], path.name
    for file in json.loads((released / ".tariff-output.json").read_bytes())["written"]:
        assert (folder / file).exists()
    assert (folder / "mine.txt").read_text(encoding="utf-8") == "kept"


def test_a_released_run_still_refuses_changed_data(audit):
    Path("data/water/deposits.csv").write_text("customer,held\nAsh,21\n", encoding="utf-8")
    with pytest.raises(tariff.TariffError) as refused:
        tariff.explain("runs/water", "rent")
    assert [each.code for each in refused.value.diagnostics] == ["U151"]
