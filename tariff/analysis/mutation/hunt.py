"""Sets the scenarios on the mutants of one declaration, in every edition that has it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from tariff.analysis.mutation.killers import Killers, mark
from tariff.analysis.mutation.mutants import Mutant, Mutator
from tariff.analysis.mutation.results import Fate
from tariff.language.rulebook import Rulebook
from tariff.scenarios.runner import Case, Prepared
from tariff.scenarios.versions import Versions


@dataclass(frozen=True)
class Witness:
    """A case, by its place in the list of cases, and what its assertions depend on."""

    place: int
    rules: tuple[str, ...]
    """Nearest to the assertions first."""
    supplied: tuple[str, ...]
    fault: str | None


class Hunt:
    def __init__(self, rulebooks: Sequence[Rulebook], cases: Sequence[Case], killers: Killers) -> None:
        self._killers = killers
        self._rulebooks, self._cases = {each.name: each for each in rulebooks}, cases
        self._versions = Versions()
        self._mutators: dict[Rulebook, Mutator] = {}
        self._rests_on: dict[int, list[bytes]] = {}
        self._trials: dict[tuple[int, str], tuple[Hashable, Hashable]] = {}
        self._prepared: dict[int, Prepared] = {}

    def fates(self, task: tuple[str, Mapping[str, Sequence[Witness]]]) -> dict[str, list[Fate]]:
        """By edition. A scenario that rests on the same rules in two editions is tried in only one."""
        name, witnesses = task
        killers: dict[str, str] = {}
        made: dict[Hashable, list[Mutant]] = {}
        kills: dict[str, dict[Hashable, bool]] = {}
        found: dict[str, list[Fate]] = {}
        for edition, own in witnesses.items():
            rulebook = self._rulebooks[edition]
            it = rulebook.declarations[name]
            version = it.span, self._versions.of(rulebook, [name], set(rulebook.parts) - {name})
            if version not in made:
                if rulebook not in self._mutators:
                    self._mutators[rulebook] = Mutator(rulebook)
                made[version] = self._mutators[rulebook].mutants(name)
            order = sorted(own, key=lambda each: (each.rules.index(name), len(each.rules)))
            fates = found.setdefault(edition, [])
            for mutant in made[version]:
                change, span = mutant.change, mutant.span
                killer = self._killer(name, mutant, order, kills.setdefault(change, {}), killers.get(change))
                killers[change] = killer or ""
                fates.append(Fate(it.clause or "", name, change, span.file, span.line, killer, len(order)))
        return found

    def _killer(
        self, name: str, mutant: Mutant, order: list[Witness], kills: dict[Hashable, bool], likely: str | None
    ) -> str | None:
        """First its killer in an earlier edition or run. One that kills moves to the front of ``order``."""
        before = self._killers.get(name, ())

        def unlikely(witness: Witness) -> tuple[bool, bool]:
            scenario = self._cases[witness.place].scenario.id
            return scenario != likely, not before or mark(mutant.change, scenario) not in before

        for witness in sorted(order, key=unlikely):
            if self._kills(witness, name, mutant, kills):
                order.insert(0, order.pop(order.index(witness)))
                return self._cases[witness.place].scenario.id
        return None

    def _kills(self, witness: Witness, name: str, mutant: Mutant, kills: dict[Hashable, bool]) -> bool:
        """Editions may differ in alternatives that are not taken, unless the mutant makes a rule take one."""
        case, place = self._cases[witness.place], witness.place
        if (place, name) not in self._trials:
            self._trials[place, name] = self._trial(case, witness, name)
        taken, possible = self._trials[place, name]
        if taken in kills or possible in kills:
            return kills[taken if taken in kills else possible]
        if place not in self._prepared:
            self._prepared[place] = replace(case, at_home=False).prepare()
        prepared = self._prepared[place]
        killed = prepared.notices(name, mutant.parts)
        kills[taken if prepared.keeps_choices(name, mutant.parts) else possible] = killed
        return killed

    def _trial(self, case: Case, witness: Witness, name: str) -> tuple[Hashable, Hashable]:
        """Keys for the scenario with the rules that it takes, and with all that it could."""
        rulebook, version = case.rulebook, self._versions.of
        if witness.place not in self._rests_on:
            self._rests_on[witness.place] = [
                version(rulebook, witness.rules, witness.supplied, deep=deep) for deep in (False, True)
            ]
        taken, possible = self._rests_on[witness.place]
        untaken = [
            each for each in rulebook.uses(name) if each in rulebook.parts and each not in witness.rules
        ]
        return (case.scenario, taken, version(rulebook, untaken, witness.supplied)), (case.scenario, possible)
