# ruff: noqa: F811
from tariff.api.report import report
from tests.browser import chromium, open_page  # noqa: F401


def at(page, id):
    return page.locator(f"[id='{id}']")


def arrives(page, id):
    """Waits until the address names it, and it is at the top of the window or as near as can be."""
    page.wait_for_function(
        """id => {
          const box = document.getElementById(id).getBoundingClientRect();
          const atEnd = scrollY + innerHeight >= document.documentElement.scrollHeight - 2;
          return location.hash === `#${id}` && box.height && box.top >= 40 && (box.top < 120 || atEnd);
        }""",
        arg=id,
    )
    return at(page, id)


def shown(page):
    return page.eval_on_selector_all(".clause:not([hidden]) h3 a", "all => all.map(it => it.textContent)")


def rows(table):
    cells = "all => all.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    return table.locator("tbody tr").evaluate_all(cells)


def search(page, words):
    page.fill("[name=search]", words)
    page.press("[name=search]", "Enter")


def test_the_bundled_tariff_goes_from_clause_to_rule_to_scenario_and_back(tmp_path, open_page, recalling):
    page = open_page(report(tmp_path / "out", edition="frp-2016").page)
    page.click("#outline summary:text-is('11.25')")
    page.click("#outline a:text-is('11.25.3.2')")
    clause = arrives(page, "clause-11.25.3.2")
    assert "Model-written paraphrase" in clause.text_content()
    clause.locator("#rule-award_rescinded .formula a:text-is('overlap')").click()
    rule = arrives(page, "rule-overlap")
    rule.locator(".tested summary").click()
    link = rule.locator(".examples a").first
    id = link.get_attribute("href")[1:]
    link.click()
    scenario = arrives(page, id)
    assert "✓" in scenario.inner_text()
    scenario.locator(".tests a:text-is('11.25.3.1')").click()
    arrives(page, "clause-11.25.3.1")
    page.go_back()
    arrives(page, id)


def test_the_summary_counts_and_lists(canal, open_page):
    page = open_page(canal.plain.page)
    assert page.locator(".tiles dd").all_text_contents() == [
        "7",
        "3 of 4",
        "4 of 4",
        "0 of 7",
        "1",
        "Not checked",
    ]
    assert rows(at(page, "coverage"))[1] == ["2", "3", "2", "0", "0", "0", "1", "2", "2"]
    assert [row[:2] for row in rows(at(page, "gaps"))] == [["4", "Not verified"], ["5", "Not yet encoded"]]
    assert ["3", "Nothing to compute", "It is a process."] in rows(at(page, "unimplemented"))
    assert rows(at(page, "ambiguities"))[0][2:] == ["Ten tonnes.", "Twelve tonnes."]
    assert rows(at(page, "errata")) == [["2.1", "Free weight", "The guide prints eleven."]]
    assert rows(at(page, "assumptions")) == [["2.1", "Dutiable weight", "Ballast counts as cargo."]]
    assert rows(at(page, "findings")) == [["2.2", "Cargo dues", "A rebate arises only for light barges."]]
    # 11 t leaves 1 t dutiable only if ten go free. 9 t leaves none either way.
    assert [row[::2] for row in rows(at(page, "worked-examples"))] == [
        ["The allowance comes off (example 1)", "Allowance read as “ten” (the default will do)"]
    ]
    assert "odel-written" not in page.text_content("main")  # These are a user's own words.


def test_scenarios_are_nearest_first_and_open_beside_the_rule(canal, open_page):
    clause = at(open_page(canal.plain.page, "clause-2.1"), "clause-2.1")
    assert clause.locator(".evidence h4").all_text_contents() == [
        "Direct evidence: 3 scenarios, the nearest first",
        "Only passing through: 1 scenario",
    ]
    assert clause.locator(".evidence li > span:nth-child(2)").all_text_contents() == [
        "The allowance comes off (example 1) asserts it directly",
        "A light barge has nothing dutiable asserts it directly",
        "The allowance comes off (example 2) asserts it directly",
        f"Thirty tonnes pay for twenty {canal.markup} through 1 other rule",
    ]
    clause.locator(".evidence .peek").last.click()
    assert rows(clause.locator(".compared")) == [["<script> cargo dues", "$54", "$54", "✓ agrees"]]
    clause.locator(".shared summary").click()
    clause.locator(".shared .body:has-text('Given edition canal')").wait_for()


