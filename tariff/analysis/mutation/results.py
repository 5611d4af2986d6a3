"""What came of mutating the rules."""

from dataclasses import asdict, dataclass
from typing import Any

FORMAT = 1


@dataclass(frozen=True)
class Fate:
    """One mutant, and what became of it."""

    clause: str
    rule: str
    change: str
    file: str
    line: int
    killed_by: str | None
    scenarios: int
    """How many scenarios have an assertion that depends on the rule."""
    explanation: str | None = None


@dataclass(frozen=True)
class Explanation:
    """Why a mutant cannot be told from the rule."""

    edition: str
    rule: str
    change: str
    because: str
    file: str


@dataclass(frozen=True)
class Score:
    edition: str
    mutants: tuple[Fate, ...]
    """In the order of their clauses."""
    stale: tuple[Explanation, ...]
    """The edition's own explanations that fit no survivor."""

    @property
    def survivors(self) -> list[Fate]:
        return [each for each in self.mutants if each.killed_by is None]

    @property
    def unexplained(self) -> list[Fate]:
        return [each for each in self.survivors if each.explanation is None]

    @property
    def killed(self) -> int:
        return len(self.mutants) - len(self.survivors)

    @property
    def percent(self) -> float:
        """Rounded down to a tenth, so that a miss never reads as a pass."""
        return self.killed * 1000 // len(self.mutants) / 10 if self.mutants else 100.0

    def meets(self, bar: float) -> bool:
        return self.killed * 100 >= bar * len(self.mutants) and not self.unexplained


@dataclass(frozen=True)
class Mutation:
    editions: tuple[Score, ...]
    bar: float
    """The percentage of each edition's mutants that must be killed."""

    @property
    def passed(self) -> bool:
        return all(each.meets(self.bar) for each in self.editions)

    def as_json(self) -> dict[str, Any]:
        editions = [
            {
                "edition": each.edition,
                "passed": each.meets(self.bar),
                "mutants": len(each.mutants),
                "killed": each.killed,
                "percent": each.percent,
                "survivors": [
                    {key: value for key, value in asdict(fate).items() if key != "killed_by"}
                    for fate in each.survivors
                ],
                "stale": [asdict(explanation) for explanation in each.stale],
            }
            for each in self.editions
        ]
        return {"format": FORMAT, "bar": self.bar, "passed": self.passed, "editions": editions}
