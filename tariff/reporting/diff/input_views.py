"""The inputs that differ between two runs, as rows of words and as JSON."""

from typing import Any

from tariff.analysis.diff.pricing import Impact
from tariff.analysis.diff.shifts import Shift
from tariff.reporting.diff.shift_views import between_whom, shift_json
from tariff.wording import counted

METHOD = (
    "Each table, and each row, is priced as the old run with only that restated, so they need not add up."
    " Rows are priced only if they are few, those that changed most first."
)
HEADINGS = ("Input", "Key", "Was", "Is now", "What it moves alone")


def restated(impact: Impact, most: int | None = None) -> list[tuple[str, str, str, str, str]]:
    """Under ``HEADINGS``: each table that differs, and then at ``most`` so many of its rows."""

    def moves(shift: Shift | None) -> str:
        return "Not priced." if shift is None else between_whom(shift)

    found = []
    for table in impact.inputs:
        rows = table.rows[:most]
        size = (
            counted(table.count, "row differs", "rows differ") if table.count else "other columns are given"
        )
        size += f"; {len(rows):,} are listed" * (len(rows) < table.count)
        found.append((f"Table {table.name}", size, "", "", moves(table.shift)))
        found += [(it.place, it.key, it.was, it.now, moves(it.shift)) for it in rows]
    return found


def inputs_json(impact: Impact) -> list[dict[str, Any]]:
    def money(shift: Shift | None) -> dict[str, Any] | None:
        return shift_json(shift, levels=False) if shift else None

    return [
        {
            "table": table.name,
            "count": table.count,
            "shift": money(table.shift),
            "rows": [
                {"place": it.place, "key": it.key, "was": it.was, "now": it.now, "shift": money(it.shift)}
                for it in table.rows
            ],
        }
        for table in impact.inputs
    ]
