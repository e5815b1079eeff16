"""The plain route to the law of the plug-in fraction: nested SciPy solvers and no library code."""

import math

from scipy import integrate, optimize, special


def fraction(mean, sd, first, second):
    if mean < (first + second) / 2:
        return special.ndtr((mean - first) / sd) - special.ndtr((mean - second) / sd)
    return special.ndtr((second - mean) / sd) - special.ndtr((first - mean) / sd)


def largest_sd(value):
    """The spread at which a centred law has `value` between −1 and 1."""
    return 1 / (math.sqrt(2) * special.erfinv(value))


def farthest_mean(sd, value):
    """How far from 0 the mean can be, with at least `value` between −1 and 1."""
    if fraction(0, sd, -1, 1) <= value:
        return 0.0
    return optimize.brentq(lambda mean: fraction(mean, sd, -1, 1) - value, 0, 1 + 40 * sd, xtol=1e-14)


def chance_of_reaching(n, value, mean, sd):
    """P(γ(x̄, s) ≥ value) for the limits −1 and 1, integrated over the quantiles of s."""

    def given(quantile):
        reach = farthest_mean(sd * math.sqrt(2 * special.gammaincinv((n - 1) / 2, quantile) / (n - 1)), value)
        return fraction(mean, sd / math.sqrt(n), -reach, reach)

    top = special.gammainc((n - 1) / 2, (n - 1) / 2 * (largest_sd(value) / sd) ** 2)
    return integrate.quad(given, 0, top, epsabs=1e-10, epsrel=1e-10, limit=200, full_output=True)[0]


def populations(value, count):
    """Means and spreads with `value` between −1 and 1, from the centred one to one with a single tail."""
    spreads = [largest_sd(value) * 0.02 ** ((i / (count - 1)) ** 2) for i in range(count)]
    return [(farthest_mean(sd, value), sd) for sd in spreads]
