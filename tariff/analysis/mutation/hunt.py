"""Sets the scenarios on the mutants of one declaration, in every edition that has it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from tariff.analysis.mutation.mutants import Mutant, Mutator
from tariff.analysis.mutation.results import Fate
from tariff.analysis.mutation.versions import Versions
from tariff.language.rulebook import Rulebook
from tariff.scenarios.runner import Case, Prepared


@dataclass(frozen=True)
class Witness:
    """A case that passes, by its place in the list of cases, and what its assertions depend on."""

    place: int
    rules: tuple[str, ...]
    """Nearest to the assertions first."""
    supplied: tuple[str, ...]


class Hunt:
    def __init__(self, rulebooks: Sequence[Rulebook], cases: Sequence[Case]) -> None:
        self._rulebooks, self._cases = {each.name: each for each in rulebooks}, cases
        self._versions = Versions()
        self._mutators: dict[Rulebook, Mutator] = {}
        self._trials: dict[int, Hashable] = {}
        self._prepared: dict[int, Prepared] = {}

    def fates(self, name: str, witnesses: Mapping[str, Sequence[Witness]]) -> dict[str, list[Fate]]:
        """By edition. A scenario that rests on the same rules in two editions is tried in only one."""
        made: dict[Hashable, list[Mutant]] = {}
        kills: dict[str, dict[Hashable, bool]] = {}
        found = {}
        for edition, own in witnesses.items():
            rulebook = self._rulebooks[edition]
            it = rulebook.declarations[name]
            version = it.span, self._versions.of(rulebook, [name], set(rulebook.parts) - {name})
            if version not in made:
                if rulebook not in self._mutators:
                    self._mutators[rulebook] = Mutator(rulebook)
                made[version] = self._mutators[rulebook].mutants(name)
            order = sorted(own, key=lambda each: (each.rules.index(name), len(each.rules)))
            found[edition] = [
                Fate(
                    it.clause or "",
                    name,
                    mutant.change,
                    mutant.span.file,
                    mutant.span.line,
                    self._killer(rulebook, name, mutant, order, kills.setdefault(mutant.change, {})),
                    len(order),
                )
                for mutant in made[version]
            ]
        return found

    def _killer(
        self, rulebook: Rulebook, name: str, mutant: Mutant, order: list[Witness], kills: dict[Hashable, bool]
    ) -> str | None:
        """A scenario that kills moves to the front of ``order``, since it is likely to kill again."""
        mutated = replace(rulebook, parts={**rulebook.parts, name: mutant.parts})
        for witness in sorted(order, key=lambda each: not kills.get(self._trial(each))) if kills else order:
            trial, place = self._trial(witness), witness.place
            if trial not in kills:
                if place not in self._prepared:
                    self._prepared[place] = self._cases[place].prepare()
                kills[trial] = not self._prepared[place].passes(mutated)
            if kills[trial]:
                order.insert(0, order.pop(order.index(witness)))
                return self._cases[place].scenario.id
        return None

    def _trial(self, witness: Witness) -> Hashable:
        if witness.place not in self._trials:
            case = self._cases[witness.place]
            version = self._versions.of(case.rulebook, witness.rules, witness.supplied)
            self._trials[witness.place] = case.scenario, version
        return self._trials[witness.place]
