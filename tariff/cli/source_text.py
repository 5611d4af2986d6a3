"""How the check of a tariff document reads on a terminal."""

from collections.abc import Sequence
from textwrap import shorten
from typing import TYPE_CHECKING

from tariff.cli.console import say, wrapped
from tariff.language.editions.clauses import lies_within
from tariff.wording import counted

if TYPE_CHECKING:
    from tariff.api.sources import Drift, SourceCheck

_SCENARIOS_SHOWN = 10


def listed(title: str, items: Sequence[str], indent: int = 0) -> None:
    if items:
        wrapped(f"{title}: {', '.join(items)}", indent, 2)


def show_source_check(found: "SourceCheck") -> None:
    for drift in found.drifted:
        _show_drift(drift)
    for part in found.unread:
        wrapped(f"UNREAD {part}", 0, 2)
    if found.unread:
        say()
    if found.tracked_changes:
        say("Tracked changes:")
        for change in found.tracked_changes:
            say(f"  {change}{'' if change.encoded else ' (outside the register)'}")
        say()
    for each in found.unused_figures:
        say(f"Warning: {each.clause} states {each.figure}, which its rules do not use.")
    for name, clauses in found.not_covered.items():
        listed(f"Not covered, being fingerprinted from {name} ({len(clauses)})", _brief(clauses, found))
    unclean = found.no_clean_fingerprint
    for why in dict.fromkeys(unclean.values()):
        alike = [each for each in unclean if unclean[each] == why]
        listed(f"Not checked, having no clean fingerprint ({len(alike)})", _brief(alike, found))
        wrapped(f"For each, {why}.", 2, 2)
    for note in found.notes:
        wrapped(f"Note: {note}", 0, 2)
    lacking = [each for each in found.no_fingerprint if each not in unclean]
    listed(f"Not checked, having no fingerprint ({len(lacking)})", _brief(lacking, found))
    states = [drift.state for drift in found.drifted]
    sizes = [f"{counted(len(found.unchanged), 'clause')} unchanged"]
    sizes += [
        f"{states.count(state)} {state}" for state in ("changed", "added", "missing") if state in states
    ]
    if found.unread:
        sizes.append(f"{len(found.unread)} unread")
    if unchecked := len(found.no_fingerprint) + sum(map(len, found.not_covered.values())):
        sizes.append(f"{unchecked} not checked")
    say(f"{found.edition} against {found.source}: {', '.join(sizes)}.")
    if found.drifted:
        say("Review the rules, then record the new wording with 'tariff fingerprint'.")
    elif found.unread:
        say(
            "Read what is unread yourself. If the rules hold, record this document with 'tariff fingerprint'."
        )


def _brief(clauses: Sequence[str], found: "SourceCheck") -> list[str]:
    """A clause stands for its paragraphs when they are all in the list too."""
    everything = {*found.unchanged, *found.no_fingerprint, *(each.clause for each in found.drifted)}
    others = everything.union(*found.not_covered.values()) - set(clauses)
    whole = [clause for clause in clauses if not any(lies_within(other, clause) for other in others)]
    hidden = {inner for inner in clauses for outer in whole if inner != outer and lies_within(inner, outer)}
    return [
        f"all of {clause}"
        if clause in whole and any(lies_within(each, clause) for each in hidden)
        else clause
        for clause in clauses
        if clause not in hidden
    ]


def _show_drift(drift: "Drift") -> None:
    twin = f" (it has the wording of {drift.same_text_as})" if drift.same_text_as else ""
    say(f"{drift.state.upper()} {drift.clause}{twin}{f' ({drift.why})' if drift.why else ''}")
    if drift.text:
        wrapped(f"Now reads: {shorten(drift.text, 600, placeholder=' ...')}", 2, 2)
    listed("Rules", drift.rules or ["none"], 2)
    say("  Scenarios:" + ("" if drift.scenarios else " none"))
    for scenario in drift.scenarios[:_SCENARIOS_SHOWN]:
        say(f"    {scenario}")
    if len(drift.scenarios) > _SCENARIOS_SHOWN:
        say(f"    and {len(drift.scenarios) - _SCENARIOS_SHOWN} more, which --json lists")
    say()
