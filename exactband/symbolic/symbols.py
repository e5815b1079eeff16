"""The symbols of the 1939 paper. They carry no assumptions, so they equal a user's ``Symbol("t")``."""

import sympy

t = sympy.Symbol("t")
d = sympy.Symbol("d")
