import pytest
from sympy import Rational as R

import exactband as eb


def test_least_n_for_a_power_is_the_first_that_reaches_it():
    powers = [eb.calibrate(n, 0.95).power(lambda u: u**3) for n in range(1, 20)]
    assert eb.least_n(power=0.9, cdf="x^3") == 1 + [power >= R(9, 10) for power in powers].index(True)


@pytest.mark.parametrize(("shape", "width"), [("constant", "0.01"), ("equal-local", "0.6")])
def test_least_n_for_a_width(shape, width):
    n = eb.least_n(mean_width=width, shape=shape)
    assert (
        eb.calibrate(n, 0.95, shape=shape).mean_width
        <= R(width)
        < eb.calibrate(n - 1, 0.95, shape=shape).mean_width
    )


def test_a_goal_that_is_missing_or_out_of_reach():
    with pytest.raises(eb.InputError, match="give mean_width"):
        eb.least_n(power=0.8)
    with pytest.raises(eb.TooLargeError, match="no n tried"):
        eb.least_n(mean_width="1e-9")


def test_shapes_side_by_side(cli, tmp_path):
    comparison = eb.compare_shapes(10, cdf="x^2")
    widths = {shape: float(band.mean_width) for shape, band in comparison.bands.items()}
    assert widths == pytest.approx(
        {"constant": 0.628268, "equal-local": 0.633937, "narrowest": 0.613807}, abs=1e-5
    )
    assert all(R(95, 100) <= coverage.low < R(950002, 10**6) for coverage in comparison.coverage.values())
    assert comparison.power["constant"] == pytest.approx(float(eb.calibrate(10, 0.95).power("x^2")))
    assert comparison.plot().get_legend_handles_labels()[1] == list(widths)
    outcome = cli("shapes", "-n", 10, "--shape", "constant", "--format", "json", "--plot", tmp_path / "s.svg")
    assert R(outcome.json["shapes"]["constant"]["mean_width"]) == comparison.bands["constant"].mean_width
    assert (tmp_path / "s.svg").stat().st_size


def test_a_one_sided_band_is_never_narrower_than_a_half():
    with pytest.raises(eb.InputError, match="more than 1/2 wide"):
        eb.least_n(mean_width=0.3, side="upper")
