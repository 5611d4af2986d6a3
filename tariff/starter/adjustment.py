"""An amendment from a form: other values for some parameters, and other defaults for some readings."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from tariff.errors import Diagnostic, TariffError
from tariff.language.formatting.formatter import format_text
from tariff.language.formatting.printer import print_expression, print_statement
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.language.syntax.parser import parse

_FIGURE = re.compile(r"-?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?")


@dataclass(frozen=True)
class Setting:
    parameter: d.Formula
    value: str
    unit: str | None
    """Set where ``value`` is a plain figure, and not a formula."""


def settings(book: Rulebook) -> list[Setting]:
    return [_setting(each) for each in book.all(d.Formula) if each.role == "parameter"]


def adjustment(name: str, base: Rulebook, values: Mapping[str, str], readings: Mapping[str, str]) -> str:
    """Whatever is given as it stands already is left out. A bare figure keeps the unit of the one before."""
    chosen = base.readings(readings)
    changed = [*_parameters(base, values)] + [
        replace(it, options=tuple(replace(each, default=each.name == chosen[it.name]) for each in it.options))
        for it in base.all(d.Reading)
        if chosen[it.name] != it.default
    ]
    if not changed:
        raise TariffError(Diagnostic("U195", "nothing is changed", hint="Alter a figure or a reading."))
    statements = (print_statement(replace(each, action="replace")) for each in changed)
    return format_text("\n\n".join([f"amendment {name} amends {base.name}", *statements]), f"{name}.tariff")


def _setting(it: d.Formula) -> Setting:
    match it.body:
        case e.Quantity(number=number, unit=unit):
            return Setting(it, number, unit or "")
        case e.Unary(operator="-", operand=e.Quantity(number=number, unit=unit)):
            return Setting(it, f"-{number}", unit or "")
    return Setting(it, print_expression(it.body), None)


def _parameters(base: Rulebook, values: Mapping[str, str]) -> Iterator[d.Declaration]:
    for old in settings(base):
        it = old.parameter
        text = values.get(it.name, old.value).strip().replace("\N{MINUS SIGN}", "-")
        if _FIGURE.fullmatch(text):
            unit = it.type.text if old.unit is None else old.unit
            text = f"{text.replace(',', '')} {'' if unit == 'number' else unit}"
        try:
            found, *more = parse(f"parameter p: number = {text}", it.name).statements
            if more or not isinstance(found, d.Formula):
                raise TariffError(())
        except TariffError:
            hint = "Write a figure as in 1,250.75, or a formula in the rule language."
            raise TariffError(Diagnostic("U195", f"cannot read '{text}' as {it.name}", hint=hint)) from None
        if found.body != it.body:
            # What the notes cite and assume was said of the old value.
            yield replace(it, body=found.body, notes=())
