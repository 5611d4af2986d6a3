"""Derive one statement line or rule value of a run."""

import shlex
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from tariff.analysis.explain.deriver import TERMS
from tariff.analysis.explain.steps import Explanation
from tariff.api.explore import OpenRun
from tariff.reporting.derivations import render_explanation
from tariff.reporting.single_file import file_named, output_file
from tariff.runs.market import Data
from tariff.runs.past_run import RunOrFolder
from tariff.runs.rule_choice import StrPath

PAGE = "explanation.html"


def explain(
    run: RunOrFolder,
    name: str,
    keys: Mapping[str, object] | None = None,
    out: StrPath | None = None,
    *,
    data: Data | None = None,
    rules: StrPath | None = None,
    depth: int | None = None,
    terms: int = TERMS,
    exact: bool | None = None,
) -> Explanation:
    """The derivation of rule ``name`` at ``keys``, in a ``Run`` or the folder of one.

    It follows the dominant path to an input cell or, given ``depth``, every path that many rules down.
    ``data`` says where the data has moved to; if it has changed, this raises ``TariffError``. ``rules`` says
    where a user's rulebook has moved to, for a run that kept no copy of it.
    ``out`` is an HTML file to write, or a folder for one. By default, small data is worked in fractions.
    """
    typed = {key: str(text) for key, text in (keys or {}).items()}
    with OpenRun(run, data, rules, exact=exact) as opened:
        page = None if out is None else file_named(Path(out), PAGE, [opened.past.folder / "report.html"])
        found = opened.explain(name, typed, depth, terms)
        fuller = opened.explain(name, typed, depth, terms, wide=True) if page else found
    moved = [
        (flag, path) for flag, path in (("--data", data), ("--rules", rules)) if isinstance(path, str | Path)
    ]
    folder = run if isinstance(run, str | PathLike) else run.folder or "RUN"
    command = shlex.join(["tariff", "explain", str(folder), *(str(word) for pair in moved for word in pair)])
    found = replace(found, command=command, page=page)
    if page:
        with output_file(page) as draft:
            draft.write_text(
                render_explanation(replace(found, step=fuller.step), opened.rulebook), encoding="utf-8"
            )
    return found
