"""What a pull request is held to: checks, scenarios, revisions and the project's settings."""

import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from tariff.analysis.diff import flips
from tariff.api.diff import diff
from tariff.reporting.diff.markdown import plain
from tests.analysis.diff import tolls
from tests.analysis.diff.tolls import DEARER, data

CHECK = "\nsection 2(b)\n\ncheck handed_back [day]\n  require (sum of refund over driver) is -pot\n"
LEAK = "replace charge refund [driver, day]: $ = allocate -pot / 2 over driver in proportion to weight"
SOUND = tolls.FEATURE[: tolls.FEATURE.index("  Scenario: The rate is three")].replace("  @until:change\n", "")


def kinds(found):
    return [(each.kind, each.result.name) for each in found.impact.checks]


@pytest.fixture
def checked(rules):
    (rules / "tolls.tariff").write_text(tolls.RULES + CHECK)


@pytest.mark.usefixtures("checked")
def test_a_check_that_newly_fails_is_a_finding(compare):
    found = compare(LEAK, data())  # The pot is $8, and $4 is handed back.
    assert (kinds(found), found.passed) == ([("fails", "handed_back")], False)
    assert "-4 $ should equal -8 $" in found.findings[0]
    assert compare(DEARER, data()).passed


@pytest.mark.usefixtures("checked")
def test_a_check_that_failed_already_is_not_laid_to_the_change(rules, amendment):
    old, new = amendment(LEAK, "old"), amendment(f"{LEAK} {DEARER}", "new")
    assert kinds(diff(old, new, data(), rules=rules, scenarios=False)) == []


@pytest.mark.usefixtures("checked")
def test_a_repealed_check_is_said_to_be_untested(compare):
    assert kinds(compare(f"{LEAK} repeal check handed_back", data())) == [("untested", "handed_back")]


def test_a_scenario_that_only_lacks_a_new_table_is_no_flip(compare, rules):
    (rules / "tolls.feature").write_text(SOUND)
    text = """section 1 add table rebates [driver, day] column paid: $
    section 2(a) replace charge toll [driver, day]: $ = crossings.trips * rate * uplift - rebates.paid"""
    found = compare(text, scenarios=True)
    assert [(it.kind, it.faults) for it in found.scenarios.flips] == [
        ("lacking", ("It does not give rebates.",))
    ]
    assert found.passed
    old_table = "replace charge toll [driver, day]: $ = ferries.trips * rate * uplift"
    assert [it.kind for it in compare(old_table, scenarios=True).scenarios.flips] == ["broken"]


@pytest.mark.parametrize(
    "text",
    [
        DEARER,
        "replace parameter fare: $/trip = 1 $/trip",
        "replace parameter uplift: number = 2",
        "replace reading ferry_price option dear option cheap (default)",
        "replace table crossings [driver, day] column trips: trip column axles: number",
        "section 3 add charge levy [driver, day]: $ = 1 $",
    ],
)
def test_sparing_unreached_scenarios_hides_no_flip(compare, rules, monkeypatch, text):
    whole = """
  Scenario: The whole statement
    Given crossings.trips is 5 trip for driver=Ann
    Then the statement is:
      | charge | amount |
      | toll   | 10.00  |
      | refund | -1.00  |
"""
    (rules / "tolls.feature").write_text(SOUND + whole)
    every = compare(text, scenarios=True).scenarios
    monkeypatch.setattr(flips, "FEW", 0)
    spared = compare(text, scenarios=True).scenarios
    assert (spared.flips, spared.run, every.failing) == (every.flips, 4, ())
    assert (every.unreached, spared.unreached > 0) == (0, True)


RENAMED = """repeal parameter rate section 2(a) add parameter price: $/trip "The toll." = {} $/trip
replace charge toll [driver, day]: $ = crossings.trips * price * uplift"""


def test_a_renamed_rule_is_shown_as_renamed(compare):
    found = compare(RENAMED.format(2), data())
    assert [(it.kind, it.old_name, it.name, it.of_substance) for it in found.changes] == [
        ("renamed", "rate", "price", False)
    ]
    assert (len(found.impact.total.altered), found.impact.attribution.causes) == (0, ())


def test_another_figure_or_another_use_is_no_renaming(compare):
    assert {each.kind for each in compare(RENAMED.format(3)).changes} == {"added", "removed", "changed"}
    unrelated = 'repeal parameter grace section 3 add parameter wait: hours "For the ferry." = 1 h'
    assert {each.kind for each in compare(unrelated).changes} == {"added", "removed"}


def git(*arguments):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    subprocess.run(["git", *identity, *arguments], check=True, capture_output=True)


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("rules/tolls", "features", "sample"):
        Path(name).mkdir(parents=True)
    Path("rules/tolls/tolls.tariff").write_text(tolls.RULES + CHECK)
    Path("features/tolls.feature").write_text(SOUND)
    data()["crossings"].write_csv("sample/crossings.csv")
    Path("tariff.toml").write_text('format = 1\nrules = "rules"\nfeatures = "features"\ndata = "sample"\n')
    git("init")
    git("add", ".")
    git("commit", "-m", "Tolls")


def edit(path, *pairs):
    text = Path(path).read_text()
    for old, new in pairs:
        text = text.replace(old, new)
    Path(path).write_text(text)


