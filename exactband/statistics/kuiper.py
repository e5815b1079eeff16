"""Kuiper's statistic V = D⁺ + D⁻, which does not depend on where a circle is cut.

It is no band on the n points. Rotating one of them to 0 makes it one on the other n − 1:
P(V ≤ v) = n·P(j/n ≤ W_(j) ≤ v + (j − 1)/n for every j < n), which is (T6) of the proofs.

N. H. Kuiper (1960). Tests concerning random points on a circle. Indagationes Mathematicae (Proceedings) 63,
38–47.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from exactband.errors import InputError, TooLargeError
from exactband.kernels.routes import kuiper
from exactband.precision import has_digits
from exactband.statistics.family import (
    FLOAT_SLACK,
    Extreme,
    Family,
    Formulas,
    Heights,
    Threshold,
    rough_exponent,
)
from exactband.statistics.squeeze import squeezed

if TYPE_CHECKING:
    import sympy

_REFINEMENTS = 10  # each doubles the bits of an irrational value, to some 30,000


@dataclass(frozen=True)
class Kuiper(Family):
    name = "kuiper"
    title = "Kuiper"
    letter = "V"
    is_band = False

    def check(self, n: int, side: str) -> None:
        if side != "both":
            raise InputError(
                "the statistic 'kuiper' is D⁺ + D⁻ and has no one-sided form; it takes only sides=2, "
                "side='both' and alternative='two-sided'"
            )

    def exact_side(self, n: int, c: Fraction, mirrored: bool, strict: bool) -> None:
        return None

    def ball(self, n: int, c: Threshold, side: str, digits: int, tail: bool, strict: bool = False) -> arb:
        def at(v: Fraction, digits: int) -> arb:
            if n == 1:  # V is 1
                return arb(int((v > 1 if strict else v >= 1) != tail))
            return kuiper.enclose(n, v, digits, tail)

        if isinstance(c, Fraction):
            return at(c, digits)
        if not has_digits(ball := squeezed(at, c, n, digits, _REFINEMENTS), digits):
            raise TooLargeError(
                f"{digits:,} digits could not be proved, as the value is too close to 1/n or to 1, the ends "
                "of the range of Kuiper's statistic; give it as a fraction"
            )
        return ball

    def probability(self, n: int, c: Fraction, side: str, strict: bool = False) -> Fraction:
        return Fraction(c > 1 if strict else c >= 1) if n == 1 else kuiper.exact(n, c)

    def may_jump(self, n: int, c: Fraction, side: str) -> bool:
        return n == 1

    def span(self, n: int, side: str) -> tuple[Fraction, Fraction]:
        return Fraction(1, max(n, 2)), Fraction(1)

    def guess(self, n: int, side: str, level: Fraction) -> float:
        """The limit law's tail is about 8λ²·exp(−2λ²)."""
        exponent = rough_exponent("upper", level)
        return math.sqrt((exponent + math.log(4 + 6.5 * exponent)) / (2 * n)) - 1 / (3 * n)

    def extreme(self, heights: Heights, side: str) -> Extreme:
        """Only the steps that floats cannot rule out are looked at exactly."""
        n, ranks = heights.n, np.arange(heights.n)
        rises, falls = (
            np.flatnonzero(excess >= excess.max() - FLOAT_SLACK).tolist()
            for excess in ((ranks + 1) / n - heights.at, heights.before - ranks / n)
        )
        above = {k: Fraction(k + 1, n) - heights.exact(k)[1] for k in rises}
        below = {k: heights.exact(k)[0] - Fraction(k, n) for k in falls}
        up, down = max(above, key=above.__getitem__), max(below, key=below.__getitem__)
        return Extreme(above[up] + below[down], *((up, 1) if above[up] >= below[down] else (down, -1)))

    def formulas(self, n: int, c: sympy.Expr) -> tuple[Formulas, Formulas]:
        import sympy

        if n == 1:
            return (sympy.Piecewise((0, c >= 1), (1, True)),), (sympy.S.One,)
        steps = [sympy.Rational(j, n) for j in range(n)]
        return tuple(steps[1:]), tuple(c + step for step in steps[:-1])

    def multiplicity(self, n: int) -> int:
        return n
