"""What rests on what: rules on rules, charges on clauses, and scenarios on rules, with how nearly."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from tariff.analysis.coverage import EditionCoverage
from tariff.analysis.meaning import reached
from tariff.scenarios.results import Result


class Links:
    """A scenario is known by its place in ``results``. Rules are linked under every option of a reading."""

    def __init__(self, coverage: EditionCoverage) -> None:
        book = coverage.rulebook
        self.results = coverage.results.results
        self.uses = {name: [each for each in book.uses(name) if each != name] for name in book.parts}
        self.users: defaultdict[str, list[str]] = defaultdict(list)
        for name, used in self.uses.items():
            for each in used:
                self.users[each].append(name)
        self.beneath = {charge.name: reached([charge.name], self.uses) for charge in book.charges()}
        """Each charge, with all that it rests on."""
        self._steps: defaultdict[str, dict[int, int]] = defaultdict(dict)
        for number, result in enumerate(self.results):
            for name, steps in self._distances(result).items():
                self._steps[name][number] = steps

    def charges_fed(self, names: Collection[str]) -> list[str]:
        return [charge for charge, beneath in self.beneath.items() if not beneath.isdisjoint(names)]

    def scenarios(self, names: Iterable[str], clause: str | None = None) -> list[tuple[int, int]]:
        """Those that depend on any of these, each with the fewest steps from an assertion to one of them.

        Failures lead, and then the nearest. An outline's later rows follow every other scenario as near.
        """
        steps: dict[int, int] = {}
        for name in names:
            for number, away in self._steps.get(name, {}).items():
                steps[number] = min(away, steps.get(number, away))
        seen: Counter[tuple[object, int, bool]] = Counter()
        ranks = {}
        for number in sorted(steps):
            result = self.results[number]
            outline = (result.scenario.feature.path, result.scenario.line, result.passed)
            ranks[number] = (result.passed, steps[number], seen[outline], clause not in result.clauses)
            seen[outline] += 1
        return [(number, steps[number]) for number in sorted(ranks, key=ranks.__getitem__)]

    def _distances(self, result: Result) -> dict[str, int]:
        left = {*result.rules, *dict(result.readings)}
        front, away = left & {name for each in result.assertions for name in each.names}, 0
        found: dict[str, int] = {}
        while front:
            found |= dict.fromkeys(front, away)
            left -= front
            front, away = left & {each for name in front for each in self.uses.get(name, ())}, away + 1
        return found | dict.fromkeys(left, max(away, 1))  # Reached only through a value that is given.
