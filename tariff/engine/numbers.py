"""The two kinds of arithmetic: float64, which is fast, and fractions, which are exact."""

from fractions import Fraction
from math import floor
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

SAME_ABSOLUTE, SAME_RELATIVE = 1e-8, 1e-13
"""Floats this close compare as equal, so that 0.1 + 0.2 is 0.3 as it is on paper."""

HALF_ABSOLUTE, HALF_RELATIVE = 2e-8, 1e-14
"""A float this close to a rounding boundary is on it, so that float error cannot flip a true half."""


class Numbers(Protocol):
    dtype: type
    most_cells: int

    def constant(self, value: Fraction) -> Array: ...

    def of(self, values: Array) -> Array:
        """From input, or from whole numbers."""

    def sign_of_difference(self, op: str, left: Array, right: Array) -> Array:
        """``lt``, ``le`` or ``eq``."""

    def divide(self, left: Array, right: Array) -> Array: ...

    def floor(self, values: Array) -> Array: ...

    def group_sums(self, groups: Array, values: Array, count: int) -> Array: ...


class Floats:
    dtype: type = np.float64
    most_cells = 100_000_000

    def constant(self, value: Fraction) -> Array:
        try:
            return np.asarray(float(value))
        except OverflowError:
            return np.asarray(np.inf if value > 0 else -np.inf)

    def of(self, values: Array) -> Array:
        return np.asarray(values, np.float64)

    def sign_of_difference(self, op: str, left: Array, right: Array) -> Array:
        smaller, difference = left if left.size < right.size else right, left - right
        if op == "le" and (plainly := np.asarray(difference <= SAME_ABSOLUTE)).all():
            return plainly
        slack = SAME_ABSOLUTE + SAME_RELATIVE * np.abs(smaller)
        if op == "lt":
            return np.asarray(difference < -slack)
        return np.asarray((difference if op == "le" else np.abs(difference)) <= slack)

    def divide(self, left: Array, right: Array) -> Array:
        return np.asarray(left / right)

    def floor(self, values: Array) -> Array:
        return np.asarray(np.floor(values + (HALF_ABSOLUTE + HALF_RELATIVE * np.abs(values))))

    def group_sums(self, groups: Array, values: Array, count: int) -> Array:
        return self.of(np.bincount(groups, weights=values, minlength=count))


class Fractions:
    """Arrays of objects. Whole numbers may stay ``int``, which is quicker and just as exact."""

    dtype: type = object
    most_cells = 20_000_000

    def constant(self, value: Fraction) -> Array:
        return np.asarray(_plain(value), object)

    def of(self, values: Array) -> Array:
        if values.dtype.kind != "f":
            return values.astype(object)
        distinct, back = np.unique(values, return_inverse=True)
        # The shortest text that gives a float is the decimal that it was read from.
        exact = np.array([_plain(Fraction(repr(each))) for each in distinct.tolist()], object)
        return exact[back.ravel()].reshape(values.shape)

    def sign_of_difference(self, op: str, left: Array, right: Array) -> Array:
        return np.asarray({"lt": np.less, "le": np.less_equal, "eq": np.equal}[op](left, right), bool)

    def divide(self, left: Array, right: Array) -> Array:
        return np.asarray(_QUOTIENTS(left, right), object)

    def floor(self, values: Array) -> Array:
        return np.asarray(np.frompyfunc(floor, 1, 1)(values), object)

    def group_sums(self, groups: Array, values: Array, count: int) -> Array:
        sums, counted = np.zeros(count, object), values.astype(bool)
        np.add.at(sums, groups[counted], values[counted])
        return sums


def _plain(value: Fraction) -> Fraction | int:
    return value.numerator if value.denominator == 1 else value


def _quotient(left: Fraction | int, right: Fraction | int) -> Fraction | int:
    if type(left) is int and type(right) is int:
        return Fraction(left, right) if left and left % right else left and left // right
    return _plain(Fraction(left) / right) if left else 0


_QUOTIENTS = np.frompyfunc(_quotient, 2, 1)


def rounded(numbers: Numbers, values: Array, mode: str) -> Array:
    """To a whole number: ``down``, ``up``, or to the ``nearest`` with a half going away from zero."""
    if mode == "down":
        return numbers.floor(values)
    if mode == "up":
        return np.asarray(0 - numbers.floor(np.asarray(-values, numbers.dtype)), numbers.dtype)
    size = numbers.floor(np.asarray(np.abs(values) + numbers.constant(Fraction(1, 2)), numbers.dtype))
    return np.where(values < 0, np.asarray(0 - size, numbers.dtype), size)
