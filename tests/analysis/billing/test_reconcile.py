"""``tariff reconcile``, and the workbooks of a run and of a dispute."""

import json
from decimal import Decimal

import openpyxl
import pytest

from tariff.api.reconcile import reconcile
from tariff.api.running import run

PERIODS = [("2030-01-01", "milk"), ("2030-01-02", "milk"), ("2030-01", "levy")]


@pytest.fixture
def bill(tmp_path):
    """Hill's bill. Its 15 and 20 litres come to $30 and $40, with a levy of $3.50."""

    def write(*amounts, more=()):
        rows = [f"{p},Hill,{c},{a}" for (p, c), a in zip(PERIODS, amounts, strict=True) if a is not None]
        (tmp_path / "bill.csv").write_text("\n".join(["period,farm,charge,amount", *rows, *more, ""]))
        return tmp_path / "bill.csv"

    return write


def sheets(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def test_a_run_agrees_with_its_own_statement_in_either_form(tariff, settle):
    out = settle(xlsx=True)
    assert [tariff("reconcile", out, out / f"statement.{end}").status for end in ("csv", "xlsx")] == [0, 0]
    book = sheets(out / "statement.xlsx")
    assert ("Hill", 73.5, 70, 3.5) in book["By farm"]
    assert book["By charge"][-2:] == [("milk", "1", 96), ("levy", "2", 4.8)]


def test_a_bill_for_one_party_is_compared_on_that_party(tariff, out, bill):
    done = tariff("reconcile", out, bill(30, 40, "3.50"))
    assert done.status == 0
    assert "on 3 lines" in done.out
    assert "Compared only farm Hill" in done.out


def test_differences_are_ranked_and_derived(out, bill):
    more = ["2030-01-02,Hill,mlik,5", "2030-02-01,Hill,milk,2"]
    found = reconcile(out, bill("30.01", None, "3.25", more=more))
    assert found.differences.select("status", "difference", "clause", "bill_row").rows() == [
        ("missing", -40, "1", None),
        ("extra", 5, None, 4),
        ("differs", Decimal("0.01"), "1", 2),
    ]
    assert "Did you mean 'milk'?" in found.differences["remark"][1]
    assert found.unchecked_lines.select("billed", "bill_row", "reason").rows() == [
        (Decimal("3.25"), 3, "The run covers only part of this month."),
        (2, 5, "The run does not cover this period."),
    ]
    assert {rank: step.value for rank, step in found.derivations.items()} == {1: 40, 3: 30}


@pytest.mark.parametrize(("tolerance", "status"), [("0.01", 1), ("0.02", 0), ("-1", 2), ("nan", 2), ("x", 2)])
def test_tolerance(tariff, out, bill, tolerance, status):
    assert tariff("reconcile", out, bill("30.02", 40, 3.5), f"--tolerance={tolerance}").status == status


@pytest.mark.parametrize(
    ("amounts", "said"),
    [
        ((45, 60, 3.5), "Reading grade=rich accounts for the whole bill. Clause 1. Which price? The higher."),
        ((45, 60, 17.5), "Reading grade=rich with reading levy_rate=high accounts for the whole bill"),
        ((105, 140, 3.5), "Edition dairy-draft accounts for the whole bill"),
        ((45, 61, 3.5), "Reading grade=rich accounts for most of the difference, leaving $1.00 on 1 line"),
        ((1, 2, 3), "No other reading or edition accounts for the bill (3 tried)"),
    ],
)
def test_it_names_what_accounts_for_the_bill(tariff, out, bill, amounts, said):
    done = tariff("reconcile", out, bill(*amounts))
    assert done.status == 1
    assert said in done.out


def test_the_workbook_has_the_lines_their_derivations_and_the_cause(tariff, out, bill, tmp_path):
    path = tmp_path / "dispute.xlsx"
    found = json.loads(
        tariff("reconcile", out, bill(45, 60, 3.5, more=["2030-01,Hill,=1+1,1"]), "-o", path, "--json").out
    )
    assert (found["passed"], found["differences"][0]["difference"]) == (False, "20.00")
    book = sheets(path)
    assert book["Differences"][3][:9] == (1, "2030-01-02", "Hill", "milk", "differs", 40, 60, 20, "1")
    assert openpyxl.load_workbook(path)["Differences"]["D6"].data_type == "s"
    assert "milkings.csv, row 10" in [row[-1] for row in book["Derivations"]]
    assert book["Other readings"][1][:4] == ("reading grade=rich", "mostly", 1, 1)


def test_the_workbook_cannot_replace_the_bill(tariff, settle, tmp_path):
    out = settle(xlsx=True)
    copy = (out / "statement.xlsx").rename(tmp_path / "bill.xlsx")
    assert "U153" in tariff("reconcile", out, copy, "-o", copy).err


def test_a_bill_with_nothing_to_compare_is_refused(tariff, out, bill):
    assert "has no lines" in tariff("reconcile", out, bill(None, None, None)).err
    assert (
        "is for 2031-01-01"
        in tariff("reconcile", out, bill(None, None, None, more=["2031-01-01,Hill,milk,1"])).err
    )


def test_without_its_data_a_run_is_still_compared(out, bill, tmp_path):
    (tmp_path / "data").rename(tmp_path / "moved")
    found = reconcile(out, bill(45, 60, 3.5))
    assert (len(found.differences), found.alternatives) == (2, ())
    assert "--data" in found.notes[-1]


def test_the_golden_bill_under_the_testimony_is_traced_to_that_reading(tariff, shared, tmp_path):
    golden = shared / "cases" / "golden"
    out = run(golden / "data", tmp_path / "out", edition="frp-2016").folder
    done = tariff("reconcile", out, golden / "expected" / "frp-2016,supply_allocation_sign=testimony.csv")
    assert done.status == 1
    assert "Reading supply_allocation_sign=testimony accounts for the whole bill" in done.out
    assert tariff("reconcile", out, golden / "expected" / "frp-2016.csv").status == 0
