"""The recursion's polynomials as SymPy expressions."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from flint import fmpq_poly

from exactband.symbolic.recursion import Piece, Polynomial, Scalar
from exactband.symbolic.symbols import d, t


def polynomial(coefficients: Polynomial) -> sympy.Expr:
    """The expanded polynomial in t, and in d if its coefficients are."""
    terms = []
    for i, scalar in enumerate(coefficients):
        for j, number in enumerate(scalar.coeffs() if isinstance(scalar, fmpq_poly) else [scalar]):
            if number:
                factors = [sympy.Rational.from_coprime_ints(int(number.p), int(number.q))] * (number != 1)
                factors += [symbol**power for symbol, power in ((d, j), (t, i)) if power]
                # These factors are in SymPy's own order, and sparing it the check is five times as fast.
                terms.append(sympy.Mul(*factors, evaluate=False))
    return sympy.Add(*terms)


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
