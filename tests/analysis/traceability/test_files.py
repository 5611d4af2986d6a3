import json
import re
import shutil

import docx
import openpyxl
import pytest

from tariff.api.report import report
from tariff.api.sources import fingerprint


def table(path, name):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_word_has_every_part_and_no_dead_link(canal):
    read = docx.Document(canal.drifted.document)
    texts = [each.text for each in read.paragraphs]
    assert {"Summary", "Clauses", "Scenarios", "Glossary", "2.2  Encoded · Verified · Text changed"} <= set(
        texts
    )
    assert "the positive part of (weight in cargo \N{MINUS SIGN} free weight)" in texts
    assert sum(canal.markup in each for each in texts) >= 3  # The text, a scenario's name and its prose.
    cells = [[cell.text for cell in row.cells] for each in read.tables for row in each.rows]
    assert ["<script> cargo dues", "$54", "$54", "agrees"] in cells
    assert ["Cargo dues", "2.2", "$54.00", "\N{MINUS SIGN}$3.00", "$51.00"] in cells
    links = set(read.element.xpath("//w:hyperlink/@w:anchor"))
    assert len(links) > 10
    assert links <= set(read.element.xpath("//w:bookmarkStart/@w:name"))


def test_the_matrix_has_a_row_a_clause_and_no_formula(canal):
    path = canal.drifted.workbook
    rows = {row["Clause"]: row for row in table(path, "Matrix")}
    assert list(rows) == ["1", "2", "2.1", "2.2", "3", "4", "5"]
    assert [row["Verified"] for row in rows.values()] == [None, "yes", "yes", "yes", None, "no", None]
    assert rows["2.1"]["Paraphrase"].startswith(f"=1+1 {canal.markup}")
    assert canal.markup in rows["2.1"]["Supplied text"]
    assert (rows["2.1"]["Scenarios passed"], rows["2.2"]["Drift"]) == (4, "Text changed")
    assert rows["1"]["Charges fed"] == "Mooring and Cargo dues"  # One step away, and two.
    assert rows["3"]["History"].endswith("canal-2: Repealed.")
    assert [(row["Charge"], row["Net"]) for row in table(path, "Statement charges")] == [
        ("Cargo dues", 51),
        ("Mooring", 4),
    ]
    page = openpyxl.load_workbook(path)["Matrix"]
    assert (page.print_area, page["K1"].value) == ("'Matrix'!$A$1:$K$8", "Rules")
    assert (int(page.column_dimensions["H"].width), page["H2"].alignment.wrap_text) == (40, True)
    assert all(cell.data_type != "f" for page in openpyxl.load_workbook(path) for row in page for cell in row)


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("--edition canal --source act.txt", 0, "canal: 7 clauses; 4 of 4 scenarios passed."),
        ("--edition canal --source act.txt --source redraft.txt", 1, "Drifted: 2.2, 2.3"),
        ("--edition canal-2", 1, "Failed: features/dues/thirty-tonnes"),
    ],
)
def test_the_report_is_written_whatever_it_finds(
    canal, tariff, tmp_path, monkeypatch, arguments, status, said
):
    monkeypatch.chdir(canal.root)
    done = tariff("report", "-o", tmp_path / "out", "--rules", "rules", *arguments.split())
    assert (done.status, said in done.out) == (status, True), done
    assert {"index.html", "report.docx", "matrix.xlsx"} <= {
        each.name for each in (tmp_path / "out").iterdir()
    }


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("-o new --edition canal --source data/cargo.csv", "U170"),
        ("-o new --edition canal-2 --run run", "U171"),
        ("-o run --run run", "U172"),
        ("-o new --run data", "U007"),
    ],
)
def test_refusals_write_nothing(canal, tariff, monkeypatch, arguments, code):
    monkeypatch.chdir(canal.root)
    done = tariff("report", "--rules", "rules", *arguments.split())
    assert (done.status, code in done.err) == (2, True), done
    assert not (canal.root / "new").exists()
    assert (canal.root / "run" / "statement.csv").exists()


def test_a_folder_that_holds_a_run_is_pointed_to_it(canal, tariff, tmp_path):
    done = tariff("report", "-o", tmp_path / "out", "--rules", canal.rules, "--run", canal.root)
    assert (done.status, f"There is a run in {canal.root / 'run'}." in done.err) == (2, True), done


