"""What the recursion, the determinants and a closed form cost, with numbers or with symbols."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exactband.kernels.routes.costs.machine import STEP, SYMPY_TERM

if TYPE_CHECKING:
    from exactband.kernels.bounds import Bounds

INSTEAD = "For the number alone, use probability(), or enclose(digits) at any n."

_COMPARISON = 10 * STEP  # of two bounds with symbols, once their difference is factored
_WITH_CONSTANTS = 10  # how much slower a comparison is in balls
_RATIO_OPERATION = 25 * STEP  # a sum or product of short rational functions
_WORD = 4e-9  # each 64 bits of each term, in a product of polynomials
_WRITTEN_TERM = SYMPY_TERM / 3  # made without SymPy's evaluation
_STEP_TERM = 14 * STEP  # one term of a step, written with no SymPy expression made
_HUGE = 1e30  # where a count is capped, to stay a float


def least_for_recursion(n: int) -> float:
    """Known before the bounds are made or SymPy is imported. It is least for a closed form too."""
    return 3 * STEP * n**2


def least_for_determinant(n: int) -> float:
    return 3e-9 * n**4


def recursion_seconds(bounds: Bounds, side: str) -> float:
    """Four times the fitted time of the arithmetic, which allows for the display and caps the memory."""
    import numpy as np

    bits = _denominator_bits(bounds, side) + math.log2(bounds.n)
    k = np.arange(1.0, bounds.n + 1)
    pieces: Any = 1
    if side == "both":  # P_k breaks at each distinct b_j between a_k and b_k
        breaks = np.unique(bounds.b.floats)
        pieces = 1 + np.maximum(
            np.searchsorted(breaks, bounds.b.floats) - np.searchsorted(breaks, bounds.a.floats), 0
        )
    return float(np.sum(pieces * k * (6 * STEP + 2.4e-10 * (k * bits) ** 1.4)))


def determinant_seconds(bounds: Bounds, side: str) -> float:
    """Three times the fitted time, since Ctrl-C has to wait for FLINT's one long call."""
    bits = max(_denominator_bits(bounds, side), math.log2(bounds.n))
    return float(least_for_determinant(bounds.n) * bits**1.1)


@dataclass(frozen=True)
class FormulaSize:
    """Bounds with symbols, over their common denominator."""

    widths: Sequence[int]  # for each k, how many b_j with j ≤ k lie above a_k
    runs: Sequence[int]  # and how many different values those take
    degrees: Sequence[
        tuple[int, float]
    ]  # for each variable: its degree in a bound, and the most it can reach
    total_degree: int
    gap_terms: int  # of one difference b_j − a_k
    bits: int  # of one coefficient
    is_polynomial: bool  # whether the denominator is a number
    growth_terms: int  # of the part of a difference whose powers make new terms in the formula
    monomials: int  # how many different ones the a_i hold, if there are no b_i; else 0

    @cached_property
    def terms(self) -> list[float]:
        """At most about this many in a formula for k = 0..n draws."""
        counts = [1.0]
        for k, width in enumerate(self.widths, start=1):
            count = self.dense_terms(k)
            if len(self.degrees) > 3 and counts[-1] < _HUGE:  # then most products of powers never occur
                count = min(
                    count,
                    sum(
                        math.comb(m + self.growth_terms - 1, m) * counts[k - m]
                        for m in range(1, min(width, 40) + 1)
                    ),
                )
            counts.append(max(count, 1))
        return counts

    def dense_terms(self, k: int) -> float:
        box = math.prod(int(min(k * degree, most)) + 1 for degree, most in self.degrees)
        return float(min(box, math.comb(k * self.total_degree + len(self.degrees), len(self.degrees)), _HUGE))

    def power_terms(self, m: int) -> float:
        return float(min(math.comb(m + self.gap_terms - 1, m), self.dense_terms(m)))

    def words(self, k: int) -> float:
        return 1 + k * (self.bits + 1) / 64


def formula_seconds(size: FormulaSize) -> float:
    """Steck's expansion, and writing its result in SymPy."""
    total = size.terms[-1] * _WRITTEN_TERM
    turn = (10 + 40 * sum(most < math.inf for _, most in size.degrees)) * STEP  # each radical is reduced
    for k, (width, runs) in enumerate(zip(size.widths, size.runs, strict=True), start=1):
        products = 2 * width * size.gap_terms + runs * _multiplier(size, runs // 2)
        terms = size.terms[k]
        if size.monomials:  # the inner sums are of products of k of those, and only one sum has every term
            total += 2 * size.gap_terms * terms * size.words(k) * _WORD
            terms = min(terms, math.comb(k + size.monomials - 1, k))
        total += turn * width + products * terms * size.words(k) * _WORD
    return total


def sum_seconds(terms: int) -> float:
    """Writing and showing a sum of products of unlike powers. SymPy's printers compare every pair."""
    return 4 * SYMPY_TERM * terms + STEP * terms**2


def symbolic_recursion_seconds(size: FormulaSize, side: str) -> float:
    """The arithmetic, and writing out every term of every piece."""
    total = written = 0.0
    term = _STEP_TERM if size.is_polynomial else _WRITTEN_TERM
    for k, runs in enumerate(size.runs, start=1):
        written += size.terms[k] * (1 + size.words(k) / 6) * term + _RATIO_OPERATION
        total += written * ((runs + 1) / 2 if side == "both" else 1)
    return total


def symbolic_determinant_seconds(size: FormulaSize) -> float:
    """Each of n²/2 entries is made, written out, and multiplied into the first row."""
    n = len(size.widths)
    return formula_seconds(size) + sum(
        n * (4 * _RATIO_OPERATION + 2 * SYMPY_TERM + size.power_terms(k // 2) * STEP)
        + n * size.terms[k] * _multiplier(size, k // 2) * size.words(n) * _WORD
        for k in range(1, n + 1)
    )


def cell_seconds(n: int, cells: int, has_constants: bool) -> float:
    """Deciding every comparison on one more cell, and later placing it among `cells` others."""
    return ((4 * n + 40) * _COMPARISON + cells * STEP / 10) * (_WITH_CONSTANTS if has_constants else 1)


def general_formula_seconds(n: int, side: str) -> float:
    """It has 2ⁿ terms for the upper side, and half as many for the others."""
    return float(SYMPY_TERM * 2.0 ** min(n - (side != "upper"), 100))


def _multiplier(size: FormulaSize, m: int) -> float:
    """The work for each term of a product with a gap's m-th power. FLINT's fast methods cap it."""
    return min(size.power_terms(m), 40)


def _denominator_bits(bounds: Bounds, side: str) -> float:
    """The size of the common denominator."""
    counted = bounds.on_side(side)
    return math.lcm(*{point.denominator for point in (*counted.a.exact, *counted.b.exact)}).bit_length()
