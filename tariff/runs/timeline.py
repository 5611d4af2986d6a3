"""Works out which text governs each day of a run, from the dates of editions and amendments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.editions.library import effective_of, header_of, read_rules
from tariff.language.rulebook import Rulebook, Text, last_day
from tariff.language.schema import RUN, Grain
from tariff.language.syntax import declarations as d
from tariff.language.texts import joined
from tariff.runs.edition_dates import EditionDates
from tariff.runs.rule_choice import RuleChoice


@dataclass(frozen=True)
class Step:
    """What is in force from a day until the next step. The edition is None where none is known to be."""

    first: date
    edition: str | None
    amendments: tuple[Path, ...]


@dataclass(frozen=True)
class InForce:
    """The rules of a run. ``steps`` and ``texts`` go in pairs, and ``choice`` names the last."""

    rulebook: Rulebook
    choice: RuleChoice
    steps: tuple[Step, ...]
    texts: tuple[Text, ...]
    why_edition: str | None
    """Set where the edition was picked by date."""
    notes: tuple[str, ...]
    """Each text that was left out, or applied before its date."""
    dates: EditionDates


@dataclass(frozen=True)
class _Amendment:
    path: Path
    name: str
    first: date | None


class Timeline:
    def __init__(self, choice: RuleChoice, dates: EditionDates | None = None) -> None:
        self._choice, self._library, self._dates = choice, choice.library, dates or EditionDates()
        self._dates.check(self._library)
        self._amendments = _in_order_of_date(choice.amendments)
        self._editions = self._dated_editions()
        self._loaded: dict[tuple[str, tuple[Path, ...]], Rulebook] = {}
        days = {date.min, *(day for day, _ in self._editions), *(it.first for it in self._amendments)}
        self.steps = [self._step(day) for day in sorted(filter(None, days))]

    def known(self) -> list[Step]:
        return [step for step in self.steps if step.edition]

    def latest(self) -> Rulebook:
        """The text once every date has passed."""
        return self.load(self.steps[-1])

    def load(self, step: Step) -> Rulebook:
        assert step.edition is not None
        if (key := (step.edition, step.amendments)) not in self._loaded:
            self._loaded[key] = self._choice.narrowed(*key).load()
        return self._loaded[key]

    def over(self, days: Sequence[date], readings: Mapping[str, str] | None = None) -> InForce:
        """The texts that govern these days, and the longer periods that hold them."""
        if days and self._at(days[0]).edition is None:
            raise self._choice.undecided(f"no edition is known to be in force on {days[0]}")
        wanted = {self._at(day) for day in days} or {self.steps[-1]}
        longer = [grain for grain in Grain if grain > Grain.DAY]
        for end, grain in {(last_day(day, grain), grain) for day in days for grain in longer}:
            if (step := self._at(end)) not in wanted and grain in _long_grains(self.load(step)):
                wanted.add(step)
        steps = tuple(step for step in self.steps if step in wanted)
        for step in steps:
            self._refuse_overwriting(step)
        texts = texts_of([(step.first, self.load(step)) for step in steps], days)
        texts = _with_own_defaults(texts, readings or {})
        assert steps[-1].edition is not None
        return InForce(
            joined(texts),
            self._choice.narrowed(steps[-1].edition, steps[-1].amendments),
            steps,
            texts,
            self._why(steps),
            self._notes(steps, days),
            self._dates,
        )

    def what_if(self, days: Sequence[date], readings: Mapping[str, str] | None = None) -> InForce:
        """One text for every day: the edition of the last, with all the amendments whatever their dates."""
        edition = self._choice.named or (self._at(days[-1]) if days else self.steps[-1]).edition
        if edition is None:
            raise self._choice.undecided(f"no edition is known to be in force on {days[-1]}")
        step = Step(date.min, edition, self._choice.amendments)
        rulebook, choice = self.load(step), self._choice.narrowed(edition, step.amendments)
        why = None if self._choice.named else self._why([step])
        notes = applied_early(rulebook.edition.dated, days[0] if days else None)
        texts = texts_of([(date.min, rulebook)], days)
        return InForce(rulebook, choice, (step,), texts, why, (*notes,), self._dates)

    def _at(self, day: date) -> Step:
        return next(step for step in reversed(self.steps) if step.first <= day)

    def _effective(self, edition: str) -> date | None:
        return self._dates.effective(edition) or self._library.entry(edition).effective

    def _dated_editions(self) -> list[tuple[date, str]]:
        """Empty where one edition is meant for every day."""
        choice, library = self._choice, self._library
        if choice.edition or (choice.named and not self._effective(choice.named)):
            return []
        names = {each.name for name in library.own for each in library.lineage(name)}
        if amended := choice.amended:
            if not any(it.first for it in self._amendments):
                return []
            later = {name for name in names if amended in (each.name for each in library.lineage(name))}
            names = later | {each.name for each in library.lineage(amended)}
        found = [(day, len(library.lineage(name)), name) for name in names if (day := self._effective(name))]
        if not found:
            raise choice.undecided("no edition has an effective date")
        return [(day, name) for day, _, name in sorted(found)]

    def _step(self, day: date) -> Step:
        edition = self._choice.named
        if begun := [name for first, name in self._editions if first <= day]:
            edition = begun[-1]
        elif self._editions:
            earliest = self._library.entry(self._editions[0][1])
            beneath = earliest.amends if earliest.amends and not self._effective(earliest.amends) else None
            edition = beneath or (earliest.name if self._choice.amended else None)
        return Step(day, edition, tuple(it.path for it in self._amendments if (it.first or day) <= day))

    def _refuse_overwriting(self, step: Step) -> None:
        """An amendment is stacked on the edition, so it would undo what a later edition has rewritten."""
        if not (step.edition and self._editions and step.amendments):
            return
        dates = {it.name: it.first for it in self._amendments if it.first}
        beneath = self._library.edition(step.edition, (), []).declarations
        for key, new in self.load(step).declarations.items():
            if new.edition in dates and key in beneath:
                other = beneath[key].edition
                if (day := self._effective(other)) and day > dates[new.edition]:
                    message = (
                        f"{new.edition} rewrites '{new.name}' from {dates[new.edition]}, and the edition "
                        f"{other} does from {day}, so it is not clear which holds after that"
                    )
                    hint = f"Run the days from {day} apart, without the amendment or with --edition {other}."
                    raise TariffError(Diagnostic("U181", message, new.span, hint))

    def _why(self, steps: Sequence[Step]) -> str | None:
        names = list(dict.fromkeys(step.edition for step in steps if step.edition))
        if not self._editions or (names == [self._choice.named] and not self._dates.effective(names[0])):
            return None
        lines = []
        for name in names:
            given = f", as {self._dates.name} says" if self._dates.effective(name) else ""
            if day := self._effective(name):
                lines.append(f"Picked {name}, in force from {day}{given}.")
            else:
                lines.append(f"Picked {name}, which has no date, for the days before it is amended.")
        if drafts := [each for each in self._library.names() if self._is_draft_of(each, names[-1])]:
            lines.append(
                f"Later drafts and other undated editions are used only when named: {', '.join(drafts)}."
            )
        return "\n".join(lines)

    def _is_draft_of(self, name: str, base: str) -> bool:
        lineage = [each.name for each in self._library.lineage(name)]
        return base in lineage[:-1] and not any(map(self._effective, lineage[lineage.index(base) + 1 :]))

    def _notes(self, steps: Sequence[Step], days: Sequence[date]) -> tuple[str, ...]:
        if not (days and (first := steps[0].edition)):
            return ()
        notes = [
            f"{it.name} takes effect on {it.first}, after these days, so it was NOT applied. "
            "'tariff diff' shows what it would change."
            for it in self._amendments
            if it.path not in steps[-1].amendments
        ]
        lineage = [(each.name, self._effective(each.name)) for each in self._library.lineage(first)]
        return (*applied_early(lineage, days[0]), *notes)


def applied_early(dates: Sequence[tuple[str, date | None]], first: date | None) -> list[str]:
    """A sentence for each of these editions and amendments that was applied to a day before its date."""
    return [
        f"{name} takes effect only on {day}. Here it is applied to the days before that too, as a what-if."
        for name, day in dates
        if day and first and day > first
    ]


def dates_set_aside(amendments: Sequence[Path]) -> list[str]:
    """A sentence for each dated amendment, for a question about the rules that has no days of its own."""
    return [
        f"{it.name} takes effect only on {it.first}. Here it is applied whatever the day, as a what-if."
        for it in _in_order_of_date(amendments)
        if it.first
    ]


def texts_of(books: Sequence[tuple[date, Rulebook]], days: Sequence[date]) -> tuple[Text, ...]:
    """Each rulebook from its day until the next one's."""
    spans = pairwise([date.min, *(first for first, _ in books[1:]), None])
    ends = [(first, after - timedelta(days=1) if after else date.max) for first, after in spans if first]
    return tuple(
        Text(book, first, last, tuple(day for day in days if first <= day <= last))
        for (_, book), (first, last) in zip(books, ends, strict=True)
    )


