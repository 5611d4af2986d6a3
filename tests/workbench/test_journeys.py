"""The four journeys in a real browser, by keyboard alone, with axe run on every page."""

import re

import docx
import openpyxl
import pytest
from docx.oxml import parse_xml

import tariff
from tests import dairy
from tests.browser import chromium  # noqa: F401

axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="needs axe, which is not installed")

# Hill's 15 and 20 litres come to $30 and $40, and to a levy of $3.50. The second day is billed $5 too high.
BILL = "period,farm,charge,amount\n2030-01-01,Hill,milk,30\n2030-01-02,Hill,milk,45\n2030-01,Hill,levy,3.50\n"
WORDS = ["1. Milk", "Milk is billed by the litre, at the price of its grade.", "2. Levy"]
_W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
_FOCUSED = """() => {
  const it = document.activeElement;
  if (it === document.body) return "";
  return (it.labels?.[0]?.innerText ?? it.getAttribute("aria-label") ?? it.innerText).trim();
}"""


class Person:
    """Has no mouse. Whatever they reach, they reach with Tab."""

    def __init__(self, browser, served):
        self.page, self.faults, self._audited = browser.new_page(), [], set()
        self.page.set_default_timeout(90_000)
        self.page.on("console", lambda it: it.type == "error" and self.faults.append(it.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("dialog", lambda it: self.faults.append(it.message))
        self.page.on("request", lambda it: served.host in it.url or self.faults.append(it.url))
        self.page.goto(served.address)
        self._audit()

    def reach(self, words):
        for _ in range(150):
            self.page.keyboard.press("Tab")
            if self.page.evaluate(_FOCUSED).startswith(words):
                return
        raise AssertionError(f"Tab does not reach '{words}' on:\n{self.text}")

    def go(self, words):
        self.reach(words)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")
        self.page.wait_for_selector("main:not(:has(.busy))")
        self.page.wait_for_load_state()
        self._audit()

    def press(self, words, key="Space"):
        self.reach(words)
        self.page.keyboard.press(key)

    def type(self, words, text):
        """In a list, this picks the option that starts so."""
        self.reach(words)
        self.page.keyboard.type(text)

    def drop(self, words, *files):
        self.reach(words)
        self.page.locator(":focus").set_input_files(files)

    def download(self, words):
        self.reach(words)
        with self.page.expect_download() as coming:
            self.page.keyboard.press("Enter")
        return open(coming.value.path(), "rb")

    @property
    def text(self):
        return self.page.inner_text("body")

    def _audit(self):
        kind = self.page.url.partition("?")[0], self.page.locator("h2").all_inner_texts().__repr__()
        if kind not in self._audited:
            self._audited.add(kind)
            found = axe.Axe().run(self.page).response["violations"]
            self.faults += [f"{kind}: {it['id']}" for it in found if it["impact"] in ("serious", "critical")]


@pytest.fixture
def person(chromium, farm):  # noqa: F811
    made = Person(chromium, farm)
    yield made
    made.page.close()
    assert not made.faults


def cells(file):
    with file:
        return [
            [c for row in sheet.values for c in row if c is not None]
            for sheet in openpyxl.load_workbook(file)
        ]


def test_from_an_unfamiliar_workbook_to_a_dispute(person, farm, tmp_path):
    book = openpyxl.Workbook()
    book.active.title, yields = "Herd", book.create_sheet("milkings")
    for row in dairy.COWS.splitlines():
        book.active.append(row.split(","))
    yields.append(["cow", "trade_date", "Taken"])
    for day, litres in zip(("01/01/2030", "02/01/2030"), dairy.LITRES.values(), strict=True):
        for cow, taken in zip("ABCDEF", litres, strict=True):
            yields.append([cow, day, taken])
    book.save(tmp_path / "january.xlsx")
    (tmp_path / "bill.csv").write_text(BILL)

    person.go("Check a bill")
    person.drop("Drop your data here", tmp_path / "january.xlsx")
    person.drop("Drop the bill here", tmp_path / "bill.csv")
    person.type("Call this data", "January")
    person.go("Look at the files")
    assert re.search(r"cows\s+still needed", person.text)
    person.press("january.xlsx", "ArrowDown")
    person.go("Save the tables")
    person.press("Taken is drawn")
    person.go("Save the answers")
    assert "as month first" in person.text
    person.type("In the table", "milkings: The day")
    person.go("Save this")
    person.go("Check the bill")
    assert "on 1 of 3 lines" in person.text
    assert 5 in cells(person.download("Download the dispute workbook"))[0]
    person.go("$40.00")
    assert person.page.title() == "Milk is $40.00"

    again = tariff.run(farm.folder / "inputs/january", rules=farm.folder / "rules", edition="dairy")
    assert str(again.statement["amount"].sum()) == "100.80"  # 48 litres at $2.10.


def test_from_a_total_to_an_input_row_and_the_clause(person):
    person.go("Explore a run")
    person.go("first")
    assert dairy.HOSTILE in person.text
    person.type("Rows", "Cow")
    person.type("Columns", "Day")
    person.type("Charge", "Milk")
    person.go("Show")
    pivot, _ = cells(person.download("Export to Excel"))
    assert pivot[pivot.index("C") :][:3] == ["C", 4, 24]
    person.go("24.00")
    assert "12 litre \N{MULTIPLICATION SIGN} $2.00/litre" in person.text
    person.go("12 litre")
    assert person.page.title() == "milkings.csv, row 10"
    person.page.go_back()
    person.go("Clause 1")
    assert "Milk is billed by the litre." in person.text


def test_from_a_form_to_who_pays_and_an_amendment(person):
    person.go("Ask what if")
    person.press("2 readings", "Enter")
    person.press("Low", "ArrowDown")
    person.press("2 parameters", "Enter")
    person.type("Price", "2.5")
    person.go("See what it does")
    assert "Hill $31.50" in person.text  # 35 litres, at 50 cents more and a levy of 40 cents more.
    assert "What is proved" in person.text
    with person.download("Download the amendment") as file:
        assert b"= 2.5 $/litre" in file.read()


def test_from_a_redline_to_an_approval_and_a_report(person, farm, tmp_path):
    for name, change in {"clean": "", "redline": " in milk"}.items():
        document = docx.Document()
        for text in WORDS:
            document.add_paragraph(text)
        last = document.add_paragraph("Each cow bears a levy on all that she gives")
        run = f'<w:r><w:t xml:space="preserve">{change}</w:t></w:r>'
        last._p.append(parse_xml(f'<w:ins {_W} w:id="1" w:author="a">{run}</w:ins>'))
        document.save(tmp_path / f"{name}.docx")
    tariff.fingerprint(tmp_path / "clean.docx", rules=farm.folder / "rules", edition="dairy")

    person.go("Review")
    person.drop("Drop the redline", tmp_path / "redline.docx")
    person.go("Read the document")
    assert "1 clause differs" in person.text
    person.go("2")
    assert (person.page.inner_text("ins").strip(), "$4.80" in person.text) == ("in milk", True)
    person.type("Your name", "The test")
    person.go("Approve the rules")
    assert "Approved by The test" in person.text
    person.go("All clauses")
    person.go("Report on the touched clauses")
    with person.download("Download it for Word") as file:
        assert "Approved by The test" in "".join(docx.Document(file).element.itertext())
    unamended = tariff.review(
        rules=farm.folder / "rules", edition="dairy", approvals=farm.folder / "approvals.json"
    )
    assert {each.state for each in unamended.clauses} == {"unreviewed"}
