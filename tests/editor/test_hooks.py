"""Runs each hook as pre-commit does: its entry, its arguments, and then the staged files that match."""

import re
import shlex
from pathlib import Path

import pytest

from tests.editor import water

MANIFEST = Path(__file__).resolve().parents[2] / ".pre-commit-hooks.yaml"


@pytest.fixture
def hook(tariff, tmp_path, monkeypatch):
    entries = MANIFEST.read_text(encoding="utf-8").split("\n\n")
    hooks = [dict(re.findall(r"^[- ] (\w+): (.*)$", entry, re.MULTILINE)) for entry in entries]
    water.write(tmp_path / "rules")
    (tmp_path / "notes.txt").write_text("Not a rule file.")
    monkeypatch.chdir(tmp_path)

    def run(name):
        (found,) = (each for each in hooks if each["id"] == name)
        staged = [p.as_posix() for p in Path().rglob("*.*") if re.search(found["files"], p.as_posix())]
        assert len(staged) == 4
        command, *arguments = shlex.split(found["entry"]) + re.findall(r"[^][, ]+", found.get("args", ""))
        assert command == "tariff"
        return tariff(*arguments, *([] if found.get("pass_filenames") == "false" else staged))

    return run


def test_fmt_rewrites_staged_rule_files(hook):
    bill = Path("rules/water/bill.tariff")
    bill.write_text(water.BILL.replace(" = ", "="))
    assert hook("tariff-fmt").status == 0
    assert bill.read_text() == water.BILL


def test_check_fails_when_a_change_breaks_another_edition(hook):
    assert hook("tariff-check").status == 0
    Path("rules/water/bill.tariff").write_text(water.BILL.replace("volume", "quantity"))
    done = hook("tariff-check")
    assert done.status == 2
    assert "there is no rule 'volume'" in done.err
