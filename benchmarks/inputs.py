"""The inputs that exactband and a peer share, all near the 95% point."""

import math
from fractions import Fraction

# Local levels of the two-sided 95% equal-local band. One side at twice the level is near 95% as well.
LOCAL_LEVELS = {100: 0.002195, 1000: 0.001071, 10**4: 0.0006707, 10**5: 0.0004782}


def width(n: int, sides: int) -> str:
    """The limit law's 95% point, to three significant digits."""
    return f"{math.sqrt(math.log(20 * sides) / (2 * n)):.3g}"


def constant_bounds(n: int, sides: int) -> tuple[list[Fraction], list[Fraction] | None]:
    d = Fraction(width(n, sides))
    a = [max(Fraction(i, n) - d, Fraction(0)) for i in range(1, n + 1)]
    return a, [1 - bound for bound in reversed(a)] if sides == 2 else None


def equal_local_bounds(n: int, sides: int):
    """Arrays of floats a and b, or a and None."""
    import numpy as np
    from scipy.special import betaincinv

    i = np.arange(1, n + 1)
    a = betaincinv(i, n + 1 - i, LOCAL_LEVELS[n] / sides)
    return a, 1 - a[::-1] if sides == 2 else None


def normal_sample(n: int):
    import numpy as np

    return np.random.default_rng(1939).normal(850, 80, n)
