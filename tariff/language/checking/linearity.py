"""Checks that each ``optimize`` block is linear in its decisions, and that its problems stand apart."""

from collections.abc import Mapping

from tariff.language.checking.ordering import in_order
from tariff.language.checking.scope import Scope
from tariff.language.loops import present
from tariff.language.rulebook import Parts
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term, covers

_ANY_ARGUMENT = {"add", "sub", "if", "fill", "reading", "given", "noting", "stack", "spread", "carry"}
_FIRST_ARGUMENT = {"div", "lookup", "sum", "shift"}
_FAULTS = {
    "mul": "multiplies {} by a decision",
    "div": "divides by {}",
    "min": "takes the lesser of {} and another value",
    "max": "takes a magnitude, a part or the greater of {}",
    "round": "rounds {}",
    "select": "takes a max, min, percentile or only value that rests on {}",
    "rank": "ranks {}",
    "level": "caps an allocation that rests on {}",
    "running": "takes a running max or min of {}",
    **dict.fromkeys(("lt", "le", "eq"), "has a condition on {}"),
    **dict.fromkeys(("calendar", "later", "lookup"), "chooses a time by {}"),
}


def check_linearity(scope: Scope, parts: Mapping[str, Parts]) -> None:
    for block in scope.all(d.Optimize):
        if block.name in parts:
            _Block(scope, parts, block).check()


class _Block:
    def __init__(self, scope: Scope, parts: Mapping[str, Parts], block: d.Optimize) -> None:
        self.scope, self.parts, self.block = scope, parts, block
        self.dims = scope.dims(block.dims)
        declared = (scope.edition.declarations[name] for name in parts)
        self.members = [
            it for it in declared if isinstance(it, d.Decision | d.Constraint) and it.block.name == block.name
        ]
        self.rests_on: dict[str, str | None] = {
            it.name: it.name for it in self.members if isinstance(it, d.Decision)
        }
        """For each name, a decision of the block that its value moves with."""
        self._terms: dict[Term, str | None] = {}

    def check(self) -> None:
        for it in [*self._rules_used(), self.block, *self.members]:
            with self.scope.inside(it):
                for part, term in self.parts[it.name].items():
                    compares = isinstance(it, d.Constraint) and part == "body"
                    found = [self._decision_in(side, it) for side in (term.args if compares else (term,))]
                    if isinstance(it, d.Formula):
                        self.rests_on[it.name] = found[0]

    def _rules_used(self) -> list[d.Declaration]:
        """The rules that the block uses at any remove, each after those that it uses."""
        declarations = self.scope.edition.declarations
        needs: dict[str, list[str]] = {}
        pending = [it.name for it in (self.block, *self.members)]
        for name in pending:
            if name not in needs and name in self.parts:
                terms = (term for part in self.parts[name].values() for term in present(part))
                named = (term.detail for term in terms if term.op == "ref")
                needs[name] = [each for each in named if isinstance(declarations[each], d.Formula)]
                pending += needs[name]
        return [it for name in in_order(needs)[0] if isinstance(it := declarations[name], d.Formula)]

    def _decision_in(self, term: Term, owner: d.Declaration) -> str | None:
        if term.op == "ref":
            return self.rests_on.get(term.detail)
        if term not in self._terms:
            # What is carried from an earlier problem is solved already.
            args = term.args[1:] if term.op == "carry" else term.args
            found = [self._decision_in(arg, owner) for arg in args]
            # Whether a value is blank is settled by the data alone.
            decision = None if term.op == "isblank" else next(filter(None, found), None)
            if decision:
                self._check_linear(term, found, owner)
                self._check_apart(term, decision, owner)
            self._terms[term] = decision
        return self._terms[term]

    def _check_linear(self, term: Term, found: list[str | None], owner: d.Declaration) -> None:
        if term.op in _ANY_ARGUMENT or (term.op == "mul" and not all(found)):
            return
        in_first = term.op in _FIRST_ARGUMENT or (term.op == "running" and term.detail.how == "sum")
        if decision := next(filter(None, found[1:] if in_first else found), None):
            fault = _FAULTS[term.op].format(f"decision '{decision}'")
            message = f"'{self.block.name}' must be linear, but {owner.keyword} '{owner.name}' {fault}"
            hint = (
                "Add decisions, or scale them by data. For a limit or a choice, add a decision or constraint."
            )
            self.scope.fail("R051", message, owner.span, hint)

    def _check_apart(self, term: Term, decision: str, owner: d.Declaration) -> None:
        """Refuses what is sure to reach into another problem. What depends on the data is found in a run."""
        crossed: list[str] = []
        if term.op == "shift":
            crossed = [name for name in self.dims if name == term.detail[0]]
        elif term.op == "running":
            kept = [*(name for name in term.dims if name != term.detail.along), term.detail.within]
            crossed = self._outside(tuple(filter(None, kept)))
        elif term.op == "sum" and not term.detail.into:
            crossed = self._outside(term.dims)
        if crossed:
            message = (
                f"{owner.keyword} '{owner.name}' uses decision '{decision}' of another {crossed[0]}, "
                f"but '{self.block.name}' solves each {crossed[0]} on its own"
            )
            hint = "Give the block fewer or coarser dimensions, so that one problem holds them all."
            self.scope.fail("R052", message, owner.span, hint)

    def _outside(self, dims: tuple[str, ...]) -> list[str]:
        return [name for name in self.dims if not covers(self.scope.schema, dims, name)]
