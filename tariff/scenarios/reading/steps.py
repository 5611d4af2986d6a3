"""The table of steps. Both runners read every scenario through it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches

from tariff.scenarios.reading.features import Row, Scenario, Step
from tariff.scenarios.reading.script import Lines, Mistake, Refusal, Script, Values, Verdict

_NAME = r"(?P<name>\w+(?:\.\w+)?(?:\[[^]]*\])?)"
_FOR = r"(?: for (?P<keys>.+))?"
_PLACES = r"(?:,? to (?P<places>the cent|\d{1,2} (?:decimal )?places?))?"

Action = Callable[..., None]


@dataclass(frozen=True)
class Definition:
    form: str
    """How the documentation and hints write it. It ends in a colon if it takes a table."""
    pattern: re.Pattern[str]
    action: Action

    @property
    def asserts(self) -> bool:
        return self.form.startswith("Then")


STEPS: list[Definition] = []


def _step(form: str, pattern: str) -> Callable[[Action], Action]:
    def register(action: Action) -> Action:
        STEPS.append(Definition(form, re.compile(pattern), action))
        return action

    return register


def script_of(scenario: Scenario) -> Script:
    script = Script()
    for step in scenario.steps:
        try:
            if script.expected and not step.asserts:
                raise Mistake("F002", "a Given follows a Then", "Move it up, or start another scenario.")
            definition, match = _definition(step)
            definition.action(script, step, **match.groupdict())
        except Mistake as mistake:
            mistake.line = mistake.line or step.line
            raise
    if not script.expected:
        raise Mistake("F005", "this scenario asserts nothing", "Add a step that starts with Then.")
    return script


def find(text: str, asserts: bool) -> tuple[Definition, re.Match[str]] | None:
    text = " ".join(text.split()).removesuffix(":")
    for definition in STEPS:
        if definition.asserts == asserts and (match := definition.pattern.fullmatch(text)):
            return definition, match
    return None


def _definition(step: Step) -> tuple[Definition, re.Match[str]]:
    found = find(step.text, step.asserts)
    if found is None:
        wording = f"{'Then' if step.asserts else 'Given'} {step.text}"
        (closest,) = get_close_matches(wording, [each.form for each in STEPS], n=1, cutoff=0)
        raise Mistake("F002", f"there is no step '{wording}'", f"Did you mean '{closest}'?")
    takes_table = found[0].form.endswith(":")
    if takes_table and len(step.table) < 2:
        raise Mistake("F002", "this step needs a table", "Give a row of headings, and at least one more.")
    if step.table and not takes_table:
        raise Mistake("F002", f"'{found[0].form}' takes no table", "Remove it, or use a step that has one.")
    return found


def _listed(text: str) -> list[str]:
    return [each.strip().strip('"') for each in text.split(",")]


def keys_in(text: str | None) -> tuple[tuple[str, str], ...]:
    pairs = [each.partition("=") for each in _listed(text)] if text else []
    if not all(key.strip() and member.strip() for key, _, member in pairs):
        raise Mistake("F004", f"'{text}' does not name a cell", "Write 'for key=member, key=member'.")
    return tuple((key.strip(), member.strip().strip('"')) for key, _, member in pairs)


def _one(step: Step, name: str, value: str, keys: str | None, places: str | None = None) -> Values:
    headings, cells = zip(*keys_in(keys), (name, value), strict=True)
    return Values(step, (Row(headings, step.line), Row(cells, step.line)), None, _places(places), True)


def _places(text: str | None) -> int | None:
    return None if text is None else 2 if text == "the cent" else int(text.split()[0])


@_step("Given edition NAME", r"edition (?P<name>[\w.-]+)")
def _edition(script: Script, step: Step, name: str) -> None:
    script.edition = name, step.line


@_step("Given amendment FILE", r'amendment "?(?P<file>[^"]+\.tariff)"?')
def _amendment(script: Script, step: Step, file: str) -> None:
    script.amendments.append(file.replace("\\", "/"))


@_step("Given reading NAME is OPTION", r"reading (?P<name>\w+) is (?P<option>\w+)")
def _reading(script: Script, step: Step, name: str, option: str) -> None:
    script.readings[name] = option, step.line


@_step("Given the day is DATE", r"the day is (?P<day>\S+)")
def _day(script: Script, step: Step, day: str) -> None:
    try:
        script.day = date.fromisoformat(day)
    except ValueError:
        raise Mistake("F004", f"'{day}' is not a date", "Write it as 2017-07-31.") from None


@_step("Given the data runs from TIME to TIME", r"the data runs from (?P<start>.+) to (?P<end>.+)")
@_step(
    "Given history NAME runs from TIME to TIME",
    r"history (?P<name>\w+) runs from (?P<start>.+) to (?P<end>.+)",
)
def _span(script: Script, step: Step, start: str, end: str, name: str | None = None) -> None:
    script.spans.append((step, start, end, name))


@_step("Given the members of DIMENSION are A, B", r"the members of (?P<name>\w+) are (?P<members>.+)")
def _members(script: Script, step: Step, name: str, members: str) -> None:
    script.members.append((step, name, _listed(members)))


@_step("Given every other quantity is zero", r"every other quantity is zero")
def _zero(script: Script, step: Step) -> None:
    script.zero = True


@_step("Given table NAME is empty", r"(?:the )?table (?P<name>\w+) is empty")
def _empty(script: Script, step: Step, name: str) -> None:
    script.empty.append((step, name))


@_step("Given table NAME:", r"(?:the )?table (?P<name>\w+)")
@_step("Given these values:", r"these values")
def _given_table(script: Script, step: Step, name: str | None = None) -> None:
    script.given.append(Values(step, step.table, name))


@_step("Given NAME is VALUE for KEY=MEMBER", rf"{_NAME} is (?P<value>.+?){_FOR}")
def _given_value(script: Script, step: Step, name: str, value: str, keys: str | None) -> None:
    script.given.append(_one(step, name, value, keys))


@_step("Then the values are:", rf"the values are{_PLACES}")
def _expected_table(script: Script, step: Step, places: str | None) -> None:
    script.expected.append(Values(step, step.table, places=_places(places)))


@_step("Then output NAME has:", rf"output (?P<name>\w+) has{_PLACES}")
def _expected_output(script: Script, step: Step, name: str, places: str | None) -> None:
    script.expected.append(Values(step, step.table, name, _places(places)))


@_step("Then the statement is:", r"the statement(?: of (?P<charges>.+))? is")
@_step("Then the statement is empty", r"the statement(?: of (?P<charges>.+))? is empty")
def _statement(script: Script, step: Step, charges: str | None) -> None:
    script.expected.append(Lines(step, True, tuple(_listed(charges)) if charges else ()))


@_step("Then the statement includes:", r"the statement includes")
def _statement_includes(script: Script, step: Step) -> None:
    script.expected.append(Lines(step, False))


@_step("Then check NAME passes", rf"check (?P<name>\w+) (?P<outcome>passes){_FOR}")
@_step("Then check NAME fails for KEY=MEMBER", rf"check (?P<name>\w+) (?P<outcome>fails){_FOR}")
def _check(script: Script, step: Step, name: str, outcome: str, keys: str | None) -> None:
    script.expected.append(Verdict(step, name, "passes" if outcome == "passes" else "fails", keys_in(keys)))


@_step('Then computing NAME fails with "TEXT"', r'computing (?P<name>\w+) fails with "(?P<text>.+)"')
def _refusal(script: Script, step: Step, name: str, text: str) -> None:
    script.expected.append(Refusal(step, name, text))


@_step(
    "Then the total of NAME, NAME is VALUE", rf"the total of (?P<names>.+?) is (?P<value>.+?){_PLACES}{_FOR}"
)
def _total(script: Script, step: Step, names: str, value: str, places: str | None, keys: str | None) -> None:
    rules = re.split(r", ?(?![^[]*\])", names)
    headings, cells = zip(*keys_in(keys), *((name, value) for name in rules), strict=True)
    rows = Row(headings, step.line), Row(cells, step.line)
    script.expected.append(Values(step, rows, None, _places(places), needs_unit=True, total=True))


@_step("Then NAME is VALUE for KEY=MEMBER", rf"{_NAME} is (?P<value>.+?){_PLACES}{_FOR}")
def _expected_value(
    script: Script, step: Step, name: str, value: str, places: str | None, keys: str | None
) -> None:
    script.expected.append(_one(step, name, value, keys, places))
