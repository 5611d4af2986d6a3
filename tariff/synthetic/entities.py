"""The members of a recipe's entities, and their attributes."""

from collections.abc import Mapping
from itertools import cycle, islice, product

import numpy as np
from numpy.typing import NDArray

from tariff.synthetic.random_numbers import Stream
from tariff.synthetic.recipe import Attribute, Entity, Recipe, RecipeError

Cell = str | float | None


class Population:
    """Every entity as a small table. The attribute named after the entity holds the members' names."""

    def __init__(self, recipe: Recipe, sizes: Mapping[str, int], seed: int) -> None:
        self._seed = seed
        self._entities: dict[str, dict[str, list[Cell]]] = {}
        for name, entity in recipe.entities.items():
            self._entities[name] = self._members(name, entity, sizes.get(name))
            for attribute, ways in entity.attributes.items():
                self._entities[name][attribute] = self._fill(name, attribute, ways)

    def attributes(self, entity: str | None, place: str) -> Mapping[str, list[Cell]]:
        if entity is not None and entity not in self._entities:
            raise RecipeError.unknown(place, "earlier entity", entity, list(self._entities))
        return {} if entity is None else self._entities[entity]

    def values(self, entity: str | None, attribute: str, place: str) -> list[Cell]:
        known = self.attributes(entity, place)
        if attribute not in known:
            raise RecipeError.unknown(place, "attribute", attribute, list(known))
        return known[attribute]

    def names(self, entity: str, place: str) -> list[Cell]:
        return self.values(entity, entity, place)

    def count(self, entity: str | None, place: str) -> int:
        return 1 if entity is None else len(self.names(entity, place))

    def positions(self, entity: str | None, attribute: str, target: str, place: str) -> NDArray[np.intp]:
        """Where each member's attribute stands among the members of ``target``, or -1 if it is blank."""
        index = {name: n for n, name in enumerate(self.names(target, place))} | {None: -1}
        try:
            return np.array([index[value] for value in self.values(entity, attribute, place)], np.intp)
        except KeyError as error:
            raise RecipeError(place, f"{attribute} {error} is not a member of {target}") from error

    def _members(self, name: str, entity: Entity, size: int | None) -> dict[str, list[Cell]]:
        place = f"entities.{name}"
        if entity.union:
            return {name: [member for part in entity.union for member in self.names(part, place)]}
        if entity.product:
            rows = list(product(*(self.names(part, place) for part in entity.product)))
            parts = {part: [row[n] for row in rows] for n, part in enumerate(entity.product)}
            return {name: ["_".join(map(str, row)) for row in rows], **parts}
        if size is None and isinstance(entity.size, dict):
            size = sum(each * self.count(other, place) for other, each in entity.size.items())
        elif size is None:
            size = entity.size if isinstance(entity.size, int) else 0
        prefix = f"{name.upper()}_" if entity.prefix is None else entity.prefix
        numbered = (f"{prefix}{n:0{len(str(size))}}" for n in range(1, size - len(entity.names) + 1))
        return {name: [*entity.names[:size], *numbered]}

    def _fill(self, entity: str, attribute: str, ways: list[Attribute]) -> list[Cell]:
        cells: list[Cell] = [None] * self.count(entity, entity)
        for number, way in enumerate(ways):
            place = f"entities.{entity}.attributes.{attribute}.{number}"
            blank = [n for n, cell in enumerate(cells) if cell is None]
            for other, allowed in way.where.items():
                values = self.values(entity, other, place)
                blank = [n for n in blank if values[n] in allowed]
            for n, cell in zip(blank, self._draw(entity, way, blank, place), strict=False):
                cells[n] = cell
        if len({type(cell) for cell in cells if cell is not None}) > 1:
            raise RecipeError(f"entities.{entity}.attributes.{attribute}", "mixes numbers and text")
        return cells

    def _draw(self, entity: str, way: Attribute, members: list[int], place: str) -> list[Cell]:
        """Values for some members, in order. If there are too few, the rest stay blank."""
        draws: list[float] = Stream(self._seed, place, len(members)).uniform()[0].tolist()
        if way.uniform:
            low, high = way.uniform
            return [low + (high - low) * draw for draw in draws]
        if way.cycle:
            return list(islice(cycle(way.cycle), len(members)))
        if way.via is not None:
            target, _, attribute = way.via.partition(".")
            theirs = [*self.values(target, attribute, place), None]
            return [theirs[n] for n in self.positions(entity, target, target, place)[members]]
        choices: list[Cell] = [*way.choose] if way.choose else self.names(str(way.pick), place)
        needed = len(choices) * (way.each or 1)
        if way.cover and len(members) < needed:
            message = (
                f"{needed - len(members)} more of {entity} are needed to cover every {way.pick or 'choice'}"
            )
            raise RecipeError(place, message, f"Raise the size of {entity}.")
        if way.each or not choices:
            return choices * (way.each or 0)
        bounds = np.cumsum(list(way.choose.values()) if way.choose else [1.0] * len(choices))
        drawn = np.searchsorted(bounds / bounds[-1], draws, side="right")
        return choices + [choices[n] for n in drawn[len(choices) :]]
