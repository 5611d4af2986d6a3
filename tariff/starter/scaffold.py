"""The first files of an amendment or a rulebook, which pass every command as they stand."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from tariff.errors import Diagnostic, TariffError, did_you_mean
from tariff.language.formatting.formatter import format_text
from tariff.language.formatting.printer import print_statement
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax.expressions import Quantity
from tariff.runs.required_tables import program_given

_PLACEHOLDER = "NAME"
_AMENDMENT = """\
amendment {name} amends {edition} "Say here what the redline does"

# An amendment holds only what changes. As it stands, this one alters no result: edit it.
# Beside 'replace' there are 'add', 'repeal', 'renumber' and 'move'.
# A 'section' line gives its clause to all that stands below it, replaced rules included.

{body}
"""
_FEATURE = """\
Feature: {name}

  Scenario: The amended rules give the right figure
    Put an example from the redline here, with the arithmetic that gives its answer.

    Given amendment {name}.tariff
    Then {parameter} is {value}
"""


def rulebook_files(name: str) -> dict[str, str]:
    """The text of each file, by its path in the new folder."""
    root = Path(__file__).with_name("files")
    texts = {p.relative_to(root).as_posix(): p.read_text(encoding="utf-8") for p in sorted(root.glob("*/*"))}
    return {
        path.replace(_PLACEHOLDER, name): text.replace(_PLACEHOLDER, name) for path, text in texts.items()
    }


def amendment_files(name: str, base: Rulebook, wanted: Sequence[str]) -> dict[str, str]:
    """An amendment that restates the ``wanted`` declarations, or else one figure, and a scenario."""
    figures = _figures(base)
    copied = [_named(base, each) for each in dict.fromkeys(wanted or list(figures)[:1])]
    statements = [print_statement(replace(each, action="replace")) for each in copied]
    parameter = next((each for each in (*wanted, *figures) if each in figures), None)
    if parameter is None:
        parameter, clause = "example_figure", _some_clause(base)
        figures[parameter] = "1"
        statements += [*clause, f"add parameter {parameter}: number = 1"]
    text = _AMENDMENT.format(name=name, edition=base.name, body="\n\n".join(statements))
    return {
        f"{name}.tariff": format_text(text, f"{name}.tariff"),
        f"{name}.feature": _FEATURE.format(name=name, parameter=parameter, value=figures[parameter]),
    }


def _named(base: Rulebook, name: str) -> d.Declaration:
    found = base.declarations.get(name) or base.declarations.get(d.key_of("clause", name))
    if found is None:
        hint = did_you_mean(name, (each.name for each in base.declarations.values()))
        message = f"{base.name} has nothing called '{name}' to replace"
        raise TariffError(Diagnostic("U004", message, hint=hint or "Use a name from the rule files."))
    return found


def _figures(base: Rulebook) -> dict[str, str]:
    """Each parameter that is one number, as a scenario writes that number. Plain figures come first."""
    program, found = program_given(base, ()), {}
    parameters = (each for each in base.all(d.Formula) if each.role == "parameter" and not each.dims)
    for it in sorted(parameters, key=lambda each: not isinstance(each.body, Quantity)):
        node, (column,) = program.result(it.name), base.schema.tables[it.name].columns
        if node.op == "const" and column.kind.category == "number":
            value: Fraction = node.detail / column.scale
            decimal = f"{float(value):f}".rstrip("0").rstrip(".")
            unit = {"number": "", "%": "%"}.get(column.unit, f" {column.unit}")
            found[it.name] = f"{decimal if Fraction(decimal) == value else value}{unit}"
    return found


def _some_clause(base: Rulebook) -> list[str]:
    """A ``section`` line that a new parameter can stand under."""
    it = next((each for each in base.all(d.Indexed) if each.clause), None)
    return [print_statement(d.Section(clause=it.clause, span=it.span)) if it and it.clause else "section 1"]
