"""Which conditions a claim may rest on. None may assume away the claim itself."""

from collections.abc import Sequence
from functools import partial

from tariff.analysis.proof.any_size.prover import Condition, Goal, prove
from tariff.analysis.proof.cells import is_true
from tariff.analysis.proof.logic import Logic
from tariff.analysis.proof.lowering import Lowered
from tariff.analysis.proof.verdicts import Premise
from tariff.language.syntax import declarations as d
from tariff.wording import in_words

ROWS = Premise(
    "no row is missing",
    "Each sparse table has the rows that a rule needs, and what 'only value of' gathers does agree.",
)


def tables_given(tables: Sequence[str]) -> Premise:
    verb = "is" if len(tables) == 1 else "are"
    return Premise("tables are given", f"{in_words(tables)} {verb} given, so that nothing has to stand in.")


class Conditions:
    def __init__(self, whole: Lowered) -> None:
        self._whole = whole
        self._rulebook = rulebook = whole.rulebook
        charges = {each.name for each in rulebook.charges()}
        self._beneath = {
            each.name: rulebook.upstream([each.name]) for each in rulebook.all(d.Check) if each.is_condition
        }
        self.names = [name for name, beneath in self._beneath.items() if beneath.isdisjoint(charges)]
        """A check that rests on a charge is about the rules, however it is marked."""
        computed = {it.name for it in rulebook.all(d.Formula) if it.role != "parameter"}
        computed.update(it.name for it in rulebook.all(d.Optimize))
        self.of_inputs = [name for name in self.names if self._beneath[name].isdisjoint(computed)]
        """Those that say what valid data is. Any other is a finding, and a run must not stop before it."""
        self._impossible: dict[str, bool] = {}

    def premise(self, name: str) -> Premise:
        return Premise(name, self._rulebook.declarations[name].description or f"Check {name} passes.")

    def about(self, side: Lowered, name: str, logic: Logic, of_inputs: bool = False) -> list[Condition]:
        """Those that bear on a declaration: they read a table that it does, or none at all."""
        tables = self._rulebook.schema.tables
        read = {
            each for each in self._rulebook.upstream([name]) if each in tables and not tables[each].supplied
        }
        found = []
        for each in self.kept(side, name, logic):
            own = {table for table in self._beneath[each] if table in tables and not tables[table].supplied}
            if (not own or own & read) and (each in self.of_inputs or not of_inputs):
                found.append(self._condition(side, each))
        return found

    def kept(self, side: Lowered, name: str, logic: Logic) -> list[str]:
        """All but those that can pass in no cell, and those that are the claim under another name."""
        node = side.value(name) if "body" in self._rulebook.parts[name] else None
        return [each for each in self.names if side.value(each) is not node and not self._never(each, logic)]

    def _condition(self, side: Lowered, name: str) -> Condition:
        return Condition(name, side.value(name), self._rulebook.schema.ordered(self._rulebook.dims(name)))

    def _never(self, name: str, logic: Logic) -> bool:
        if name not in self._impossible:
            it = self._condition(self._whole, name)
            goal = Goal(it.dims, partial(is_true, it.node), [it.node])
            self._impossible[name] = prove(self._whole.graph, logic, goal, depth=0, algebra=False) is not None
        return self._impossible[name]
