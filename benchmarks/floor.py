"""The floor: a process that only reads a folder's files with Polars, one after another."""

import sys
from pathlib import Path

import polars as pl

READERS = {".parquet": pl.read_parquet, ".csv": pl.read_csv}

if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1]).iterdir()):
        if path.suffix in READERS:
            READERS[path.suffix](path)
