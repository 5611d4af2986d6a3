"""The files of the traceability report."""

from functools import partial
from pathlib import Path

from tariff.analysis.traceability.model import Traceability
from tariff.processes import aside
from tariff.reporting.traceability import phrases, summary
from tariff.reporting.traceability.graph import graph
from tariff.reporting.traceability.scenarios import paragraphs
from tariff.reporting.traceability.views import NEAREST, Views

PAGE, DOCUMENT, WORKBOOK = "index.html", "report.docx", "matrix.xlsx"


def write_report(folder: Path, traced: Traceability) -> None:
    """Each file's libraries are imported by the process that writes it."""
    views = Views(traced)
    with aside(partial(_document, folder, views)) as document, aside(partial(_page, folder, views)) as page:
        _workbook(folder, views, f"Traceability matrix: {traced.rulebook.name}")
        page()
        document()


def _page(folder: Path, views: Views) -> None:
    from tariff.reporting.pages import render_page

    helpers = {"summary": summary, "phrases": phrases, "graph": graph, "paragraphs": paragraphs}
    page = render_page("trace.html", views=views, nearest=NEAREST, **helpers)
    (folder / PAGE).write_text(page, encoding="utf-8", errors="replace")


def _document(folder: Path, views: Views) -> None:
    from tariff.reporting.traceability.document import write_document

    write_document(folder / DOCUMENT, views)


def _workbook(folder: Path, views: Views, title: str) -> None:
    from tariff.reporting.office.workbook import write_workbook
    from tariff.reporting.traceability.sheets import sheets

    write_workbook(folder / WORKBOOK, sheets(views), title=title, small=True)
