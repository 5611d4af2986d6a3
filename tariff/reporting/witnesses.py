"""Writes each witness of a proof as a data folder, and as a scenario beside it."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from textwrap import wrap

import polars as pl

from tariff.analysis.proof.verdicts import Claim, Witness
from tariff.language.schema import Schema
from tariff.reporting.office.csv_files import write_csv


@dataclass(frozen=True)
class Rules:
    """What a scenario names to get the rules of a claim."""

    edition: str
    amendments: Sequence[Path]
    schema: Schema


def write_witness(claim: Claim, folder: Path, target: Path, *sides: Rules) -> Claim:
    """``folder`` is being written, and will become ``target``. A comparison has two ``sides``."""
    if claim.witness is None:
        return claim
    name = re.sub(r"\W+", "-", claim.name).lower() + "-differs" * (claim.kind == "statement")
    while (folder / name).exists():
        name += "-2"
    (folder / name).mkdir(parents=True)
    for table, (headings, *rows) in claim.witness.example.tables.items():
        frame = pl.DataFrame(rows, dict.fromkeys(headings, pl.String), orient="row")
        write_csv(frame, folder / name / f"{table}.csv")
    lines = _feature(claim, claim.witness, sides[min(claim.witness.side, len(sides) - 1)], target)
    (folder / f"{name}.feature").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    return replace(claim, witness=replace(claim.witness, path=target / name))


def _feature(claim: Claim, witness: Witness, rules: Rules, target: Path) -> Iterator[str]:
    yield f"Feature: A witness against {claim.name}"
    yield "  The data is synthetic. The scenario asserts what the rules make of it, which may be the fault."
    yield f"\n  Scenario: {claim.name} is refuted"
    # A line of a description must not start with a word that opens a step, a table or a tag.
    yield from (f"    > {line}" for line in wrap(witness.sentence, 104))
    yield ""
    given = [
        f"edition {rules.edition}",
        *(f"amendment {_relative(path, target)}" for path in rules.amendments),
    ]
    given += [f"reading {name} is {option}" for name, option in witness.readings.items()]
    given += [f"the data runs from {' to '.join(t.replace('T', ' ') for t in witness.example.times)}"] * bool(
        witness.example.times
    )
    for name, members in witness.example.members.items():
        dimension = rules.schema.dimensions.get(name)
        given += [f"the members of {name} are {', '.join(members)}"] * bool(
            dimension and {*members} - {*dimension.members}
        )
    for at, step in enumerate(given):
        yield f"    {'And' if at else 'Given'} {step}"
    for name, (headings, *rows) in witness.example.tables.items():
        if (
            rows
            and (table := rules.schema.tables.get(name))
            and any(used == name for used, _ in witness.about)
        ):
            keys = [
                key.dimension if rules.schema.dimensions[key.dimension].grain else key.column
                for key in table.keys
            ]
            kept = [at for at, each in enumerate(headings) if at < len(keys) or (name, each) in witness.about]
            cells = [
                [(row[at] or "blank") for at in kept] for row in ([*keys, *headings[len(keys) :]], *rows)
            ]
            widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
            yield f"    And table {name}:"
            for row in cells:
                padded = (_escaped(text).ljust(width) for text, width in zip(row, widths, strict=True))
                yield f"      | {' | '.join(padded)} |"
    yield from (f"    {step}" for step in witness.steps)


def _escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace("|", "\\|")


def _relative(path: Path, target: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), target.resolve())).as_posix()
    except ValueError:  # It is on another drive.
        return path.resolve().as_posix()
