"""Jobs that fail or are stopped, answers, and what is still there after a restart."""

import os
import signal
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

from tariff.errors import Choice, TariffError
from tariff.runs.rule_choice import RuleChoice
from tariff.starter.adjustment import adjustment
from tariff.workbench.pages.doubts import as_field
from tests import dairy


def test_a_failed_job_shows_its_diagnostic_and_is_listed_after_a_restart(farm, serve):
    files = [("files", "bad.tariff", f"replace parameter price: $/litre = 3 {dairy.HOSTILE}")]
    page = farm.finished(farm.post("/what-if/amend", files, edition="dairy"))
    assert "In amendments/bad.tariff, line 1" in page.text
    assert ("^" in page.text, dairy.HOSTILE in page.text, "Traceback" in page.text) == (True, False, False)
    farm.stop()
    home = serve(farm.folder, farm.folder / "rules").get("/").text
    assert ("What if: bad" in home, "failed" in home, "run=runs/first" in home) == (True, True, True)


def test_a_cancelled_job_leaves_no_run(farm):
    started = farm.post("/data/check", name="data", only="settle", edition="dairy")
    assert "Cancel" in farm.get(started.headers["Location"]).text
    farm.post("/cancel", name=started.headers["Location"].partition("=")[2])
    assert "was stopped before it finished" in farm.finished(started).text
    assert [each.name for each in (farm.folder / "runs").iterdir()] == ["first"]


def test_answers_are_saved_for_next_month_and_can_be_undone(farm):
    choice = as_field(Choice("milkings", ("columns", "drawn"), "Taken", "It is Taken"))
    farm.post("/data/answer", name="data", **{"answer.1": choice})
    files = [
        ("files", "milkings.csv", "cow,trade_date,Taken\nA,2030-02-01,3"),
        ("files", "cows.csv", "cow,farm\nA,Hill"),
    ]
    farm.post("/data/new", files, title="February", like="data")
    assert "every row reads" in farm.get("/data", name="inputs/february").text
    farm.post("/data/undo", name="data")
    assert not (farm.folder / "data/bundle.toml").exists()


def test_the_sample_lacks_no_table_and_its_one_mistake_is_found(tmp_path, serve):
    served = serve(tmp_path)
    assert "Every table is here" in served.finished(served.post("/sample")).text
    bill = "bills/sample/synthetic-bill.xlsx"
    page = served.finished(served.post("/data/check", name="inputs/sample", bill=bill)).text
    assert ("on 1 of " in page, "too high come to $125.00" in page) == (True, True)
    assert served.get("/template").content.startswith(b"PK")


def test_a_replaced_file_is_kept(farm):
    farm.post("/data/add", [("files", "cows.csv", "cow,farm")], name="data")
    assert (farm.folder / "removed/cows.csv").read_text() == dairy.COWS


@pytest.mark.parametrize(
    ("path", "query"),
    [
        ("/run", dict(run="data")),
        ("/run", dict(run="runs/first", rows="barn")),
        ("/derivation", dict(run="runs/first", name="cream")),
        ("/row", dict(run="runs/first", table="feeds")),
        ("/clause", dict(run="runs/first", clause="9")),
        ("/amount", {"run": "runs/first", "only.farm": "Dale"}),
        ("/result", dict(name="runs/first")),
        ("/review/document", dict(name="results/none")),
        ("/what-if", dict(edition="none")),
        ("/file", dict(name="data")),
        ("/data", {}),
    ],
)
def test_a_wrong_address_gets_a_clear_page(farm, path, query):
    answer = farm.get(path, **query)
    assert (answer.status, "That could not be done" in answer.text) == (400, True)


def test_a_figure_in_the_wrong_unit_returns_to_the_form(farm):
    answer = farm.post("/what-if/adjust", edition="dairy", title="Dear", **{"value.price": "3 litre"})
    assert (answer.status, 'value="3 litre"' in answer.text) == (400, True)
    assert not list(farm.folder.glob("amendments/*"))


def test_a_form_gives_only_what_it_changes():
    book = RuleChoice("frp-2016").load()
    text = adjustment("dear", book, {"upward_curve_cap": "1,250.5", "bid_price_floor": "-155"}, {})
    assert (text.count("replace"), "= 1250.5 $/MWh" in text) == (1, True)
    for wrong in ("247", "1,25", "1 $/MWh repeal check movement_is_neutral"):
        with pytest.raises(TariffError):
            adjustment("dear", book, {"upward_curve_cap": wrong}, {})


@pytest.mark.skipif(os.name == "nt", reason="sends SIGINT")
def test_the_command_prints_its_address_first_and_stops_on_ctrl_c(tmp_path):
    command = [sys.executable, "-m", "tariff", "serve", tmp_path / "new", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(server.stdout.readline().split()[-1]) as page:
                assert b"Start from the sample" in page.read()
        finally:
            server.send_signal(signal.SIGINT)
        assert (server.communicate()[1], server.returncode) == ("", 0)
    assert [each.name for each in Path(tmp_path).iterdir()] == ["new"]
