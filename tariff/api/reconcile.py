"""Compare a run with a billed statement."""

from dataclasses import replace
from decimal import Decimal, InvalidOperation
from os import PathLike
from pathlib import Path
from typing import get_args

import polars as pl

from tariff.analysis.billing.bill_check import BillCheck
from tariff.analysis.billing.reconciliation import Reconciliation
from tariff.data.billed import Signs
from tariff.data.formats.frames import Frame, polars_frame
from tariff.engine.evaluator import Progress
from tariff.errors import Diagnostic, TariffError
from tariff.reporting.derivations import Formulas
from tariff.reporting.run.page import currency_symbol
from tariff.reporting.single_file import file_named, output_file
from tariff.runs.market import Data
from tariff.runs.past_run import PastRun, RunOrFolder
from tariff.runs.rule_choice import StrPath
from tariff.runs.variants import Effort

WORKBOOK = "reconciliation.xlsx"


def reconcile(
    run: RunOrFolder,
    billed: StrPath | Frame,
    out: StrPath | None = None,
    *,
    tolerance: Decimal | float | str = 0,
    derive: int | None = None,
    data: Data | None = None,
    rules: StrPath | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    previous: StrPath | Frame | None = None,
    signs: Signs | None = None,
) -> Reconciliation:
    """Hold a ``Run``, or its folder, against a bill, each of whose lines agrees, differs or is unchecked.

    A line may differ by ``tolerance``. If any differs by more, other readings and editions are tried, and the
    ``derive`` largest are derived. ``previous`` is an earlier statement of the same days, and ``signs`` is
    ``reversed`` if payments are positive. ``out`` is a workbook to write, or a folder for one.
    """
    margin, past = _tolerance(tolerance), PastRun(run, rules)
    if signs not in (None, *get_args(Signs)):
        hint = f"Write {' or '.join(get_args(Signs))}."
        raise TariffError(Diagnostic("U156", f"'{signs}' is not a way to sign a bill", hint=hint))
    bill, earlier = _bill(billed), None if previous is None else _bill(previous)
    given = [each for each in (bill, earlier) if isinstance(each, Path)]
    if past.manifest.data:
        given.append(past.manifest.data.find(past.folder))
    spared = [past.folder / "statement.xlsx", past.folder / "detail.xlsx", *given]
    target = None if out is None else file_named(Path(out), WORKBOOK, spared)
    with BillCheck(past, data, Effort(past.manifest.exact, jobs, progress), margin) as check:
        formulas, symbol = Formulas(past.rulebook), currency_symbol(past.rulebook)
        found = replace(check.run(bill, earlier, signs, formulas, derive, symbol), workbook=target)
    if target:
        from tariff.reporting.billing.dispute import write_dispute

        with output_file(target) as draft:
            write_dispute(draft, found, past)
    return found


def _bill(given: StrPath | Frame) -> Path | pl.DataFrame:
    return Path(given) if isinstance(given, str | PathLike) else polars_frame("the bill", given)


def _tolerance(given: Decimal | float | str) -> Decimal:
    try:
        if (margin := Decimal(str(given).removeprefix("$"))).is_finite() and 0 <= margin < 10**11:
            return margin
    except InvalidOperation:
        pass
    message = f"the tolerance '{given}' is not an amount of zero or more"
    raise TariffError(Diagnostic("U155", message, hint="For a cent, write 0.01."))
