import math

import numpy as np
import pytest
from scipy import stats
from sympy import Rational as R

import exactband as eb

SAMPLE = [2.1, 3.4, 1.7, 5.0, 4.2, 2.9]
BAND = eb.Band.constant(6, "1/3")


def test_section_9_limits_are_the_ecdf_plus_and_minus_d():
    result = eb.confidence_band(SAMPLE, band=BAND)
    for x in [-math.inf, 0, *SAMPLE, 3.0, 9]:
        ecdf = R(sum(value <= x for value in SAMPLE), 6)
        assert result.ecdf(x) == ecdf
        assert (result.low(x), result.high(x)) == (max(ecdf - R(1, 3), 0), min(ecdf + R(1, 3), 1))
    assert result.high([0, 3.0]).tolist() == [1 / 3, 5 / 6]
    assert R(6725, 11664) in result.coverage
    with pytest.raises(eb.InputError, match="x must be"):
        result.low(math.nan)


def test_one_sided_limits_use_the_matching_line():
    band = eb.Band.from_bounds(BAND.a, eb.Band.constant(6, "1/2").b)
    lower, upper = (eb.confidence_band(SAMPLE, band=band, limits=side) for side in ("lower", "upper"))
    assert (lower.low(3), lower.high(3), upper.low(1), upper.low(9), upper.high(1)) == (
        R(1, 6),
        1,
        0,
        0,
        R(1, 2),
    )
    assert 1 - R(2483, 11664) in lower.coverage and 1 - R(85, 2592) in upper.coverage


@pytest.mark.parametrize("limits", ["both", "lower", "upper"])
def test_it_covers_a_known_cdf_as_often_as_it_claims(limits):
    rng, trials = np.random.default_rng(1939), 1200
    band = eb.Band.linear(8, upper=("5/4", "1/5"), lower=("9/10", "-1/4"))
    covered = 0
    for sample in rng.exponential(size=(trials, 8)):
        result = eb.confidence_band(sample, band=band, limits=limits)
        x = np.concatenate([sample, np.nextafter(sample, -1)])  # F is farthest from a step at its ends
        truth = 1 - np.exp(-x)
        covered += bool(np.all((result.low(x) <= truth) & (truth <= result.high(x))))
    claimed = float(result.coverage)
    assert abs(covered / trials - claimed) < 3.5 * math.sqrt(claimed * (1 - claimed) / trials)


@pytest.mark.parametrize("level", ["0.5", "0.95", "0.999999999999999999999"])
def test_the_coverage_shown_reaches_the_level(level):
    assert eb.confidence_band(range(40), confidence_level=level).coverage.low >= R(level)


def test_a_jump_is_flagged_only_where_the_limits_fail_to_overlap():
    assert eb.confidence_band([1, 2, 2, 2, 2, 3], band=BAND).jumps == ()  # they touch at 1/2
    result = eb.confidence_band([1, 2, 2, 2, 2, 2], band=BAND)
    assert result.jumps == (2.0,) and "jump in F" in " ".join(str(result).split())


def test_simultaneous_quantile_intervals():
    result = eb.confidence_band(range(1, 11), band=eb.Band.constant(10, "1/4"))
    assert result.quantile_interval(0.5) == (3, 8)
    assert result.quantile_interval(0.1) == (-math.inf, 4)
    assert result.quantile_interval(0.9) == (7, math.inf)


@pytest.mark.parametrize(
    ("kind", "difference"), [("ecdf", False), ("pp", False), ("pp", True), ("qq", False), ("qq", True)]
)
@pytest.mark.parametrize("cdf", [stats.norm(), stats.poisson(1), {0: 0.5, 1: 0.5}])
def test_plots_mark_where_the_hypothesis_leaves(kind, difference, cdf):
    ax = eb.confidence_band([*SAMPLE, math.inf]).plot(cdf=cdf, kind=kind, difference=difference)
    assert ax.get_xlabel() and ax.get_ylabel()
    assert "outside the band" in ax.get_legend_handles_labels()[1]


def test_a_true_hypothesis_is_not_marked_and_its_quantiles_are_right():
    null = stats.norm(3, 1)
    ax = eb.confidence_band(SAMPLE).plot(cdf=null, kind="qq")
    lines = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))
    assert "outside the band" not in lines
    assert lines["sample"].get_xdata() == pytest.approx(null.ppf(np.arange(1, 7) / 7))


def test_a_large_result_stays_short():
    result = eb.confidence_band(np.arange(20_000), band=eb.Band.constant(20_000, "0.01"))
    assert len(str(result)) < 2000 and len(result._repr_html_()) < 8000


def test_a_given_band_that_cannot_do_what_was_asked():
    with pytest.warns(eb.DataWarning, match="coverage is only 0.5765"):
        eb.confidence_band(SAMPLE, band=BAND, confidence_level=0.99)
    assert eb.confidence_band(SAMPLE, band=BAND, confidence_level=0.5).band is BAND
    with pytest.raises(eb.InputError, match="make it with side='upper'"):
        eb.confidence_band(SAMPLE, limits="lower", band=eb.calibrate(6, 0.95, side="lower"))
