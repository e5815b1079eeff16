"""A printed formula on a range. The formulas are Daniels's, Dempster's, Simes's, and Ruben and Gambino's."""

import copy
import json
import pickle
import random

import pytest
import sympy
from sympy import Rational, sqrt

import exactband as eb

p, q, x, t, d = sympy.symbols("p q x t d")
SIX = eb.KSDistribution(6)


@pytest.mark.parametrize(
    ("printed", "on"),
    [
        ("1-2*(1-t)^6", ("5/6", 1)),
        ("1 − 2(1 − ε)⁶", "5/6 ≤ ε ≤ 1"),
        ("1-2*(1-e)^6", ("1 - 1/n", 1)),
        ("1 - 2(1 - λ)ⁿ", sympy.Interval(Rational(5, 6), 1)),
        ("6!*(2*u - 1/6)^6", ("1/12", "1/6")),
        (r"n! \left(2\delta - \frac{1}{n}\right)^{n}", ("1/(2n)", "1/n")),
        ("C(6,3)*3!*3!*(2c - 1/6)^6", (sqrt(2) / 12, "1/6")),
        ("1 - 2*max(1 - z, 0)^6", ("5/6", None)),
        ("P(D ≤ Δ) = 1 - 2(1 - Δ)^n", ("5/6", 1)),
        ("n!/n^n (2nt - 1)^n", ("1/12", "1/6")),
        (r"1 - 2 (1 - \varepsilon)^6 + 2 \varepsilon \binom{6}{1} (\varepsilon - \frac56)^5", ("2/3", "5/6")),
        ("1 - 2*(1 - width)^6", ("5/6", 1)),
        (r"1 - 2\{1 - d\}^n.", r"d \in [5/6, 1]"),
        (r"n! 2^n {d - 1/2n}^n", "1/2n < d ≤ 1/n"),
        (r"1 - 2\sqrt[3]{8}(1 - d)^n/2", "5/6..1"),
        ("1 - 2(1 - d)^n if d < 1 else 1", "[5/6, ∞)"),
        ("0", (-sympy.oo, "1/12")),
        ("0.57656", ("1/3", "1/3")),
    ],
)
def test_a_right_formula_in_any_letter(printed, on):
    assert eb.verify_value(printed, SIX, on=on).verdict == "correct"
    assert eb.verify_value(printed, SIX, on=("1/4", "1/2")).verdict == "wrong"


def test_a_wrong_formula_comes_with_the_difference_a_point_and_its_range():
    finding = eb.verify_value("1-2*(1-t)^6", SIX, on=("2/3", 1))
    assert finding.verdict == "wrong"
    # The term j = 1 of Birnbaum and Tingey's sum, on each side.
    assert (finding.difference - 2 * 6 * t * (Rational(5, 6) - t) ** 5).expand() == 0
    at = finding.fails_at[t]
    assert Rational(2, 3) < at < Rational(5, 6)
    assert 1 - 2 * (1 - at) ** 6 - SIX.cdf(at) == finding.difference.subs(finding.fails_at) != 0
    assert finding.holds_on.as_set() == sympy.Interval(Rational(5, 6), 1)
    assert json.loads(finding.to_json())["holds_on"] == "5/6 ≤ t ≤ 1"
    assert finding == copy.deepcopy(finding) == pickle.loads(pickle.dumps(finding))
    assert eb.verify_value("1-2*(1-t)^6", SIX).holds_on == finding.holds_on
    assert eb.verify_value("1-2*(1-t)^5", SIX).holds_on == sympy.false


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("P(D_n > d) = 2(1 - d)^n, d >= 2/3 and d <= 1", "correct"),
        ("P(D_n > d) = 1 - 2(1 - d)^n, d >= 2/3, d <= 1", "wrong"),
        ("P(D < 1/2n + v) = n!(2v)^n for 0 <= v <= 1/2n", "correct"),
        ("P[nD ≤ c] = n!(2c - 1)^n/n^n, 1/2 ≤ c ≤ 1", "correct"),
        (r"$\Pr\{\sqrt{n} D_n \geq z\} = 2(1 - z/\sqrt{n})^n, \quad 1.2 \le z \le 1.7$", "correct"),
        ("P(D ≤ 1/n) = 0.222", "correct"),
    ],
)
def test_a_left_side_and_a_range_are_part_of_the_claim(printed, verdict):
    finding = eb.verify_value(printed, eb.KSDistribution(3))
    assert (finding.verdict, finding.printed) == (verdict, printed)


