"""The floor: a process that only reads a folder's files with Polars, one after another."""

import sys
from pathlib import Path

import polars as pl


def read_csv(path: Path) -> pl.DataFrame:
    """A column that starts with whole numbers may go on with decimals. Times stay text."""
    guessed = pl.scan_csv(path).collect_schema()
    return pl.read_csv(
        path, schema={name: pl.Float64 if t.is_numeric() else t for name, t in guessed.items()}
    )


READERS = {".parquet": pl.read_parquet, ".csv": read_csv}

if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1]).iterdir()):
        if path.suffix in READERS:
            READERS[path.suffix](path)
