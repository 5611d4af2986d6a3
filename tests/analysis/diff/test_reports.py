import json
import random
import shutil
import subprocess
from pathlib import Path

import docx
import openpyxl
import pytest

from tariff.api.readings import readings
from tariff.reporting.typeset.lines import flow
from tariff.reporting.typeset.redline import redline
from tests.analysis.diff.tolls import DEARER, DOUBLED, data
from tests.browser import chromium, open_page  # noqa: F401

ODD = "=1+1<b>&"
REDLINE = f"""{DEARER}{DOUBLED} renumber 3 as 4 repeal parameter grace
add clause 5 encoded "A <i>levy</i> is added." section 5 add charge levy [driver, day]: $ = 1 $"""


@pytest.fixture
def out(compare, tmp_path):
    return compare(REDLINE, data(ODD), tmp_path / "out", scenarios=True).folder


def test_a_redline_holds_both_texts():
    chance = random.Random(4)

    def text():
        return [" ".join(chance.choices("ab(c", k=chance.randint(1, 6))) for _ in range(chance.randint(0, 5))]

    for old, new in ((text(), text()) for _ in range(200)):
        marked = redline(*([flow(line)[0] for line in side] for side in (old, new)))
        for without, expected in (("inserted", old), ("deleted", new)):
            kept = (line.runs for line in marked if line.mark != without)
            assert ["".join(run.text for mark, run in runs if mark != without) for runs in kept] == expected


def test_the_page(out, open_page):  # noqa: F811
    page = open_page(out / "redline.html")
    assert page.locator("#changed-rate del").all_inner_texts() == ["$2/trip"]
    assert page.locator("#changed-rate ins").all_inner_texts() == ["$3/trip"]
    assert page.locator(".chart rect title").all_text_contents() == ["Bob: $113.00", f"{ODD}: $33.00"]
    assert "A <i>levy</i> is added." in page.inner_text("main")


def test_the_workbook(out):
    book = openpyxl.load_workbook(out / "diff.xlsx")
    assert list(book["Parties"].values)[1:] == [("Bob", 56, 169, 113), (ODD, 16, 49, 33)]
    assert book["Parties"]["A3"].data_type == "s"
    causes = {row[0]: row[3] for row in list(book["Causes"].values)[1:]}
    assert causes == {"uplift": 72, "rate": 36, "levy": 2, "Interaction": 36}
    assert sum(row[-1] for row in list(book["Causes in detail"].values)[1:]) == 146


def test_libreoffice_accepts_and_rejects_the_tracked_changes(out, tmp_path):
    python = "/usr/bin/python3"
    present = shutil.which("soffice") and shutil.which(python)
    if not present or subprocess.run([python, "-c", "import uno"], capture_output=True).returncode:
        pytest.skip("needs LibreOffice and its Python bridge")
    script = Path(__file__).with_name("resolve_changes.py")
    command = [python, script, out / "redline.docx", tmp_path / "profile"]
    texts = json.loads(subprocess.run(command, capture_output=True, check=True, timeout=240).stdout)
    accepted, rejected = set(texts["Accept"]), set(texts["Reject"])
    assert {"$3/trip", "Clause 4", "A <i>levy</i> is added.", "$1"} <= accepted - rejected
    assert {"$2/trip", "Clause 3", "1 h"} <= rejected - accepted
    assert "The toll." in accepted & rejected


def test_the_terminal(tariff, rules, amendment):
    done = tariff("diff", "tolls", amendment(REDLINE), "--rules", rules)
    assert done.status == 0
    assert "-  = 2 $/trip\n    +  = 3 $/trip" in done.out
    assert "Passed before and fail now:\n    Three trips cost six dollars" in done.out


def test_a_move_to_a_clause_that_took_the_old_number_says_so(tariff, rules, amendment):
    text = 'renumber 3 as 4 add clause 3 encoded "Fares." section 3 move parameter fare'
    done = tariff("diff", "tolls", amendment(text), "--rules", rules, "--no-scenarios")
    assert "fare former 3 3" in " ".join(done.out.split())


def test_no_change_still_makes_every_file(compare, tmp_path):
    out = compare("", data(), tmp_path / "out", scenarios=True).folder
    assert "The two say the same." in [each.text for each in docx.Document(out / "redline.docx").paragraphs]
    assert json.loads((out / "diff.json").read_text())["impact"]["net"] == "0.00"


@pytest.mark.parametrize("given", [None, data(ODD)])
def test_the_files_of_readings(rules, tmp_path, open_page, given):  # noqa: F811
    out = readings(given, tmp_path / "out", rules=rules).folder
    text = open_page(out / "readings.html").inner_text("main")
    assert "The guide to tolls: page 4" in text
    assert (f"Paying more: {ODD} $2.00. Paying less: Bob $2.00." in text) == bool(given)
    book = openpyxl.load_workbook(out / "readings.xlsx")
    assert book["Readings"].max_row == 6
    if given:
        assert list(book["Parties"].values)[1] == ("shares", "by_use", ODD, 16, 18, 2)
