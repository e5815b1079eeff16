"""The paths of a corridor, counted by products of polynomials: (T4) of docs/proofs/two-samples.md.

The coefficient of z**i counts the paths that have reached the count i, and L free steps multiply by
(1 + z)**L. Only the counts near an edge go through a stretch in halves. Nothing is subtracted or left out, so
the one recursion serves integers, for the exact count, and balls, for any number of digits.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

from flint import fmpz, fmpz_poly
from gmpy2 import pack, unpack, xmpz

from exactband.kernels.corridor import Corridor
from exactband.kernels.spans import Span, added, between
from exactband.progress import track

# Told of the paths that leave: the time, their first count, and their polynomial.
OnExit: TypeAlias = Callable[[int, int, Any], None]

_CHECKS_SHOWN = 4096  # in one step of the progress report
_FEW_CHECKS = 3  # are quicker one by one than split by edge
_FEW_STEPS = 300  # are quicker by sums, as a product pads short binomials to the size of the counts


def count(corridor: Corridor) -> int:
    """The number of paths that stay in the corridor.

    >>> count(Corridor.within(8, 6, 33, sides=2))
    2875
    """
    # Going from both ends to the middle halves the length of the integers.
    middle = int(corridor.times.searchsorted(corridor.total // 2))
    first, before = sweep(corridor, middle, _binomials)
    other_first, after = sweep(corridor.reversed(), corridor.checks - middle, _binomials)
    meetings = ((k, corridor.m - first - other_first - k) for k in range(len(before)))
    return int(sum(before[k] * after[rest] for k, rest in meetings if rest >= 0))


def sweep(
    corridor: Corridor, last: int, binomials: Callable[[int, int, int], Any], on_exit: OnExit | None = None
) -> Span:
    """The paths that stay up to the check `last`. `binomials(L, a, b)` is the polynomial of C(L, a..b)."""
    walk = _Walk(corridor, cache(binomials), on_exit)
    counts = (0, binomials(0, 0, 0))
    for start in track(range(0, last, _CHECKS_SHOWN), "Counting"):
        counts = walk.advance(counts, start, min(start + _CHECKS_SHOWN, last))
    return counts


class _Walk:
    def __init__(self, corridor: Corridor, binomials: Callable[[int, int, int], Any], on_exit: OnExit | None):
        self.m, self.n, self.binomials, self.on_exit = corridor.m, corridor.n, binomials, on_exit
        self.times, self.low, self.high = (
            corridor.times.tolist(),
            corridor.low.tolist(),
            corridor.high.tolist(),
        )

    def advance(self, counts: Span, start: int, stop: int) -> Span:
        """From check `start` to check `stop`."""
        if not len(counts[1]):
            return counts
        if stop - start <= _FEW_CHECKS:
            for check in range(start + 1, stop + 1):
                counts = self._step(counts, check)
            return counts
        floor, roof = self.low[stop], self.high[stop] - (self.times[stop] - self.times[start])
        if self.high[start + 1] == self.m:
            roof = self.m
        if floor > roof:
            return self._in_halves(counts, start, stop)
        reachable = self.times[stop] - self.n, self.m
        total = self._free(between(counts, floor, roof), start, stop, *reachable)
        for near in (between(counts, 0, floor - 1), between(counts, roof + 1, self.m)):
            if len(near[1]):
                total = added(total, self._in_halves(near, start, stop))
        return total

    def _in_halves(self, counts: Span, start: int, stop: int) -> Span:
        only_counts = self.on_exit is None and isinstance(counts[1], fmpz_poly)
        if only_counts and self.times[stop] - self.times[start] <= _FEW_STEPS:
            return self._by_sums(counts, start, stop)
        middle = (start + stop) // 2
        return self.advance(self.advance(counts, start, middle), middle, stop)

    def _by_sums(self, counts: Span, start: int, stop: int) -> Span:
        """Pascal's rule on one long integer, with a field for each count. A step adds at most one bit."""
        first, polynomial = counts
        width = 64 * ((polynomial.height_bits() + self.times[stop] - self.times[start]) // 64 + 1)
        row, spare = xmpz(pack([*map(int, polynomial.coeffs())], width)), xmpz(0)
        for check in range(start + 1, stop + 1):
            for _ in range(self.times[check] - self.times[check - 1]):
                row += _shifted(row, width, spare)
            if (least := max(self.low[check], self.times[check] - self.n)) > first:
                row >>= (least - first) * width
                first = least
            if row.bit_length() > (allowed := max(self.high[check] + 1 - first, 0) * width):
                row -= _shifted(row >> allowed, allowed, spare)
        return first, fmpz_poly([*map(int, unpack(row, width))])

    def _step(self, counts: Span, check: int) -> Span:
        time, low, high = self.times[check], self.low[check], self.high[check]
        if self.on_exit is None:
            return self._free(counts, check - 1, check, max(low, time - self.n), high)
        first, polynomial = counts = self._free(counts, check - 1, check, time - self.n, self.m)
        if first < low:
            self.on_exit(time, *between(counts, 0, low - 1))
        if first + len(polynomial) - 1 > high:
            self.on_exit(time, *between(counts, high + 1, self.m))
        return between(counts, low, high)

    def _free(self, counts: Span, start: int, stop: int, low: int, high: int) -> Span:
        """Every way to go on to the counts from `low` to `high`, with no check between."""
        first, polynomial = counts
        length = self.times[stop] - self.times[start]
        least, most = max(low - (first + len(polynomial) - 1), 0), min(high - first, length)
        if not len(polynomial) or least > most:
            return first, polynomial.truncate(0)
        return between((first + least, polynomial * self.binomials(length, least, most)), low, high)


def _shifted(value: Any, bits: int, spare: xmpz) -> xmpz:
    """`value << bits`, written over `spare`: fresh memory of this size costs more than the sum does."""
    spare *= 0
    spare += value
    spare <<= bits
    return spare


def _binomials(length: int, least: int, most: int) -> fmpz_poly:
    values = [fmpz.bin_uiui(length, least)]
    for k in range(least, most):
        values.append(values[-1] * (length - k) // (k + 1))
    return fmpz_poly(values)
