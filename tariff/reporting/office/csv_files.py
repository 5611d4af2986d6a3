"""CSV files in which a user's text cannot become a spreadsheet formula."""

from pathlib import Path

import polars as pl


def write_csv(frame: pl.DataFrame, path: Path) -> None:
    """Text that starts like a formula gets a leading apostrophe, which the readers take off again."""
    guarded = frame.with_columns(
        pl.col(pl.String).str.replace(r"^('*[=+\-@\t\r])", "'${1}").replace("", None)
    )
    path.write_bytes(guarded.write_csv(float_scientific=False).encode())
