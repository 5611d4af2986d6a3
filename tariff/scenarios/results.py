"""What came of running scenarios."""

from dataclasses import dataclass, field
from textwrap import indent
from typing import Any, Literal

from tariff.errors import Diagnostic
from tariff.scenarios.reading.features import Scenario, Step

FORMAT = 1
_FAULTS_SHOWN = 8

Outcome = Literal["passed", "failed", "error"]
"""``failed``: the rules do not give what is expected. ``error``: the scenario itself is wrong."""


@dataclass(frozen=True, slots=True)
class Comparison:
    """One expected value, statement line, verdict or error, beside what was found."""

    line: int
    subject: str
    expected: str
    found: str
    passed: bool

    def __str__(self) -> str:
        return f"{self.subject}: expected {self.expected}, found {self.found}"


@dataclass(frozen=True, slots=True)
class Assertion:
    step: Step
    comparisons: tuple[Comparison, ...]
    names: tuple[str, ...]
    """The rules, charges and checks that it is about."""

    @property
    def passed(self) -> bool:
        return all(each.passed for each in self.comparisons)


@dataclass(frozen=True)
class Result:
    scenario: Scenario
    edition: str
    outcome: Outcome
    assertions: tuple[Assertion, ...] = ()
    problem: Diagnostic | None = None
    """Why no assertion could be tried."""
    rules: tuple[str, ...] = ()
    """The declarations that the assertions really depend on, leaving out what is supplied."""
    supplied: tuple[str, ...] = ()
    readings: tuple[tuple[str, str], ...] = ()
    """Each reading that the assertions depend on, with its option."""
    clauses: tuple[str, ...] = ()
    """The clauses that its tags name, as this edition numbers them."""
    holds_under: tuple[tuple[str, str], ...] | None = None
    """If they were tried, the options of ``readings`` under each of which, taken alone, it passes."""
    recalled: bool = field(default=False, compare=False)
    """Whether it passed in an earlier command, and nothing that it rests on has changed since."""

    @property
    def passed(self) -> bool:
        return self.outcome == "passed"

    def faults(self) -> list[str]:
        """Each thing that went wrong, with its file and line."""
        wrong = (each for assertion in self.assertions for each in assertion.comparisons if not each.passed)
        return [str(self.problem)] if self.problem else [f"{self.scenario.span(c.line)}: {c}" for c in wrong]

    def as_json(self) -> dict[str, Any]:
        scenario = self.scenario
        compared = {each.step.line: each.comparisons for each in self.assertions}
        fields = ("line", "subject", "expected", "found", "passed")
        return {
            "id": scenario.id,
            "edition": self.edition,
            "outcome": self.outcome,
            "recalled": self.recalled,
            "feature": scenario.feature.name,
            "name": scenario.name,
            "description": scenario.description,
            "file": str(scenario.feature.path),
            "line": scenario.line,
            "tags": list(scenario.tags),
            "clauses": list(self.clauses),
            "rules": list(self.rules),
            "supplied": list(self.supplied),
            "readings": dict(self.readings),
            "faults": self.faults(),
            "steps": [
                {
                    "keyword": step.keyword,
                    "text": step.text,
                    "line": step.line,
                    "table": [list(row.cells) for row in step.table],
                    "comparisons": [{f: getattr(c, f) for f in fields} for c in compared.get(step.line, ())],
                }
                for step in scenario.steps
            ],
        }


@dataclass(frozen=True)
class Results:
    results: tuple[Result, ...]
    notes: tuple[str, ...] = ()
    """Each amendment that was applied without regard to its date."""

    def count(self, outcome: Outcome) -> int:
        return sum(each.outcome == outcome for each in self.results)

    @property
    def passed(self) -> bool:
        return all(each.passed for each in self.results)

    def summary(self) -> str:
        errors = f", {self.count('error')} in error" if self.count("error") else ""
        return f"{self.count('passed')} passed, {self.count('failed')} failed{errors}"

    def by_edition(self) -> dict[str, "Results"]:
        editions = dict.fromkeys(each.edition for each in self.results)
        return {name: Results(tuple(r for r in self.results if r.edition == name)) for name in editions}

    def as_text(self) -> str:
        """What went wrong, then a line an edition, then the summary."""
        lines = []
        for result in (each for each in self.results if not each.passed):
            scenario, faults = result.scenario, result.faults()
            row = f" [{', '.join(scenario.example.values())}]" if scenario.example else ""
            more = [f"and {len(faults) - _FAULTS_SHOWN} more"] if len(faults) > _FAULTS_SHOWN else []
            lines.append(f"{result.outcome.upper()} under {result.edition}: {scenario.name}{row}")
            lines += [*(indent(fault, "  ") for fault in (*faults[:_FAULTS_SHOWN], *more)), ""]
        editions = self.by_edition()
        width = max(map(len, editions), default=0)
        lines += [f"{name:<{width}}  {own.summary()}" for name, own in editions.items()]
        if recalled := sum(each.recalled for each in self.results):
            lines.append(
                f"{recalled} passed before, and no change since can reach them. --no-cache runs them all."
            )
        return "\n".join([*lines, self.summary()])

    def as_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "passed": self.count("passed"),
            "failed": self.count("failed"),
            "errors": self.count("error"),
            "notes": self.notes,
            "scenarios": [each.as_json() for each in self.results],
        }
