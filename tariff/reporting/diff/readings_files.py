"""The files of ``tariff readings``."""

import json
from collections.abc import Iterator
from pathlib import Path

from tariff.analysis.diff.comparison import Readings
from tariff.language.rulebook import Rulebook
from tariff.reporting.diff import readings_views as views
from tariff.reporting.diff import shift_views
from tariff.reporting.diff.shift_views import SIGNS, stacked, table
from tariff.reporting.office.workbook import Sheet, write_workbook
from tariff.reporting.pages import render_page
from tariff.reporting.typeset.declarations import Typesetter
from tariff.wording import span_of

PAGE, WORKBOOK, DATA = "readings.html", "readings.xlsx", "readings.json"


def write_readings(folder: Path, found: Readings, rulebook: Rulebook) -> None:
    page = render_page(
        "readings.html", found=found, views=views, shifts=shift_views, setter=Typesetter(rulebook)
    )
    (folder / PAGE).write_text(page, encoding="utf-8")
    (folder / DATA).write_text(json.dumps(views.readings_json(found), indent=2) + "\n", encoding="utf-8")
    write_workbook(folder / WORKBOOK, _sheets(found), title=f"Readings of {found.edition}")


def _sheets(found: Readings) -> Iterator[Sheet]:
    about, money = ["reading", "clause", "option", "in force"], ["increases", "decreases", "net", "for whom"]
    rows = [
        (
            *(it.name, it.clause, option.name, views.standing(option)),
            *((by.more, by.less, by.net) if (by := option.shift) else (None, None, None)),
            *(views.effect(option), it.question, option.description),
            "\n".join([*option.evidence, *it.evidence]),
        )
        for it in found.readings
        for option in it.options
    ]
    frame = table([*about, *money, "question", "meaning", "evidence"], rows)
    first = [found.not_current] if found.not_current else []
    yield Sheet("Readings", frame.drop(money) if found.days is None else frame, notes=first)
    if priced := [({"reading": it.name, "option": o.name}, by) for it, o, by in views.priced(found)]:
        yield Sheet("Parties", stacked((labels, by.parties) for labels, by in priced))
        yield Sheet("Party and charge", stacked((labels, by.by(by.party, "charge")) for labels, by in priced))
        yield Sheet("Lines", stacked((labels, by.lines) for labels, by in priced))
    notes = [f"The edition is {found.edition}."]
    notes += [] if found.days is None else [f"Priced on {span_of(found.days)}.", views.METHOD, SIGNS]
    yield Sheet("Notes", table(["note"], ([note] for note in (*notes, *found.notes))))
