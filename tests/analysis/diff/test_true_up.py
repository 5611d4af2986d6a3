"""The true-up between two runs of the milk tariff. Hill draws 35 litres in all, at $2 and a levy of $0.10."""

import json
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import tariff as api
from tests import dairy
from tests.browser import chromium, open_page  # noqa: F401


@pytest.fixture(autouse=True)
def first(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dairy.write(tmp_path)
    api.run("data", "a", rules="rules", edition="dairy")
    shutil.copytree("data", "later")


def restate(file, *pairs):
    text = Path("later", file).read_text()
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    Path("later", file).write_text(text)


def second(data="later", edition="dairy", **options):
    api.run(data, "b", rules="rules", edition=edition, **options)
    return api.diff("a", "b").impact


def hill(shift):
    return dict(shift.parties.select("farm", "change").iter_rows())["Hill"]


def causes(impact):
    return {" + ".join(each.names): hill(each.shift) for each in impact.attribution.causes}


def test_the_data_the_rules_and_the_readings_each_get_their_share():
    restate("milkings.csv", ("B,2030-01-01,5", "B,2030-01-01,15"))
    impact = second(edition="dairy-draft", readings={"levy_rate": "high"})
    assert hill(impact.total) == Decimal("264")  # 45 * 7.5 - 35 * 2.1
    assert causes(impact) == {"the data": 21, "the rules": 175, "the readings": 14}  # 10*2.1, 35*5, 35*0.4
    assert (hill(impact.attribution.interaction), impact.warnings) == (54, ())  # 10 * 5.4


def test_each_row_that_moved_money_is_named_and_priced():
    restate("milkings.csv", ("B,2030-01-01,5", "B,2030-01-01,15"), ("C,2030-01-02,12", "C,2030-01-02,11"))
    restate("cows.csv", ("E,Hill", f"E,{dairy.HOSTILE}"))
    milkings, cows = second().inputs
    assert [(it.place, it.key, it.was, it.now, hill(it.shift)) for it in milkings.rows] == [
        ("milkings.csv, row 3", "cow=B, day=2030-01-01", "drawn 5", "drawn 15", 21),
        ("milkings.csv, row 10", "cow=C, day=2030-01-02", "drawn 12", "drawn 11", Decimal("-2.1")),
    ]
    assert (cows.rows[0].was, hill(cows.shift)) == ("farm Hill", Decimal("-10.5"))  # E draws 5 litres.


def test_the_same_values_in_another_order_are_no_change():
    head, *rows = Path("later/milkings.csv").read_text().splitlines()
    Path("later/milkings.csv").write_text("\n".join([head, *reversed(rows)]))
    impact = second()
    assert (impact.inputs, len(impact.total.altered), impact.warnings) == ((), 0, ())


def test_a_new_member_is_said_to_stop_the_pricing_of_rows():
    restate("cows.csv", ("A,Hill", "A,Hill\nAA,Hill"))
    restate("milkings.csv", ("B,2030-01-01,5", "B,2030-01-01,6\nAA,2030-01-01,1\nAA,2030-01-02,1"))
    impact = second()
    assert causes(impact) == {"the data": Decimal("6.3")}
    assert [(it.key, it.shift) for it in impact.inputs[0].rows] == [("cow=B, day=2030-01-01", None)]
    assert "only the new data has cow AA" in impact.warnings[0]


def test_data_that_was_overwritten_gives_the_whole_and_says_what_it_cannot_tell():
    restate("milkings.csv", ("B,2030-01-01,5", "B,2030-01-01,15"))
    shutil.copy("later/milkings.csv", "data")
    impact = second("data")
    assert (causes(impact), impact.inputs) == ({"the data": 21}, ())
    assert impact.warnings[0].startswith("Could not tell which rows of milkings differ, because")
    impact = second("data", "dairy-draft")
    assert causes(impact) == {"the data + the rules": 246}  # 45 * 7.1 - 35 * 2.1
    assert impact.warnings[0].startswith("Could not price the data and the rules alone")


def test_an_edited_statement_is_not_laid_to_the_data():
    second("data")
    text = Path("b/statement.csv").read_text()
    Path("b/statement.csv").write_text(text.replace("30.00", "31.00"))
    assert causes(api.diff("a", "b").impact) == {"something that neither run recorded": 1}


def test_the_command(tariff, open_page):  # noqa: F811
    restate("cows.csv", ("E,Hill", f"E,{dairy.HOSTILE}"))
    second()
    done = tariff("diff", "a", "b", "-o", "out")
    assert (done.status, "cows.csv, row 6 (cow=E): farm Hill became farm </script>" in done.out) == (0, True)
    assert dairy.HOSTILE in open_page(Path("out/redline.html")).inner_text("main")
    assert json.loads(Path("out/diff.json").read_text())["impact"]["inputs"][0]["table"] == "cows"
    assert "cows.csv, row 6" in tariff("diff", "a", "b", "--markdown").out
    for more in (["b", "--data", "data"], ["b", "-o", "a"], ["dairy"]):
        assert tariff("diff", "a", *more).status == 2
