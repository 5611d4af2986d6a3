"""A diff on the terminal. A check that newly fails comes first, and the money and the verdict last."""

from collections import Counter
from difflib import unified_diff

from tariff.analysis.diff.comparison import Diff
from tariff.analysis.diff.flips import ScenarioDiff
from tariff.analysis.diff.pricing import Impact
from tariff.analysis.diff.rule_changes.changes import Change
from tariff.cli.console import say, say_lapse, show_table, wrapped
from tariff.cli.prove import show_claim
from tariff.reporting.diff import input_views, proof_views, views
from tariff.reporting.diff.shift_views import SIGNS, between_whom
from tariff.wording import span_of

_FINDINGS = 5


def show_diff(diff: Diff) -> None:
    say_lapse(diff.not_current)
    checks = [each for each in diff.impact.checks if each.kind != "untested"] if diff.impact else []
    for check in checks:
        wrapped(f"FAILED: {check}", hang=2)
    wrapped(f"From {diff.old} to {diff.new}. {views.headline(diff)}")
    for clause, changes in views.by_clause(diff).items():
        say(f"\n{clause}")
        for change in changes:
            _show_change(change)
    if changes := views.of_kind(diff, "renamed"):
        say("\nRenamed")
        show_table(["What", "Was", "Is now"], [(it.keyword, it.old_name or "", it.name) for it in changes])
    if changes := views.of_kind(diff, "renumbered"):
        say("\nRenumbered")
        show_table(["Was", "Is now"], [(each.old_clause or "", each.name) for each in changes])
    if changes := views.of_kind(diff, "moved"):
        say("\nMoved")
        show_table(["Name", "From", "To"], [(c.name, views.former_place(c), c.clause or "") for c in changes])
    if changes := views.of_kind(diff, "reworded"):
        say("\nReworded, with no change of formula")
        wrapped(", ".join(f"{each.keyword} {each.name}" for each in changes), 2)
    if signed := views.sign_off(diff):
        say(f"\n{signed[0]}")
    for line in signed[1:]:
        wrapped(line, 2, 2)
    if diff.scenarios:
        _show_scenarios(diff.scenarios)
    if diff.proof:
        say()
        wrapped(proof_views.summary(diff.proof))
        for claim in proof_views.shown(diff.proof):
            show_claim(claim, proof_views.title(claim))
    if diff.impact:
        _show_money(diff.impact)
    if diff.others:
        say("\nOther editions that changed; --edition shows one in full:")
    for other in diff.others:
        wrapped(views.in_brief(other), 2, 2)
    say()
    for doubt in views.doubts(diff):
        wrapped(f"Warning: {doubt}", hang=2)
    wrapped(views.verdict(diff))
    for finding in diff.findings[:_FINDINGS]:
        wrapped(finding, 2, 2)
    if len(diff.findings) > _FINDINGS:
        say(f"  and {len(diff.findings) - _FINDINGS:,} more")


def _show_change(change: Change) -> None:
    say(f"  {change.kind} {change.keyword} {change.name}")
    if change.kind == "changed":
        lines = unified_diff(change.old_text.splitlines(), change.new_text.splitlines(), n=1, lineterm="")
        for line in list(lines)[3:]:
            say(f"    {'...' if line.startswith('@@') else line}")
        wrapped(views.reach(change), 4)


def _show_scenarios(scenarios: ScenarioDiff) -> None:
    say()
    wrapped(views.scenario_summary(scenarios))
    for title, flips in views.flips_by_kind(scenarios).items():
        say(f"  {title}:")
        if flips[0].kind in ("new", "retired"):  # These are expected, so a count will do.
            for file, count in Counter(flip.file for flip in flips).items():
                say(f"    {count} in {file}")
            continue
        for flip in flips:
            say(f"    {flip.name} ({flip.file}:{flip.line})")
            wrapped(flip.faults[0], 6)


def _show_money(impact: Impact) -> None:
    total = impact.total
    say(f"\nPriced on {span_of(impact.days)}. {SIGNS}\n")
    show_table(["Charge", "Old $", "New $", "Change $"], total.by("charge").iter_rows())
    say()
    show_table(["Party", "Old $", "New $", "Change $"], total.parties.iter_rows())
    if parts := impact.attribution:
        if causes := views.causes(parts):
            say("\nWhat each change accounts for, made alone:")
        for name, why, shift in causes:
            wrapped(name, 2)
            wrapped(between_whom(shift), 4)
            wrapped(why, 4)
        if parts.idle:
            wrapped(f"Reaching no charge on this data: {', '.join(parts.idle)}.", 2)
    if impact.inputs:
        say("\nThe inputs that differ, each restated alone:")
    for place, key, was, now, moves in input_views.restated(impact, _FINDINGS):
        indent = 4 if was else 2
        wrapped(f"{place} ({key}): {was} became {now}" if was else f"{place}: {key}", indent, 2)
        wrapped(moves, indent + 2)
    say()
    for note in impact.notes:
        wrapped(note)
    wrapped(between_whom(total))