def test_a_graph_links_to_what_a_rule_rests_on_and_feeds(canal, open_page):
    page = open_page(canal.plain.page, "rule-dutiable_weight")
    page.click("#rule-dutiable_weight .dependencies summary")
    links = page.locator("#rule-dutiable_weight .graph a")
    names = ["dutiable_weight", "cargo", "free_weight", "cargo_dues"]
    assert {each.get_attribute("href") for each in links.all()} == {f"#rule-{name}" for name in names}
    links.last.click()
    assert "Rests on the clauses 1, 2, 2.1 and 2.2" in arrives(page, "rule-cargo_dues").text_content()


def test_search_and_filters(canal, open_page):
    page = open_page(canal.drifted.page)
    for name, value, wanted in [
        ("status", "procedure", ["3"]),
        ("section", "2", ["2", "2.1", "2.2"]),
        ("verified", "no", ["4"]),
        ("drift", "yes", ["2.2"]),
    ]:
        page.select_option(f"[name={name}]", value)
        assert shown(page) == wanted
        page.select_option(f"[name={name}]", "")
    search(page, "BALLAST counts")
    assert (shown(page), page.is_visible("#summary")) == (["2.1"], False)
    search(page, '"light barge has"')
    assert page.text_content("#found span") == "Showing 1 scenario."
    page.click(".scenario:not([hidden]) > summary")
    page.click(".scenario:not([hidden]) .tests a:text-is('2.1')")  # A link wins over the filter.
    arrives(page, "clause-2.1")
    search(page, "zeppelin")
    assert page.text_content("#found span") == "Nothing matches."
    page.click("#found button")
    page.wait_for_selector("#summary")
    assert len(shown(page)) == 7
    search(page, "2.2")
    arrives(page, "clause-2.2")


def test_drift_and_dollars_are_marked_on_the_clause(canal, open_page):
    page = open_page(canal.drifted.page)
    clause = at(page, "clause-2.2")
    assert "at $5 a tonne" in clause.locator("blockquote").text_content()
    assert clause.locator("h3 .bad").all_text_contents() == ["Text changed"]
    assert "To review" in at(page, "rule-cargo_dues").text_content()
    assert "To review" not in at(page, "rule-mooring").text_content()
    assert [(row[0], row[2]) for row in rows(at(page, "drift"))] == [("2.2", "Cargo dues"), ("2.3", "")]
    # Ann: 20 x $3 - $6 = $54. Bob: 1 x $3 - $6 = -$3.
    wanted = [["Cargo dues", "$54.00", "\N{MINUS SIGN}$3.00", "$51.00"]]
    assert rows(at(page, "clause-2.1").locator(".feeds")) == wanted


def test_a_failure_shows_expected_against_found_with_the_history(canal, open_page):
    page = open_page(canal.later.page)
    assert rows(page.locator(".scenario[open] .compared"))[0][1:] == ["$54", "$74", "✗ differs"]
    assert at(page, "clause-2.3").locator("h3 .badge").all_text_contents()[1:] == [
        "Not verified",
        "A scenario fails",
    ]
    assert at(page, "clause-2.1").locator(".evidence .badge").first.text_content() == "Failed"
    assert at(page, "clause-2.3").locator(".history dd").all_text_contents() == [
        "First appears as 2.2. Paraphrase there: “The rest pays a flat rate.”",
        "Renumbered from 2.2 to 2.3. Paraphrased anew. Rules changed: Cargo dues.",
    ]
    assert rows(at(page, "repealed")) == [["3", "canal-2", "Disputes go to the warden."]]


def test_markup_stays_text(canal, open_page):
    for made, selector in ((canal.plain, ".paraphrase"), (canal.drifted, "blockquote")):
        page = open_page(made.page)
        assert canal.markup in at(page, "clause-2.1").locator(selector).text_content()
        assert canal.markup in page.locator(".scenario .prose").text_content()
        assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)


def test_print_drops_the_controls_and_a_phone_does_not_scroll_sideways(canal, open_page):
    page = open_page(canal.drifted.page, "clause-2.1", width=390)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert not any(page.is_visible(each) for each in ("#outline", "#filters", ".peek >> nth=0"))
    assert page.is_visible(".scenario .compared")
