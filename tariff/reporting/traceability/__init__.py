"""The traceability report: one set of views, written as a page, a Word document and a workbook."""
