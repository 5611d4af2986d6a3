"""Checks one bill against one run, opening the run's data only if a question needs it."""

import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from contextvars import copy_context
from decimal import Decimal
from functools import cached_property, partial

import polars as pl

from tariff.analysis.billing import caveats, refusals, stand_ins
from tariff.analysis.billing.adjustments import dispute_adjustments
from tariff.analysis.billing.alternatives import Alternative, Trials, other_editions
from tariff.analysis.billing.comparison import Comparison
from tariff.analysis.billing.dependent_lines import INCONSISTENT, inconsistent
from tariff.analysis.billing.doubts import Doubts, recorded_grounds
from tariff.analysis.billing.evidence import derivations
from tariff.analysis.billing.matching.accounts import Bill
from tariff.analysis.billing.matching.headings import Codes, Vocabulary, overridden
from tariff.analysis.billing.matching.scope import Scope
from tariff.analysis.billing.reconciliation import Reconciliation
from tariff.analysis.billing.restated import since
from tariff.analysis.billing.shares import NO_QUANTITY, Shares
from tariff.analysis.billing.tables import Tables
from tariff.analysis.explain.deriver import Deriver, Formulas
from tariff.data.billed import CHARGE, CODE, UNIT, Billed, BillRows, Signs, read_billed
from tariff.data.bundle import Bundle
from tariff.engine.detail import Detail
from tariff.errors import Diagnostic, TariffError
from tariff.language.charge_codes import charge_codes
from tariff.language.rulebook import Rulebook
from tariff.runs.governing import with_texts
from tariff.runs.grounds import survey_grounds
from tariff.runs.market import Data
from tariff.runs.market_totals import owned_dimensions
from tariff.runs.past_run import PastRun, amounts, is_small
from tariff.runs.variants import Effort, Markets

_DERIVED_IF_SMALL, _DERIVED_IF_LARGE = 10, 1
_LONG = 5 << 20
"""Bytes of a bill."""