def test_a_left_side_before_a_number():
    assert eb.verify_value("P = 0.577", "6725/11664").verdict == "correct"
    assert eb.verify_value("P(D > 1/3) = 0.423", eb.Band.constant(6, "1/3")).verdict == "correct"
    assert eb.verify_value("n!/n^n", eb.Band.constant(6, "1/6")).verdict == "correct"


def test_a_strict_event_leaves_out_an_atom():
    # One observation u: up to t = 1/2, D⁺ is 1 − u if u ≤ 1/2, and otherwise 0.
    law = eb.Statistic("kolmogorov", between=(0, "1/2")).distribution(1, 1)
    assert eb.verify_value("P(D ≤ 0) = 1/2", law).verdict == "correct"
    assert eb.verify_value("P(D < 0) = 0", law).verdict == "correct"


def test_an_open_end_of_an_interval():
    step = sympy.Piecewise((x, x < 1), (5, True))
    assert [eb.verify_value("x", step, on=on).verdict for on in ("[0, 1)", "(0, 1]")] == ["correct", "wrong"]


def test_a_divisor_without_brackets_is_read_both_ways():
    for exact, words in [(3 / (2 * p**2), "read as 3/(2p^2)"), (3 * p**2 / 2, "Only the number")]:
        finding = eb.verify_value("3/2p^2", exact, on=(1, 2))
        assert finding.verdict == "correct" and words in finding.note


@pytest.mark.parametrize(
    "printed",
    [
        r"\epsilon\sum_{j=0}^{[n(1-\epsilon)]}{n \choose j}(1-\epsilon-j/n)^{n-j}(\epsilon+j/n)^{j-1}",
        r"d\sum\limits_{j=\lfloor nd \rfloor + 1}^n \binom{n}{j}(j/n - d)^j(1 - j/n + d)^{n-j-1}",
        "(1-d)^n + d Σ_{k=1}^{⌈n - nd⌉ - 1} C(n,k)(1 - d - k/n)^(n-k)(d + k/n)^(k-1)",
    ],
)
def test_birnbaum_and_tingeys_sum(printed):
    assert eb.verify_value(printed, eb.KSDistribution(3, 1), on="(0, 1)", tail=True).verdict == "correct"


def test_the_limits_of_a_sum_are_kept_at_whole_numbers():
    for limit, count in [("[x]", "0 < x < 1"), ("⌈x⌉", "-1 < x <= 0"), ("2 - [x]", "2 <= x < 3")]:
        finding = eb.verify_value(f"x + sum_(j=0)^({limit}) C(2, j)", x + 1, on=count)
        assert finding.verdict == "correct"
        assert finding.holds_on.as_set().left_open == (limit == "⌈x⌉")


def test_a_wrong_formula_is_told_what_it_is_right_for():
    three = eb.KSDistribution(3)
    assert "right for the tail, with tail=True" in eb.verify_value("2(1-d)^n", three, on="2/3, 1").note
    assert "right for one side, with sides=1" in eb.verify_value("1-(1-d)^n", three, on="2/3, 1").note
    assert "right for" not in eb.verify_value("d", three, on="2/3, 1").note


def test_a_left_side_that_is_no_tail_is_not_taken_for_one():
    with pytest.raises(eb.InputError, match="no tail"):
        eb.verify_value("P(D ≤ d) = d", SIX, tail=True)


def test_a_range_that_overshoots_by_a_hair_is_wrong():
    start = Rational(5, 6) - Rational(1, 10**40)
    finding = eb.verify_value("1-2*(1-t)^6", SIX, on=(start, 1))
    assert finding.verdict == "wrong" and start < finding.fails_at[t] < Rational(5, 6)


