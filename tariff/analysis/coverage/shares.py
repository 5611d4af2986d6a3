"""How much of a register is encoded. Headings are counted apart, since their paragraphs are counted."""

from collections import Counter
from collections.abc import Iterable

from tariff.analysis.coverage.clause_coverage import ClauseCoverage
from tariff.language.editions.clauses import STATUSES
from tariff.wording import counted, in_words

_COMPUTING = {
    "encoded": "encoded",
    "partial": "encoded in part",
    "outside": "outside the rules",
    "todo": "to do",
}


class Shares:
    def __init__(self, clauses: Iterable[ClauseCoverage]) -> None:
        listed = list(clauses)
        found = Counter("heading" if each.is_heading else each.status for each in listed)
        ruled = [each for each in listed if each.claims_rules and not each.is_heading]
        self.clauses = len(listed)
        self.counts = {status: found[status] for status in STATUSES}
        self.computing = sum(found[status] for status in _COMPUTING)
        """The clauses that call for a computation, whether or not the rules make it."""
        self.ruled = len(ruled)
        self.verified = sum(each.verified for each in ruled)
        self.direct = sum(each.verified and bool(each.direct_scenarios) for each in ruled)

    def share(self, status: str) -> str:
        """Of the clauses that call for a computation. Only all is 100%, and only none is 0%."""
        count = self.counts[status]
        if count in (0, self.computing):
            return "100%" if count else "0%"
        return f"{min(99, max(1, (200 * count + self.computing) // (2 * self.computing)))}%"

    def headline(self) -> str:
        register = counted(self.clauses, "clause")
        if not self.computing:
            return f"{register}, none of which calls for a computation."
        parts = [
            f"{self.counts[status]:,} {words} ({self.share(status)})"
            for status, words in _COMPUTING.items()
            if self.counts[status]
        ]
        verb = "calls" if self.computing == 1 else "call"
        return f"Of {register}, {self.computing:,} {verb} for a computation: {in_words(parts)}."

    def evidence(self) -> str:
        passing = self.verified - self.direct
        return (
            f"Of the {self.ruled:,} encoded wholly or in part, scenarios test {self.direct:,} directly"
            + f" and only pass through {passing:,}" * bool(passing)
            + f"; they do not verify {self.ruled - self.verified:,}" * (self.ruled > self.verified)
            + "."
        )

    def as_json(self) -> dict[str, int]:
        totals = {"clauses": self.clauses, "computing": self.computing}
        return totals | self.counts | {"verified": self.verified, "direct": self.direct}