class BillCheck(ExitStack):
    def __init__(self, past: PastRun, data: Data | None, effort: Effort, tolerance: Decimal) -> None:
        super().__init__()
        if not past.rulebook.charges():
            message = f"{past.rulebook.name} has no charges, so a run of it cannot check a bill"
            raise TariffError(Diagnostic("U154", message, hint="Check that it is the right run."))
        self._past, self._data, self._effort, self._tolerance = past, data, effort, tolerance
        self._rulebook, self._statement = past.rulebook, amounts(past.statement(), past.keys)
        self._notes = [each for each in past.notes if each not in past.manifest.doubts]
        self._without_data: list[str] = []

    def run(
        self,
        billed: Billed,
        previous: Billed | None,
        signs: Signs | None,
        formulas: Formulas,
        derive: int | None,
        symbol: str,
    ) -> Reconciliation:
        manifest = self._past.manifest
        with ThreadPoolExecutor(1) as pool:
            if _is_long(billed):  # It is itemised, so the data will be needed. Any error comes again then.
                pool.submit(copy_context().run, lambda: self._detail)
            rows = self._read(billed, signs)
        earlier = None if previous is None else self._bill(self._read(previous, signs))[0]
        comparison = self._compared(rows)
        self._notes += refusals.reversed_signs(comparison)
        alternatives, shares = self._looked_into(comparison)
        tables, bill, outcomes = Tables(comparison), comparison.scope.bill, comparison.outcomes.values()
        lines, derived = tables.ranked(comparison.lines.filter("sure")), {}
        if len(lines) and derive != 0 and (bundle := self._bundle):
            deriver = Deriver(self._rulebook, bundle, manifest.readings, formulas, exact=manifest.exact)
            most = derive or (_DERIVED_IF_SMALL if is_small(bundle) else _DERIVED_IF_LARGE)
            derived = derivations(comparison, lines, self._statement, deriver, bundle, most)
        if earlier:
            refusals.refuse_another_previous(bill, earlier)
            lines = lines.hstack(since(comparison, lines, earlier))
        open_ = {at: comparison.outcomes[at].unsure for at in comparison.unchecked()}
        unsure = set(comparison.lines.filter(~pl.col("sure"))["account"])
        doubted = (it for at, it in comparison.outcomes.items() if at in unsure or it.doubt.uncomputed)
        left_out = comparison.scope.left_out(
            self._statement,
            lambda name, period: name not in self._doubts.totals and bool(self._doubts.covers(*period[:2])),
        )
        computed = sum(it.computed for it in outcomes) - sum(
            it.computed for it in doubted if it.doubt.totals or not it.sure.lines
        )
        notes = *self._notes, *caveats.notes(comparison, self._statement), *self._without_data
        return Reconciliation(
            not_current=manifest.not_current.message if manifest.not_current else None,
            edition=self._rulebook.name,
            symbol=symbol,
            bill=rows.name,
            parties=tuple(sorted(comparison.scope.parties)),
            periods=tuple(sorted({each.period.label for each in bill.accounts})),
            tolerance=self._tolerance,
            allowance=caveats.allowance(comparison, symbol),
            compared=sum(it.sure.lines + it.unsure.with_rows for it in outcomes),
            unchecked=sum(each.with_rows for each in open_.values()),
            computed_total=tables.amount(computed),
            billed_total=tables.amount(sum(each.billed for each in bill.accounts)),
            billed_gross=tables.amount(sum(it.sure.gross + it.unsure.gross for it in outcomes)),
            unchecked_gross=tables.amount(sum(each.gross for each in open_.values())),
            differences=with_texts(tables.differences(lines), manifest.texts),
            unchecked_lines=tables.unchecked(),
            shares=tables.shares(shares),
            left_out=left_out,
            previous=earlier.rows.name if earlier else None,
            derivations=derived,
            alternatives=alternatives,
            doubts=(*caveats.of_run(manifest), *caveats.suspicions(comparison, alternatives)),
            limits=tuple(caveats.limits(comparison)),
            notes=tuple(dict.fromkeys([*manifest.about_dates, *notes])),
            workbook=None,
        )

    @cached_property
    def _editions(self) -> Mapping[str, Rulebook | TariffError]:
        return other_editions(self._past)

    @cached_property
    def _markets(self) -> Markets | None:
        try:
            source = self._past.source(self._data)
        except TariffError as error:
            why = error.diagnostics[0]
            self._without_data.append(f"Only the run's statement was used: {why.message}. {why.hint}")
            return None
        books = [self._rulebook, *(each for each in self._editions.values() if isinstance(each, Rulebook))]
        markets = self.enter_context(Markets(source, [book.schema for book in books], self._effort))
        self._past.verified(source, lambda: markets.bundle(self._rulebook))
        return markets

    @property
    def _bundle(self) -> Bundle | None:
        return self._markets.bundle(self._rulebook) if self._markets else None

    @cached_property
    def _detail(self) -> Detail | None:
        bundle = self._bundle
        return Detail(self._past.whole_rulebook, bundle, self._past.manifest.readings) if bundle else None

    @cached_property
    def _doubts(self) -> Doubts:
        manifest, parties = self._past.manifest, {key[1] for key in self._statement}
        return Doubts(
            manifest, manifest.grounds or recorded_grounds(manifest, self._rulebook, parties), self._rulebook
        )

    @cached_property
    def _declared_codes(self) -> Codes:
        """The run's own, or else those of its edition as it is today."""
        if own := charge_codes(self._rulebook):
            return own
        edition, charges = self._past.manifest.base_edition, {each.name for each in self._rulebook.charges()}
        try:
            today = charge_codes(self._past.todays_editions().load(edition))
        except TariffError:
            return {}
        if today:
            self._notes.append(f"The run's rules declare no charge codes, so today's for {edition} are used.")
        return {code: [it for it in each if it.charge in charges] for code, each in today.items()}

    def _read(self, billed: Billed, signs: Signs | None) -> BillRows:
        book = self._rulebook
        required = book.statement_dims[:1] if len(self._doubts.grounds.parties) != 1 else ()
        names = [*book.statement_dims, *owned_dimensions(book)]
        rows = read_billed(
            billed,
            names,
            book.schema.time_zone,
            book.charges()[0].type.text,
            required=required,
            signs=signs,
            notes=self._notes,
        )
        refusals.refuse_empty(rows)
        return rows

    def _bill(self, rows: BillRows, *, finest: bool = False) -> tuple[Bill, Codes]:
        book, parties = self._rulebook, self._doubts.grounds.parties
        members = {
            name: {key[at] for key in self._statement} for at, name in enumerate(book.statement_dims[1:], 3)
        }
        declared = self._declared_codes if _may_have_codes(rows) else {}
        codes = overridden(book, declared, rows.settings.codes)
        vocabulary = Vocabulary(book, codes, {book.statement_dims[0]: parties, **members})
        items = [name for name in owned_dimensions(book) if name not in book.statement_dims]
        return Bill(rows, book, vocabulary, items, parties, finest=finest), vocabulary.codes

    def _compared(self, rows: BillRows) -> Comparison:
        def compared(finest: bool, rows: BillRows = rows) -> Comparison:
            bill, codes = self._bill(rows, finest=finest)
            scope = Scope(bill, self._past.manifest.days, self._statement, codes)
            refusals.refuse_another_bill(scope, self._doubts, codes)
            detail: Callable[[], Detail | None] = lambda: self._detail  # noqa: E731
            return Comparison(scope, self._doubts, self._statement, detail, int(self._tolerance * UNIT))

        found, manifest = compared(finest=False), self._past.manifest
        if manifest.grounds is None and (len(found.lines) or found.unchecked()) and (bundle := self._bundle):
            grounds, _ = survey_grounds(self._rulebook, bundle, manifest.readings)
            self._doubts = Doubts(manifest, grounds, self._rulebook)
            found = compared(finest=False)
        if found.scope.bill.guessed and (len(found.lines) or found.as_totals):
            found = min(found, compared(finest=True), key=lambda it: (len(it.as_totals), len(it.lines)))
        dispute_adjustments(found, partial(compared, found.scope.bill.finest))
        return found

    def _looked_into(self, comparison: Comparison) -> tuple[tuple[Alternative, ...], Shares | None]:
        """Whatever else can settle a line that differs, or one that the run has no amount for."""
        past, alternatives = self._past, tuple[Alternative, ...]()
        comparison.vouch_for([*stand_ins.vouched(comparison)], stand_ins.SHOWN)
        if len(comparison.lines) and self._markets:
            alternatives = Trials(past, comparison, self._markets).run(self._editions)
        lacks_totals = any(comparison.outcomes[at].doubt.totals for at in comparison.unchecked())
        if not (lacks_totals and self._detail and self._bundle):
            return alternatives, None
        shares = Shares(comparison, self._detail)
        comparison.dispute(shares.baseless, NO_QUANTITY)
        wrong = inconsistent(comparison, past.whole_rulebook, self._bundle, past.manifest.readings)
        comparison.dispute(wrong, INCONSISTENT)
        return alternatives, shares


def _is_long(billed: Billed) -> bool:
    return not isinstance(billed, pl.DataFrame) and os.path.isfile(billed) and os.path.getsize(billed) > _LONG


def _may_have_codes(rows: BillRows) -> bool:
    return CODE in rows.texts or any(
        letter.isdigit() for text in rows.texts.get(CHARGE, ()) for letter in text
    )
