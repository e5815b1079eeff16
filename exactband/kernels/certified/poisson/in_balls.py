"""The Poisson recursion in Arb, for more digits than doubles hold.

Arb counts the rounding and nothing underflows, so only the cuts (B4) are left to count. Blocks (B5) nest,
because a product of polynomials costs little more per coefficient when it is long.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from flint import arb, arb_poly
from numpy.typing import NDArray

from exactband.kernels.certified.poisson import reach, tilt
from exactband.kernels.certified.poisson.timeline import Integers, Timeline
from exactband.kernels.spans import Span, added, between
from exactband.precision import precision
from exactband.progress import track

_BRANCHES = 6  # of a block. From 4 to 8 ran within 10% of each other at 30 digits.
# The most steps, and the most mean, between two reports of progress.
_OUTER_STEPS = 400
_OUTER_MEAN = 1000.0


def stay(timeline: Timeline, legs: list[tilt.Leg], bits: int, accuracy: int) -> tuple[arb, arb]:
    """(kept, lost) with kept ≤ P ≤ kept + lost. Cuts have probability 2**−bits; kept has `accuracy` bits."""
    with precision(working_bits(timeline.n, accuracy)):
        sweep = _Sweep(timeline, legs, bits, None)
        factor = tilt.factor(timeline, legs)
        return factor * sweep.final_weight, factor * tilt.total_weight(timeline, legs) * sweep.lost()


def leave(
    timeline: Timeline, rate: float, wanted: NDArray[np.bool_], bits: int, accuracy: int
) -> tuple[arb, arb]:
    """As `in_floats.leave`, for a band of b_i alone."""
    with precision(working_bits(timeline.n, accuracy)):
        legs = tilt.straight(timeline, rate, int(np.flatnonzero(wanted)[-1]))
        sweep = _Sweep(timeline, legs, bits, wanted)
        return tilt.factor(timeline, legs) * sweep.exits, sweep.lost()


def working_bits(n: int, accuracy: int) -> int:
    """`accuracy`, and room for some 2**12·n roundings, in whole words, since Arb computes in those."""
    return -(-(accuracy + n.bit_length() + 12) // 64) * 64


class _Sweep:
    def __init__(
        self, timeline: Timeline, legs: list[tilt.Leg], bits: int, wanted: NDArray[np.bool_] | None
    ) -> None:
        self.timeline, self.bits, self.wanted = timeline, bits, wanted
        self.cuts, self.exits = 0, arb(0)
        self._exponential = arb_poly([1])
        self._mean_so_far = np.zeros(timeline.steps + 1)
        span, mean = (0, arb_poly([1])), 0.0
        for leg, start, stop in track(_outer_blocks(timeline, legs), "Certified probability"):
            if start == leg.start:
                span, self.rate = _turn(span, leg), leg.rate
                means = mean + np.cumsum(timeline.step_means(leg.rate, leg.start, leg.stop))
                self._mean_so_far[leg.start + 1 : leg.stop + 1], mean = means, float(means[-1])
            checks = np.arange(start, stop + 1)
            span = self._advance(span, checks, timeline.low[checks], timeline.high[checks])
        self.final_weight = span[1][0]

    def lost(self) -> arb:
        return arb((self.cuts, -self.bits))

    def _advance(self, span: Span, checks: Integers, low: Integers, high: Integers) -> Span:
        """Go through the checks, keeping the counts from `low` to `high` at each but the first."""
        first, weights = span
        if not weights.length():
            return span
        start, stop, floor, roof = int(checks[0]), int(checks[-1]), int(low[-1]), int(high[1])
        exact_mean = self.timeline.time(stop) - self.timeline.time(start)
        mean = arb(exact_mean) * self.rate
        if len(checks) == 2:
            moved = self._convolve(span, mean, roof)
            if self.wanted is not None and self.wanted[stop]:
                self._leave(between(moved, 0, floor - 1), stop)
            return self._likely(between(moved, floor, roof), stop)
        jump = reach.most(float(mean), self.bits)
        if floor + jump - 1 > roof or len(checks) <= _BRANCHES + 1:
            return self._in_parts(span, checks, low, high)

        self.cuts += 1
        total = self._convolve(between(span, floor, roof), mean, roof)
        if first < floor:
            marked = np.concatenate(([True], low[1:-1] > low[:-2], [True]))
            caps = np.full(np.count_nonzero(marked), floor + jump - 1)
            edge = self._in_parts(between(span, 0, floor - 1), checks[marked], low[marked], caps)
            total = added(total, edge)
        if roof < high[-1]:
            marked = np.concatenate(([True], high[1:-1] < high[2:], [True]))
            near = between(span, roof + 1 - jump, roof)
            edge = self._in_parts(near, checks[marked], 0 * low[marked], high[marked])
            total = added(total, between(edge, roof + 1, int(high[-1])))
        return self._likely(total, stop)

    def _in_parts(self, span: Span, checks: Integers, low: Integers, high: Integers) -> Span:
        steps = len(checks) - 1
        parts = min(steps, _BRANCHES)
        for begin, end in pairwise(steps * part // parts for part in range(parts + 1)):
            span = self._advance(span, checks[begin : end + 1], low[begin : end + 1], high[begin : end + 1])
        return span

    def _convolve(self, span: Span, mean: arb, roof: int) -> Span:
        """The weights up to count `roof` after a free step."""
        first, weights = span
        least = reach.least(float(mean), self.bits)
        most = min(reach.most(float(mean), self.bits), roof - first)
        self.cuts += 2
        if most < least or not weights.length():
            return first, arb_poly()
        if least:
            taps = [mean**least / arb.fac_ui(least)]
            for count in range(least + 1, most + 1):
                taps.append(taps[-1] * mean / count)
            kernel = arb_poly(taps)
        else:
            if self._exponential.length() <= most:
                self._exponential = arb_poly([1 / arb.fac_ui(count) for count in range(2 * most + 1)])
            kernel = self._exponential.truncate(most + 1)(arb_poly([0, mean]))
        return first + least, (weights * kernel).truncate(roof + 1 - first - least)

    def _likely(self, span: Span, step: int) -> Span:
        """Drop the counts that the process all but never has at this time."""
        mean = float(self._mean_so_far[step])
        self.cuts += 2
        return between(span, reach.least(mean, self.bits), reach.most(mean, self.bits))

    def _leave(self, span: Span, step: int) -> None:
        """Add the weight of leaving with these counts and then going on to n (B9)."""
        first, weights = span
        if weights.length():
            mean, rest = arb(1 - self.timeline.time(step)) * self.rate, self.timeline.n - first
            onward = mean**rest / arb.fac_ui(rest)
            for weight in weights.coeffs():
                self.exits += weight * onward
                onward, rest = onward * rest / mean, rest - 1


def _outer_blocks(timeline: Timeline, legs: list[tilt.Leg]) -> list[tuple[tilt.Leg, int, int]]:
    blocks = []
    for leg in legs:
        means = tilt.step_means(timeline, [leg])
        load = np.cumsum(np.maximum(means / _OUTER_MEAN, 1 / _OUTER_STEPS)).astype(np.int64)
        ends = [0, *(np.flatnonzero(np.diff(load)) + 1).tolist(), len(means)]
        blocks += [(leg, leg.start + begin, leg.start + end) for begin, end in pairwise(ends)]
    return blocks


def _turn(span: Span, leg: tilt.Leg) -> Span:
    """Weight each count for the change of rate (B2)."""
    first, weights = span
    ratio = arb(leg.ratio)
    return first, weights(arb_poly([0, ratio])) * ratio ** (first - leg.pivot)