def test_agreeing_at_the_points_tried_is_not_equality():
    assert eb.verify_value("(2t - 1)*(4t - 3)", t * (2 * t - 1), on=(0, 1)).verdict == "wrong"
    assert eb.verify_value("x + 2x - 1", x, on=(0, 1)).verdict == "wrong"  # equal at 1/2
    assert eb.verify_value("p + q - 1", p - q, on="0 < p < 1 and 0 < q < 1").verdict == "wrong"
    assert eb.verify_value("sqrt(x^2)", x, on=(0, None)).verdict == "correct"
    assert eb.verify_value("log(x^2)/2", sympy.log(x), on="x > 0").verdict == "correct"
    assert eb.verify_value("sqrt(x^2)", x, on=(-1, None)).verdict == "wrong"
    with pytest.raises(eb.InputError, match="neither told apart nor shown"):
        eb.verify_value("floor(x)", sympy.ceiling(x) - 1, on="0 < x < 1")


def test_jumps_and_algebraic_ends():
    jump = sympy.Piecewise((x, x**2 < 2), (5, True))
    assert eb.verify_value("y", jump, on="0 <= y < sqrt(2)").verdict == "correct"
    finding = eb.verify_value("x", jump, on=(0, "sqrt(2)"))
    assert finding.fails_at == {x: sqrt(2)}
    assert finding.holds_on.as_set() == sympy.Interval.open(-sqrt(2), sqrt(2))


def test_a_pole_fails_and_a_removable_gap_does_not():
    assert eb.verify_value("(x^2 - 1)/(x - 1)", x + 1, on=(1, 2)).verdict == "correct"
    assert eb.verify_value("1/x", sympy.Piecewise((1 / x, x > 0), (0, True)), on=(0, 1)).fails_at == {x: 0}


def test_a_symbols_assumptions_narrow_the_range():
    assert eb.verify_value("abs(y)", sympy.Symbol("a", positive=True)).verdict == "correct"
    assert eb.verify_value("abs(y)", sympy.Symbol("a", real=True)).holds_on == (sympy.Symbol("y") >= 0)


def test_symbolic_bands():
    daniels = eb.Band.linear(5, upper=(p, 0))
    for exact in (daniels, daniels.closed_form(), daniels.probability()):
        assert eb.verify_value("1 - 1/β", exact, on=(1, None)).verdict == "correct"
        assert eb.verify_value("1/c", exact, on=(1, None), tail=True).verdict == "correct"
        assert eb.verify_value("1 - 1/p", exact, on=("1/2", 2)).holds_on == (p >= 1)
    simes = eb.Band.from_bounds([f"{i}*alpha/4" for i in range(1, 5)], None)
    assert eb.verify_value("1 - a", simes, on=(0, 1)).verdict == "correct"


def test_two_parameters():
    band = eb.Band.linear(4, upper=(p, q))
    right = "(p + q - 1)*(p + q)^(n - 1)/p^n"
    assert eb.verify_value(right, band, on="0 <= q <= 1/n and p + q >= 1").verdict == "correct"
    swapped = right.replace("p", "b").replace("q", "a")
    assert eb.verify_value(swapped, band, on="0 <= a <= 1/4 and a + b >= 1").verdict == "correct"
    assert eb.verify_value("1 - 1/p", band, on="q = 0 and p >= 1").verdict == "correct"
    finding = eb.verify_value(right, band, on="0 <= q <= 1/2 and p >= 1")
    at = finding.fails_at
    assert Rational(1, 4) < at[q] <= Rational(1, 2) and at[p] >= 1
    printed = ((p + q - 1) * (p + q) ** 3 / p**4).subs(at)
    assert printed - eb.Band.linear(4, upper=(at[p], at[q])).probability() == finding.difference.subs(at) != 0
    assert finding.holds_on.subs({p: 2, q: Rational(1, 8)}) and not finding.holds_on.subs(at)


