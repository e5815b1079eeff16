"""What every statistic provides: for each c, the band that a sample stays in exactly when T ≤ c.

To add a statistic, write a subclass of `by_rank.ByRank` or `on_range.OnRange` (or of `Family` itself) in a
file of its own, and list it in `registry.py`.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, ClassVar, TypeAlias

import numpy as np
from flint import arb
from numpy.typing import NDArray

from exactband.errors import InputError
from exactband.kernels.bounds import Bounds
from exactband.kernels.routes import any_band, exact
from exactband.kernels.routes.costs import statistics as costs
from exactband.lines.enclosed import FIRST_BITS, Enclosed, EnclosedBounds
from exactband.time_limit import require_affordable

if TYPE_CHECKING:
    import sympy

# A real number that may be irrational: given a number of bits, a fraction on either side of it.
Neighbours: TypeAlias = Callable[[int], tuple[Fraction, Fraction]]
Threshold: TypeAlias = Fraction | Neighbours
Formulas: TypeAlias = "tuple[sympy.Expr, ...]"

FLOAT_SLACK = 2.0**-40  # covers twice the error that `Heights` allows its floats, and a few roundings
MIRRORS = {"upper": (False,), "lower": (True,), "both": (False, True)}  # the values of `mirrored` that count
QUICK_DIGITS = 10  # that bounds of the accuracy of doubles can give
_SIMPLE_BITS = 64
_THRESHOLD_BITS = 32  # a tail such as exp(−c) needs c to an absolute accuracy, and c can be in the millions


@dataclass(frozen=True)
class Heights:
    """The null's F(x−) and F(x) along a sorted sample. The floats are within 1e-13 of `exact(index)`."""

    before: NDArray[np.float64]
    at: NDArray[np.float64]
    exact: Callable[[int], tuple[Fraction, Fraction]]

    @property
    def n(self) -> int:
        return len(self.at)


@dataclass(frozen=True)
class Extreme:
    """A sample's T, the position that attains it (if one does), and 1 for T⁺ or −1 for T⁻.

    A float `value` is infinite.
    """

    value: Threshold | float
    index: int | None
    sign: int


