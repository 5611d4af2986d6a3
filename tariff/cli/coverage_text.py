"""The result of ``tariff coverage`` as text."""

from collections.abc import Sequence
from textwrap import fill

from tariff.analysis.coverage.clause_coverage import ClauseCoverage, EditionCoverage
from tariff.analysis.coverage.shares import Shares
from tariff.analysis.review.standing import tally
from tariff.cli.console import say, show_table
from tariff.language.editions.clauses import STATUSES
from tariff.wording import counted

_TITLES = {"todo": "To do", "heading": "Headings", "not_used": "Not used"}
_GROUPS = (
    "computations left out, wholly or in part",
    "clauses without rules",
    "clauses with rules",
    "headings",
)


def show_summary(editions: Sequence[EditionCoverage]) -> None:
    shares = {each.name: Shares(each.clauses) for each in editions}
    for name, it in shares.items():
        _entry(name, f"{it.headline()} {it.evidence()}")
    say("")
    header = ("Edition", "Clauses", *(_TITLES.get(each, each.title()) for each in STATUSES), "Verified")
    show_table(header, ([name, it.clauses, *it.counts.values(), it.verified] for name, it in shares.items()))
    say("\nSign-off")
    for edition in editions:
        _entry(edition.name, f"{tally(each.review for each in edition.clauses)}.")
    for edition in editions:
        if lapsed := [each for each in edition.clauses if each.review.state == "lapsed"]:
            say(f"\nLapsed in {edition.name}")
            for clause in lapsed:
                _entry(clause.name, str(clause.review))
        if failing := sum(not each.passed for each in edition.results.results):
            say(f"\nUnder {edition.name}, 'tariff test' fails in {counted(failing, 'scenario')}.")
        if edition.gaps:
            say(f"\nGaps in {edition.name}")
            for clause in edition.gaps:
                _entry(clause.name, _gap(clause))
    if not any(each.gaps for each in editions):
        say("\nNo clause is to do, and every encoded clause is verified.")


def show_clauses(editions: Sequence[EditionCoverage], amendments: int = 0) -> None:
    """What the rules leave out comes first. An amending edition or file shows only what differs."""
    texts: dict[str, dict[str, str]] = {}
    for edition in editions:
        own = texts[edition.name] = {each.name: _about(each) for each in edition.clauses}
        parent = next((name for name in edition.rulebook.edition.lineage[-2::-1] if name in texts), "")
        shown = [each for each in edition.clauses if texts.get(parent, {}).get(each.name) != own[each.name]]
        title = edition.name + (f", where it differs from {parent}" if parent else "")
        if amendments:
            files = edition.rulebook.edition.lineage[-amendments:]
            shown = [c for c in shown if any(it.edition in files for it in (c.clause, *c.declarations))]
            title += ", where amended"
        for heading in _GROUPS:
            if group := [each for each in shown if _group(each) == heading]:
                say(f"\n{title}: {heading}")
            for clause in group:
                _entry(clause.name, own[clause.name] + (f" ({_evidence(clause)})" if clause.rules else ""))


def _group(clause: ClauseCoverage) -> str:
    left_out, without_rules, with_rules, headings = _GROUPS
    if clause.is_heading:
        return headings
    if clause.status in ("partial", "outside"):
        return left_out
    return with_rules if clause.rules else without_rules


def _evidence(clause: ClauseCoverage) -> str:
    direct = len(clause.direct_scenarios)
    passing = len(clause.scenarios) - direct
    if passing:
        return f"{counted(direct, 'direct scenario')}, and {passing:,} passing through"
    return counted(direct, "scenario")


def _gap(clause: ClauseCoverage) -> str:
    if clause.status == "todo":
        return f"to do: {clause.clause.description}"
    if not clause.rules:
        return f"{clause.status}, but no rule stands under it or cites it"
    if clause.through_paragraphs:
        return "encoded through its paragraphs, not all of which are verified"
    return f"no assertion of a passing scenario depends on {', '.join(clause.rules)}"


def _about(clause: ClauseCoverage) -> str:
    names = clause.rules or [each.name for each in clause.declarations]
    named = "through its paragraphs" if clause.through_paragraphs else ", ".join(names)
    reason = f"left out: {clause.reason}" if clause.clause.status == "partial" else clause.reason
    detail = "; ".join(filter(None, [named, reason])) or clause.clause.description
    review = f", {clause.review.state}" * (clause.review.state != "unreviewed")
    return f"{clause.status}{review}: {detail}"


def _entry(name: str, text: str) -> None:
    say(fill(text, 110, initial_indent=f"  {name:<21} ", subsequent_indent=" " * 24, break_long_words=False))
