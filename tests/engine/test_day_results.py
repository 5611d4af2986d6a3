"""A monthly line is explained from what the run kept of its days. Hill's levy is on 15 and 20 litres."""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import tariff
from tariff.data.bundle import Bundle
from tests import dairy


@pytest.fixture
def days_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tariff.api.running.is_small", lambda bundle: False)
    dairy.write(tmp_path)
    tariff.run("data", "run", rules="rules", edition="dairy")
    read, found = Bundle.read, set()

    def watched(self, table, window):
        found.update([window.date.day] if window else [])
        return read(self, table, window)

    monkeypatch.setattr(Bundle, "read", watched)
    return found


def levy():
    found = tariff.explain("run", "levy", {"farm": "Hill"}, exact=False, terms=1)
    return found.step.value, found.agrees


def test_only_the_day_that_is_opened_is_read(days_read):
    assert (levy(), days_read) == ((Decimal("3.5"), True), {2})


@pytest.mark.parametrize("fault", ["absent", "cut short", "of other data"])
def test_without_a_sound_file_every_day_is_worked_out(days_read, fault):
    kept = Path("run/days.zip")
    if fault == "of other data":
        shutil.copytree("data", "other")
        Path("other/milkings.csv").write_text(Path("data/milkings.csv").read_text().replace(",5\n", ",50\n"))
        tariff.run("other", "second", rules="rules", edition="dairy")
        shutil.copy("second/days.zip", kept)
    else:
        kept.unlink() if fault == "absent" else kept.write_bytes(kept.read_bytes()[:-30])
    days_read.clear()
    assert (levy(), days_read) == ((Decimal("3.5"), True), {1, 2})
