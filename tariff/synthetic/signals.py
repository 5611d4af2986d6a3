"""Works out a recipe's pieces, as arrays with a row for each interval and a column for each member."""

from dataclasses import dataclass, replace
from functools import cache, reduce

import numpy as np

from tariff.data.calendar import Calendar, Minutes, each_instant
from tariff.language.schema import Grain
from tariff.synthetic.entities import Population
from tariff.synthetic.random_numbers import Numbers, Stream
from tariff.synthetic.recipe import GRAINS, Piece, Recipe, RecipeError

_DAY = int(Grain.DAY)


@dataclass(frozen=True)
class Grid:
    """The cells that a piece is asked for. A result may have one row or column that stands for all."""

    entity: str | None
    grain: Grain
    times: Minutes


class Signals:
    """Keeps each signal that it works out, so make a new one for each day."""

    def __init__(self, recipe: Recipe, population: Population, seed: int) -> None:
        self._recipe = recipe
        self._population = population
        self._seed = seed
        self._calendar = Calendar(recipe.time_zone)
        self._local = cache(self._calendar.local)
        self._known: dict[tuple[str, Grain, bytes], Numbers] = {}
        self._pending: list[str] = []

    def cells(self, piece: Piece, grid: Grid, place: str) -> Numbers:
        shape = (len(grid.times), self._population.count(grid.entity, place))
        return np.broadcast_to(self._value(piece, grid, place), shape)

    def _value(self, piece: Piece, grid: Grid, place: str) -> Numbers:
        value = self._source(piece, self._shifted(grid, piece.shift), place)
        for name, apply in (
            ("times", np.multiply),
            ("plus", np.add),
            ("at_least", np.maximum),
            ("at_most", np.minimum),
        ):
            if (operand := getattr(piece, name)) is not None:
                value = apply(value, self._value(operand, grid, f"{place}.{name}"))
        return value if piece.round is None else value.round(piece.round)

    def _shifted(self, grid: Grid, intervals: int) -> Grid:
        times = grid.times + intervals * int(grid.grain)
        if intervals and grid.grain is Grain.DAY:  # Days differ in length, so aim for noon.
            times = each_instant(lambda minute: self._calendar.start(minute, Grain.DAY), times + _DAY // 2)
        return replace(grid, times=times)

    def _source(self, piece: Piece, grid: Grid, place: str) -> Numbers:
        if piece.constant is not None:
            return np.full((1, 1), piece.constant)
        if piece.of is not None:
            return self._look_up(piece.of, piece.via, grid, place)
        if piece.total is not None:
            return self._total(piece.total, piece.via, grid, place)
        if piece.shape is not None:
            clock = [moment.hour * 60 + moment.minute for moment in map(self._local, grid.times.tolist())]
            knots = np.linspace(0, _DAY, len(piece.shape), endpoint=False)
            return np.interp(clock, knots, piece.shape, period=_DAY)[:, None]
        if piece.sum is not None:
            return reduce(np.add, self._each(piece.sum, grid, f"{place}.sum"), np.zeros((1, 1)))
        if piece.product is not None:
            return reduce(np.multiply, self._each(piece.product, grid, f"{place}.product"), np.ones((1, 1)))
        if piece.by is not None:
            return self._cases(piece, piece.by, grid, place)
        if piece.stack is not None:
            return self._stack(piece.stack, grid, place)
        stream = Stream(self._seed, place, self._population.count(grid.entity, place))
        if piece.chance is not None:
            odds = self._value(piece.chance, grid, f"{place}.chance")
            return (stream.uniform(grid.times) < odds).astype(np.float64)
        if piece.walk is not None:
            return stream.walk(grid.times, piece.minutes) * piece.walk
        return stream.bell(grid.times) * (piece.noise or 0)

    def _each(self, pieces: list[Piece], grid: Grid, place: str) -> list[Numbers]:
        return [self._value(piece, grid, f"{place}.{n}") for n, piece in enumerate(pieces)]

    def _cases(self, piece: Piece, attribute: str, grid: Grid, place: str) -> Numbers:
        labels = self._population.values(grid.entity, attribute, place)
        value = np.zeros((1, 1))
        if piece.otherwise is not None:
            value = self._value(piece.otherwise, grid, f"{place}.otherwise")
        elif missed := [label for label in labels if label not in piece.cases]:
            raise RecipeError(place, f"no case for {attribute} '{missed[0]}'", "Add it, or add 'otherwise'.")
        for case, result in piece.cases.items():
            chosen = np.array([label == case for label in labels], bool)
            value = np.where(chosen, self._value(result, grid, f"{place}.cases.{case}"), value)
        return value

    def _stack(self, pieces: dict[str, Piece], grid: Grid, place: str) -> Numbers:
        parts = self._recipe.entities[grid.entity].union if grid.entity else None
        if not parts or set(parts) != set(pieces):
            raise RecipeError(place, "a stack needs a union entity, and one piece for each of its parts")
        return np.hstack(
            [self.cells(pieces[p], replace(grid, entity=p), f"{place}.stack.{p}") for p in parts]
        )

    def _look_up(self, name: str, via: str | None, grid: Grid, place: str) -> Numbers:
        attributes = self._population.attributes(grid.entity, place)
        if name in attributes:
            if any(isinstance(cell, str) for cell in attributes[name]):
                raise RecipeError(place, f"'{name}' is text, and a number is needed")
            return np.array([[cell or 0 for cell in attributes[name]]], np.float64)
        owner, value = self._signal(name, grid, place)
        if owner is None or (owner == grid.entity and via is None):
            return value
        positions = self._population.positions(grid.entity, via or owner, owner, place)
        found: Numbers = np.pad(value, ((0, 0), (0, 1)))[:, positions]  # A blank finds the added zeros.
        return found

    def _total(self, name: str, via: str | None, grid: Grid, place: str) -> Numbers:
        owner, value = self._signal(name, grid, place)
        if grid.entity is None:
            overall: Numbers = value.sum(axis=1, keepdims=True)
            return overall
        groups = self._population.positions(owner, via or grid.entity, grid.entity, place)
        totals = np.zeros((self._population.count(grid.entity, place) + 1, len(value)))
        np.add.at(totals, groups, value.T)
        return totals[:-1].T

    def _signal(self, name: str, grid: Grid, place: str) -> tuple[str | None, Numbers]:
        """A signal's entity, and its values for that entity's members at the grid's times."""
        if name not in self._recipe.signals:
            known = [*self._recipe.signals, *self._population.attributes(grid.entity, place)]
            raise RecipeError.unknown(place, "signal or attribute", name, known)
        if name in self._pending:
            raise RecipeError(place, f"a signal depends on itself: {' -> '.join([*self._pending, name])}")
        signal = self._recipe.signals[name]
        key = (name, grid.grain, grid.times.tobytes())
        if key not in self._known:
            self._pending.append(name)
            own = GRAINS.get(signal.grain, grid.grain)
            self._known[key] = self._resampled(
                signal, own, replace(grid, entity=signal.entity), f"signals.{name}"
            )
            self._pending.pop()
        return signal.entity, self._known[key]

    def _resampled(self, piece: Piece, own: Grain, grid: Grid, place: str) -> Numbers:
        """Repeat a value over finer intervals, or take its mean over coarser ones."""
        if own == grid.grain:
            return self.cells(piece, grid, place)
        if grid.grain.fits_in(own):
            holders = each_instant(lambda minute: self._calendar.start(minute, own), grid.times)
            starts, back = np.unique(holders, return_inverse=True)
            return self.cells(piece, Grid(grid.entity, own, starts), place)[back]
        if not own.fits_in(grid.grain):
            raise RecipeError(place, f"intervals of {own:d} and {grid.grain:d} minutes do not nest")
        inside = [np.arange(t, self._calendar.end(t, grid.grain), int(own)) for t in grid.times.tolist()]
        counts = np.array([len(starts) for starts in inside])
        fine = self.cells(piece, Grid(grid.entity, own, np.concatenate(inside)), place)
        means: Numbers = np.add.reduceat(fine, np.cumsum(counts) - counts) / counts[:, None]
        return means
