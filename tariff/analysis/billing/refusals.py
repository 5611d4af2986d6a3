"""Refuses a bill that would be disputed from end to end for a reason that is no error of its sender's."""

from collections.abc import Collection, Iterable

from tariff.analysis.billing.comparison import Comparison
from tariff.analysis.billing.doubts import Doubts
from tariff.analysis.billing.matching.accounts import Bill
from tariff.analysis.billing.matching.scope import Scope
from tariff.data.billed import AMOUNT, BillRows
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.schema import Grain
from tariff.wording import counted

_LISTED = 8
_WRONG_FILE = "Check that it is the right file."


def some(members: Iterable[str]) -> str:
    listed = sorted(set(members))
    return ", ".join(listed[:_LISTED]) + (f" and {len(listed) - _LISTED:,} more" if listed[_LISTED:] else "")


def refuse_empty(rows: BillRows) -> None:
    if not len(rows.row):
        raise TariffError(Diagnostic("U154", "the bill has no lines", Span(rows.name), _WRONG_FILE))


def refuse_another_bill(scope: Scope, doubts: Doubts, codes: Collection[str]) -> None:
    """One in which no line has a period, a party and a charge that the run knows."""
    bill, party = scope.bill, scope.bill.rulebook.statement_dims[0]
    timely = [each for each in bill.accounts if each.period.label in scope.periods]
    ours = [each for each in timely if each.party in doubts.grounds.parties]
    if any(heading.unknown is None for each in ours for heading in each.headings):
        return
    headings = [heading for each in ours for heading in each.headings]
    if not timely:
        days = (label for label, period in scope.periods.items() if period.grain is Grain.DAY)
        message = f"it is for {some(it.period.label for it in bill.accounts)}, and the run for {some(days)}"
        hint = "Run the data of the period that was billed."
    elif not ours:
        billed, known = some(each.party for each in timely), some(doubts.grounds.parties)
        message, hint = f"it is for {party} {billed}, and the run for {known}", "Use the ids of the data."
    else:
        named = some(it.code or it.unknown or "" for it in headings)
        message = f"{bill.rulebook.name} has none of its charges: {named}"
        own = f"Say what a code covers under [tables.{bill.rows.settings.table}.codes] in bundle.toml."
        coded = f"The run's rules declare {f'the codes {some(codes)}' if codes else 'no codes'}. {own}"
        hint = coded if any(it.code for it in headings) else f"The charges are {some(bill.period_of)}."
    message = f"the bill matches nothing in the run, so it looks like the wrong file: {message}"
    raise TariffError(Diagnostic("U154", message, Span(bill.rows.name), hint))


def refuse_another_previous(bill: Bill, earlier: Bill) -> None:
    now, before = ({(it.party, it.period) for it in each.accounts} for each in (bill, earlier))
    if not any(a == b and (p.holds(q) or q.holds(p)) for a, p in now for b, q in before):
        message = "the previous bill shares no party and period with this, so it looks like the wrong file"
        hint = "Name an earlier statement for the same days."
        raise TariffError(Diagnostic("U154", message, Span(earlier.rows.name), hint))


def reversed_signs(comparison: Comparison) -> list[str]:
    """Refuses a bill whose amounts are right but for their sign, or notes it if its signs were stated."""
    rows, outcomes = comparison.scope.bill.rows, comparison.outcomes.values()
    mirrored, agreeing = sum(it.reversed for it in outcomes), sum(it.agreeing for it in outcomes)
    if mirrored < 2 or mirrored <= 3 * agreeing:
        return []
    if rows.signs:
        lines = counted(mirrored, "line")
        return [f"The bill's signs were taken as {rows.signs}, and {lines} would agree with the other sign."]
    setting = rows.settings.put(f'signs.{AMOUNT} = "reversed"')
    hint = (
        f"If it writes a payment to you as positive, pass --signs reversed, or {setting} beside it. "
        "To dispute the signs, pass --signs as-written."
    )
    choice = rows.settings.choice(
        ("signs", AMOUNT), "reversed", "The bill writes a payment to us as positive"
    )
    message = f"the bill's signs are reversed: {counted(mirrored, 'line')} would agree with the other sign"
    raise TariffError(Diagnostic("U156", message, Span(rows.name), hint, choices=(choice,)))
