"""Checks that each loop of carried values goes only back in time."""

from collections.abc import Mapping

from tariff.language.checking.scope import Scope
from tariff.language.loops import Circuit, circuit
from tariff.language.rulebook import Parts
from tariff.language.schema import RUN
from tariff.language.terms import Term, covers, subterms


def check_loops(scope: Scope, parts: Mapping[str, Parts], carries: list[Term]) -> None:
    """A loop is worked out one interval after another, so nothing in it may need more than its own."""
    seen: set[Term] = set()
    for carry in carries:
        if carry not in seen:
            loop = circuit(scope.edition.declarations, parts, carry)
            seen.update(loop.carries)
            _check_loop(scope, parts, loop, carry.detail)


def _check_loop(scope: Scope, parts: Mapping[str, Parts], loop: Circuit, time: str) -> None:
    def refuse(name: str, fault: str, hint: str) -> None:
        with scope.inside(it := scope.edition.declarations[name]):
            message = f"{it.keyword} '{name}' is in a loop that is carried by {time}, but {fault}"
            scope.report("R046", message, it.span, hint)

    def longer(name: str | None) -> bool:
        return bool(
            name and scope.dimensions[name].timeline == RUN and not covers(scope.schema, (name,), time)
        )

    def owner(term: Term) -> str:
        return next(name for name, own in parts.items() if any(term in subterms(t) for t in own.values()))

    if other := next((each for each in loop.carries if each.detail != time), None):
        hint = f"Carry both by the finer grain, and say with 'if' what happens as a new {time} starts."
        refuse(owner(other), f"carries a value by {other.detail}", hint)
        return
    whole = "Keep to one {0} at a time, or take that from what is not carried."
    for block in loop.blocks:
        if span := next(filter(longer, scope.signatures.get(block, ((),))[0]), None):
            refuse(block, f"solves a whole {span} at once", whole.format(time))
    for term in loop.terms:
        spans = term.detail.coarser if term.op in ("sum", "select", "level") else ()
        if span := next(filter(longer, [term.detail.within] if term.op == "running" else spans), None):
            refuse(owner(term), f"needs a whole {span} of it", whole.format(time))
        elif term.op == "shift" and scope.dimensions[term.detail[0]].timeline == RUN:
            word = "previous" if term.detail[1] < 0 else "next"
            hint = "Inside a loop, reach another interval only by 'previous ... starting from ...'."
            refuse(owner(term), f"uses a bare '{word}' on it", hint)
