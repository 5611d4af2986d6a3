import shlex
from pathlib import Path

import pytest

from tariff.api.diff import diff
from tariff.api.new import new
from tests.analysis.diff import tolls


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def follow(tariff, *arguments):
    """Runs ``tariff new``, and then each command that it suggests."""
    lines = tariff("new", *arguments).out.splitlines()
    steps = [shlex.split(line)[1:] for line in lines if line.startswith("  tariff ")]
    assert len(steps) == 3
    for step in [*steps, ["fmt", "--check", arguments[1]]]:
        done = tariff(*step)
        assert done.status == 0, done


def test_a_new_rulebook_works_as_written(tariff):
    follow(tariff, "rulebook", "my-grid")
    assert "2030-01-02,South,loss_share,40.00" in Path("out/statement.csv").read_text()
    assert tariff("test", "--rules", "my-grid", "--mutate", "--jobs", "1").status == 0


@pytest.mark.parametrize("more", [[], ["--replace", "pot", "--replace", "2(b)", "--replace", "grace"]])
def test_a_new_amendment_works_and_changes_nothing(tariff, tmp_path, more):
    rules = tolls.write(tmp_path)
    follow(tariff, "amendment", "draft", "--rules", rules, *more)
    assert diff("tolls", "draft/draft.tariff", rules=rules, scenarios=False).changes == ()
    assert diff("tolls", "draft", rules=rules, scenarios=False).new == "tolls+draft"


def test_an_amendment_of_rules_without_a_parameter(tariff):
    Path("bare").mkdir()
    Path("bare/bare.tariff").write_text("edition bare section 4 rule one: number = 1")
    follow(tariff, "amendment", "draft", "--rules", "bare")


def test_an_amendment_of_the_edition_in_force(tariff):
    files = new("amendment", "draft")
    assert "amends frp-2016" in files[0].read_text()
    assert tariff("test", "draft").status == 0


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["rulebook", "taken"], "U102"),
        (["rulebook", "taken/mine.txt"], "U102"),
        (["rulebook", "taken/mine.txt/inside"], "U105"),
        (["rulebook", "two words"], "U142"),
        (["rulebook", "frp-2016"], "U142"),
        (["rulebook", "grid", "--edition", "frp-2016"], "U141"),
        (["amendment", "draft", "--replace", "nothing_at_all"], "U004"),
    ],
)
def test_a_refusal_writes_nothing(tariff, arguments, code):
    Path("taken").mkdir()
    Path("taken/mine.txt").write_text("mine")
    done = tariff("new", *arguments)
    assert (done.status, code in done.err) == (2, True)
    assert sorted(map(str, Path().rglob("*"))) == ["taken", "taken/mine.txt"]
    assert Path("taken/mine.txt").read_text() == "mine"
