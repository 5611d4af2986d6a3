"""The result of ``tariff coverage`` as text."""

from collections import Counter
from collections.abc import Sequence
from textwrap import fill

from tariff.analysis.coverage.clause_coverage import ClauseCoverage, EditionCoverage
from tariff.cli.console import say, show_table
from tariff.wording import counted

_OTHER_STATUSES = ("input", "procedure", "not_used", "todo")


def show_summary(editions: Sequence[EditionCoverage]) -> None:
    header = ("Edition", "Clauses", "Encoded", "Verified", "Input", "Procedure", "Not used", "To do")
    show_table(header, map(_counts, editions))
    for edition in editions:
        if failing := sum(not each.passed for each in edition.results.results):
            say(f"\nUnder {edition.name}, 'tariff test' fails in {counted(failing, 'scenario')}.")
        if edition.gaps:
            say(f"\nGaps in {edition.name}")
            for clause in edition.gaps:
                _entry(clause.name, _gap(clause))
    if not any(each.gaps for each in editions):
        say("\nNo clause is to do, and every encoded clause is verified.")


def show_clauses(editions: Sequence[EditionCoverage], amendments: int = 0) -> None:
    """What nothing implements comes first. An amending edition or file shows only what differs."""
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
        for heading, has_rules in (("clauses without rules", False), ("clauses with rules", True)):
            if group := [each for each in shown if bool(each.rules) == has_rules]:
                say(f"\n{title}: {heading}")
            for clause in group:
                count = f" ({counted(len(clause.scenarios), 'scenario')})" if has_rules else ""
                _entry(clause.name, own[clause.name] + count)


def _counts(edition: EditionCoverage) -> list[str | int]:
    count = Counter(each.status for each in edition.clauses)
    verified = sum(each.verified for each in edition.clauses if each.status == "encoded")
    return [
        edition.name,
        len(edition.clauses),
        count["encoded"],
        verified,
        *(count[s] for s in _OTHER_STATUSES),
    ]


def _gap(clause: ClauseCoverage) -> str:
    if clause.status == "todo":
        return f"to do: {clause.clause.description}"
    if not clause.rules:
        return "encoded, but no rule stands under it or cites it"
    if clause.through_paragraphs:
        return "encoded through its paragraphs, not all of which are verified"
    return f"no assertion of a passing scenario depends on {', '.join(clause.rules)}"


def _about(clause: ClauseCoverage) -> str:
    names = clause.rules or [each.name for each in clause.declarations]
    named = "through its paragraphs" if clause.through_paragraphs else ", ".join(names)
    detail = "; ".join(filter(None, [named, clause.clause.reason])) or clause.clause.description
    return f"{clause.status}: {detail}"


def _entry(name: str, text: str) -> None:
    say(fill(text, 110, initial_indent=f"  {name:<21} ", subsequent_indent=" " * 24, break_long_words=False))
