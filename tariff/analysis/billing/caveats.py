"""What a reader has to be told beside the lines of a bill check."""

from collections.abc import Iterator, Sequence

from tariff.analysis.billing.alternatives import Alternative
from tariff.analysis.billing.comparison import Comparison
from tariff.analysis.billing.matching.accounts import CENT
from tariff.analysis.billing.matching.scope import Lines
from tariff.analysis.billing.refusals import some
from tariff.data.dialect import SETTINGS_FILE
from tariff.data.problems import quoted
from tariff.runs.manifest import Manifest
from tariff.wording import counted, in_words

_TELLING, _NEARLY_ALL = 8, 0.8
"""With fewer lines than the first, that they all differ says little."""


def of_run(manifest: Manifest) -> Iterator[str]:
    yield from manifest.doubts
    if failed := [each.name for each in manifest.checks if each.status == "failed"]:
        yield f"The run failed the check {in_words(failed)}. Find out why before relying on it."
    if manifest.supplied:
        yield f"Supplied to the run, and taken on trust: {', '.join(manifest.supplied)}."


def suspicions(comparison: Comparison, alternatives: Sequence[Alternative]) -> Iterator[str]:
    """Where the pattern of the differences points to the run, and not to the bill."""
    disputed, accounts = set(comparison.lines.filter("sure")["account"]), comparison.scope.accounts
    if len(disputed) < _TELLING or any(each.accounts in ("wholly", "mostly") for each in alternatives):
        return
    grounds = comparison.doubts.grounds
    sure = (at for at, it in comparison.outcomes.items() if not it.doubt)
    shared = {at for at in sure if grounds.totals.keys() & accounts[at].charges}
    if not any(it.agreeing for it in comparison.outcomes.values()):
        yield "No line agrees. Before disputing any, check that the bill and the data belong together."
    elif grounds.market == "whole" and len(disputed & shared) > _NEARLY_ALL * len(shared | disputed):
        yield "Nearly every share of a market total differs. If the data is only yours, run it with --part."


def notes(comparison: Comparison, statement: Lines) -> Iterator[str]:
    scope = comparison.scope
    party = scope.bill.rulebook.statement_dims[0]
    if others := {key[1] for key in statement} - scope.parties:
        lead = f"Compared only {party} {some(scope.parties)}"
        yield f"{lead}, as the bill has no line for {party} {some(others)}."
    if rows := [str(row) for at in comparison.unchecked() for row in comparison.repeats.get(at, ([], 0))[0]]:
        yield f"Unchecked rows {some(rows)} repeat each other. Check that you were not billed twice."


def limits(comparison: Comparison) -> Iterator[str]:
    """What the bill says, and the comparison did not test."""
    rows, accounts = comparison.scope.bill.rows, comparison.scope.accounts
    if whole := {name for at in comparison.as_totals for name in accounts[at].charges}:
        lead = f"Compared {counted(len(comparison.as_totals), 'total')} of {some(whole)} as a whole"
        yield f"{lead}, and not line by line, since the run does not divide them as the bill does."
    if rows.unread:
        lead = f"Not read from the bill: {some(map(quoted, rows.unread))}."
        ask = "If that names a party, an item, a time or a sign, map it"
        yield f"{lead} {ask} under [tables.{rows.settings.table}.columns] in {SETTINGS_FILE}."


def allowance(comparison: Comparison, symbol: str) -> str:
    outcomes, said = comparison.outcomes, []
    wholes = (at for at, it in outcomes.items() if not it.cut and not it.doubt)
    widest = max((comparison.allowance(at, comparison.amounts.get(at, ())) for at in wholes), default=0)
    if any(it.cut for it in outcomes.values()):
        said.append("an itemised line may be off by half a cent for each row or charge that it adds up")
    if widest > comparison.tolerance and widest >= CENT:
        most = f"{symbol}{widest // CENT / 100:,.2f}"
        said.append(f"a total may be off by half a cent for each amount on either side, at most {most}")
    return f"For rounding, {'; and '.join(said)}." if said else ""
