"""The XML form of an OASIS report, and the names that OASIS gives its columns."""

from collections.abc import Collection, Iterator
from itertools import islice

import polars as pl

from tariff.data.dialect import Dialect
from tariff.data.formats import batches
from tariff.data.formats.batches import FIRST_ROW, RawBatch, Traits
from tariff.data.formats.entries import Entry
from tariff.data.formats.markup import stream
from tariff.data.problems import Code, problem
from tariff.errors import Span, TariffError

START_COLUMNS = ("INTERVALSTARTTIME_GMT", "INTERVAL_START_GMT")
END_COLUMNS = ("INTERVALENDTIME_GMT", "INTERVAL_END_GMT")
ITEM_COLUMNS = ("XML_DATA_ITEM", "DATA_ITEM")
VALUE_COLUMNS = ("PRC", "MW", "VALUE")


class OasisXmlSource:
    """A row for each ``REPORT_DATA``, with its own fields and those of the ``REPORT_HEADER`` above it."""

    def __init__(self, entry: Entry, dialect: Dialect) -> None:
        self.name, self.path, self.traits = entry.name, entry.path, Traits()
        self._entry = entry
        self._header: list[str] = []

    def header(self) -> list[str]:
        """A field may first appear in the last row, so the whole file is gone through."""
        self._header = self._header or list(dict.fromkeys(name for row in self.records() for name in row))
        if not self._header:
            message = "the file is not an OASIS report: it has no REPORT_DATA"
            raise TariffError(problem(Code.MALFORMED, message, Span(self.name), "Download it again."))
        return self._header

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        rows = ([record.get(name) or None for name in columns] for record in self.records())
        first = FIRST_ROW
        while batch := list(islice(rows, batches.BATCH_ROWS)):
            yield RawBatch(pl.DataFrame(batch, dict.fromkeys(columns, pl.String), orient="row"), first)
            first += len(batch)

    def records(self) -> Iterator[dict[str, str]]:
        ready: list[dict[str, str]] = []
        fields: dict[str, str] = {}
        shared: dict[str, str] = {}

        def start(tag: str, _: object) -> None:
            if tag in ("REPORT_HEADER", "REPORT_DATA", "ERROR"):
                fields.clear()

        def end(tag: str, text: str) -> None:
            if tag == "REPORT_HEADER":
                shared.clear()
                # The header's INTERVAL says how intervals are labelled, and is not an interval's number.
                shared.update((name, value) for name, value in fields.items() if name != "INTERVAL")
            elif tag == "REPORT_DATA":
                ready.append(shared | fields)
            elif tag == "ERROR":
                code, cause = (" ".join(fields.get(n, "").split())[:200] for n in ("ERR_CODE", "ERR_DESC"))
                message = f"this is an error document from OASIS, not data: {cause} (code {code})"
                hint = "Correct the query, and download it again."
                raise TariffError(problem(Code.DOWNLOAD, message, Span(self.name), hint))
            else:
                fields[tag] = text.strip()

        for _ in stream(self._entry, start, end):
            yield from ready
            ready.clear()


def refuse_error_document(entry: Entry) -> None:
    """Raise if this is what OASIS sends in place of data. Any other file passes."""
    try:
        next(OasisXmlSource(entry, Dialect("")).records(), None)
    except TariffError as error:
        if error.diagnostics[0].code == Code.DOWNLOAD:
            raise
