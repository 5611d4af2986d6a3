"""CSV files in which a user's text cannot become a spreadsheet formula."""

from pathlib import Path

import polars as pl

_ROWS_AT_ONCE = 200_000
_FORMULA = r"^('*[=+\-@\t\r])"


def write_csv(frame: pl.DataFrame, path: Path) -> None:
    """Text that starts like a formula gets a leading apostrophe, which the readers take off again."""
    # Most columns have few texts, and none that needs it.
    risky = any(it.dtype == pl.String and it.unique().str.contains(f"{_FORMULA}|^$").any() for it in frame)
    guarded = [pl.col(pl.String).str.replace(_FORMULA, "'${1}").replace("", None)] if risky else []
    with path.open("wb") as file:
        for first in range(0, max(frame.height, 1), _ROWS_AT_ONCE):
            rows = frame.slice(first, _ROWS_AT_ONCE).with_columns(guarded)
            file.write(rows.write_csv(include_header=not first, float_scientific=False).encode())
