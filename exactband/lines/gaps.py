"""A band for a discontinuous F: its bounds move onto the closure R of the range of F.

R is [0, 1] without the open gaps (F(x−), F(x)) at the atoms. A bound a_i inside a gap drops to the
gap's foot, and a b_i rises to its top.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from exactband.kernels.bounds import Bounds, Points

Gap = tuple[Fraction, Fraction]


def onto_range(bounds: Bounds, gaps: Sequence[Gap], tolerance: Fraction) -> Bounds:
    """The bounds moved out of `gaps`, which are in order.

    A bound within `tolerance` of the other end of its gap counts as a tie with that end, which narrows
    the band and so favours the larger p-value.
    """
    a_moves, b_moves = [], []
    for foot, top in gaps:
        first, last = count_below(bounds.a, foot, or_equal=True), count_below(bounds.a, top, or_equal=False)
        tied = max(first, count_below(bounds.a, top - tolerance, or_equal=False))
        a_moves += [(first, tied, foot), (tied, last, top)]
        first, last = count_below(bounds.b, foot, or_equal=True), count_below(bounds.b, top, or_equal=False)
        tied = min(last, count_below(bounds.b, foot + tolerance, or_equal=True))
        b_moves += [(first, tied, foot), (tied, last, top)]
    return Bounds(_moved(bounds.a, a_moves), _moved(bounds.b, b_moves))


def count_below(points: Points, value: Fraction, or_equal: bool) -> int:
    """How many points lie below `value`. Only those that round to the same double need an exact look."""
    start = int(np.searchsorted(points.floats, float(value), side="left"))
    stop = int(np.searchsorted(points.floats, float(value), side="right"))
    return (bisect_right if or_equal else bisect_left)(range(stop), value, start, key=points.at)


def _moved(points: Points, moves: list[tuple[int, int, Fraction]]) -> Points:
    floats, which = points.floats.copy(), np.full(len(points), -1)
    for index, (start, stop, value) in enumerate(moves):
        floats[start:stop], which[start:stop] = float(value), index
    return Points(floats, partial(_at, points.at, which, [value for *_, value in moves]))


def _at(
    unmoved: Callable[[int], Fraction], which: NDArray[np.int64], values: list[Fraction], i: int
) -> Fraction:
    return unmoved(i) if which[i] < 0 else values[int(which[i])]