def test_each_piece_holds_on_its_own_range_and_no_further():
    rng = random.Random(3)
    for law in (eb.KSDistribution(5), eb.KSDistribution(4, 1), eb.Statistic("kuiper").distribution(4)):
        pieces = law.pieces()
        start, end, formula = rng.choice(pieces[1:-1])
        finding = eb.verify_value(str(formula.subs(d, x)), law)
        assert finding.verdict == "wrong" and finding.holds_on.as_set() == sympy.Interval(start, end)


def test_a_band_is_judged_as_it_was_stated():
    # P = 15/16 − 3√2/8 = 0.4071699141100893566993667, which rounding the bounds moves.
    rounded, exact = eb.Band.from_deltas(4, sqrt(2) / 4, sqrt(2) / 4), eb.Band.constant(4, sqrt(2) / 4)
    for value in (rounded, rounded.enclose(30), exact):
        assert eb.verify_value("0.407169914110089", value).verdict == "correct"
        assert eb.verify_value("0.4071699141100893566993667", value).verdict == "correct"
        assert eb.verify_value("0.407169914110091", value).verdict == "wrong"
    assert eb.verify_value("15/16 - 3*sqrt(2)/8", exact).verdict == "correct"
    assert eb.verify_claim(4, "sqrt(2)/4", probability="15/16 - 3*sqrt(2)/8").ok
    with pytest.raises(eb.InputError, match="too coarse"):
        eb.verify_value("15/16 - 3*sqrt(2)/8", rounded.enclose(30))
    far = eb.Band.from_deltas(100, "10^7*sqrt(x*(1-x)/100)", None)
    assert eb.verify_value("1.000000000e-14", far, tail=True).verdict == "correct"


def test_numbers_that_agree_to_a_thousand_digits_are_not_equal():
    assert eb.verify_value("sqrt(2) + 10^-1000", sqrt(2)).verdict == "wrong"
    assert eb.verify_value("sqrt(2) + sqrt(3)", sqrt(5 + 2 * sqrt(6))).verdict == "correct"


@pytest.mark.parametrize(
    ("printed", "exact", "on", "message"),
    [
        ("t", SIX, (1, 0), "empty range"),
        ("t", SIX, "t > 1 and t < 0", "nowhere"),
        ("t", SIX, "5/6", "pair"),
        ("t", SIX, (0, 1, 2), "pair"),
        ("t", SIX, "y > 0", "not one of the names"),
        ("p*q", p * q, (0, 1), "inequalities"),
        ("p*q", p * q, "p*q*q > 1 + p", "linear"),
        ("0.5", "1/2", (0, 1), "one number"),
        ("k*t", SIX, None, "letters k, t"),
        ("unknown", SIX, None, "not a letter"),
        ("y", "1/2", None, "letter y"),
        ("1 - 2(1 - d)^n", eb.Band.constant(6, "0.9"), None, "the band has none"),
        ("1 - 2(1 - d^n", SIX, None, r"'1 - 2\(1 - d\^n'"),
        ("P(-d < D < d) = d", SIX, None, "the event"),
        ("P(D > 1/2) = 0.423", eb.Band.constant(6, "1/3"), None, "not this band's"),
        ("P(D > 1/3) = 0.423", eb.Band.linear(6, upper=(2, 0)), None, "not this band's"),
        ("P(nD ≤ c) = c", eb.Band.constant(6, "d"), None, "not this band's"),
        ("1, d >= 1", SIX, (1, 2), "states the range"),
        (r"\sum_j d^j", SIX, None, "both its limits"),
        (r"\sum_{j=1}^{\infty} d^j", SIX, None, "infinite sum"),
        (r"\sum_{j=0}^{nd} d^j", SIX, None, "needs a factor"),
        (r"\sum_{j=0}^{10^30} d^j", SIX, None, "longer than"),
        (r"\sum_{i=0}^{99} \sum_{j=0}^{99} \sum_{k=0}^{99} d", SIX, None, "longer than"),
        ("__import__('os').getcwd()", SIX, None, "arithmetic"),
        ("4", eb.Statistic("berk-jones").distribution(3), None, "no closed form"),
    ],
)
def test_bad_input(printed, exact, on, message):
    with pytest.raises(eb.InputError, match=message):
        eb.verify_value(printed, exact, on=on)


