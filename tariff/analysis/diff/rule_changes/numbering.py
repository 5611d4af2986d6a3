"""Follows clauses from one edition to another, through every renumbering on either side."""

from tariff.language.editions.amend import Edition, renumbered
from tariff.language.editions.clauses import lies_within
from tariff.language.syntax import declarations as d


def earlier_numbers(old: Edition, new: Edition) -> dict[str, str]:
    """The number in ``old`` of each clause of ``new`` that both have."""
    before = {_origin(old, clause): clause for clause in _clauses(old)}
    after = _clauses(new)
    found = {clause: before[origin] for clause in after if (origin := _origin(new, clause)) in before}
    # A clause beneath a number that was given to another may only seem to have come with it.
    left = set(before.values()) - set(found.values())
    for clause in left & (after - found.keys()):
        was, now = (edition.declarations.get(d.key_of("clause", clause)) for edition in (old, new))
        if was and now and was.description == now.description:
            found[clause] = clause
    return found


def _clauses(edition: Edition) -> set[str]:
    return {each.clause for each in edition.declarations.values() if each.clause}


def _origin(edition: Edition, clause: str) -> tuple[int, str]:
    """A clause's first number, and the layer that added it if that number had been another's."""
    for layer, name in reversed(list(enumerate(edition.lineage, 1))):
        moves = {old: new for by, old, new in edition.renumbered if by == name}
        arrivals = sorted(moves.items(), key=lambda move: -len(move[1]))
        guesses = [old + clause[len(new) :] for old, new in arrivals if lies_within(clause, new)]
        earlier = next((each for each in [*guesses, clause] if renumbered(each, moves) == clause), None)
        if earlier is None:
            return layer, clause
        clause = earlier
    return 0, clause
