"""Make synthetic market data, and settle some of it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Literal

import polars as pl

from tariff.api.running import Run, run
from tariff.engine.evaluator import Progress
from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.reporting.folder import MARKER, output_folder
from tariff.reporting.input_template import write_template
from tariff.reporting.office.workbook import MOST_ROWS, Sheet, write_workbook
from tariff.runs.rule_choice import RuleChoice, StrPath
from tariff.synthetic.generator import sample_frames, write_sample

DEFAULT_RECIPE, DEMO_RECIPE = "settlement", "demo"


def sample(
    out: StrPath,
    *,
    recipe: StrPath | None = None,
    edition: str | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    start: date | None = None,
    days: int | None = None,
    sizes: Mapping[str, int] | None = None,
    seed: int = 0,
    format: Literal["csv", "parquet", "xlsx"] = "csv",
    blank: bool = False,
    job: str | None = None,
) -> list[Path]:
    """Write synthetic input tables in a new folder. ``recipe`` is a file, or one of the rulebook's.

    With ``blank``, write instead an empty, annotated workbook of the edition's tables, or of those that
    one ``job`` needs: ``bill``, a charge or an output.
    """
    choice, target = RuleChoice(edition, amend, rules), Path(out)
    blank = blank or job is not None
    if blank and (recipe or start or days or sizes or seed or format == "parquet"):
        hint = "Leave out the recipe, start, days, sizes, seed and format."
        raise TariffError(Diagnostic("U110", "a blank template is an Excel file with no data", hint=hint))
    # People edit sample data, so unlike a run it is never replaced.
    if target.is_dir() and any(target.iterdir()):
        raise TariffError(
            Diagnostic("U102", "this folder is not empty", Span(str(out)), "Choose a new folder.")
        )
    with output_folder(target) as folder:
        if blank:
            rulebook = choice.load()
            stem = "-".join(filter(None, [rulebook.edition.lineage[-1], job and job.removesuffix(".csv")]))
            files = [folder / f"{stem}.xlsx"]
            write_template(files[0], rulebook, job)
        elif format == "xlsx":
            files = [folder / "sample.xlsx"]
            frames = sample_frames(
                _recipe(choice, recipe), start=start, days=days, sizes=sizes or {}, seed=seed
            )
            write_workbook(
                files[0], [_sheet(name, frame) for name, frame in frames.items()], title="Synthetic data"
            )
        else:
            files = write_sample(
                _recipe(choice, recipe),
                folder,
                start=start,
                days=days,
                sizes=sizes or {},
                seed=seed,
                format=format,
            )
    (target / MARKER).unlink()  # The folder is now the user's, and no command may take it for its output.
    return [target / file.name for file in files]


def demo(out: StrPath = "tariff-demo", *, progress: Progress | None = None) -> Run:
    """Write a synthetic market in ``out/data``, and its settlement in ``out/run``."""
    recipe, target = _recipe(RuleChoice(), DEMO_RECIPE), Path(out)
    with output_folder(target) as folder:
        (folder / "data").mkdir()
        for fresh in write_sample(recipe, folder / "data"):
            if (old := target / "data" / fresh.name).is_file() and old.read_bytes() != fresh.read_bytes():
                message = "this file differs from the demo's, which would replace it"
                hint = "Choose another folder with -o, or delete this file."
                raise TariffError(Diagnostic("U106", message, Span(str(old)), hint))
        done = run(folder / "data", folder / "run", progress=progress)
    return replace(done, folder=target / "run")


def _sheet(name: str, frame: pl.DataFrame) -> Sheet:
    if frame.height >= MOST_ROWS:
        message = f"table '{name}' would have {frame.height:,} rows, which is more than a sheet holds"
        raise TariffError(Diagnostic("U110", message, hint="Ask for fewer days, or for csv or parquet."))
    return Sheet(name, frame.with_columns(pl.selectors.datetime().dt.to_string("%Y-%m-%dT%H:%M%:z")))


def _recipe(choice: RuleChoice, wanted: StrPath | None) -> Path:
    """By default, the recipe named after the edition or the nearest one that it amends."""
    if wanted is not None and Path(wanted).suffix:
        return Path(wanted)
    lineage = [name for name in choice.load().edition.lineage if name in choice.library.entries]
    folders = [choice.library.entry(name).folder for name in lineage]
    known = {
        p.stem: p for f in folders for place in (f.parent, f) for p in sorted(place.glob("samples/*.toml"))
    }
    for name in [str(wanted)] if wanted else [*reversed(lineage), DEFAULT_RECIPE]:
        if name in known:
            return known[name]
    hint = did_you_mean(str(wanted), known) or f"The recipes are: {', '.join(known) or 'none'}."
    raise TariffError(
        Diagnostic("U110", f"{lineage[-1]} has no sample recipe '{wanted or lineage[-1]}'", hint=hint)
    )
