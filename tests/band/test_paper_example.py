"""Section 9 of Wald and Wolfowitz (1939), and other published values."""

import pickle

import pytest
import sympy
from sympy import Rational as R

import exactband as eb
from exactband import t

METHODS = ["auto", "recursion", "determinant"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("d", "tail", "both"), [("1/2", R(85, 2592), R(1211, 1296)), ("1/3", R(2483, 11664), R(6725, 11664))]
)
def test_probabilities(method, d, tail, both):
    band = eb.Band.constant(6, d)
    assert 1 - band.probability("upper", method=method) == tail
    assert 1 - band.probability("lower", method=method) == tail
    assert band.probability(method=method) == both


def test_crossing_points_and_double_crossing():
    half, third = eb.Band.constant(6, 0.5), eb.Band.constant(6, 1 / 3)
    assert half.a == (0, 0, 0, R(1, 6), R(1, 3), R(1, 2))
    assert half.b == (R(1, 2), R(2, 3), R(5, 6), 1, 1, 1)
    assert third.a == (0, 0, R(1, 6), R(1, 3), R(1, 2), R(2, 3))
    assert third.b == (R(1, 3), R(1, 2), R(2, 3), R(5, 6), 1, 1)
    assert all(isinstance(point, R) for point in third.a + third.b)
    assert (half.double_crossing(), third.double_crossing()) == (0, R(1, 432))


def test_one_sided_polynomials():
    half, third = (eb.Band.constant(6, d).recursion("upper") for d in ("1/2", "1/3"))
    assert list(half[:4]) == [1, t, t**2 / 2, t**3 / 6]
    assert half[4] == t**4 / 24 - R(1, 31104)
    assert half[6] == t**6 / 720 - t**2 / 62208 - 11 * t / 466560 - R(11, 1866240)
    assert third[4] == t**4 / 24 - t / 1296 - R(1, 3888)
    assert third[6] == t**6 / 720 - t**3 / 7776 - t**2 / 7776 - 11 * t / 311040 - R(13, 4199040)


def test_two_sided_step_keeps_its_limits_integrand_and_equations():
    recursion = eb.Band.constant(6, "1/3").recursion()
    step = recursion.steps[3]
    assert step.pieces == (
        (R(1, 6), R(1, 3), t**3 / 6 - R(1, 1296), 8),
        (R(1, 3), R(1, 2), t**2 / 6 - t / 18 + R(7, 1296), 8),
        (R(1, 2), R(2, 3), t / 9 - R(47, 1296), 8),
        (R(2, 3), 1, R(49, 1296), 10),
    )
    assert step.limits == (R(1, 6), sympy.Min(t, R(2, 3)))
    assert step.integrand == recursion[2]
    assert [recursion[3].subs(t, at) for at in (R(1, 10), R(3, 5), 1)] == [0, R(197, 6480), R(49, 1296)]
    assert (recursion.steps[0].limits, recursion.steps[0].integrand) == (None, None)


def test_constants_solve_equations_24_and_25():
    band = eb.Band.constant(6, "1/3")
    for side, points in (("upper", band.a), ("lower", band.b[::-1])):
        constants = band.recursion(side).constants
        assert constants[0] == 1
        for i, point in enumerate(points, start=1):
            assert sum(constants[j] * point ** (i - j) / sympy.factorial(i - j) for j in range(i + 1)) == 0
    with pytest.raises(eb.InputError, match="one side"):
        _ = band.recursion().constants


def test_matrices_are_the_printed_ones():
    band = eb.Band.from_bounds(["1/7", "2/7"], ["3/5", "4/5"])
    (a1, a2), (b1, b2) = band.a, band.b
    assert band.determinant("upper").matrix == sympy.Matrix([[1, 2, 2], [a1, 1, 0], [a2**2 / 2, a2, 1]])
    assert band.determinant("lower").matrix == sympy.Matrix([[1, 0, 1], [b2, 1, 0], [b1**2 / 2, b1, 0]])
    assert band.determinant().matrix == sympy.Matrix([[b1 - a1, (b1 - a2) ** 2 / 2], [1, b2 - a2]])
    for side in ("upper", "lower", "both"):
        result = eb.Band.constant(5, "1/3").determinant(side)
        assert result.factor * result.matrix.det() == result.value


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("band", "expected"),
    [
        (eb.Band.constant(6, "1/5"), R(17156, 253125)),
        (eb.Band.constant(10, 0.274), R(599364867645744586275603, 953674316406250000000000)),
        (eb.Band.linear(10, upper=("3/2", "1/10")), R(137438953472, 192216796875)),
        *[(eb.Band.linear(n, upper=("7/3", 0)), 1 - R(3, 7)) for n in (1, 2, 9, 25)],
    ],
)
def test_other_reference_values(method, band, expected):
    assert band.probability(method=method) == expected
    assert expected in band.enclose(20)
    assert 1 - expected in band.enclose(20, tail=True)


def test_a_determinant_and_a_cross_check_can_go_to_another_process():
    band = eb.Band.constant(6, "1/3")
    assert pickle.loads(pickle.dumps(band.determinant())).matrix == band.determinant().matrix
    assert pickle.loads(pickle.dumps(band.cross_check())).agree