@pytest.mark.parametrize(
    ("arguments", "status", "shown"),
    [
        ("-n 6 --formula 1-2*(1-t)^6 --on 5/6,1", 0, "correct"),
        ("-n 6 --probability 1-2*(1-t)^6 --on 1/2,1", 1, "does hold for 5/6 ≤ t ≤ 1"),
        ("-n 6 --formula (1-x)^n --sides 1 --tail --on 5/6<=x<=1", 0, "holds for 5/6 ≤ x ≤ 1"),
        ("-n 5 --upper p,0 --formula 1-1/c --on 1,inf", 0, "c is read as p"),
        ("-n 4 -d sqrt(2)/4 --probability 0.407169914110089", 0, "1 correct"),
        ("-n 4 --delta1 sqrt(2)/4 --delta2 sqrt(2)/4 --probability 0.407169914110089", 0, "correct"),
        ("-n 10 -d 1/2 --statistic kuiper --tail --probability 26179/400000", 0, "1 correct"),
        ("-n 6 -d 2 --scale n --probability 0.57656", 0, "1 correct"),
        ("-n 6 --probability 0.5", 2, "needs -d"),
        ("-n 6 --upper p,0 --statistic durbin --formula p", 2, "cannot go with a band"),
        ("-n 6 -d 1/3 --probability 0.5 --on 0,1", 2, "range of a --formula"),
    ],
)
def test_the_command(cli, arguments, status, shown):
    outcome = cli("verify", *arguments.split())
    assert outcome.status == status
    assert shown in (outcome.err if status == 2 else outcome.out)


def test_nothing_is_concluded_from_outside_the_range():
    # log x² = 2·log x only for x > 0, so the identity may not be borrowed from there.
    with pytest.raises(eb.InputError, match="neither told apart"):
        eb.verify_value("2*log(x)", sympy.log(x**2), on="-2 < x < -1")
    # Both vanish at 1/2, the first point tried. The failing point must still lie in the narrow range.
    at = eb.verify_value("3x - 1", x, on="499/1000 < x < 501/1000").fails_at[x]
    assert Rational(499, 1000) < at < Rational(501, 1000) and 2 * at != 1


@pytest.mark.parametrize(
    ("printed", "true", "on", "verdict"),
    [  # 0 < cos u < 1 for a tiny u, which SymPy's floats take for 1
        ("x + floor(cos(x/10^90))", x, "x = 1/2", "correct"),
        ("x + floor(cos(x/10^90))", x + 1, "x = 1/2", "wrong"),
        ("1/2", x + sympy.floor(sympy.cos(x / 10**90)), "x = 1/2", "correct"),
        ("x + floor(max(cos(1/10^90), x))", x, "x = 1/2", "correct"),
        ("x + max(1 - cos(1/10^90), x)", 2 * x, "1/2 < x < 1", "correct"),
        ("x + max(1 - cos(1/10^90), x)", 2 * x, "0 < x < 1", "wrong"),
        ("abs(min(x, 1/2, 1 - x) - 1/4)", Rational(3, 4) - x, "1/2 < x < 3/4", "correct"),
        ("abs(min(x, 1/2, 1 - x) - 1/4)", Rational(3, 4) - x, "1/2 < x < 1", "wrong"),
    ],
)
def test_each_floor_and_maximum_is_proved(printed, true, on, verdict):
    assert eb.verify_value(printed, true, on=on).verdict == verdict


def test_a_floor_of_no_number_has_no_verdict():
    with pytest.raises(eb.InputError, match="neither told apart"):
        eb.verify_value("x + floor(sqrt(x - 1))", x, on="0 < x < 1")


def test_the_digits_of_a_failure_show_the_difference():
    note = eb.verify_value("x + sqrt(2)/10^10 + x^2*pi/10^40", x, on="x = 1/2").note
    assert "about 0.500000000141421 and the true value is 1/2" in note
