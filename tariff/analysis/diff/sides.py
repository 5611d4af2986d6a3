"""The two things that a diff compares. Each is an edition, or an amendment file on top of one."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from tariff.errors import Diagnostic, TariffError
from tariff.language.editions.library import SUFFIX, Library, header_of, read_rules
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice, StrPath
from tariff.text import files_in


@dataclass(frozen=True)
class Side:
    choice: RuleChoice
    rulebook: Rulebook
    label: str = ""
    """What to call it, where its rulebook's name is not enough."""

    @property
    def name(self) -> str:
        return self.label or self.rulebook.name

    @property
    def edition(self) -> str:
        """The edition beneath any amendments."""
        return self.choice.base_of(self.rulebook)


def open_sides(old: StrPath, new: StrPath, rules: StrPath | None = None) -> tuple[Side, Side]:
    """A file that does not say what it amends takes the other side's edition. One may amend the other."""
    library = Library(None if rules is None else Path(rules))
    files = [_file(each, library) for each in (old, new)]
    headers = [header_of(read_rules(file)) if file else None for file in files]
    bases = [
        str(given) if file is None else header.amends if header else None
        for given, file, header in zip((old, new), files, headers, strict=True)
    ]

    def side(own: int, other: int) -> Side:
        stack, base, beneath = [files[own]], bases[own] or bases[other], headers[other]
        if files[own] and beneath and base == beneath.name and base not in library.entries:
            stack, base = [files[other], *stack], bases[other]
        choice = RuleChoice(base, [file for file in stack if file], rules)
        try:
            return Side(choice, choice.load())
        except TariffError:
            if (header := headers[own]) and header.word == "edition" and not header.amends:
                hint = "Name a folder of both editions with --rules, or compare revisions with --since."
                message = "this is a whole edition, and a diff takes an edition's name or an amendment"
                raise TariffError(Diagnostic("U146", message, header.span, hint)) from None
            raise

    return side(0, 1), side(1, 0)


def _file(given: StrPath, library: Library) -> Path | None:
    """The amendment that is named, if it is no edition. A folder stands for its only rule file."""
    path = Path(given)
    if str(given) in library.entries:
        return None
    if len(inside := files_in(path, SUFFIX, deep=False)) == 1:
        return inside[0]
    return path if path.suffix == SUFFIX or path.is_file() else None


def offered(rulebook: Rulebook, readings: Mapping[str, str]) -> dict[str, str]:
    """Those of the chosen options that these rules have."""
    options = {(reading.name, each.name) for reading in rulebook.all(d.Reading) for each in reading.options}
    return dict(each for each in readings.items() if each in options)
