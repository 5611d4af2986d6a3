"""Scenarios in words, with their names linked and each expected value beside what was found."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from tariff.language.syntax import declarations as d
from tariff.reporting.traceability.phrases import OUTCOMES, Text, text
from tariff.reporting.typeset.lines import Run
from tariff.reporting.typeset.vocabulary import Vocabulary
from tariff.scenarios.reading.features import Step
from tariff.scenarios.results import Comparison, Result

_NAME = re.compile(r'"[^"]*"|(?<![\w=.-])(?P<name>[A-Za-z]\w*)(?:\.(?P<column>\w+))?(?P<after>[=\[]?)(?!-)')


@dataclass(frozen=True)
class StepView:
    keyword: str
    text: Text
    header: Sequence[Text]
    rows: Sequence[Sequence[str]]
    compared: Sequence[tuple[Text, Comparison]]
    """These take the place of its table, whose every value they repeat."""
    single: Comparison | None
    """Set where the step itself states the one value that is expected, and that is found."""


@dataclass(frozen=True)
class ScenarioView:
    number: int
    key: str
    result: Result
    title: str
    setting: int | None
    """The number of the first scenario that has the same background, where alone that is set out."""
    background: Sequence[StepView]
    steps: Sequence[StepView]

    @property
    def link(self) -> Run:
        return Run(self.title, "name", self.key)

    @property
    def outcome(self) -> str:
        return OUTCOMES[self.result.outcome]


def scenario_views(results: Sequence[Result], vocabulary: Vocabulary) -> list[ScenarioView]:
    views = []
    settings: dict[object, int] = {}
    seen: Counter[str] = Counter()  # Two folders of features may share a name.
    homes = Counter(name for name, _ in {(it.scenario.name, it.scenario.feature.name) for it in results})
    for number, result in enumerate(results):
        scenario, words = result.scenario, _Words(result, vocabulary)
        shared = tuple(step for step in scenario.steps if step.background and not step.asserts)
        setting = settings.setdefault((scenario.feature.path, shared), number) if shared else None
        seen[scenario.id] += 1
        row = f" (example {scenario.id.rpartition('/')[2]})" if scenario.example else ""
        group = f", in “{scenario.feature.name}”" if homes[scenario.name] > 1 else ""
        views.append(
            ScenarioView(
                number,
                f"scenario {scenario.id}" + (f"+{seen[scenario.id]}" if seen[scenario.id] > 1 else ""),
                result,
                scenario.name + row + group,
                setting,
                [words.step(step) for step in shared] if setting == number else (),
                [words.step(step) for step in scenario.steps if step not in shared],
            )
        )
    return views


def paragraphs(prose: str) -> list[str]:
    """A line of a feature file that ends a sentence keeps its break, as arithmetic is set line by line."""
    return [re.sub(r"(?<![.:])\n\s*", " ", each) for each in re.split(r"\n\s*\n", prose) if each]


class _Words:
    def __init__(self, result: Result, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._compared = {each.step.line: each.comparisons for each in result.assertions}
        self._touched = {*result.rules, *result.supplied, *dict(result.readings)}

    def step(self, step: Step) -> StepView:
        compared = [(self._linked(each.subject), each) for each in self._compared.get(step.line, ())]
        header, *rows = [row.cells for row in step.table] if step.table and not compared else [()]
        single = compared[0][1] if len(compared) == 1 and not step.table and compared[0][1].passed else None
        headings = [self._heading(each) for each in header]
        return StepView(step.keyword, self._linked(step.text), headings, rows, compared, single)

    def _heading(self, written: str) -> Text:
        is_column = re.fullmatch(r"\w+", written) and written not in self._touched
        return text(self._vocabulary.words(written)) if is_column else self._linked(written)

    def _linked(self, written: str) -> Text:
        """A plain word is taken for a name only where the scenario is known to use it as one."""
        words, runs, done = self._vocabulary.words, list[Run](), 0
        for found in _NAME.finditer(written):
            name, column, after = found["name"], found["column"], found["after"]
            it = self._vocabulary.declarations.get(name or "")
            is_table = isinstance(it, d.Table) and (column or written[: found.start()] == "table ")
            if it and (is_table or after or name in self._touched or "_" in name):
                link = Run(words(name), "name", name)
                ending = {"=": " = ", "[": " ["}.get(after, "")
                runs += text(
                    written[done : found.start()], f"{words(column)} in " if column else "", link, ending
                )
                done = found.end()
        rest = written[done:]
        return text(runs, rest.replace("_", " ") if written.startswith("reading ") else rest)
