"""``tariff test``, and the plugin in a user's own pytest."""

import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tariff.cli import main
from tariff.scenarios.runner import Case
from tariff.scenarios.session import run_with_pytest

TOLL = "Given crossings.weight is 10 t\nThen toll is $20"
OUTLINE = "Then rate is <rate>\nExamples:\n| rate |\n| $2/t |\n| $3/t |"


@pytest.fixture
def command(rules, capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(["test", "--rules", str(rules), *map(str, arguments)])
        printed = capsys.readouterr()
        return ended.value.code, printed.out + printed.err

    return run


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_passes_and_leaves_nothing(command, feature, encoding, tmp_path, monkeypatch):
    path = feature(TOLL)
    path.write_text(path.read_text().replace("One", "Café"), encoding=encoding, newline="\r\n")
    monkeypatch.chdir(tmp_path)
    status, printed = command(".", "--edition", "tolls")
    assert (status, printed.splitlines()[-1]) == (0, "1 passed, 0 failed")
    assert list(tmp_path.iterdir()) == [path]


def test_a_failure_exits_1_in_every_format(command, feature, tmp_path):
    status, printed = command(feature(TOLL), "--json", "--junit", tmp_path / "out" / "junit.xml")
    dearer = json.loads(printed)["scenarios"][1]
    assert (status, dearer["outcome"], dearer["rules"]) == (1, "failed", ["toll", "rate"])
    assert dearer["steps"][-1]["comparisons"][0]["found"] == "$50"
    report = ElementTree.parse(tmp_path / "out" / "junit.xml")
    assert (report.getroot().get("tests"), report.getroot().get("failures")) == ("2", "1")
    assert "tolls.feature:11" in report.find("testsuite[@name='dearer']/testcase/failure").text


def test_bad_features_and_usage_exit_2(command, feature, tmp_path):
    assert command(feature("Then tol is $20"))[0] == 2
    assert command(tmp_path / "absent.feature")[0] == 2
    assert command(feature(TOLL), "--reading", "prise=high")[0] == 2
    assert command(feature(TOLL, "@until:dearer"), "--edition", "dearer")[0] == 2
    assert command(feature(TOLL), "--junit", tmp_path)[0] == 2


def test_pytest_bdd_runs_each_case_once(suite, feature, monkeypatch):
    callers, run = [], Case.run
    monkeypatch.setattr(
        Case, "run", lambda case: callers.append(sys._getframe(1).f_code.co_filename) or run(case)
    )
    results = run_with_pytest(suite.cases([feature(OUTLINE, "@clause:1(a)")]))
    assert [each.outcome for each in results.results] == ["passed", "failed"]
    assert [name.endswith("plugin.py") for name in callers] == [True, True]


def test_the_plugin_works_beside_a_users_own_steps(rules, feature, tmp_path):
    feature(OUTLINE, "@clause:1(a)")
    (tmp_path / "own.feature").write_text("Feature: Own\n  Scenario: Own\n    Then sky is blue\n")
    (tmp_path / "test_own.py").write_text(
        'from pytest_bdd import scenarios, then\nscenarios(".")\nthen("sky is blue")(lambda: None)\n'
    )
    options = ["-p", "tariff.scenarios.plugin", f"--tariff-rules={rules}", "--strict-markers", "-q"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options], cwd=tmp_path, capture_output=True, text=True
    )
    assert "3 failed, 2 passed" in done.stdout
    assert "rate: expected $3/t, found $2/t" in done.stdout


def test_an_amendment_of_another_lineage_is_refused(command, feature, tmp_path):
    (tmp_path / "later.tariff").write_text("amendment later amends dearer\n")
    status, printed = command(feature(TOLL), "--edition", "tolls", "--amend", tmp_path / "later.tariff")
    assert (status, "U140" in printed) == (2, True)
