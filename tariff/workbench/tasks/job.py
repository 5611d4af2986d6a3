"""What every task is given."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tariff.engine.evaluator import Progress
from tariff.workbench.records import Link, address


@dataclass(frozen=True)
class Job:
    folder: Path
    rules: Path | None
    report: Callable[..., None]

    def step(self, words: str) -> Progress:
        self.report(words)
        return partial(self.report, words)


def download(text: str, path: Path | str) -> Link:
    return Link(text=text, to=address("file", name=Path(path).as_posix()))
