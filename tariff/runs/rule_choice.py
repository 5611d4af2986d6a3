"""Works out which edition a user means: the one named, the one amended, or the latest in force."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date
from os import PathLike
from pathlib import Path

from tariff.errors import Diagnostic, TariffError
from tariff.language.checking.checker import load
from tariff.language.editions.library import Library, header_of, read_rules
from tariff.language.rulebook import Rulebook

StrPath = str | PathLike[str]


def paths_of(given: StrPath | Iterable[StrPath]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | PathLike) else [Path(each) for each in given]


class RuleChoice:
    """What ``--edition``, ``--amend`` and ``--rules`` ask for."""

    def __init__(
        self,
        edition: str | None = None,
        amend: StrPath | Iterable[StrPath] = (),
        rules: StrPath | None = None,
        release: Path | None = None,
    ) -> None:
        self.amendments = tuple(paths_of(amend))
        self.rules = None if rules is None else Path(rules)
        self.library = Library(self.rules, release)
        self.edition, self.amended = edition, None if edition else self._amended()
        self.named = edition or self.amended or self._only_own()
        """The edition beneath any amendments, unless it is left to the date."""

    def load(self, edition: str | None = None) -> Rulebook:
        """The rules, amended. Without a name or data to go by, those of the latest edition with a date."""
        name = edition or self.named or self.dated()[-1][1]
        self._refuse_strays(name)
        return load(self.library, name, self.amendments)

    def narrowed(self, edition: str, amendments: Sequence[Path]) -> "RuleChoice":
        """The choice of just this edition and these amendments, from the same library."""
        other = copy(self)
        other.edition, other.named, other.amended, other.amendments = edition, edition, None, (*amendments,)
        return other

    def base_of(self, rulebook: Rulebook) -> str:
        """The edition beneath the amendments of a rulebook that this choice loaded."""
        return rulebook.edition.lineage[-len(self.amendments) - 1]

    def load_all(self) -> list[Rulebook]:
        """The chosen edition, or every one if none is chosen. Reports the errors of all together."""
        rulebooks = []
        problems: list[Diagnostic] = []
        for name in [self.named] if self.named or self.amendments else self.library.names():
            try:
                rulebooks.append(self.load(name))
            except TariffError as error:
                problems += error.diagnostics
        if problems:
            raise TariffError(dict.fromkeys(problems))
        return rulebooks

    def dated(self) -> list[tuple[date, str]]:
        """The editions that have an effective date, oldest first."""
        found = sorted((day, name) for name, entry in self.library.own.items() if (day := entry.effective))
        if not found:
            raise self.undecided("no edition has an effective date")
        return found

    def _refuse_strays(self, name: str) -> None:
        """An amendment applies to what it says that it amends, and to whatever is built on that."""
        lineage = [self.library.entry(name).name]
        while (parent := self.library.entry(lineage[-1]).amends) in self.library.entries.keys() - lineage:
            assert parent is not None
            lineage.append(parent)
        for path in self.amendments:
            header = header_of(read_rules(path))
            if header and header.amends and header.amends not in lineage:
                message = f"this amends {header.amends}, and {name} is not built on that"
                hint = f"Choose {header.amends} or an edition that amends it, or correct this line."
                raise TariffError(Diagnostic("U140", message, header.span, hint))
            lineage.append(header.name if header else path.stem)

    def _amended(self) -> str | None:
        header = header_of(read_rules(self.amendments[0])) if self.amendments else None
        return header.amends if header else None

    def _only_own(self) -> str | None:
        return next(iter(self.library.own)) if self.rules and len(self.library.own) == 1 else None

    def undecided(self, message: str) -> TariffError:
        hint = f"Name one with --edition: {', '.join(self.library.names())}."
        return TariffError(Diagnostic("U006", message, hint=hint))
