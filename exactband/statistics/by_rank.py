"""Statistics that give each order statistic a score, and take the largest over a range of ranks.

T⁺ is the largest score(i, u_i), where a score never rises with u. T⁻ is the same in the mirror: the largest
score(n + 1 − i, 1 − u_i).
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

from flint import arb

from exactband.errors import InputError
from exactband.kernels.certified.crossings import ends_of
from exactband.lines.enclosed import Enclosed
from exactband.precision import precision, to_ball
from exactband.statistics.family import FLOAT_SLACK, Extreme, Family, Heights

GUARD_BITS = 64  # a score cancels by about as many bits as n·ln n has
_SCREENING_BITS = 40
_TIE_BITS = 12  # so that a bracket holds a short fraction by chance once in millions


@dataclass(frozen=True)
class ByRank(Family):
    option: ClassVar[str | None] = "ranks"
    empty_score: ClassVar[float] = -math.inf  # what a rank scores if it does not count toward the maximum

    ranks: tuple[int, int] | None = None

    @abstractmethod
    def exact_crossing(self, n: int, i: int, c: Fraction, strict: bool) -> Fraction | None:
        """The u from which on score(i, u) ≤ c, or None if it is irrational or not known to be rational."""

    @abstractmethod
    def scores(self, n: int, ranks: Sequence[int], points: Sequence[arb], bits: int) -> list[arb]:
        """Balls around the scores at 0 < u < 1, to about `bits` bits. It is called within `precision`."""

    @abstractmethod
    def exact_score(self, n: int, i: int, u: Fraction) -> Fraction | float | None:
        """The score if it is infinite or plainly rational, as it must be at u = 0 and 1; otherwise None."""

    def crossings(
        self, n: int, ranks: Sequence[int], low: Fraction, high: Fraction, strict: bool, bits: int
    ) -> Sequence[Enclosed]:
        """Brackets that hold each crossing for every c from `low` to `high`."""
        found: list[Enclosed] = []
        for i in ranks:
            loose, tight = (self.exact_crossing(n, i, c, strict) for c in (high, low))
            assert loose is not None and tight is not None, "irrational crossings need an override"
            found.append(loose if loose == tight else (loose, tight))
        return found

    def crossings_from_zero(
        self, n: int, ranks: Sequence[int], low: Fraction, high: Fraction, strict: bool, bits: int
    ) -> Sequence[Enclosed]:
        """`crossings` for `low` ≤ 0, where the scores are never negative and a root search cannot serve."""
        if high <= 0:
            return ByRank.crossings(self, n, ranks, low, high, strict, bits)
        loose = self.crossings(n, ranks, high, high, strict, bits)
        return [(pair[0], Fraction(1)) for pair in loose if isinstance(pair, tuple)]

    def tie_key(self, n: int, i: int, u: Fraction) -> Any:
        """An exact value that rises strictly with the score, for 0 < u < 1."""
        return self.exact_score(n, i, u)

    @property
    def restriction(self) -> str:
        return "" if self.ranks is None else "ranks {:,} to {:,}".format(*self.ranks)

    def check(self, n: int, side: str) -> None:
        if self.ranks and self.ranks[1] > n:
            raise InputError(f"ranks must lie from 1 to n = {n:,}, and this statistic has {self.restriction}")

    def require_form_for_atoms(self) -> None:
        pass

    def is_symmetric(self, n: int) -> bool:
        return self.ranks is None or sum(self.ranks) == n + 1

    def counted(self, n: int, mirrored: bool) -> range:
        """The ranks that count, as seen directly or in the mirror."""
        first, last = self.ranks or (1, n)
        return range(n + 1 - last, n + 2 - first) if mirrored else range(first, last + 1)

    def exact_side(self, n: int, c: Fraction, mirrored: bool, strict: bool) -> list[Fraction] | None:
        bounds = [Fraction(0)] * n
        for i in reversed(self.counted(n, mirrored)):
            if (crossing := self.exact_crossing(n, i, c, strict)) is None:
                return None
            if crossing >= 1:
                return [Fraction(1)] * n
            bounds[i - 1] = crossing
        return bounds

    def enclosed_side(
        self, n: int, low: Fraction, high: Fraction, mirrored: bool, strict: bool, bits: int
    ) -> Sequence[Enclosed]:
        if low == high and (exact := self.exact_side(n, low, mirrored, strict)) is not None:
            return exact
        ranks = self.counted(n, mirrored)
        with precision(bits + GUARD_BITS):
            found = self.crossings(n, ranks, low, high, strict, bits)
        return [*[Fraction(0)] * (ranks[0] - 1), *found, *[Fraction(0)] * (n - ranks[-1])]

    def extreme(self, heights: Heights, side: str) -> Extreme:
        """Bound every score from above in one pass, and look exactly at those that could be the largest."""
        n = heights.n
        self.afford(n, self.seconds(n, Fraction(1), _SCREENING_BITS))
        positions = range(self.counted(n, False)[0] - 1, self.counted(n, False)[-1])
        places = [
            (k, sign) for sign in (1, -1) if side != ("lower" if sign > 0 else "upper") for k in positions
        ]
        ranks = [k + 1 if sign > 0 else n - k for k, sign in places]
        at, rest = heights.at.tolist(), (1 - heights.before).tolist()
        floors = [(at if sign > 0 else rest)[k] - FLOAT_SLACK for k, sign in places]

        def term(j: int) -> Term:
            k, sign = places[j]
            before, after = heights.exact(k)
            return Term(ranks[j], after if sign > 0 else 1 - before, k, sign)

        screened = [j for j, u in enumerate(floors) if u > 0]
        with precision(_SCREENING_BITS + GUARD_BITS):
            ceilings = self.scores(
                n, [ranks[j] for j in screened], [arb(floors[j]) for j in screened], _SCREENING_BITS
            )
            doubtful = [j for j, u in enumerate(floors) if not u > 0]
            if screened:
                top, _ = max(zip(screened, map(float, ceilings), strict=True), key=lambda pair: pair[1])
                reached = LargestScore(self, n, (term(top),)).balls(_SCREENING_BITS)[0]
                doubtful += [
                    j for j, ceiling in zip(screened, ceilings, strict=True) if not ceiling < reached
                ]
        return LargestScore(self, n, tuple(map(term, sorted(doubtful)))).extreme()


@dataclass(frozen=True)
class Term:
    """One score of a sample: its rank and point (in the mirror if `sign` is −1), and its position."""

    rank: int
    point: Fraction
    index: int
    sign: int


@dataclass(frozen=True)
class LargestScore:
    """The largest score among `terms`, as a threshold: given a number of bits, it returns two neighbours."""

    family: ByRank
    n: int
    terms: tuple[Term, ...]

    def __call__(self, bits: int) -> tuple[Fraction, Fraction]:
        ends = []
        for term, ball in zip(self.terms, self.balls(bits), strict=True):
            exact = self._exact(term)
            ends.append((exact, exact) if isinstance(exact, Fraction) else ends_of(ball, bits + 8))
        return max(low for low, _ in ends), max(high for _, high in ends)

    def balls(self, bits: int) -> list[arb]:
        exact = [self._exact(term) for term in self.terms]
        rest = [term for term, value in zip(self.terms, exact, strict=True) if value is None]
        # A point near 1 needs the bits that 1 − u loses.
        lost = max((_leading_zeros(1 - term.point) for term in rest), default=0)
        with precision(bits + GUARD_BITS + lost):
            points = [to_ball(term.point) for term in rest]
            found = iter(self.family.scores(self.n, [term.rank for term in rest], points, bits))
            return [
                next(found) if value is None else arb(value) if isinstance(value, float) else to_ball(value)
                for value in exact
            ]

    def extreme(self) -> Extreme:
        """Drop the terms that cannot be the largest. Of those that remain, the first is the one reported."""
        largest = self
        for bits in (_SCREENING_BITS, 4 * _SCREENING_BITS):
            balls = largest.balls(bits)
            with precision(bits + GUARD_BITS):
                reached = max(ball.lower() for ball in balls)
                kept = [term for term, ball in zip(largest.terms, balls, strict=True) if not ball < reached]
            largest = LargestScore(self.family, self.n, tuple(kept))
        values = [self._exact(term) for term in largest.terms]
        if None in values:
            return Extreme(largest, largest.terms[0].index, largest.terms[0].sign)
        value, term = max(zip(values, largest.terms, strict=True), key=lambda pair: pair[0] or 0)
        assert value is not None
        return Extreme(value, None if value == self.family.empty_score else term.index, term.sign)

    def tied(self, rank: int, bound: Enclosed, bits: int) -> Fraction | None:
        """A simple fraction within `bound` at which `rank` has exactly this score, if there is one."""
        if isinstance(bound, Fraction):
            return bound
        low, high = bound if isinstance(bound, tuple) else ends_of(bound, bits + 8)
        if len(self.terms) == 1 and self.terms[0].rank == rank:
            return self.terms[0].point
        known = [term.point for term in self.terms if term.rank == rank]
        # Fractions with a denominator this short are too far apart for two to share the bracket.
        short = low.limit_denominator(1 << max(min(_leading_zeros(high - low), 2 * bits) // 2 - _TIE_BITS, 0))
        for point in (*known, short):
            if (
                0 < point < 1
                and low <= point <= high
                and self.family.tie_key(self.n, rank, point) == self._key
            ):
                return point
        return None

    @cached_property
    def _key(self) -> Any:
        return max(self.family.tie_key(self.n, term.rank, term.point) for term in self.terms)

    def _exact(self, term: Term) -> Fraction | float | None:
        return self.family.exact_score(self.n, term.rank, term.point)


def _leading_zeros(value: Fraction) -> int:
    return value.denominator.bit_length() - value.numerator.bit_length()
