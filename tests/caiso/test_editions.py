"""An edition holds only what it changes."""

from dataclasses import replace
from pathlib import Path

import pytest

from tariff.analysis.diff.rule_changes.meaning import same_meaning
from tariff.language.checking.checker import load
from tariff.language.editions.library import Library
from tariff.language.formatting.printer import print_declaration
from tariff.language.syntax import declarations as d

LIBRARY = Library(None)
AMENDING = {name: entry.amends for name, entry in LIBRARY.entries.items() if entry.amends}


def copies(old, new):
    """What is written out again, though it means the same. Only a rule's place and notes can ``move``."""

    def is_copy(was, now):
        if isinstance(now, d.Indexed):
            return was.description == now.description and same_meaning(old, new, now.key)
        return print_declaration(replace(was, action=now.action)) == print_declaration(now)

    pairs = ((old.declarations.get(key), now) for key, now in new.declarations.items())
    return [now.name for was, now in pairs if was and was.span != now.span and is_copy(was, now)]


@pytest.mark.parametrize(("name", "base"), AMENDING.items())
def test_no_edition_copies_an_unchanged_rule(name, base):
    assert copies(load(LIBRARY, base), load(LIBRARY, name)) == []


def test_a_copy_would_be_found(tmp_path):
    path = tmp_path / "copy.tariff"
    path.write_text(
        """replace rule award_rescinded [resource, rtd_interval, direction]: MWh
          = lesser of ((overlap), rtd_award_mwh)
        replace clause 11.25.3 heading "Rescission."
        replace parameter first_peak_hour: number = 17"""
    )
    found = copies(load(LIBRARY, "frp-2016"), load(LIBRARY, "frp-2016", [path]))
    assert sorted(found) == ["11.25.3", "award_rescinded"]


def test_moving_the_peak_hours_takes_under_ten_lines():
    path = Path(__file__).parents[2] / "examples/amendments/evening-peak.tariff"
    old, new = load(LIBRARY, "frp-2016"), load(LIBRARY, "frp-2016", [path])
    assert not any(same_meaning(old, new, name) for name in ("first_peak_hour", "last_peak_hour"))
    assert len(path.read_text(encoding="utf-8").splitlines()) < 10
