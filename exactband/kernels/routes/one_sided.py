"""Certified values of the one-sided constant band."""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from exactband.kernels.routes import exact
from exactband.precision import bits_for, precision, to_ball


def enclose(n: int, d: Fraction, digits: int, tail: bool) -> arb:
    value = exact.constant(n, d, 1)
    with precision(bits_for(digits) + 40):
        return to_ball(1 - value if tail else value)
