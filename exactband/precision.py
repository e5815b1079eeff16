"""Arb's working precision, and exact passage between balls and fractions.

FLINT keeps one precision for all threads. Every ball operation in the package runs inside
`precision`, which is the only place that changes it.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, ctx, fmpq

_lock = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work at `bits` of precision, alone among threads, and restore the caller's on the way out."""
    with _lock:
        before = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = before


def bits_for(digits: int) -> int:
    """The bits that hold `digits` decimal digits."""
    return math.ceil(digits * math.log2(10))


def to_fmpq(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_ball(value: Fraction | int) -> arb:
    """A ball around `value` at the working precision."""
    return arb(to_fmpq(value))


def has_digits(ball: arb, digits: int) -> bool:
    """Whether `ball` is exact, or is positive with a width of at most 10**−digits of its low end."""
    with precision(64):
        # The margin of 3 over 2 leaves room for rounding the two ends outward.
        return ball.is_finite() and (
            ball.is_exact() or bool(3 * ball.rad() * arb(10) ** digits < ball.lower())
        )
