"""Why a change, made alone, gives a statement that is not worth comparing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tariff.analysis.diff.hybrids import Group
from tariff.engine.settlement import Settlement
from tariff.errors import TariffError
from tariff.wording import in_words


@dataclass(frozen=True)
class Fault:
    group: Group
    reason: str
    partners: frozenset[str] = frozenset()
    """Other changes that fail a check without help, and so may be its other half."""


def first_fault(
    groups: Sequence[Group],
    tried: Mapping[frozenset[str], Settlement | TariffError],
    before: Settlement,
    after: Settlement,
) -> Fault | None:
    """A group that cannot be settled, loses a charge, or fails a check that both sides pass."""
    sound = _checks(before, "passed") & _checks(after, "passed")
    failing: dict[str, list[Group]] = {}
    for group in groups:
        result, names = tried[group.keys], ", ".join(sorted(group.keys))
        if isinstance(result, TariffError):
            cause = result.diagnostics[0].message
            return Fault(group, f"Alone, {names} cannot be settled on this data: {cause}")
        if lost := [each for each in result.skipped if each.name in {*before.charges} & {*after.charges}]:
            return Fault(group, f"Alone, {names} leaves {lost[0].name} without {', '.join(lost[0].lacks)}")
        for check in sorted(_checks(result, "failed") & sound):
            failing.setdefault(check, []).append(group)
    if not failing:
        return None
    # Those that fail the same check are tried together before any is joined to one that failed another.
    check, (group, *others) = min(failing.items(), key=lambda each: len(each[1]) == 1)
    frail = (
        keys for keys, it in tried.items() if isinstance(it, Settlement) and _checks(it, "failed") & sound
    )
    partners = frozenset[str]().union(*([each.keys for each in others] or frail)) - group.keys
    names = in_words([" + ".join(sorted(each.keys)) for each in failing[check]])
    reason = f"Alone, {names} {'each fail' if others else 'fails'} the check {check}, which both sides pass"
    return Fault(group, reason, partners)


def _checks(settlement: Settlement, status: str) -> set[str]:
    return {each.name for each in settlement.checks if each.status == status}
