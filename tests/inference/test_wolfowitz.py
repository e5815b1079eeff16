import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import exactband as eb

INF = math.inf


def limit_5_1(n, mean, sd, between, below):
    w = math.sqrt(n - 1) * sd / math.sqrt(stats.chi2.ppf(below, n - 1))
    return special.ndtr((between[1] - mean) / w) - special.ndtr((between[0] - mean) / w)


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        ((-2, 2), [0.961543, 0.955752, 0.950711, 0.95]),
        ((-1.5, 4), [0.924150, 0.896166, 0.885800, 0.884724]),
        ((-1, 3), [0.919177, 0.865565, 0.842472, 0.840174]),
    ],
)
def test_the_table_of_true_coverage(between, expected):
    assert [round(eb.wolfowitz_coverage(n, between), 6) for n in (10, 100, 10_000, INF)] == expected


@pytest.mark.parametrize("n", [2, 7, 1000, 10**6])
@pytest.mark.parametrize("between", [(-1, 3), (-0.2, 0.5), (-6, 6.5), (0.1, 1)])
def test_coverage_against_the_papers_own_integral_over_the_mean(n, between):
    first, second = between
    outside, root = special.ndtr(first) + special.ndtr(-second), math.sqrt(n)
    point = stats.chi2.ppf(0.05, n - 1)

    def errs(z):
        def gap(r):
            return special.ndtr((first - z / root) / r) + special.ndtr((z / root - second) / r) - outside

        r = optimize.brentq(gap, 1e-12, 1e3, xtol=1e-15)
        return special.chdtr(n - 1, r * r * point) * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)

    ends = np.clip([first * root, second * root], -8, 8)
    expected = 1 - (integrate.quad(errs, *ends, epsabs=1e-11, epsrel=0)[0] if ends[0] < ends[1] else 0)
    assert eb.wolfowitz_coverage(n, between) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("n", [5, 30, 1000])
@pytest.mark.parametrize("between", [(-2, 2), (-1, 3), (0, 1), (-0.7, INF)])
def test_simulated_coverage(n, between):
    draws, generator = 100_000, np.random.default_rng(n)
    mean = generator.normal(size=draws) / math.sqrt(n)
    sd = np.sqrt(generator.chisquare(n - 1, draws) / (n - 1))
    true, outside = np.diff(special.ndtr(between))[0], (mean < between[0]) | (mean > between[1])
    for limits, (below, above) in {"lower": (0.05, 0), "upper": (0, 0.05), "both": (0.025, 0.025)}.items():
        low = limit_5_1(n, mean, sd, between, below) if below else 0
        high = limit_5_1(n, mean, sd, between, 1 - above) if above else 1
        seen = np.mean(outside | ((low <= true) & (true <= high)))
        coverage = eb.wolfowitz_coverage(n, between, limits=limits)
        assert abs(seen - coverage) < 4 * math.sqrt(coverage * (1 - coverage) / draws)


@pytest.mark.parametrize("limits", ["lower", "upper", "both"])
@pytest.mark.parametrize(
    "between", [(-2, 2), (-1, 3), (0, 1), (0, INF), (-INF, 1), (1, 2), (-40, 50), (-1e300, 1e300)]
)
def test_the_limit_is_approached(between, limits):
    far, limit = (eb.wolfowitz_coverage(n, between, limits=limits) for n in (10**15, INF))
    assert far == pytest.approx(limit, abs=1e-6)


@pytest.mark.parametrize("level", [0.8, 0.95, 0.99])
@pytest.mark.parametrize("between", [(-2, 2), (-1.5, 4), (-1, 3), (-0.3, 0.8)])
def test_the_term_in_one_over_root_n(between, level):
    t, r = between
    m = [r**k * stats.norm.pdf(r) - t**k * stats.norm.pdf(t) for k in range(4)]
    rho, z = m[0] / m[1], special.ndtri(level)
    kappa, v2 = -1 - rho**2 + (2 * rho * m[2] - rho**2 * m[3]) / m[1], 1 + 2 * rho**2
    mean_q = (z * z - z * z / v2**2 - 2 * rho**2 / v2) / 3 - kappa * (1 / v2 + 2 * (rho * z / v2) ** 2)
    term = stats.norm.pdf(z / math.sqrt(v2)) * mean_q / math.sqrt(2 * v2)
    gap = eb.wolfowitz_coverage(10**10, between, confidence_level=level) - special.ndtr(z / math.sqrt(v2))
    assert gap * 10**5 == pytest.approx(term, abs=1e-4)


def test_both_limits_and_the_coverage_at_the_fit():
    sample, between = np.array([3.0, 4, 4.5, 5, 7, 8]), (2, 12)
    mean, sd = sample.mean(), sample.std(ddof=1)
    result = eb.normal_fraction(sample, between, method="wolfowitz", limits="both")
    expected = [limit_5_1(6, mean, sd, between, below) for below in (0.025, 0.975)]
    assert [result.low, result.high] == pytest.approx(expected, rel=1e-12)
    fitted = (np.array(between) - mean) / sd
    assert result.coverage == pytest.approx(eb.wolfowitz_coverage(6, fitted, limits="both"))
    assert f"{result.coverage:.6g}, for a nominal 95%" in " ".join(str(result).split())


def test_a_mean_outside_the_limits_gives_g():
    def result(between, **options):
        return eb.normal_fraction([10, 12], between, method="wolfowitz", limits="both", **options)

    assert (result((0, 8)).low, result((0, 8)).high) == (0, 1)
    assert result((0, 8), d=1, C=2).low == pytest.approx(special.ndtr(3.5) - special.ndtr(-0.5))
    assert result((-INF, 8), d=1, C=2).low == pytest.approx(special.ndtr(0.5))
    assert "mean is outside the limits" in str(result((0, 8)))
    assert result((0, 8), d=1, C=2).coverage < 0.01  # the fit contradicts the assumptions
    assert result((0, 11), d=1, C=2).low == pytest.approx(limit_5_1(2, 11, math.sqrt(2), (0, 11), 0.025))


@pytest.mark.parametrize("n", [1, 2.5, -INF, math.nan, "many", None])
def test_bad_sizes(n):
    with pytest.raises(eb.InputError, match="n must be a whole number from 2"):
        eb.wolfowitz_coverage(n, (-1, 1))
