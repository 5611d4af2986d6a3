"""A diff arranged for reading. The terminal, the page, the workbook and the Word file all show these."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from typing import Any

from tariff.analysis.diff.comparison import Diff
from tariff.analysis.diff.flips import Flip, ScenarioDiff
from tariff.analysis.diff.pricing import Attribution
from tariff.analysis.diff.rule_changes.changes import SETTING, Change
from tariff.analysis.diff.shifts import Shift
from tariff.analysis.review.standing import tally
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.reporting.amounts import capital
from tariff.reporting.diff import proof_views
from tariff.reporting.diff.input_views import inputs_json
from tariff.reporting.diff.shift_views import between_whom, shift_json
from tariff.reporting.typeset.declarations import Typesetter
from tariff.reporting.typeset.lines import Lines, Run, flow
from tariff.reporting.typeset.redline import MarkedLine, redline
from tariff.reporting.typeset.vocabulary import Vocabulary
from tariff.wording import counted, in_words

FORMAT = 1
NO_CLAUSE = "General terms"
INTERACTION = "Interaction"
METHOD = (
    "Each row makes one change to the old rules and no other. Changes share a row if, apart, they would break"
    " the rules' own checks. The interaction is what the rows do together beyond that, rounding included, so"
    " for every party and charge they add up to the whole."
)
_TRUE_UP_METHOD = (
    "Each row is the old run made again with only that taken from the new one. The interaction is what the"
    " rows do together beyond that, rounding included, so on every line they add up to the whole."
)
_OF_FORM = {"renamed": "renaming", "renumbered": "renumbering", "moved": "move", "reworded": "rewording"}
FLIPS = {
    "broken": "Passed before and fail now",
    "lacking": "Cannot be worked under the new rules until they give a new table",
    "mended": "Failed before and pass now",
    "retired": "Hold only under the old rules, as they say",
    "new": "Written for the new rules, and fail under the old",
}


def headline(diff: Diff) -> str:
    if not diff.changes:
        return "The two runs have the same rules." if diff.of_runs else "The two say the same."
    parts = [counted(sum(each.of_substance for each in diff.changes), "change") + " of substance"]
    for kind, noun in _OF_FORM.items():
        parts += [counted(len(found), noun)] if (found := of_kind(diff, kind)) else []
    if texts := sum(not each.of_substance for changes in by_clause(diff).values() for each in changes):
        parts.append(f"{counted(texts, 'change')} to the register of clauses and sources")
    return f"{in_words(parts)}."


def verdict(diff: Diff) -> str:
    """Whether anything is broken. An all-clear names what it rests on, and what was not tried."""
    if diff.findings:
        return f"{counted(len(diff.findings), 'finding')}."
    scenarios, tested = diff.scenarios.run if diff.scenarios else 0, diff.impact.tested if diff.impact else 0
    lacking = sum(each.kind == "lacking" for each in diff.scenarios.flips) if diff.scenarios else 0
    held = [f"No scenario is broken{f', but {lacking:,} could not be worked' * bool(lacking)}."] * bool(
        scenarios
    )
    held += [f"No check newly fails, of {tested:,} that this data can test."] * bool(tested)
    held += ["No claim is newly refuted."] * bool(diff.proof and diff.proof.claims)
    untried = ["No scenario was run."] * (not scenarios and not diff.of_runs)
    untried += [f"No check was tested{' on this data' if diff.impact else ', for want of data'}."] * (
        not tested
    )
    return " ".join([*held, *untried])


def doubts(diff: Diff) -> list[str]:
    """What could not be told, and why."""
    checks, warnings = (diff.impact.checks, diff.impact.warnings) if diff.impact else ((), ())
    shaken = [each.text for each in (diff.proof.shaken if diff.proof else ()) if not each.is_refuted]
    return [*(str(each) for each in checks if each.kind == "untested"), *shaken, *diff.warnings, *warnings]


def sign_off(diff: Diff) -> list[str]:
    """How the new rules stand; then each approval that has lapsed, and each changed clause's standing."""
    if not diff.reviews:
        return []
    touched = {each.clause for each in diff.changes if each.of_substance or each.keyword == "clause"}
    lines = [f"Sign-off under {diff.new}: {tally(diff.reviews)}."]
    if all(each.state == "unreviewed" for each in diff.reviews):
        return lines
    lines += [f"{it.clause}: {it}" for it in diff.reviews if it.state == "lapsed"]
    for state in ("approved", "unreviewed"):
        names = [each.clause for each in diff.reviews if each.state == state and each.clause in touched]
        lines += [f"Touched by the change, and {state}: {', '.join(names)}."] if names else []
    return lines


