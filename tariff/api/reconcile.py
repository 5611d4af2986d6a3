"""Compare a run with a billed statement."""

from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from pathlib import Path

import polars as pl

from tariff.analysis.billing.alternatives import Alternative, Trials, other_editions
from tariff.analysis.billing.bill import Bill, Difference
from tariff.analysis.billing.reconciliation import Reconciliation, tabulated
from tariff.analysis.explain.deriver import Deriver
from tariff.analysis.explain.steps import Step
from tariff.analysis.explain.typed_keys import read_cell
from tariff.data.billed import ROW, read_billed
from tariff.data.bundle import Bundle
from tariff.data.tables.discovery import BundleSource
from tariff.engine.evaluator import Progress
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Grain
from tariff.reporting.derivations import Formulas
from tariff.reporting.run.page import currency_symbol
from tariff.reporting.single_file import file_named, output_file
from tariff.runs.market import Data
from tariff.runs.past_run import Key, PastRun, amounts, is_small
from tariff.runs.rule_choice import StrPath
from tariff.runs.variants import Effort, Markets

WORKBOOK = "reconciliation.xlsx"
_DERIVED_IF_SMALL, _DERIVED_IF_LARGE = 10, 1


def reconcile(
    run: StrPath,
    billed: StrPath | pl.DataFrame,
    out: StrPath | None = None,
    *,
    tolerance: Decimal | float | str = 0,
    derive: int | None = None,
    data: Data | None = None,
    rules: StrPath | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Reconciliation:
    """Hold the run in the folder ``run`` against a bill that is laid out as ``statement.csv`` is.

    A line may differ by ``tolerance``. If any differs by more, other readings and editions are tried, and the
    ``derive`` largest are derived. ``out`` is a workbook to write, or a folder for one.
    """
    margin, past = _tolerance(tolerance), PastRun(run, rules)
    given = [] if isinstance(billed, pl.DataFrame) else [Path(billed)]
    if past.manifest.data:
        given.append(past.manifest.data.find(past.folder))
    target = (
        None if out is None else file_named(Path(out), WORKBOOK, [past.folder / "statement.xlsx", *given])
    )
    notes = list(past.notes)
    table = read_billed(billed, past.keys, monthly=_monthly(past.rulebook), notes=notes)
    bill, computed = Bill(past, amounts(table, past.keys), margin), amounts(past.statement(), past.keys)
    differences, covered = bill.differences(computed), list(filter(bill.covers, computed))
    notes += bill.scope(computed)
    alternatives: tuple[Alternative, ...] = ()
    derivations: dict[int, Step] = {}
    if differences:
        try:
            source = past.source(data)
        except TariffError as error:
            why = error.diagnostics[0]
            notes.append(f"No line was derived and no other reading tried: {why.message}. {why.hint}")
        else:
            effort = Effort(past.manifest.exact, jobs, progress)
            alternatives, derivations = _look_into(past, source, bill, computed, differences, derive, effort)
    found = Reconciliation(
        edition=past.rulebook.name,
        symbol=currency_symbol(past.rulebook),
        tolerance=margin,
        compared=len({*covered, *bill.lines}),
        unchecked=bill.unchecked,
        computed_total=sum((computed[key] for key in covered), Decimal("0.00")),
        billed_total=sum(bill.lines.values(), Decimal("0.00")),
        differences=tabulated(past, bill, differences, dict(zip(bill.lines, table[ROW], strict=True))),
        derivations=derivations,
        alternatives=alternatives,
        notes=tuple(notes),
        workbook=target,
    )
    if target:
        from tariff.reporting.billing.dispute import write_dispute

        with output_file(target) as draft:
            write_dispute(
                draft, found, past, "A frame" if isinstance(billed, pl.DataFrame) else Path(billed).name
            )
    return found


def _tolerance(given: Decimal | float | str) -> Decimal:
    try:
        if (margin := Decimal(str(given).removeprefix("$"))).is_finite() and 0 <= margin < 10**15:
            return margin
    except InvalidOperation:
        pass
    message = f"the tolerance '{given}' is not an amount of zero or more"
    raise TariffError(Diagnostic("U155", message, hint="For a cent, write 0.01."))


def _monthly(rulebook: Rulebook) -> list[str]:
    times = {each.name: rulebook.schema.time_of(rulebook.dims(each.name)) for each in rulebook.charges()}
    return [name for name, time in times.items() if time and time.grain is Grain.MONTH]


def _look_into(
    past: PastRun,
    source: BundleSource,
    bill: Bill,
    computed: Mapping[Key, Decimal],
    differences: Sequence[Difference],
    derive: int | None,
    effort: Effort,
) -> tuple[tuple[Alternative, ...], dict[int, Step]]:
    editions = other_editions(past)
    books = [past.rulebook, *(each for each in editions.values() if isinstance(each, Rulebook))]
    with Markets(source, [book.schema for book in books], effort) as markets:
        bundle = past.verified(source, lambda: markets.bundle(past.rulebook))
        alternatives = Trials(past, bill, computed, markets).run(editions)
        if derive is None:
            derive = _DERIVED_IF_SMALL if is_small(bundle) else _DERIVED_IF_LARGE
        return alternatives, _derived(past, bundle, differences, derive)


def _derived(past: PastRun, bundle: Bundle, differences: Sequence[Difference], most: int) -> dict[int, Step]:
    rulebook, manifest = past.rulebook, past.manifest
    deriver = Deriver(rulebook, bundle, manifest.readings, Formulas(rulebook), exact=manifest.exact)
    found: dict[int, Step] = {}
    for rank, each in enumerate(differences, 1):
        if len(found) >= most:
            break
        keys = dict(zip(past.keys, each.key, strict=True))
        if (charge := keys.pop("charge")) in manifest.charges:
            try:
                cell = read_cell(rulebook, bundle, charge, keys)
            except TariffError:  # An extra line, for a party or a period that the data does not have.
                continue
            if deriver.cents(charge, cell) == each.computed * 100:
                found[rank] = deriver.derive(charge, cell)
    return found
