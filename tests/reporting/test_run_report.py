"""The run report, on an invented tariff whose figures can be worked out by eye."""

import polars as pl
import pytest

import tariff
from tariff.engine.settlement import settle
from tariff.reporting.run.strips import strips
from tariff.runs.market import open_market
from tariff.runs.rule_choice import RuleChoice
from tests.browser import Visit, chromium, open_page  # noqa: F401

HOSTILE = "</script><script>alert(1)</script>"
RULES = """
edition water "Water supply"
effective 2030-01-01
time zone "Europe/Paris"
statement by customer
clause 1 encoded "Water is billed by volume."
clause 2(a) encoded "Meters are inspected."
unit m3
time day: 1 day
dimension customer
table meters [customer, day]
  column volume: m3
table visits [customer, day]
  column sealed: yes/no
section 1
parameter price: $/m3 = 2 $/m3
charge usage [customer, day]: $ assumes "A return earns the same price." = meters.volume * price
check forward [customer, day] require meters.volume >= 0 m3
section 2(a)
output inspection [customer, day] to "inspection.csv"
  column broken = not visits.sealed
"""
KEYS = dict(customer=[HOSTILE] * 3 + ["Bo"] * 3, trade_date=["2030-01-01", "2030-01-02", "2030-01-03"] * 2)
METERS = pl.DataFrame({**KEYS, "volume": [1000.0, -0.25, 5.0, 1.0, 1.0, 1.0]})
VISITS = pl.DataFrame({**KEYS, "sealed": [True, True, True, True, False, False]})


@pytest.fixture
def rules(tmp_path):
    (folder := tmp_path / "rules" / "water").mkdir(parents=True)
    (folder / "water.tariff").write_text(RULES)
    return folder.parent


def report(rules, **data):
    return tariff.run(data, rules.parent / "out", rules=rules).folder / "report.html"


def test_a_party_unfolds_to_lines_and_its_name_stays_text(rules, open_page):  # noqa: F811
    page = open_page(report(rules, meters=METERS, visits=VISITS))
    page.evaluate("window.seen = []; addEventListener('statementline', (e) => seen.push(e.detail))")
    party = page.get_by_role("button", name=HOSTILE)
    party.press("Enter")
    page.get_by_role("button", name="Usage").click()
    # 1,000 m3 and 5 m3 at $2 are charged, and 0.25 m3 is paid for.
    assert page.locator(".charge td").all_inner_texts() == ["$2,010.00", "\u2212$0.50", "$2,009.50"]
    assert page.locator(".line td:last-child").all_inner_texts() == ["$2,000.00", "\u2212$0.50", "$10.00"]
    line = dict(charge="usage", period="2030-01-02", keys=dict(customer=HOSTILE), cents=-50)
    assert page.evaluate("seen[1]") == line
    page.get_by_role("link", name="Rule for Usage").click()
    page.locator("#rule-usage").wait_for()
    assert "Water is billed by volume." in page.inner_text("#clause-1 summary")
    party.click()
    assert page.locator(".line:visible").count() == 0
    assert page.inner_text("#by-party tfoot td:last-child") == "$2,015.50"
    assert "partial month" in page.inner_text("#summary")
    assert HOSTILE in page.inner_text("#checks li")
    assert "A return earns the same price." in page.inner_text("#assumptions")


def test_a_run_without_charges_says_what_it_lacked(rules, open_page):  # noqa: F811
    page = open_page(report(rules, visits=VISITS), width=380)
    assert "computed no charges" in page.inner_text("#summary")
    assert page.inner_text("#summary tbody td:last-child") == "meters"
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_supplied_rule_is_marked(rules):
    text = report(rules, meters=METERS, price=pl.DataFrame({"value": [3.0]})).read_text(encoding="utf-8")
    assert text.count("did not use the formula") == 1


def test_strips_show_where_outputs_and_inputs_are_no(rules):
    with open_market(dict(visits=VISITS), RuleChoice(None, (), rules)) as market:
        broken, sealed = strips(settle(market.rulebook, market.bundle), market)
    assert {row.label: row.spans for row in broken.rows} == {HOSTILE: [(0, 1)], "Bo": [(0, 1 / 3)]}
    assert {row.label: row.total for row in sealed.rows} == {HOSTILE: "0 of 3", "Bo": "2 of 3"}
    assert [(s.start, s.end) for s in sealed.spells] == [("2030-01-02 00:00 CET", "2030-01-04 00:00 CET")]


def test_the_browser_fixture_notices_faults(tmp_path, chromium):  # noqa: F811
    path = tmp_path / "bad.html"
    path.write_text('<a href="#gone">x</a><img src="absent.png"><script>console.error("oh")</script>')
    kinds = {fault.partition(":")[0] for fault in Visit(chromium, path).faults()}
    assert kinds == {"dead link", "request", "console"}


def test_recalled_rules_follow_an_edit_and_the_tables_given(rules, monkeypatch):
    def page(**data):
        return report(rules, **data).read_text(encoding="utf-8")

    afresh = [page(meters=METERS), page(meters=METERS, visits=VISITS)]
    monkeypatch.setattr("tariff.reporting.run.rule_cards._FEW", 0)
    assert [page(meters=METERS), page(meters=METERS, visits=VISITS)] == afresh
    with monkeypatch.context() as patch:
        patch.setattr("tariff.reporting.run.rule_cards.Typesetter", None)
        assert page(meters=METERS, visits=VISITS) == afresh[1]
    (rules / "water/water.tariff").write_text(RULES.replace("billed by volume", "billed by the cubic metre"))
    assert "billed by the cubic metre" in page(meters=METERS, visits=VISITS)
