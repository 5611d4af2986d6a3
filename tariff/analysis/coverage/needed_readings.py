"""Which readings a worked example needs, found by trying it under each other option."""

from dataclasses import dataclass

from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.scenarios.results import Result


@dataclass(frozen=True)
class NeededReading:
    name: str
    options: tuple[str, ...]
    """Those under which the example holds, with every other reading as it was run."""
    has_default: bool


def needed_readings(rulebook: Rulebook, result: Result) -> list[NeededReading] | None:
    """None unless it was tried under other options. A reading whose every option will do is not needed."""
    if result.holds_under is None:
        return None
    needed = []
    for name, _ in result.readings:
        options = rulebook.get(name, d.Reading).options
        holding = [it for it in options if (name, it.name) in result.holds_under]
        if len(holding) < len(options):
            names = tuple(it.name for it in holding)
            needed.append(NeededReading(name, names, any(it.default for it in holding)))
    return needed
