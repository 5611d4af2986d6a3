"""Makes the synthetic markets that are measured. Run as a script, it sorts one by its first column."""

import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from measure import TARIFF


@dataclass(frozen=True)
class Market:
    days: int = 31
    resource: int = 2000
    sc: int = 200
    baa: int = 22
    node: int = 1000
    load: int = 248
    mss: int = 4
    format: str = "parquet"
    by_resource: bool = False

    def folder(self, work: Path) -> Path:
        """Made only if it is not there yet."""
        folder = work / "-".join(str(value) for value in vars(self).values())
        if folder.exists():
            return folder
        print(f"Making {folder}", file=sys.stderr)
        if self.by_resource:
            command = [sys.executable, __file__, replace(self, by_resource=False).folder(work), folder]
        else:
            sizes = [f"--size={name}={getattr(self, name)}" for name in _ENTITIES]
            span = ["--start=2017-07-01", f"--days={self.days}", f"--format={self.format}"]
            command = [*TARIFF, "sample", "--edition=frp-2016", *span, *sizes, "-o", folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return folder


_ENTITIES = ("resource", "sc", "baa", "node", "load", "mss")


def _sort(source: Path, target: Path) -> None:
    import polars as pl  # Not at the top: a child's peak memory is counted from its parent's.

    draft = target.with_suffix(".draft")
    draft.mkdir(exist_ok=True)
    for path in source.glob("*.parquet"):
        pl.read_parquet(path).sort(pl.first(), maintain_order=True).write_parquet(draft / path.name)
    for path in source.glob("*.csv"):
        pl.read_csv(path, infer_schema=False).sort(pl.first(), maintain_order=True).write_csv(
            draft / path.name
        )
    draft.rename(target)


if __name__ == "__main__":
    _sort(Path(sys.argv[1]), Path(sys.argv[2]))