def _with_own_defaults(texts: Sequence[Text], chosen: Mapping[str, str]) -> tuple[Text, ...]:
    latest = {each.name: each.default for text in texts for each in text.rulebook.all(d.Reading)}
    return tuple(
        replace(
            text,
            defaults={
                it.name: (latest[it.name], it.default)
                for it in text.rulebook.all(d.Reading)
                if it.name not in chosen and it.default != latest[it.name]
            },
        )
        for text in texts
    )


def _long_grains(rulebook: Rulebook) -> set[Grain]:
    """The grains longer than a day that some rule of the run's timeline has."""
    used = {name.name for each in rulebook.all(d.Indexed) for name in each.dims}
    times = (each for name, each in rulebook.schema.dimensions.items() if name in used)
    return {each.grain for each in times if each.timeline == RUN and each.grain and each.grain > Grain.DAY}


def _in_order_of_date(paths: Sequence[Path]) -> list[_Amendment]:
    """The dated ones change places so that a later one has the last word. One that amends another waits."""
    found: dict[str, _Amendment] = {}
    listed = []
    for path in paths:
        file = read_rules(path)
        header, first = header_of(file), effective_of(file)
        parent = found.get(header.amends or "") if header else None
        if header and parent and parent.first and first and first < parent.first:
            message = f"this takes effect on {first}, and {parent.name}, which it amends, on {parent.first}"
            hint = "Correct one of the two dates."
            raise TariffError(Diagnostic("U181", message, header.span or Span(str(path)), hint))
        name = header.name if header else path.stem
        found[name] = _Amendment(path, name, first or (parent.first if parent else None))
        listed.append(found[name])
    dated = iter(sorted((it for it in listed if it.first), key=lambda it: it.first or date.min))
    return [next(dated) if it.first else it for it in listed]
