"""The files beside the features that say why some mutants survive."""

import tomllib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, StringConstraints, ValidationError

from tariff.analysis.mutation.results import Explanation, Fate, Score
from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.language.editions.clauses import reading_order
from tariff.language.rulebook import Rulebook
from tariff.text import read_text

PATTERN = "*survivors.toml"

_Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid")
    rule: _Words
    change: _Words
    because: _Words


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid")
    format: Literal[1]
    edition: _Words
    survivor: list[_Entry] = []


def read_explanations(folders: Iterable[Path], editions: Collection[str]) -> list[Explanation]:
    found = []
    for path in sorted({file for folder in folders for file in folder.resolve().glob(PATTERN)}):
        try:
            file = _File.model_validate(tomllib.loads(read_text(path)))
        except tomllib.TOMLDecodeError as error:
            raise _refusal(path, f"is not TOML: {error}") from None
        except ValidationError as error:
            first = error.errors()[0]
            place = " ".join(str(part + 1 if isinstance(part, int) else part) for part in first["loc"])
            raise _refusal(path, f"is not a survivors file of format 1: {place}: {first['msg']}") from None
        if file.edition not in editions:
            raise _refusal(
                path, f"there is no edition '{file.edition}'", did_you_mean(file.edition, editions)
            )
        found += [
            Explanation(file.edition, each.rule, each.change, " ".join(each.because.split()), str(path))
            for each in file.survivor
        ]
    return found


def _refusal(path: Path, message: str, hint: str | None = None) -> TariffError:
    hint = hint or "It has 'format = 1' and 'edition', and each [[survivor]] has rule, change and because."
    return TariffError(Diagnostic("F010", message, Span(str(path)), hint))


def scored(
    rulebook: Rulebook, fates: Iterable[Fate], tried: Collection[str], explanations: Sequence[Explanation]
) -> Score:
    """An explanation is inherited until an edition rewrites its rule. ``tried`` names the rules mutated."""
    lineage, declarations = rulebook.edition.lineage, rulebook.declarations
    reasons = {
        (each.rule, each.change): each.because
        for edition in lineage
        for each in explanations
        if each.edition == edition and each.rule in declarations
        if declarations[each.rule].edition not in lineage[lineage.index(edition) + 1 :]
    }
    mutants = [f if f.killed_by else replace(f, explanation=reasons.get((f.rule, f.change))) for f in fates]
    mutants.sort(key=lambda each: (reading_order(each.clause), each.file, each.line))
    alive = {(each.rule, each.change) for each in mutants if not each.killed_by}
    stale = (
        each
        for each in explanations
        if each.edition == lineage[-1] and (each.rule, each.change) not in alive
        if each.rule in tried or each.rule not in rulebook.parts
    )
    return Score(rulebook.name, tuple(mutants), tuple(stale))
