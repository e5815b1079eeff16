"""The paper's family (51) with one line, px + q, whose pieces are all known as short sums.

The upper line gives a_j = (j/n − q)/p. By Abel's identity, these terms for j = 0..n add up to 1:
(1 − a_n)·C(n, j)·a_j^j·(1 − a_j)^(n−j−1). Those with j > nq make 1 − P, which is Dempster's formula, so the
others make P. A lower line is the mirror image of the upper line px + 1 − p − q.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy
from flint import fmpq

from exactband.kernels.routes.costs import derivations as costs
from exactband.progress import track
from exactband.symbolic.bounds import SymbolicBounds
from exactband.symbolic.parametric.cases import ONE_PIECE, Case
from exactband.symbolic.parametric.family import ONE, ZERO, Settled, assumptions_of
from exactband.symbolic.parametric.field import in_order, sum_of_products, to_expression
from exactband.symbolic.parametric.inequalities import FLIPPED, Inequality
from exactband.time_limit import require_affordable

Factor: TypeAlias = tuple[sympy.Expr, int]  # a base and its exponent

_MOST_ALTERNATING = 5  # terms of the sum for P; more would cancel when it is evaluated in floats


@dataclass(frozen=True)
class OneLine:
    """Piece k is where k of the bounds are clipped. P is 0 in piece −1, and 1 in piece n."""

    n: int
    p: sympy.Symbol
    q: sympy.Symbol
    is_upper: bool

    @classmethod
    def of(cls, bounds: SymbolicBounds, side: str) -> OneLine | None:
        """The line, if it is all that there is, and its slope and intercept are two free symbols."""
        line, others = bounds.expressions(side), bounds.a or bounds.b or bounds.defined
        if others or (bounds.upper and bounds.lower) or len(set(line)) < 2:
            return None
        is_free = all(part.is_Symbol and not assumptions_of(part) for part in line)
        return cls(bounds.n, line[0], line[1], bool(bounds.upper)) if is_free else None

    def every_case(self) -> list[Case]:
        pieces = range(-1, self.n + 1)[:: 1 if self.is_upper else -1]
        seconds = sum(costs.sum_seconds(len(self._places(k))) for k in pieces)
        require_affordable(seconds, f"every piece at n = {self.n:,}", ONE_PIECE)
        return [self.case(k) for k in track(pieces, "Pieces")]

    def piece_inside(self, p: sympy.Expr, q: sympy.Expr) -> int | None:
        """The piece, if the point is rational, has 0 < P < 1, and is on no boundary."""
        if not (p.is_Rational and q.is_Rational):
            return None
        start = fmpq(q.p, q.q)
        end = start + fmpq(p.p, p.q)
        start, end = (start, end) if self.is_upper else (1 - end, 1 - start)
        return int(k.floor()) if 0 < start < 1 < end and (k := self.n * start).q != 1 else None

    def piece_of(self, settled: Settled) -> int:
        if settled.is_impossible:
            return -1
        return settled.a.count(ZERO) if self.is_upper else settled.b.count(ONE)

    def case(self, k: int) -> Case:
        """`Band.closed_form` has priced n² steps, and those cover one piece."""
        n = self.n
        if k < 0:
            return Case(ZERO, ((self._end(0, ">=", ZERO), self._end(1, ">=", ZERO), self._end(1, "<", ONE)),))
        region = [self._end(0, ">=", fmpq(k, n)), self._end(1, ">=", ONE)]
        if k == n:
            return Case(ONE, (tuple(region),))
        region.append(self._end(0, "<=", fmpq(k + 1, n)))
        if k == n - 1:  # elsewhere it follows from the rest
            region.append(Inequality(self.p, ">", sympy.S.Zero))
        return Case(self._formula(k), (tuple(region),))

    def _places(self, k: int) -> range:
        """The j of the sum for P if that is the shorter, and else of the sum for 1 − P, less j = n."""
        return range(k + 1) if k < min(_MOST_ALTERNATING, self.n - k - 1) or not k else range(k + 1, self.n)

    def _formula(self, k: int) -> sympy.Expr:
        n, places = self.n, self._places(k)
        sign, gap = self._above(1, ONE).as_coeff_Mul()  # p·(1 − a_n)
        terms = [
            (math.comb(n, j), [(self._above(0, fmpq(j, n), -1), j), (self._above(1, fmpq(j, n)), n - j - 1)])
            for j in track(places, "Formula")
        ]
        number, factors = terms[0] if len(terms) == 1 else (1, [(_sum(terms), 1)])
        number, factors = int(sign) * number, [(gap, 1), (self.p, -n), *factors]
        if 0 in places:
            return _sum([(number, factors)])
        last = [(self._above(0, ONE, -1), n), (self.p, -n)]
        return _sum([(1, []), (-1, last), *[(-number, factors)] * bool(terms)])

    def _symbols(self, x: int) -> tuple[sympy.Symbol, ...]:
        """Their sum is the upper line's height at x, or the lower line's at 1 − x."""
        return (self.p, self.q) if x == self.is_upper else (self.q,)

    def _above(self, x: int, height: fmpq, way: int = 1) -> sympy.Expr:
        """How far the upper line lies above `height` at x, which is 0 or 1. With `way` −1, how far below."""
        slope, constant = (way, -way * height) if self.is_upper else (-way, way * (1 - height))
        terms = [(fmpq(slope), (symbol,)) for symbol in self._symbols(x)]
        return sum_of_products([*terms, (constant, ())] if constant else terms)

    def _end(self, x: int, relation: str, height: fmpq) -> Inequality:
        """The upper line at x, compared with `height`."""
        left = sum_of_products((ONE, (symbol,)) for symbol in self._symbols(x))
        if self.is_upper:
            return Inequality(left, relation, to_expression(height))
        return Inequality(left, FLIPPED[relation], to_expression(1 - height))


def _sum(terms: Sequence[tuple[int, Sequence[Factor]]]) -> sympy.Expr:
    return sum_of_products(
        (fmpq(number), in_order(x if k == 1 else sympy.Pow(x, k, evaluate=False) for x, k in factors if k))
        for number, factors in terms
    )
