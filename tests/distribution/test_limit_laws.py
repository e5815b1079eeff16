"""The limit laws, against the 1941 series summed in mpmath with digits to spare."""

from fractions import Fraction

import mpmath
import pytest

import exactband as eb

KS = eb.KSDistribution


def limit_law(x, sides):
    x = mpmath.mpf(x)
    if sides == 1:
        return 1 - mpmath.exp(-2 * x**2)
    terms = range(1, int(25 / x) + 3)
    return 1 - 2 * sum((-1) ** (m - 1) * mpmath.exp(-2 * m**2 * x**2) for m in terms)


@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize("x", ["0.045", "0.1", "0.5", "0.999", "1", "1.36", "4", "30"])
def test_relative_accuracy_down_to_zero(sides, x):
    with mpmath.workdps(320):
        expected = float(limit_law(x, sides))
    assert KS(100, sides).asymptotic_cdf(Fraction(x) / 10) == pytest.approx(expected, rel=1e-15, abs=0)


def test_the_ends():
    assert [KS(4).asymptotic_cdf(x) for x in (-1, 0, "1e-9000", "1e9000")] == [0, 0, 0, 1]
    assert KS(4, 1).asymptotic_cdf("1e-100") == pytest.approx(8e-200, rel=1e-15, abs=0)


@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize("level", ["1e-30", "0.01", "0.5", "0.95", "0." + "9" * 30])
def test_the_inverse(sides, level):
    x = 4 * KS(16, sides).asymptotic_critical_value(level)
    with mpmath.workdps(80):
        assert limit_law(x * (1 - 1e-15), sides) < mpmath.mpf(level) < limit_law(x * (1 + 1e-15), sides)


def test_beside_the_truth():
    result = KS(6).compare_asymptotic(["1/3", "1/2", 2])
    with mpmath.workdps(40):
        truths = (Fraction(6725, 11664), Fraction(1211, 1296), Fraction(1))
        for row, truth in zip(result.rows, truths, strict=True):
            limit = limit_law(mpmath.sqrt(6) * row.d.p / row.d.q, 2)
            assert truth in row.probability
            error = limit - mpmath.mpf(truth.numerator) / truth.denominator
            assert row.error == pytest.approx(float(error), rel=1e-12, abs=0)
    assert "approximation" in repr(result)
    with pytest.raises(eb.InputError, match="widths is empty"):
        KS(6).compare_asymptotic([])


def test_the_plot_shows_both():
    ax = KS(1, 1).plot()
    ax.figure.canvas.draw()
    truth, limit = ax.lines
    assert truth.get_ydata() == pytest.approx(truth.get_xdata(), abs=1e-4)  # P̄ = d
    assert limit.get_ydata()[-1] == pytest.approx(float(limit_law(1, 1)))
