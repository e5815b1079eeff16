"""Bounds that a user lists."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from itertools import accumulate, islice

import numpy as np

from exactband.errors import InputError, TooLargeError, brief
from exactband.kernels.bounds import Bounds, Points
from exactband.rationals import Number, rational

MAX_BOUNDS = 2 * 10**7


def monotone_bounds(a: Iterable[Number] | None, b: Iterable[Number] | None) -> Bounds:
    """The running maximum of `a` and, from the right, the running minimum of `b`. P stays the same."""
    low = None if a is None else _points(a, "a")
    high = None if b is None else _points(b, "b")
    if low and high:
        if len(low) != len(high):
            raise InputError(f"a and b must be of equal length, not {len(low):,} and {len(high):,}")
        return Bounds(low, high)
    if low:
        return Bounds(low, Points.repeated(len(low), 1))
    if high:
        return Bounds(Points.repeated(len(high), 0), high)
    raise InputError("a and b are both None; give at least one list of bounds, so that n is known")


def _points(values: Iterable[Number], name: str) -> Points:
    listed = _listed(values, name)
    order = slice(None, None, 1 if name == "a" else -1)
    if isinstance(listed, np.ndarray):
        if (outside := np.flatnonzero(~((listed >= 0) & (listed <= 1)))).size:
            raise _outside(name, int(outside[0]), listed[outside[0]])
        # Doubles are ordered like the fractions they stand for, so none of those is needed yet.
        running = (np.maximum if name == "a" else np.minimum).accumulate(listed[order])
        return Points.of_floats(running[order] + 0.0)  # a fresh array, with no −0.0
    exact = [rational(value, f"{name}_{i}") for i, value in enumerate(listed, start=1)]
    for index, number in enumerate(exact):
        if not 0 <= number <= 1:
            raise _outside(name, index, listed[index])
    return Points.of_fractions(list(accumulate(exact[order], max if name == "a" else min))[order])


def _listed(values: Iterable[Number], name: str) -> np.ndarray | list[Number]:
    """An array if every bound is a double, and otherwise a list."""
    if (
        isinstance(values, str | bytes | Mapping | Set)
        or not isinstance(values, Iterable)
        or getattr(values, "ndim", 1) != 1
    ):
        raise InputError(f"{name} must be a sequence of numbers or None, not {brief(values)}")
    listed: np.ndarray | list[Number]
    if type(values) is np.ndarray and values.dtype == np.float64:
        listed = values
    else:
        listed = list(islice(values, MAX_BOUNDS + 1))
        if all(isinstance(value, float) or (type(value) is int and value in (0, 1)) for value in listed):
            listed = np.array(listed, dtype=np.float64)
    if len(listed) == 0:
        raise InputError(f"{name} is empty; a band needs at least one bound, and None is no bound")
    if len(listed) > MAX_BOUNDS:
        raise TooLargeError(f"{name} has more than {MAX_BOUNDS:,} bounds; Band.constant serves at any n")
    return listed


def _outside(name: str, index: int, value: Number) -> InputError:
    return InputError(f"{name}_{index + 1} must be a number from 0 to 1, not {brief(value)}")
