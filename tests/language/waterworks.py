"""Loads rule text as an amendment of the invented water tariff."""

from functools import cache
from pathlib import Path

from tariff.errors import TariffError
from tariff.language.checking.checker import check
from tariff.language.editions.amend import amend
from tariff.language.editions.library import Library
from tariff.language.syntax.parser import parse

HERE = Path(__file__).parent
GOOD = sorted((HERE / "good").glob("*.tariff"))
BAD = sorted((HERE / "bad").glob("*.tariff"))


@cache
def water():
    return Library(HERE / "water").edition("water", [], [])


def amended(*texts, base=None):
    problems = []
    files = [parse(text, f"file{number}.tariff") for number, text in enumerate(texts)]
    return check(amend(base or water(), "change", files, problems), problems)


def codes(*texts):
    try:
        amended(*texts)
    except TariffError as error:
        return [problem.code for problem in error.diagnostics]
    return []
