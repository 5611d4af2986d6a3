"""Holds a statement against a bill, line by line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariff.errors import Diagnostic, TariffError, did_you_mean
from tariff.runs.past_run import Key, PastRun

_LISTED = 8


@dataclass(frozen=True)
class Difference:
    """``missing`` is a line that the bill lacks, and ``extra`` one that the run lacks."""

    key: Key
    status: str
    computed: Decimal
    billed: Decimal

    @property
    def amount(self) -> Decimal:
        """Positive where the bill charges more, or pays less."""
        return self.billed - self.computed


class Bill:
    """A bill is compared on the parties and the periods that it has lines for."""

    def __init__(self, past: PastRun, lines: Mapping[Key, Decimal], tolerance: Decimal) -> None:
        if not lines:
            raise TariffError(
                Diagnostic("U154", "the bill has no lines", hint="Check that it is the right file.")
            )
        self.lines, self.tolerance, self._past = lines, tolerance, past
        self._charge = past.keys.index("charge")
        self._scope = [{key[at] for key in lines} for at in range(self._charge)]
        manifest = past.manifest
        self._periods = {*map(str, manifest.days), *(month.period for month in manifest.months)}
        self._skipped = {each.name: each.lacks for each in manifest.skipped}
        if self._periods.isdisjoint(self._scope[0]):
            message = f"the bill is for {_some(self._scope[0])}, and the run for {_some(self._periods)}"
            raise TariffError(Diagnostic("U154", message, hint="Run the data of the period that was billed."))

    @property
    def unchecked(self) -> int:
        return sum(not self.checkable(key) for key in self.lines)

    def covers(self, key: Key) -> bool:
        return all(member in members for member, members in zip(key, self._scope, strict=False))

    def checkable(self, key: Key) -> bool:
        """Whether the run had the data to compute such a line."""
        return key[0] in self._periods and key[self._charge] not in self._skipped

    def differences(self, computed: Mapping[Key, Decimal]) -> list[Difference]:
        """The largest first. An absent line is zero."""
        found, zero = [], Decimal("0.00")
        for key in {*self.lines, *filter(self.covers, computed)}:
            ours, theirs = computed.get(key, zero), self.lines.get(key, zero)
            if abs(theirs - ours) > self.tolerance:
                status = "missing" if key not in self.lines else "differs" if key in computed else "extra"
                found.append(Difference(key, status, ours, theirs))
        return sorted(found, key=lambda each: (-abs(each.amount), each.key))

    def remark(self, key: Key) -> str | None:
        """Why a line may differ for a reason other than its amount."""
        manifest, charge = self._past.manifest, key[self._charge]
        if key[0] not in self._periods:
            return "The run does not cover this period."
        if charge in self._skipped:
            return (
                f"The run could not compute this charge: its data lacks {', '.join(self._skipped[charge])}."
            )
        if charge not in manifest.charges:
            hint = did_you_mean(charge, manifest.charges) or ""
            return f"{manifest.edition} has no such charge. {hint}".strip()
        if any(month.partial and month.period == key[0] for month in manifest.months):
            return "The run covers only part of this month."
        return None

    def scope(self, computed: Mapping[Key, Decimal]) -> list[str]:
        """Sentences on what the run has and the bill does not, or the other way about."""
        notes = []
        for at, (name, billed) in enumerate(zip(self._past.keys, self._scope, strict=False)):
            ours = {key[at] for key in computed}
            if left := ours - billed:
                notes.append(
                    f"Compared only {name} {_some(billed)}, as the bill has no line for {name} {_some(left)}."
                )
            if at and (strangers := billed - ours):
                notes.append(f"The run has no line for {name} {_some(strangers)}.")
        if unchecked := self.unchecked:
            notes.append(
                f"The run lacks the data to check {unchecked:,} of the bill's lines, so they are extra."
            )
        return notes


def _some(members: set[str]) -> str:
    listed: Sequence[str] = sorted(members)[:_LISTED]
    return ", ".join(listed) + (f" and {len(members) - _LISTED:,} more" if len(members) > _LISTED else "")
