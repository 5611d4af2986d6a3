"""Make synthetic market data, and settle some of it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Literal

from tariff.analysis.editions import RuleChoice, StrPath
from tariff.api.running import Run, run
from tariff.data.synthetic import write_sample
from tariff.engine.evaluator import Progress
from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.reporting.folder import output_folder

DEFAULT_RECIPE = "settlement"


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
    format: Literal["csv", "parquet"] = "csv",
) -> list[Path]:
    """Write synthetic input tables in a new folder. ``recipe`` is a file, or one of the rulebook's."""
    path, target = _recipe(RuleChoice(edition, amend, rules), recipe), Path(out)
    # People edit sample data, so unlike a run it is never replaced.
    if target.is_dir() and any(target.iterdir()):
        raise TariffError(
            Diagnostic("U102", "this folder is not empty", Span(str(out)), "Choose a new folder.")
        )
    with output_folder(target) as folder:
        files = write_sample(
            path, folder, start=start, days=days, sizes=sizes or {}, seed=seed, format=format
        )
    return [target / file.name for file in files]


def demo(out: StrPath = "tariff-demo", *, progress: Progress | None = None) -> Run:
    """Write a synthetic market in ``out/data``, and its settlement in ``out/run``."""
    recipe, target = _recipe(RuleChoice(), None), Path(out)
    with output_folder(target) as folder:
        (folder / "data").mkdir()
        write_sample(recipe, folder / "data")
        done = run(folder / "data", folder / "run", progress=progress)
    return replace(done, folder=target / "run")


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
