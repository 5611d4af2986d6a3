"""Derive one statement line or rule value of a run."""

import shlex
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import polars as pl

from tariff.analysis.explain.deriver import TERMS, Deriver
from tariff.analysis.explain.figures import PLACES
from tariff.analysis.explain.steps import Explanation, Step
from tariff.analysis.explain.typed_keys import read_cell
from tariff.data.bundle import open_bundle
from tariff.errors import Diagnostic, TariffError
from tariff.reporting.derivations import Formulas, render_explanation
from tariff.reporting.single_file import file_named, output_file
from tariff.runs.market import Data
from tariff.runs.past_run import PastRun, is_small
from tariff.runs.rule_choice import StrPath

PAGE = "explanation.html"


def explain(
    run: StrPath,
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
    """The derivation of rule ``name`` at ``keys``, in the run that was written to the folder ``run``.

    It follows the dominant path to an input cell or, given ``depth``, every path that many rules down.
    ``data`` says where the data has moved to; if it has changed, this raises ``TariffError``. ``rules`` says
    where a user's rulebook has moved to, for a run that kept no copy of it.
    ``out`` is an HTML file to write, or a folder for one. By default, small data is worked in fractions.
    """
    if terms < 1 or (depth is not None and depth < 1):
        raise TariffError(Diagnostic("U150", "depth and terms must be at least 1"))
    past = PastRun(run, rules)
    rulebook, source = past.rulebook, past.source(data)
    rulebook.value_named(name)
    page = None if out is None else file_named(Path(out), PAGE, [past.folder / "report.html"])
    with ExitStack() as stack:
        bundle = past.verified(source, lambda: stack.enter_context(open_bundle(source, rulebook.schema)))
        cell = read_cell(rulebook, bundle, name, {key: str(text) for key, text in (keys or {}).items()})
        fractions = (past.manifest.exact or is_small(bundle)) if exact is None else exact
        deriver = Deriver(
            rulebook, bundle, past.manifest.readings, Formulas(rulebook), exact=fractions, terms=terms
        )
        step, billed = deriver.derive(name, cell, depth), None
        fuller = deriver.derive(name, cell, depth, wide=True) if page else step
        if name in past.manifest.charges:
            billed = _line(past, step)
        agrees = billed is None or Fraction(billed) * 100 == deriver.cents(name, cell)
    how = "exact fractions" if fractions else "floating point"
    notes = [f"Worked in {how}, and shown to {PLACES} decimals.", *past.notes]
    if not isinstance(source, Path):
        notes.append(
            "Frames have no hashes, so nothing shows that these are the ones that the run was given."
        )
    moved = [
        (flag, path) for flag, path in (("--data", data), ("--rules", rules)) if isinstance(path, str | Path)
    ]
    command = shlex.join(["tariff", "explain", str(run), *(str(word) for pair in moved for word in pair)])
    found = Explanation(rulebook.name, fractions, step, billed, agrees, tuple(notes), command, page)
    if page:
        with output_file(page) as draft:
            draft.write_text(render_explanation(replace(found, step=fuller), rulebook), encoding="utf-8")
    return found


def _line(past: PastRun, step: Step) -> Decimal:
    dimensions = past.rulebook.schema.dimensions
    keys = {"period" if dimensions[name].grain else name: member for name, member in step.cell.items()}
    lines = past.statement().filter(
        pl.col(key) == text for key, text in {**keys, "charge": step.name}.items()
    )
    return sum(lines["amount"], Decimal("0.00"))
