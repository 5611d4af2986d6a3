"""Every stored command and call still gives what the release gave."""

import pytest

from tests.compatibility.observe import breaks, commands, observe_command, observe_use, stored
from tests.compatibility.program import USES


@pytest.mark.parametrize("name", stored("commands"))
def test_command(name, audit, recalling):
    assert list(breaks(stored("commands")[name], observe_command(commands()[name]))) == []


@pytest.mark.parametrize("name", stored("program"))
def test_program(name, audit):
    assert list(breaks(stored("program")[name], observe_use(USES[name]))) == []


@pytest.mark.parametrize(
    ("today", "fits"),
    [
        ({"lines": ["1.00"], "hint": "Reworded.", "written": ["new", "old"], "added": 1}, True),
        ({"lines": ["1.01"], "hint": "A hint.", "written": ["old"]}, False),
        ({"lines": ["1.00", "2.00"], "hint": "A hint.", "written": ["old"]}, False),
        ({"lines": ["1.00"], "written": ["old"]}, False),
        ({"lines": ["1.00"], "hint": "A hint.", "written": ["new"]}, False),
    ],
)
def test_the_comparison_allows_only_additions_and_rewording(today, fits):
    assert any(breaks({"lines": ["1.00"], "hint": "A hint.", "written": ["old"]}, today)) != fits
