"""The tags that tie a scenario to its clauses and its source."""

import re
from functools import cache

from tariff.language.editions.amend import renumbered
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.scenarios.given.entries import unknown
from tariff.scenarios.reading.features import Scenario
from tariff.scenarios.reading.script import Mistake

KINDS = ("clause", "source", "until", "also")


@cache
def tag_of(clause: str) -> str:
    """A tag holds no space, so ``Annex B: Low Tide`` is written ``Annex_B_Low_Tide``."""
    return re.sub(r"[\s:]+", "_", clause)


def tagged_clauses(scenario: Scenario, home: Rulebook) -> tuple[str, ...]:
    """The clauses that the tags name. Refuses any tag that names what the scenario's own edition lacks."""
    register = {tag_of(clause.name): clause.name for clause in home.all(d.Clause)}
    sources = [source.name for source in home.all(d.Source)]
    for tag, line in scenario.tags.items():
        kind, colon, value = tag.partition(":")
        if colon and kind not in KINDS:
            raise unknown("kind of tag", kind, KINDS, line)
        if kind == "clause" and value not in register:
            raise unknown(f"clause in {home.name} numbered", value, register, line)
        if kind == "source" and value.partition(":")[0] not in sources:
            raise unknown(f"source in {home.name} named", value.partition(":")[0], sources, line)
        if kind == "erratum" and not scenario.description:
            raise Mistake("F005", "an erratum must say what was printed", "Say so under 'Scenario:'.", line)
    return tuple(register[value] for value in scenario.tagged("clause"))


def as_numbered_in(heir: Rulebook, home: Rulebook, clauses: tuple[str, ...]) -> tuple[str, ...]:
    """The same clauses under a later edition's numbers, without those that it no longer has."""
    for edition in (name for name in heir.edition.lineage if name not in home.edition.lineage):
        moves = {old: new for name, old, new in heir.edition.renumbered if name == edition}
        gone = {key for key, name in heir.edition.repealed.items() if name == edition}
        clauses = tuple(renumbered(each, moves) for each in clauses if d.key_of("clause", each) not in gone)
    return tuple(each for each in clauses if d.key_of("clause", each) in heir.declarations)