def in_brief(diff: Diff) -> str:
    money = [between_whom(diff.impact.total)] if diff.impact else []
    money += [proof_views.summary(diff.proof)] if diff.proof else []
    return " ".join([f"{diff.new}: {headline(diff)}", verdict(diff), *money, *doubts(diff)])


def named(change: Change) -> str:
    return f"{change.old_name} to {change.name}" if change.old_name else change.name


def of_kind(diff: Diff, kind: str) -> list[Change]:
    return [each for each in diff.changes if each.kind == kind]


def by_clause(diff: Diff) -> dict[str, list[Change]]:
    """What was added, removed or changed, with each clause's own entry first, and general terms last.

    A removed clause whose number another now has is kept apart from it.
    """
    taken = {
        each.clause
        for each in diff.changes
        if each.kind in ("renumbered", "added") and each.keyword == "clause"
    }
    gone = {each.name for each in of_kind(diff, "removed") if each.keyword == "clause"} & taken
    found: dict[str, list[Change]] = {}
    for each in (it for it in diff.changes if it.kind in ("added", "removed", "changed")):
        former = each.kind == "removed" and each.old_clause in gone
        found.setdefault(f"Former {each.clause}" if former else each.clause or NO_CLAUSE, []).append(each)
    return dict(sorted(found.items(), key=lambda each: each[0] == NO_CLAUSE))


def former_place(change: Change) -> str:
    """Where something moved from. Its number may since have gone to the clause that it moved to."""
    place = change.old_clause or "no clause"
    return f"former {place}" if change.old_clause == change.clause else place


def reach(change: Change, spell: Callable[[str], str] = str) -> str:
    """What lies downstream of a change, in a sentence that gives each charge's name to ``spell``."""
    others = [name for name in change.downstream if name not in change.charges]
    charges = [spell(name) for name in change.charges if name != change.name]
    parts = [f"the {'charges' if len(charges) > 1 else 'charge'} {', '.join(charges)}"] if charges else []
    parts += [counted(len(others), "rule or check", "rules or checks")] if others else []
    return f"Reaches {' and '.join(reversed(parts))}." if parts else ""


def scenario_summary(scenarios: ScenarioDiff) -> str:
    ran = counted(scenarios.run, "scenario")
    text = f"{ran} ran under both; the outcome differs for {len(scenarios.flips):,}."
    if spared := scenarios.unreached:
        text = (
            f"Of {ran}, the change cannot reach {spared:,}. The rest ran under both;{text.partition(';')[2]}"
        )
    return text + (f" Failing under both: {', '.join(scenarios.failing)}." if scenarios.failing else "")


def flips_by_kind(scenarios: ScenarioDiff) -> dict[str, list[Flip]]:
    found: dict[str, list[Flip]] = {}
    for flip in scenarios.flips:
        found.setdefault(FLIPS[flip.kind], []).append(flip)
    return found


def causes(attribution: Attribution) -> list[tuple[str, str, Shift]]:
    """Each cause's name, why it has several rules, and its effect; then any interaction."""
    rows = [
        (" + ".join(cause.names), " ".join(f"{why.rstrip('.')}." for why in cause.reasons), cause.shift)
        for cause in attribution.causes
    ]
    interacts = len(rows) > 1 or len(attribution.interaction.altered)
    return [*rows, (INTERACTION, "", attribution.interaction)] if interacts else rows


