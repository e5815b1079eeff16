"""The recursion with d as a symbol, against the recursion at single values of d."""

import pytest
import sympy
from sympy import Rational as R

import exactband as eb

d, t = eb.d, eb.t
KS = eb.KSDistribution


def test_the_papers_polynomials_are_cases_of_it():
    recursion = KS(6).recursion(("1/3", "1/2"), "upper")
    assert recursion[4].subs(d, R(1, 3)) == t**4 / 24 - t / 1296 - R(1, 3888)
    assert recursion[4].subs(d, R(1, 2)) == t**4 / 24 - R(1, 31104)
    assert recursion[4].free_symbols == {t, d}


@pytest.mark.parametrize("side", ["both", "upper", "lower"])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
def test_every_interval(n, side):
    ks = KS(n, 2 if side == "both" else 1)
    for low, high, polynomial in ks.pieces():
        symbolic = ks.recursion((low, high), side)
        assert symbolic.interval == (low, high)
        assert sympy.expand(symbolic.value - polynomial) == 0
        x = (low + 4 * high) / 5
        for general, plain in zip(symbolic.steps, eb.Band.constant(n, x).recursion(side).steps, strict=True):
            pieces = [tuple(sympy.S(part).subs(d, x) for part in piece) for piece in general.pieces]
            assert pieces == [tuple(piece) for piece in plain.pieces]


def test_ways_to_name_an_interval():
    for interval in (0.4, "1/3", ["0.35", "0.4"], sympy.Interval(R(1, 3), R(2, 5))):
        assert KS(6).recursion(interval).interval == (R(1, 3), R(5, 12))
    assert KS(6).recursion(1).interval == (R(5, 6), 1)
    assert KS(6, 1).recursion(0.4).side == "upper"
    assert "1/3 ≤ d ≤ 5/12" in repr(KS(6).recursion(0.4))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([("1/3", "1/2")], "changes form at d = 5/12"),
        ([("1/2", "1/3")], "must run upward"),
        ([2], "within 0 to 1"),
        ([(0, 0.1, 0.2)], "must be a pair"),
        ([0.4, "left"], "side must be"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(eb.InputError, match=message):
        KS(6).recursion(*arguments)


def test_one_side_has_no_two_sided_recursion():
    with pytest.raises(eb.InputError, match="sides=1"):
        KS(6, 1).recursion(0.4, "both")