def test_an_amendment_is_the_last_step_of_the_history(canal, tariff, tmp_path):
    (tmp_path / "free.tariff").write_text("section 4\nreplace charge mooring [owner, day]: $\n  = 0 $\n")
    chosen = ("--rules", canal.rules, "--edition", "canal", "--amend", tmp_path / "free.tariff")
    made = json.loads(tariff("report", "-o", tmp_path / "out", *chosen, "--json").out)
    assert (made["edition"], made["gaps"], made["scenarios"]) == ("canal+free", ["4", "5"], 4)
    history = {row["Clause"]: row["History"] for row in table(made["workbook"], "Matrix")}
    assert history["4"] == "canal: First appears as 4.\nfree (this edition): Rules changed: Mooring."
    assert history["2.2"] is None


def test_a_broken_draft_is_left_out_of_the_history(canal, tmp_path):
    rules = shutil.copytree(canal.rules, tmp_path / "rules")
    (rules / "canal-2" / "more.tariff").write_text("repeal rule nothing\n")
    made = report(tmp_path / "out", edition="canal", rules=rules)
    assert "Left out for their errors: canal-2." in made.page.read_text(encoding="utf-8")


def test_a_rulebook_needs_no_register_or_scenario(tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "a.tariff").write_text(
        'edition bare\ntime zone "UTC"\nsection 1\nparameter fee: $\n  = 2 $\n'
    )
    made = report(tmp_path / "out", rules=tmp_path / "rules")
    assert 'id="rule-fee"' in made.page.read_text(encoding="utf-8")
    assert [(row["Rule"], row["Formula"]) for row in table(made.workbook, "Rules")] == [("Fee", "$2")]


def test_history_notices_new_words_under_an_old_paraphrase(canal, tmp_path):
    rules = shutil.copytree(canal.rules, tmp_path / "rules")
    (tmp_path / "new.txt").write_text((canal.root / "act.txt").read_text().replace("A laden", "Any"))
    fingerprint(tmp_path / "new.txt", "1", "4", edition="canal-2", rules=rules)
    made = report(tmp_path / "out", edition="canal", rules=rules)
    history = {row["Clause"]: row["History"] for row in table(made.workbook, "Matrix")}
    assert history["4"].endswith("canal-2: The wording in its source document differs.")
    assert history["1"] is None


def paragraphs(made):
    return [each.text for each in docx.Document(made.document).paragraphs]


@pytest.mark.parametrize(
    ("only", "clauses", "scenarios"),
    [
        ("2", ["2", "2.1", "2.2"], 4),
        ("2.2", ["2.2"], 1),
        ("cargo_dues", ["1", "2.1", "2.2"], 4),
        (["mooring", "5"], ["1", "4", "5"], 0),
    ],
)
def test_an_extract_has_just_its_clauses_and_no_dead_link(canal, tmp_path, only, clauses, scenarios):
    made = report(tmp_path / "out", edition="canal", rules=canal.rules, only=only)
    page = made.page.read_text(encoding="utf-8")
    assert re.findall(r'id="clause-([^"]+)"', page) == clauses
    assert made.scenarios == scenarios
    assert set(re.findall(r'href="#((?:rule|clause|scenario)-[^"]+)"', page)) <= set(
        re.findall(r'id="([^"]+)"', page)
    )
    assert any(each.startswith("Extract: Only ") for each in paragraphs(made))


def test_an_extract_answers_for_its_own_drift_alone(canal, tmp_path, tariff):
    options = dict(edition="canal", rules=canal.rules, source=canal.root / "redraft.txt")
    assert report(tmp_path / "out", only="2", **options).drifted == ("2.2", "2.3")
    assert report(tmp_path / "out", only="4", **options).passed
    done = tariff(
        "report", "--rules", canal.rules, "--edition", "canal", "--only", "moorings", "-o", tmp_path / "no"
    )
    assert (done.status, "Did you mean 'mooring'?" in done.err, (tmp_path / "no").exists()) == (
        2,
        True,
        False,
    )


def test_word_gives_only_the_history_in_which_something_happened(canal):
    history = [each for each in paragraphs(canal.later) if each.startswith("In canal")]
    assert [each.split(". ")[0] for each in history] == [
        "In canal-2 (this edition): Renumbered from 2.2 to 2.3"
    ]


def test_of_many_scenarios_word_sets_out_the_nearest_and_names_the_rest(canal, tmp_path, monkeypatch):
    monkeypatch.setattr("tariff.reporting.traceability.document._FEW_SCENARIOS", 2)
    found = paragraphs(report(tmp_path / "out", edition="canal", rules=canal.rules))
    assert sum(each.endswith("  Passed") for each in found) == 2
    assert "Also passed: The allowance comes off (example 2); A light barge has nothing dutiable" in found
