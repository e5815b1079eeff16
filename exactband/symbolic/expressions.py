"""The recursion's polynomials as SymPy expressions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key, lru_cache

import sympy
from flint import fmpq, fmpq_poly

from exactband.symbolic.recursion import Piece, Polynomial, Scalar
from exactband.symbolic.symbols import d, t

_IN_SYMPY_ORDER = cmp_to_key(sympy.Basic.compare)


def polynomial(coefficients: Polynomial) -> sympy.Expr:
    """The expanded polynomial in t, and in d if its coefficients are.

    It is put together in SymPy's own order, so it equals what SymPy would evaluate, but comes sooner.
    """
    terms = [
        _term(number, i, j)
        for i, scalar in enumerate(coefficients)
        for j, number in enumerate(scalar.coeffs() if isinstance(scalar, fmpq_poly) else [scalar])
        if number
    ]
    return terms[0] if len(terms) == 1 else sympy.Add(*sorted(terms, key=_IN_SYMPY_ORDER), evaluate=False)


def _term(number: fmpq, i: int, j: int) -> sympy.Expr:
    coefficient = sympy.Rational.from_coprime_ints(int(number.p), int(number.q))
    factors = _powers(i, j) if number == 1 and i + j else (coefficient, *_powers(i, j))
    return factors[0] if len(factors) == 1 else sympy.Mul(*factors, evaluate=False)


@lru_cache(maxsize=4096)
def _powers(i: int, j: int) -> tuple[sympy.Expr, ...]:
    """The factors of t^i·d^j."""
    return tuple(sorted((x**power for x, power in ((t, i), (d, j)) if power), key=_IN_SYMPY_ORDER))


def scalar(value: Scalar) -> sympy.Expr:
    return polynomial((value,))


def piecewise(pieces: Sequence[Piece]) -> sympy.Expr:
    """P_k(t) on [0, 1]. It is 0 before the first piece, since no k points fit there."""
    branches = [
        (polynomial(piece.polynomial), sympy.Le(t, scalar(piece.end), evaluate=False)) for piece in pieces
    ]
    branches[-1] = (branches[-1][0], sympy.true)
    if pieces[0].start != 0 and branches[0][0] != 0:
        branches.insert(0, (sympy.S.Zero, sympy.Lt(t, scalar(pieces[0].start), evaluate=False)))
    return sympy.Piecewise(*branches, evaluate=False) if len(branches) > 1 else branches[0][0]
