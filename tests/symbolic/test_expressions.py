import random

import sympy
from flint import fmpq, fmpq_poly

from exactband import d, t
from exactband.symbolic import expressions


def test_a_polynomial_is_the_very_expression_that_sympy_would_build():
    rng = random.Random(8)
    for _ in range(300):
        rows = [
            [(rng.choice([0, 0, 1, -1, 2, -3, 10**30]), rng.choice([1, 1, 2, 9])) for _ in range(width)]
            for width in [rng.choice([1, 3])] * rng.randint(1, 12)
        ]
        terms = [sympy.Rational(*c) * t**i * d**j for i, row in enumerate(rows) for j, c in enumerate(row)]
        scalars = [fmpq_poly([fmpq(*c) for c in row]) if row[1:] else fmpq(*row[0]) for row in rows]
        assert expressions.polynomial(tuple(scalars)) == sympy.Add(*terms)
