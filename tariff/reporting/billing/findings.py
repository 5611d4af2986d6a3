"""A reconciliation in words."""

from decimal import Decimal

import polars as pl

from tariff.analysis.billing.reconciliation import Reconciliation
from tariff.analysis.billing.refusals import some
from tariff.reporting.amounts import capital, money
from tariff.wording import counted

DIFFERENCE = "A difference is billed less computed: if positive, the bill charges more or pays less."
_STATUS = {"differs": "with another amount", "missing": "missing from the bill", "extra": "extra in the bill"}


def headline(found: Reconciliation) -> str:
    """The verdict, how much of the bill it rests on, and what the bill leaves out."""
    return " ".join(filter(None, [verdict(found), novelty(found), coverage(found), left_out(found)]))


def verdict(found: Reconciliation) -> str:
    checked = found.compared - found.unchecked
    if not found.passed:
        lines = found.differences
        counts = ((words, (lines["status"] == status).sum()) for status, words in _STATUS.items())
        kinds = ", ".join(f"{count:,} {words}" for words, count in counts if count)
        beyond = f" by more than {found.tolerance:f}" if found.tolerance else ""
        lead = (
            f"The bill differs from {found.edition}{beyond} on {len(lines):,} of {counted(checked, 'line')}"
        )
        return f"{lead}{' checked' * bool(found.unchecked)}: {kinds}. {_sides(lines, found.symbol)}"
    if not checked:
        return f"No line of the bill could be checked against {found.edition}."
    within = f"within {found.tolerance:f}" if found.tolerance else "to the cent"
    within = "within its rounding" if found.allowance and not found.tolerance else within
    if found.unchecked:
        lead = f"Part of the bill was checked against {found.edition}, and shows no difference"
        return f"{lead} on {checked:,} of {counted(found.compared, 'line')}."
    return f"The bill agrees with {found.edition} {within}, on {counted(checked, 'line')}."


def _sides(lines: pl.DataFrame, symbol: str) -> str:
    differences = lines["difference"]
    over, under = (
        money(abs(Decimal(differences.filter(it).sum())), symbol) for it in (differences > 0, differences < 0)
    )
    return f"Lines billed too high come to {over}, and those too low to {under}."


def novelty(found: Reconciliation) -> str:
    if not found.previous or found.passed:
        return ""
    new, lines = found.differences["new"], found.differences
    fresh = lines.filter("new").select(pl.coalesce("change", "difference").sum()).item()
    said = [f"{new.sum():,} of the differences {'is' if new.sum() == 1 else 'are'} new"]
    said[0] += f", where the bill moved by {money(fresh, found.symbol, signed=True)}" if new.any() else ""
    said += [f"{old:,} {'was' if old == 1 else 'were'} billed the same then"] if (old := (~new).sum()) else []
    said += [f"it is too coarse to tell for {new.null_count():,}"] if new.has_nulls() else []
    return f"Since {found.previous}, {'; '.join(said)}."


def coverage(found: Reconciliation) -> str:
    share, whole = (
        f"{found.checked_share * 100:.1f}".removesuffix(".0"),
        money(found.billed_gross, found.symbol),
    )
    checked = f"Checked: {share}% of the {whole} in charges and payments billed."
    rest = f" Unchecked: {money(found.unchecked_gross, found.symbol)} on {counted(found.unchecked, 'line')}."
    return checked + rest * bool(found.unchecked)


def left_out(found: Reconciliation) -> str:
    it = found.left_out
    if not (named := "; ".join(some(each) for each in (it.periods, it.charges) if each)):
        return ""
    amount, kind = money(abs(it.certain), found.symbol), "payments" if it.certain < 0 else "charges"
    if it.amount is None:
        part = f" Those that it has the grounds for come to {amount} of net {kind}." * bool(it.certain)
        return f"The bill leaves out, and the run has lines for: {named}.{part}"
    return f"The bill leaves out {amount} of net {kind} that the run has for: {named}."


def causes(found: Reconciliation) -> list[str]:
    """What accounts for the bill, if anything that was tried does."""
    tried = [each for each in found.alternatives if each.accounts != "untried"]
    if whole := [each for each in tried if each.accounts == "wholly"]:
        scope = "the whole bill" if not found.unchecked else "every line that the run can check"
        return [f"{capital(each.name)} accounts for {scope}. {each.detail}".strip() for each in whole]
    if tried and (best := tried[0]).accounts == "mostly":
        left = f"{money(best.amount_left or 0, found.symbol)} on {counted(best.lines_left or 0, 'line')}"
        return [
            f"{capital(best.name)} accounts for most of the difference, leaving {left}. {best.detail}".strip()
        ]
    return [f"No other reading or edition accounts for the bill ({len(tried)} tried)."] if tried else []


def unchecked_by_reason(found: Reconciliation) -> list[tuple[str, str, str, str]]:
    """The charges or codes, how many lines, their net amount and the reason. The largest is first."""
    lines = found.unchecked_lines
    title = (
        pl.coalesce(pl.lit("code ") + pl.col("charge_code"), "charge")
        if "charge_code" in lines
        else pl.col("charge")
    )
    groups = lines.group_by("reason", maintain_order=True).agg(
        title.alias("title"), pl.sum("lines", "billed"), gross=pl.col("billed").abs().sum()
    )
    return [
        (some(titles), counted(count, "line"), money(amount, found.symbol), reason)
        for reason, titles, count, amount, _ in groups.sort(
            "gross", descending=True, maintain_order=True
        ).rows()
    ]
