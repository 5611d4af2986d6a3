"""Why a run may lack the grounds to say that an account of a bill is wrong."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tariff.analysis.billing.matching.accounts import Account, period_at
from tariff.data.calendar import Calendar
from tariff.engine.numbers import Array
from tariff.engine.settlement import HALF_CENT
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Grain
from tariff.runs.grounds import ADDED_UP, Grounds
from tariff.runs.manifest import Manifest
from tariff.wording import in_words


@dataclass(frozen=True)
class Doubt:
    """Each field is a reason, or is empty."""

    uncomputed: str = ""
    """The run has no amount for the account."""
    totals: str = ""
    partial: str = ""
    neighbour: str = ""
    """The amount rests on an interval just outside the data, for which the rules put a stand-in."""

    def __bool__(self) -> bool:
        return bool(self.reason)

    @property
    def reason(self) -> str:
        beside = self.neighbour and f"{self.neighbour} Add that to the data to check it."
        return " ".join(filter(None, [self.totals or self.uncomputed, self.partial])) or beside

    @property
    def first(self) -> str:
        return self.totals or self.uncomputed or self.partial or self.neighbour


class Doubts:
    def __init__(self, manifest: Manifest, grounds: Grounds, rulebook: Rulebook) -> None:
        self.grounds, self._manifest, self._party = grounds, manifest, rulebook.statement_dims[0]
        self._calendar, self._parties = Calendar(rulebook.schema.time_zone), set(grounds.parties)
        self._skipped = {each.name: each.lacks for each in manifest.skipped if each.keyword == "charge"}
        self.totals = {} if grounds.market == "whole" else grounds.totals
        """For each charge that the run's data is too little for, the totals to ask for."""
        self.near_half = {each.rule for each in manifest.assumptions if each.text == HALF_CENT}
        minutes = [[int(each.timestamp()) // 60 for each in pair] for pair in grounds.covered]
        self._starts, self._ends = np.array([[-1, -1], *minutes], np.int64).T

    def covers(self, start: Array | int, end: Array | int) -> Array:
        return np.asarray(self._ends[np.searchsorted(self._starts, start, side="right") - 1] >= end)

    def of(self, account: Account) -> Doubt:
        period, charges = account.period, account.charges
        if code := next((each.code for each in account.headings if each.code and each.unknown), None):
            return Doubt(f"{self._manifest.edition} has no charge code {code}.")
        if account.party not in self._parties:
            return Doubt(f"The run has no data for {self._party} {account.party}.")
        if not ((self._starts < period.end) & (self._ends > period.start)).any():
            return Doubt("The run does not cover this period.")
        if all(each.unknown for each in account.headings):
            return Doubt()
        lacks = sorted({table for name in charges for table in self._skipped.get(name, ())})
        asked = in_words(self.to_ask_for(charges))
        whole = self.covers(period.start, period.end)
        return Doubt(
            f"The run could not compute this charge: its data lacks {', '.join(lacks)}." if lacks else "",
            f"It rests on totals of the whole market that the run lacks: {asked}." if asked else "",
            "" if whole else f"The run covers only part of this {period.grain.name.lower()}.",
            self._neighbour(account),
        )

    def to_ask_for(self, charges: Iterable[str]) -> list[str]:
        return sorted({total for name in charges for total in self.totals.get(name, ())})

    def _neighbour(self, account: Account) -> str:
        period = account.period
        for step in sorted({s for name in account.charges for s in self.grounds.neighbours.get(name, ())}):
            beside = period_at(self._calendar, period.start - 1 if step < 0 else period.end, Grain(abs(step)))
            if not self.covers(beside.start, beside.end):
                side = "before" if step < 0 else "after"
                return f"It rests on {beside.label}, just {side} the run's data."
        return ""


def recorded_grounds(manifest: Manifest, rulebook: Rulebook, parties: Iterable[str]) -> Grounds:
    """As much as the manifest of release 75cade9 tells. It does not say whether a day is whole."""
    calendar = Calendar(rulebook.schema.time_zone)
    added = {each.rule for each in manifest.assumptions if each.text == ADDED_UP and each.rule}
    covered: list[list[int]] = []
    for day in (period_at(calendar, calendar.midnight(each), Grain.DAY) for each in manifest.days):
        start = covered.pop()[0] if covered and covered[-1][1] == day.start else day.start
        covered.append([start, day.end])
    resting = {name: added & rulebook.upstream([name], manifest.readings) for name in manifest.charges}
    return Grounds(
        market="likely part" if added else "whole",
        parties=sorted(parties),
        covered=[(calendar.local(start), calendar.local(end)) for start, end in covered],
        totals={name: sorted(totals) for name, totals in resting.items() if totals},
        neighbours={},
        withheld=[],
    )
