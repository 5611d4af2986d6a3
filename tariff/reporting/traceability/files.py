"""The files of the traceability report."""

from pathlib import Path

from tariff.analysis.traceability.model import Traceability
from tariff.reporting.office.workbook import write_workbook
from tariff.reporting.pages import render_page
from tariff.reporting.traceability import phrases, summary
from tariff.reporting.traceability.document import write_document
from tariff.reporting.traceability.graph import graph
from tariff.reporting.traceability.scenarios import paragraphs
from tariff.reporting.traceability.sheets import sheets
from tariff.reporting.traceability.views import NEAREST, Views

PAGE, DOCUMENT, WORKBOOK = "index.html", "report.docx", "matrix.xlsx"


def write_report(folder: Path, traced: Traceability) -> None:
    views = Views(traced)
    helpers = {"summary": summary, "phrases": phrases, "graph": graph, "paragraphs": paragraphs}
    page = render_page("trace.html", views=views, nearest=NEAREST, **helpers)
    (folder / PAGE).write_text(page, encoding="utf-8", errors="replace")
    write_document(folder / DOCUMENT, views)
    write_workbook(folder / WORKBOOK, sheets(views), title=f"Traceability matrix: {traced.rulebook.name}")
