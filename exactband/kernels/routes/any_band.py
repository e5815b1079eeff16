"""Certified values of any band."""

from __future__ import annotations

from flint import arb

from exactband.kernels.bounds import Bounds
from exactband.kernels.routes import exact
from exactband.precision import bits_for, precision, to_ball


def enclose(bounds: Bounds, digits: int, tail: bool) -> arb:
    value = exact.any_band(bounds)
    with precision(bits_for(digits) + 40):
        return to_ball(1 - value if tail else value)
