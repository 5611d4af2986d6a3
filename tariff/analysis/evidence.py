"""The scenarios that speak for an edition and its amendment files."""

from collections.abc import Iterable
from pathlib import Path

from tariff.errors import TariffError
from tariff.language.rulebook import Rulebook
from tariff.runs.rule_choice import RuleChoice
from tariff.scenarios.reading.locations import SUFFIX
from tariff.scenarios.results import Results
from tariff.scenarios.suite import Suite
from tariff.text import files_in, read_text


def evidence(choice: RuleChoice, book: Rulebook, *, other_options: bool = False) -> Results:
    """Runs the scenarios that the edition has or inherits, and those written for its amendment files."""
    base = choice.base_of(book)
    suite = Suite(
        rules=choice.rules,
        edition=base,
        amendments=choice.amendments,
        release=choice.library.release,
        other_options=other_options,
    )
    results = suite.run().results
    taken = {each.scenario.feature.path.resolve() for each in results}
    if beside := [path for path in features_beside(choice.amendments) if path.resolve() not in taken]:
        results += suite.run(beside).results
    return Results(tuple(each for each in results if each.edition == book.name))


def features_beside(amendments: Iterable[Path]) -> list[Path]:
    """The feature files in an amendment's folder that name it."""
    found = (
        path
        for amendment in amendments
        for path in files_in(amendment.parent, SUFFIX, deep=False)
        if _mentions(path, amendment.name)
    )
    return list(dict.fromkeys(found))


def _mentions(path: Path, name: str) -> bool:
    try:
        return name in read_text(path)
    except TariffError:
        return False
