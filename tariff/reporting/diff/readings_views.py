"""The readings of an edition as JSON, and as the rows that every report of them shows."""

from typing import Any

from tariff.analysis.diff.comparison import Readings
from tariff.analysis.diff.readings import Ambiguity, Option
from tariff.analysis.diff.shifts import Shift
from tariff.reporting.diff.shift_views import between_whom, shift_json

FORMAT = 1
METHOD = "Each option is priced alone, against the options in force, so the amounts do not add up."


def priced(found: Readings) -> list[tuple[Ambiguity, Option, Shift]]:
    """From the option that moves most money to the one that moves least."""
    rows = [(it, option, option.shift) for it in found.readings for option in it.options if option.shift]
    return sorted(rows, key=lambda row: -(row[2].more + row[2].less))


def standing(option: Option) -> str:
    return "default" if option.default and option.chosen else "chosen" if option.chosen else ""


def effect(option: Option) -> str:
    return between_whom(option.shift) if option.shift else option.unpriced or ""


def readings_json(found: Readings) -> dict[str, Any]:
    def option(it: Option) -> dict[str, Any]:
        return {**vars(it), "shift": it.shift and shift_json(it.shift)}

    return {
        "format": FORMAT,
        "not_current": found.not_current,
        "edition": found.edition,
        "days": None if found.days is None else [day.isoformat() for day in found.days],
        "readings": [{**vars(it), "options": list(map(option, it.options))} for it in found.readings],
        "notes": found.notes,
    }