@dataclass(frozen=True)
class Family(ABC):
    """A statistic with its options settled. `side` is "upper" for T⁺, "lower" for T⁻, or "both".

    With `strict`, a band is that of T < c. It differs from that of T ≤ c only where the law has an atom.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    letter: ClassVar[str] = "T"
    option: ClassVar[str | None] = None  # "between" or "ranks", which is then the one field
    is_rational: ClassVar[bool] = True  # whether the bounds are rational functions of c
    is_band: ClassVar[bool] = True
    has_known_jumps: ClassVar[bool] = True  # whether the strict band is always at hand
    quick_bits: ClassVar[int] = FIRST_BITS  # the accuracy of the bounds past which they cost much more

    @property
    def restriction(self) -> str:
        """The option in words, or nothing."""
        return ""

    def check(self, n: int, side: str) -> None:  # noqa: B027
        """Refuse a sample size or a side for which the statistic is not defined. Every use starts here."""

    def require_form_for_atoms(self) -> None:
        """Refuse a null with atoms, unless moving the bounds onto its range gives the statistic's law."""
        raise InputError(
            f"the statistic {self.name!r}{self.restriction and ' with ' + self.restriction} is defined only "
            "for a continuous null, and this one has atoms. These serve any null: 'kolmogorov' without "
            "`between`, 'durbin', 'higher-criticism', 'berk-jones' and 'equal-local'"
        )

    @abstractmethod
    def span(self, n: int, side: str) -> tuple[Fraction | None, Fraction | None]:
        """Two numbers between which T always lies. None stands for no bound."""

    @abstractmethod
    def guess(self, n: int, side: str, level: Fraction) -> float:
        """A rough critical value, from which to search."""

    @abstractmethod
    def exact_side(self, n: int, c: Fraction, mirrored: bool, strict: bool) -> Sequence[Fraction] | None:
        """a_1, ..., a_n, or if `mirrored` 1 − b_n, ..., 1 − b_1; None if they are irrational.

        They need not lie in [0, 1] or be monotone. An a_n of 1 makes the band impossible.
        """

    def enclosed_side(
        self, n: int, low: Fraction, high: Fraction, mirrored: bool, strict: bool, bits: int
    ) -> Sequence[Enclosed]:
        """Brackets that hold `exact_side` for every c from `low` to `high`, to about `bits` bits."""
        loose = self.exact_side(n, high, mirrored, strict)
        tight = loose if low == high else self.exact_side(n, low, mirrored, strict)
        assert loose is not None and tight is not None, "a family with irrational bounds overrides this"
        return [one if one == other else (one, other) for one, other in zip(loose, tight, strict=True)]

    def is_symmetric(self, n: int) -> bool:
        """True only if the statistic is its own mirror image, which halves the work."""
        return False

    def seconds(self, n: int, c: Fraction, bits: int) -> float:
        """An estimate of the time that one side takes."""
        return costs.listing_seconds(n)

    def may_jump(self, n: int, c: Fraction, side: str) -> bool:
        """False only if P(T ≤ ·) is continuous at c and, wherever it is positive, rises strictly up to c."""
        return False

    def is_flat_below(self, n: int, c: Fraction, side: str) -> bool:
        """Whether the band stays the same on some interval that ends just short of c."""
        return False

    @abstractmethod
    def extreme(self, heights: Heights, side: str) -> Extreme:
        """The statistic of a sample."""

    def formulas(self, n: int, c: sympy.Expr) -> tuple[Formulas, Formulas]:
        """The a_i and the b_i as expressions in `c`, neither clipped nor made monotone."""
        raise InputError(
            f"the statistic {self.name!r} has no closed form, as its bounds are not rational in c; "
            "for proved digits use enclose(c, digits) or --digits"
        )

    def has_rational_bounds(self, n: int) -> bool:
        return self.is_rational

    def check_band(self, n: int, c: Fraction, side: str) -> None:  # noqa: B027
        """Refuse a c at which `formulas` is not to be trusted."""

    def piece_count(self, n: int, side: str) -> float:
        """About how many pieces the closed form has, so that a long one is refused before it is begun."""
        return n

    def multiplicity(self, n: int) -> int:
        """P(T ≤ c) over the probability of the band that `formulas` gives."""
        return 1

    def bounds(self, n: int, c: Fraction, side: str, strict: bool = False) -> Bounds | None:
        """The band itself, or None if its bounds are irrational."""
        self.afford(n, costs.listing_seconds(n))
        a = [Fraction(0)] * n if side == "lower" else self.exact_side(n, c, False, strict)
        mirror = a if side == "both" and self.is_symmetric(n) else [Fraction(0)] * n
        if side != "upper" and mirror is not a:
            mirror = self.exact_side(n, c, True, strict)
        if a is None or mirror is None:
            return None
        return Bounds.of_fractions(_tightened(a), (1 - bound for bound in reversed(_tightened(mirror))))

    def enclosed(
        self, n: int, c: Threshold, side: str, strict: bool = False, quick: bool = False
    ) -> EnclosedBounds:
        """The band, as rational bands inside and around it. If `quick`, the first pair has `quick_bits`."""
        self.afford(n, costs.listing_seconds(n))
        upper = partial(self._side_at, n, c, False, strict, quick)
        mirror = upper if self.is_symmetric(n) else partial(self._side_at, n, c, True, strict, quick)
        return EnclosedBounds(n, None if side == "lower" else upper, None if side == "upper" else mirror)

    def ball(self, n: int, c: Threshold, side: str, digits: int, tail: bool, strict: bool = False) -> arb:
        """P(T ≤ c), or with `tail` its complement, to `digits` significant digits."""
        if isinstance(c, Fraction) and (bounds := self.bounds(n, c, side, strict)) is not None:
            return any_band.enclose(bounds, digits, tail)
        return self.enclosed(n, c, side, strict, digits <= QUICK_DIGITS).ball(digits, side, tail)

    def pvalue(self, n: int, observed: Threshold, side: str, digits: int) -> arb:
        """P(T ≥ `observed`)."""
        return self.ball(n, observed, side, digits, tail=True, strict=True)

    def probability(self, n: int, c: Fraction, side: str, strict: bool = False) -> Fraction | None:
        """P(T ≤ c) exactly, or None if the bounds are irrational."""
        bounds = self.bounds(n, c, side, strict)
        return None if bounds is None else exact.any_band(bounds)

    def _side_at(
        self, n: int, c: Threshold, mirrored: bool, strict: bool, quick: bool, bits: int
    ) -> Sequence[Enclosed]:
        bits = self.quick_bits if quick and bits <= FIRST_BITS else bits
        low, high = neighbours_of(c, bits + _THRESHOLD_BITS)
        self.afford(n, self.seconds(n, high, bits))
        return self.enclosed_side(n, low, high, mirrored, strict, bits)

    def afford(self, n: int, seconds: float) -> None:
        """Refuse bounds that would take this long to find."""
        require_affordable(
            seconds,
            f"finding the bounds of the statistic {self.name!r} at n = {n:,}",
            "Fewer digits cost less, and Kolmogorov's and Kuiper's statistics serve any n.",
        )


def neighbours_of(c: Threshold, bits: int) -> tuple[Fraction, Fraction]:
    return (c, c) if isinstance(c, Fraction) else c(bits)


def threshold_of(c: Fraction | sympy.Expr) -> Threshold:
    """A number that `constants.real` has read."""
    if isinstance(c, Fraction):
        return c
    from exactband.symbolic.to_arb import bracket, compare

    # A fraction in disguise may be an atom or an end of the law, where neighbours would never close in.
    low, high = bracket(c, 4 * _SIMPLE_BITS)
    simple = low.limit_denominator(1 << _SIMPLE_BITS)
    return simple if low <= simple <= high and compare(c, simple) == 0 else partial(bracket, c)


def rough_exponent(side: str, level: Fraction) -> float:
    """−ln of the chance that one side is left, for guesses."""
    if level < 0.5:
        return -math.log1p(-float(level)) + (math.log(2) if side == "both" else 0)
    tail = (1 - level) / (2 if side == "both" else 1)
    return math.log(tail.denominator) - math.log(tail.numerator)


def _tightened(bounds: Sequence[Fraction]) -> list[Fraction]:
    """Lower bounds clipped to [0, 1], each raised to the one before it."""
    running = list(accumulate(bounds, max, initial=Fraction(0)))[1:]
    kept = bisect_left(running, 1)
    return running[:kept] + [Fraction(1)] * (len(running) - kept)
