"""Derive P(D_6 ≤ d) near d = 0.4 as a polynomial, check it by another route, and print it as LaTeX."""

import sympy

import exactband as eb

d = sympy.Rational(2, 5)
start, end, polynomial = next(piece for piece in eb.KSDistribution(6).pieces() if piece[0] <= d < piece[1])

print(f"For {start} <= d <= {end}:")
print(sympy.latex(polynomial))
print("The 1939 recursion agrees:", polynomial.subs(eb.d, d) == eb.Band.constant(6, d).recursion().value)