def method(diff: Diff) -> str:
    return _TRUE_UP_METHOD if diff.of_runs else METHOD


def diff_json(diff: Diff) -> dict[str, Any]:
    money: dict[str, Any] | None = None
    if impact := diff.impact:
        parts = impact.attribution
        money = {
            "days": [day.isoformat() for day in impact.days],
            "party": impact.total.party,
            **shift_json(impact.total),
            "attribution": parts
            and {
                "causes": [
                    {"names": c.names, "reasons": c.reasons, **shift_json(c.shift, levels=False)}
                    for c in parts.causes
                ],
                "interaction": shift_json(parts.interaction, levels=False),
                "idle": parts.idle,
            },
            "inputs": inputs_json(impact),
            "checks": [{"kind": each.kind, **asdict(each.result)} for each in impact.checks],
            "warnings": impact.warnings,
            "notes": impact.notes,
        }
    return {
        "format": FORMAT,
        "not_current": diff.not_current,
        "old": diff.old,
        "new": diff.new,
        "passed": diff.passed,
        "findings": diff.findings,
        "warnings": diff.warnings,
        "readings": diff.readings,
        "changes": [{**asdict(each), "of_substance": each.of_substance} for each in diff.changes],
        "scenarios": diff.scenarios and asdict(diff.scenarios),
        "impact": money,
        **proof_views.proof_json(diff.proof),
        "reviews": [asdict(each) for each in diff.reviews],
        "others": [diff_json(each) for each in diff.others],
    }


@dataclass(frozen=True)
class Entry:
    """One change as a redline."""

    change: Change
    title: str
    kind: str
    prose: list[MarkedLine]
    scope: list[MarkedLine]
    body: list[MarkedLine]
    notes: list[MarkedLine]
    reach: str


class Redliner:
    def __init__(self, old: Rulebook, new: Rulebook) -> None:
        self._old, self._new = Typesetter(old), Typesetter(new)
        self._words = Vocabulary(new).words

    def paraphrase(self, clause: str, changes: Iterable[Change]) -> str:
        """What a clause says, unless one of its changes will show that."""
        found = self._new.rulebook.declarations.get(d.key_of("clause", clause))
        return found.description if found and all(each.keyword != "clause" for each in changes) else ""

    def entry(self, change: Change) -> Entry:
        if change.keyword == SETTING:
            body = redline(_text(change.old_text), _text(change.new_text))
            return Entry(change, capital(change.name), SETTING, [], [], body, [], reach(change, self._words))
        earlier = d.key_of("clause", change.old_clause or "") if change.keyword == "clause" else change.key
        was = None if change.kind == "added" else self._old.rulebook.declarations[earlier]
        now = None if change.kind == "removed" else self._new.rulebook.declarations[change.key]
        setter, it = (self._new, now) if now else (self._old, was)
        assert it is not None
        shown = setter.declaration(it)
        parts = zip(_parts(self._old, was), _parts(self._new, now), strict=True)
        prose, scope, body, notes = (redline(*pair) for pair in parts)
        title = f"Clause {shown.title}" if change.keyword == "clause" else shown.title
        return Entry(change, title, shown.kind, prose, scope, body, notes, reach(change, self._words))


def _parts(setter: Typesetter, it: d.Declaration | None) -> list[Lines]:
    if it is None:
        return [[], [], [], []]
    shown = setter.declaration(it)
    if isinstance(it, d.Clause):
        status = flow(f"status: {it.status.replace('_', ' ')}")
        return [_text(it.description), status + shown.body, [], shown.notes]
    return [_text(it.description), shown.scope, shown.body, shown.notes]


def _text(text: str) -> Lines:
    return flow(Run(text)) if text else []
