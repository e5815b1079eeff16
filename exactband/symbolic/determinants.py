"""The determinants (27) and (28) of Wald and Wolfowitz (1939), and Steck's (1971) for two sides.

Each function returns a matrix and a factor; the probability is their product, factor·det. FLINT's
general routine takes the determinant, so this route shares nothing with the recursion.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from flint import fmpq, fmpq_mat


def upper(a: Sequence[fmpq]) -> tuple[fmpq_mat, int]:
    """(27), for P̄."""
    n = len(a)
    top = [fmpq(factorial(n), factorial(n - j)) for j in range(n + 1)]
    rows = [[_power_term(a[i - 1], i - j) for j in range(n + 1)] for i in range(1, n + 1)]
    return fmpq_mat([top, *rows]), 1


def lower(b: Sequence[fmpq]) -> tuple[fmpq_mat, int]:
    """(28) at i = n, whose determinant is d_n, with the factor (−1)ⁿ·n! of (29), for P̲."""
    n = len(b)
    top = [fmpq(j in (0, n)) for j in range(n + 1)]
    rows = [[*(_power_term(b[n - i], i - j) for j in range(n)), fmpq(0)] for i in range(1, n + 1)]
    return fmpq_mat([top, *rows]), (-1) ** n * factorial(n)


def two_sided(a: Sequence[fmpq], b: Sequence[fmpq]) -> tuple[fmpq_mat, int]:
    """Steck's matrix, for P. Its entry (i, j) is max(b_i − a_j, 0)^m/m!, where m = j − i + 1."""
    n = len(a)
    rows = [[_power_term(max(b[i] - a[j], fmpq(0)), j - i + 1) for j in range(n)] for i in range(n)]
    return fmpq_mat(rows), factorial(n)


def _power_term(x: fmpq, m: int) -> fmpq:
    return x**m / factorial(m) if m >= 0 else fmpq(0)
