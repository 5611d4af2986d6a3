"""The format of a recipe for synthetic data, as docs/reference/samples.md describes it."""

import tomllib
from datetime import date
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    StringConstraints,
    ValidationError,
    field_validator,
    model_validator,
)

from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.language.schema import Grain

Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]
GrainName = Literal["5 min", "10 min", "15 min", "30 min", "hour", "day"]
GRAINS: dict[str | None, Grain] = {
    "5 min": Grain.FIVE,
    "10 min": Grain.TEN,
    "15 min": Grain.FIFTEEN,
    "30 min": Grain.THIRTY,
    "hour": Grain.HOUR,
    "day": Grain.DAY,
}


class RecipeError(Exception):
    """A mistake at a place in a recipe, such as ``tables.meters.columns.energy``."""

    def __init__(self, place: str, message: str, hint: str | None = None) -> None:
        super().__init__(f"{place}: {message}")
        self.hint = hint

    @classmethod
    def unknown(cls, place: str, what: str, name: str, known: list[str]) -> Self:
        return cls(place, f"there is no {what} '{name}'", did_you_mean(name, known))


class _Model(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class _OneSource(_Model):
    SOURCES: ClassVar[tuple[str, ...]]

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if len(self.model_fields_set.intersection(self.SOURCES)) != 1:
            raise ValueError(f"needs exactly one of {', '.join(self.SOURCES)}")
        return self


class Piece(_OneSource):
    """A number for each member and interval: one source, then the adjustments in the order listed."""

    SOURCES = ("constant", "of", "total", "shape", "noise", "walk", "chance", "sum", "product", "by", "stack")

    constant: float | None = None
    of: str | None = None
    total: str | None = None
    via: str | None = None
    shift: int = 0
    shape: Annotated[list[float], Field(min_length=1)] | None = None
    noise: float | None = None
    walk: float | None = None
    minutes: PositiveInt = 60
    chance: "Piece | None" = None
    sum: "list[Piece] | None" = None
    product: "list[Piece] | None" = None
    by: str | None = None
    cases: "dict[str, Piece]" = {}
    otherwise: "Piece | None" = None
    stack: "dict[str, Piece] | None" = None

    times: "Piece | None" = None
    plus: "Piece | None" = None
    at_least: "Piece | None" = None
    at_most: "Piece | None" = None
    round: NonNegativeInt | None = None

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, value: object) -> object:
        if isinstance(value, str):
            return {"of": value}
        return {"constant": value} if isinstance(value, int | float) else value


class Signal(Piece):
    entity: str | None = None
    grain: GrainName | None = None


class Column(Piece):
    truth: bool = False


class Attribute(_OneSource):
    """One way to fill an attribute, for the members that are still blank."""

    SOURCES = ("pick", "choose", "via", "uniform", "cycle")

    pick: str | None = None
    cover: bool = False
    each: PositiveInt | None = None
    choose: Annotated[dict[str, PositiveFloat], Field(min_length=1)] | None = None
    via: str | None = None
    uniform: tuple[float, float] | None = None
    cycle: Annotated[list[float] | list[str], Field(min_length=1)] | None = None
    where: dict[str, list[str]] = {}


def _listed(value: object) -> object:
    return value if isinstance(value, list) else [value]


class Entity(_OneSource):
    SOURCES = ("size", "union", "product")

    size: NonNegativeInt | dict[str, NonNegativeInt] | None = None
    minimum: NonNegativeInt = 1
    names: list[str] = []
    prefix: str | None = None
    union: Annotated[list[str], Field(min_length=1)] | None = None
    product: Annotated[list[str], Field(min_length=1)] | None = None
    attributes: dict[Name, Annotated[list[Attribute], BeforeValidator(_listed)]] = {}


class Table(_Model):
    entity: str | None = None
    keys: list[str] | None = None
    grain: GrainName | None = None
    history_days: PositiveInt | None = None
    columns: dict[Name, Column] = {}


class Recipe(_Model):
    format: Literal[1]
    time_zone: str
    start: date
    days: PositiveInt
    entities: dict[Name, Entity] = {}
    signals: dict[Name, Signal] = {}
    tables: dict[Name, Table]

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, OSError) as error:
            raise ValueError(f"there is no time zone '{name}'") from error
        return name


def recipe_problem(path: Path, message: str, hint: str | None = None) -> Diagnostic:
    return Diagnostic("R901", message, Span(str(path)), hint)


def read_recipe(path: Path) -> Recipe:
    try:
        return Recipe.model_validate(_merged(path, ()))
    except ValidationError as error:
        raise TariffError(
            recipe_problem(
                path, f"{'.'.join(map(str, found['loc']))}: {found['msg'].removeprefix('Value error, ')}"
            )
            for found in error.errors()
        ) from error


def _merged(path: Path, extenders: tuple[Path, ...]) -> dict[str, Any]:
    """A recipe laid over the one that it extends. An entity, signal or table is replaced whole."""
    try:
        own = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise TariffError(recipe_problem(path, f"cannot read the recipe: {reason}")) from error
    if "extends" not in own:
        return own
    name = str(own.pop("extends"))
    if Path(name).name != name or path in extenders:
        raise TariffError(recipe_problem(path, "extends: must name a file in this folder, without a cycle"))
    merged = _merged(path.parent / name, (*extenders, path))
    for key, value in own.items():
        both = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = merged[key] | value if both else value
    return merged
