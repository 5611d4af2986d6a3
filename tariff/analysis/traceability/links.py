"""What rests on what: rules on rules, charges on clauses, and scenarios on rules, with how nearly."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Set

from tariff.analysis.coverage.clause_coverage import EditionCoverage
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
        self.beneath = {
            charge.name: self._away({charge.name}, book.declarations.keys()) for charge in book.charges()
        }
        """Each charge, with all that it rests on and how many steps away that is."""
        self._outlines = [(str(it.scenario.feature.path), it.scenario.line, it.passed) for it in self.results]
        self._steps: defaultdict[str, dict[int, int]] = defaultdict(dict)
        for number, result in enumerate(self.results):
            for name, steps in self._distances(result).items():
                self._steps[name][number] = steps

    def charges_fed(self, names: Collection[str]) -> list[str]:
        """The nearest first."""
        steps = {charge: [it[each] for each in names if each in it] for charge, it in self.beneath.items()}
        return sorted((charge for charge in steps if steps[charge]), key=lambda charge: min(steps[charge]))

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
            outline = _, _, passed = self._outlines[number]
            ranks[number] = (passed, steps[number], seen[outline], clause not in result.clauses)
            seen[outline] += 1
        return [(number, steps[number]) for number in sorted(ranks, key=ranks.__getitem__)]

    def _distances(self, result: Result) -> dict[str, int]:
        """What is reached only by way of a value that is given counts as furthest."""
        used = {*result.rules, *dict(result.readings)}
        found = self._away({name for each in result.assertions for name in each.names}, used)
        return dict.fromkeys(used, max(found.values(), default=0) + 1) | found

    def _away(self, start: Set[str], within: Set[str]) -> dict[str, int]:
        found: dict[str, int] = {}
        front, steps = start & within, 0
        while front:
            found |= dict.fromkeys(front, steps)
            used = (each for name in front for each in self.uses.get(name, ()))
            front, steps = {each for each in used if each in within and each not in found}, steps + 1
        return found
