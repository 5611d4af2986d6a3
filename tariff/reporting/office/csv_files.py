"""CSV files in which a user's text cannot become a spreadsheet formula."""

from pathlib import Path

import polars as pl

_ROWS_AT_ONCE = 200_000


def write_csv(frame: pl.DataFrame, path: Path) -> None:
    """Text that starts like a formula gets a leading apostrophe, which the readers take off again."""
    guarded = pl.col(pl.String).str.replace(r"^('*[=+\-@\t\r])", "'${1}").replace("", None)
    with path.open("wb") as file:
        for first in range(0, max(frame.height, 1), _ROWS_AT_ONCE):
            rows = frame.slice(first, _ROWS_AT_ONCE).with_columns(guarded)
            file.write(rows.write_csv(include_header=not first, float_scientific=False).encode())
