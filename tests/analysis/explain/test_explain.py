"""``tariff explain``, and the way from an amount to an input cell in a browser."""

import json
import shlex

import pytest

from tariff.api.explain import explain
from tariff.reporting.run import embedded_derivations
from tests.browser import chromium, open_page  # noqa: F401
from tests.dairy import HOSTILE

LINE = ("milk", "farm=Hill", "period=2030-01-01")


def test_a_line_is_derived_to_its_file_and_row(tariff, out):
    done = tariff("explain", out, *LINE)
    assert done.status == 0
    # B gives 5 litres, D 4 and E 3, at $2. A and C give the other 3 litres.
    for text in ("line, 30.00", "$6.00  2 other terms", "5 litre \u00d7 $2.00/litre", "milkings.csv, row 3"):
        assert text in done.out
    deeper = tariff(*shlex.split(done.out.splitlines()[-1])[1:])
    assert "Reading: grade=plain" in deeper.out


def test_depth_and_terms_open_more(tariff, out):
    found = json.loads(tariff("explain", out, *LINE, "--depth", 2, "--terms", 5, "--json").out)
    (total,) = found["step"]["inputs"]
    assert (found["format"], found["exact"], total["remainder"]) == (1, True, None)
    assert [term["inputs"][0]["row"] for term in total["inputs"]] == [3, 5, 6, 4, 2]
    assert all(term["inputs"][1]["closed"] for term in total["inputs"])


def test_it_uses_the_readings_and_amendments_of_the_run(settle, tmp_path):
    amendment = tmp_path / "half.tariff"
    amendment.write_text("replace rule worth [cow, day]: $ = milkings.drawn * price / 2\n")
    out = settle(readings={"grade": "rich"}, amend=amendment, edition="dairy")
    assert explain(out, "milk", {"farm": "Hill", "day": "2030-01-01"}).step.text == "$22.50"


def test_a_supplied_value_is_shown_as_supplied(tariff, settle, tmp_path):
    (tmp_path / "data" / "price.csv").write_text("value\n10\n")
    assert "$10.00/litre  price  <- supplied in price.csv, row 2" in tariff("explain", settle(), *LINE).out


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("data/milkings.csv", "01,5", "01,6"),
        ("data/milkings.csv", "01,5", "01,five"),
    ],
)
def test_it_refuses_what_has_changed(tariff, out, tmp_path, path, old, new):
    file = tmp_path / path
    file.write_text(file.read_text().replace(old, new))
    done = tariff("explain", out, *LINE)
    assert (done.status, done.out) == (2, "")
    assert "has changed since the run" in done.err
    assert file.name in done.err


def test_it_refuses_a_table_that_was_added(tariff, out, tmp_path):
    (tmp_path / "data" / "price.csv").write_text("value\n10\n")
    assert "has been added since the run" in tariff("explain", out, *LINE).err


def test_moved_data_is_found_when_named(tariff, out, tmp_path):
    moved = (tmp_path / "data").rename(tmp_path / "else where")
    assert "--data" in tariff("explain", out, *LINE).err
    assert f"--data '{moved}'" in tariff("explain", out, *LINE, "--data", moved).out


def test_it_says_when_the_statement_has_another_amount(tariff, out):
    statement = out / "statement.csv"
    statement.write_text(statement.read_text().replace("30.00", "30.01"))
    done = tariff("explain", out, *LINE)
    assert done.status == 1
    assert "does NOT round to the statement's line, 30.01" in done.out


def test_the_page_cannot_replace_the_report(tariff, out):
    assert "U153" in tariff("explain", out, *LINE, "-o", out / "report.html").err


def test_the_page_opens_each_input_of_a_formula(tariff, out, tmp_path, open_page):  # noqa: F811
    tariff("explain", out, "milk", f"farm={HOSTILE}", "period=2030-01-02", "-o", tmp_path / "line.html")
    page = open_page(tmp_path / "line.html")
    assert page.locator(".place:visible").all_inner_texts() == ["milkings.csv, row 13"]
    assert HOSTILE in page.inner_text("header")
    page.locator("summary", has_text="$2.00/litre").click()
    assert "Reading: grade=plain" in page.inner_text("#steps")


def open_line(page, farm, period):
    for name in (farm, "Milk", period):
        page.get_by_role("button", name=name).click()


def test_the_report_leads_from_an_amount_to_an_input_cell(out, tmp_path, open_page):  # noqa: F811
    page = open_page(out / "report.html")
    open_line(page, HOSTILE, "2030-01-02")
    assert page.locator(".line td:last-child").all_inner_texts() == ["$12.00", "$14.00"]
    assert page.locator(".place:visible").all_inner_texts() == ["milkings.csv, row 13"]
    assert (tmp_path / "data" / "milkings.csv").read_text().splitlines()[13 - 1] == "F,2030-01-02,7"
    page.locator(".derivation").get_by_role("link", name="1").first.click()
    page.locator("#rule-worth").wait_for()
    for shown in (0, 1):
        page.get_by_role("button", name="Milk").click()
        assert page.locator(".derived:visible").count() == shown


def test_past_its_budget_the_report_gives_a_command_that_works(tariff, settle, monkeypatch, open_page):  # noqa: F811
    monkeypatch.setattr(embedded_derivations, "MOST_STEPS", 1)
    out = settle()
    page = open_page(out / "report.html")
    open_line(page, HOSTILE, "2030-01-01")
    monkeypatch.chdir(out)
    assert "milk is $12.00" in tariff(*shlex.split(page.inner_text(".command"))[1:]).out


def test_an_output_is_missed_only_if_the_data_has_one_of_its_tables(settle, tmp_path):
    assert "did not allow everything" not in (settle() / "report.html").read_text(encoding="utf-8")
    milkings = (tmp_path / "data" / "milkings.csv").read_text()
    (tmp_path / "data" / "tests.csv").write_text(milkings.replace("drawn", "fat"))
    assert "did not allow everything" in (settle() / "report.html").read_text(encoding="utf-8")