@pytest.mark.usefixtures("project")
def test_the_gate_passes_a_redline_only_with_its_scenarios(tariff):
    gate = ("diff", "--since", "HEAD", "--strict")
    assert (tariff(*gate).status, "The two say the same." in tariff(*gate).out) == (0, True)
    edit("rules/tolls/tolls.tariff", ("= 2 $/trip", "= 3 $/trip"))
    done = tariff(*gate, "--markdown")
    assert (done.status, tariff(*gate[:3]).status) == (1, 0)
    assert "**2 findings.**" in done.out
    assert r"| Bob | \$56.00 | \$84.00 | \$28.00 |" in done.out  # 30 trips at $3, less half of $12.
    assert "-  = 2 $/trip\n+  = 3 $/trip" in done.out
    edit("features/tolls.feature", ("$6", "$9"), ("$2/trip", "$3/trip"))
    done = tariff(*gate, "--json")
    assert done.status == 0
    assert [it["kind"] for it in json.loads(done.out)["scenarios"]["flips"]] == ["retired"] * 2 + ["new"] * 2
    edit("features/tolls.feature", ("$9", "$10"))
    assert tariff(*gate).status == 1


@pytest.mark.usefixtures("project")
def test_a_failed_check_comes_first_and_is_found_from_a_subfolder(tariff, monkeypatch):
    edit("rules/tolls/tolls.tariff", ("allocate -pot", "allocate -pot / 2"))
    monkeypatch.chdir("features")
    done = tariff("diff", "--since", "HEAD", "--strict")
    assert (done.status, done.out.startswith("FAILED: The check handed_back (2(b)) newly fails")) == (1, True)


@pytest.mark.usefixtures("project")
def test_a_back_dated_edition_is_a_change_of_which_nothing_is_proved():
    Path("rules/later").mkdir()
    Path("rules/later/later.tariff").write_text(
        f"edition later amends tolls effective 2031-03-01 {tolls.DEARER}"
    )
    git("add", ".")
    git("commit", "-m", "Later")
    edit("rules/later/later.tariff", ("2031-03-01", "2031-02-01"))
    found = diff(since="HEAD", data="sample", prove=True, scenarios=False)
    (change,) = found.changes
    assert (change.of_substance, change.new_text) == (True, "effective 2031-02-01")
    assert {each.verdict for each in found.proof.lines} == {"unknown"}
    assert any("An effective date has changed" in each for each in found.warnings)


@pytest.mark.usefixtures("project")
def test_every_edition_that_changed_is_gated():
    Path("rules/later").mkdir()
    Path("rules/later/later.tariff").write_text(f"edition later amends tolls\n{LEAK}")
    edit("rules/tolls/tolls.tariff", ('"The toll."', '"The price."'))
    found = diff(since="HEAD", data="sample")
    assert [(it.old, it.new) for it in (found, *found.others)] == [
        ("tolls at HEAD", "tolls"),
        ("tolls at HEAD", "later"),
    ]
    assert found.findings[0].startswith("later: The check handed_back")
    assert diff(since="HEAD", data="sample", edition="tolls").passed


@pytest.mark.usefixtures("project")
@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--since", "nowhere"], "there is no revision 'nowhere'"),
        (["--since=--output=x"], "there is no revision"),
        (["--since", "HEAD", "tolls"], "not clear what to compare"),
        (["tolls"], "not clear what to compare"),
    ],
)
def test_bad_usage(tariff, arguments, said):
    done = tariff("diff", *arguments)
    assert (done.status, said in done.err) == (2, True)


@pytest.mark.usefixtures("project")
@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('rules = "rules"', "format = 1"),
        ('format = 1\nrule = "rules"', "Did you mean 'rules'?"),
        ('format = 1\nrules = "gone"', "there is no"),
        ("format = 1\nrules = 3", "must be a path"),
        ("format = ", "not valid TOML"),
    ],
)
def test_a_bad_project_file(tariff, text, said):
    Path("tariff.toml").write_text(text)
    done = tariff("test")
    assert (done.status, "tariff.toml" in done.err, said in done.err) == (2, True, True)


@pytest.mark.usefixtures("project")
def test_a_command_uses_the_projects_rules_and_says_which(tariff):
    assert tariff("test").out.splitlines()[::2] == [f"Rules: {Path('rules').resolve()}", "3 passed, 0 failed"]
    Path("tariff.toml").unlink()
    assert "NOT those in ./rules" in tariff("check", "--edition", "frc-2012").out


@pytest.mark.usefixtures("project")
def test_the_commands_of_the_example_workflow(tariff):
    tariff("fmt", "rules")
    git("commit", "--allow-empty", "-am", "Layout")
    text = (Path(__file__).parents[3] / "examples/workflow/redline.yml").read_text()
    assert [tariff(*shlex.split(it)).status for it in re.findall(r"run: tariff ([^>\n]*)", text)] == [0, 0, 0]


def test_users_text_stays_text_in_markdown():
    assert (
        plain("a|b <i> [x](y) @all _u_ award_fmm") == r"a\|b &lt;i&gt; \[x\](y) @&#8203;all \_u\_ award_fmm"
    )
