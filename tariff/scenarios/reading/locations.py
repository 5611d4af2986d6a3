"""Where the features of a rulebook are, when none is named."""

from pathlib import Path

from tariff.language.editions.library import Library
from tariff.project import features_of
from tariff.text import files_in

SUFFIX = ".feature"


def own_features(rules: Path | None) -> list[Path]:
    """Those among a user's rules, and those that the project of the rules names."""
    places = [rules, *features_of(rules)] if rules else []
    return [path for place in places for path in ([place] if place.is_file() else files_in(place, SUFFIX))]


def shipped_features(library: Library, rules: Path | None, edition: str | None) -> list[Path]:
    """The bundled ones, unless they cannot bear on these rules or the project has its own copy of them."""
    if rules and not library.release:
        ours = Library().entries.keys()
        named = {edition, *library.own, *(each.amends for each in library.own.values())}
        if named.isdisjoint(ours) or (ours <= library.own.keys() and features_of(rules)):
            return []
    return files_in(library.shipped("features"), SUFFIX)
