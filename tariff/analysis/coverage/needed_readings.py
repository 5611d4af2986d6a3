"""Which readings a worked example needs, found by trying it under each other option."""

from dataclasses import dataclass

from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.scenarios.results import Result
from tariff.scenarios.runner import Case
from tariff.scenarios.steps import script_of


@dataclass(frozen=True)
class NeededReading:
    name: str
    options: tuple[str, ...]
    """Those under which the example holds, with every other reading as it was run."""
    has_default: bool


def needed_readings(rulebook: Rulebook, result: Result) -> list[NeededReading] | None:
    """None unless it passes and names its source. A reading whose every option will do is not needed."""
    if not (result.passed and result.scenario.tagged("source")):
        return None
    if not result.readings:
        return []
    prepared = Case(result.scenario, script_of(result.scenario), rulebook, at_home=False).prepare()
    needed = []
    for name, taken in result.readings:
        options = rulebook.get(name, d.Reading).options
        holding = [it for it in options if it.name == taken or prepared.passes_under({name: it.name})]
        if len(holding) < len(options):
            names = tuple(it.name for it in holding)
            needed.append(NeededReading(name, names, any(it.default for it in holding)))
    return needed
