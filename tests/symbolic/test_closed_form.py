"""Closed forms against published formulas, and against the probability of the band in numbers."""

import copy
import itertools
import json
import pickle
import random
from functools import partial

import numpy as np
import pytest
import sympy
from flint import fmpq
from sympy import Eq, Piecewise, binomial, factorial, sqrt
from sympy import Rational as R

import exactband as eb
from exactband.derivations import closed_form
from exactband.symbolic.bounds import SymbolicBounds
from exactband.symbolic.parametric import sturm
from exactband.symbolic.parametric.field import Field

p, q, r, s, d, alpha = sympy.symbols("p q r s d alpha")


def mirrored(n):
    return eb.Band.linear(n, upper=(p, q), lower=(p, 1 - p - q))


def same(one, other):
    return sympy.cancel(one - other) == 0


def raw(side="both", where=None, at=None, **bounds):
    """The closed form of listed bounds that need not lie in [0, 1]."""
    listed = {letter: tuple(map(sympy.S, values)) for letter, values in bounds.items()}
    n = len(next(iter(listed.values())))
    return closed_form.of_symbols(SymbolicBounds(n, **listed), side, "listed bounds", where, at)


def in_numbers(point, a, b=None):
    """The probability of bounds clipped by hand, or None where one is undefined."""
    sides = [side and [sympy.S(bound).xreplace(point) for bound in side] for side in (a, b)]
    if not all(x.is_Rational for side in sides if side for x in side):
        return None
    return eb.Band.from_bounds(*(side and [min(max(x, 0), 1) for x in side] for side in sides)).probability()


def values_at(form, point):
    return {formula.xreplace(point) for condition, formula in form.pieces if condition.xreplace(point)}


def atoms(condition):
    return {part.canonical for part in sympy.And.make_args(condition)}


@pytest.mark.parametrize("n", [1, 2, 7])
def test_daniels(n):
    form = eb.Band.linear(n, upper=(p, 0)).closed_form()
    assert form.pieces == (((p >= 0) & (p <= 1), 0), (p >= 1, 1 - 1 / p))
    assert [form.expression.subs(p, x) for x in (0, 4, -1)] == [0, R(3, 4), sympy.nan]


@pytest.mark.parametrize("n", [1, 3, 40])
def test_simes(n):
    form = eb.Band.from_bounds([i * alpha / n for i in range(1, n + 1)], None).closed_form()
    assert form.pieces == ((alpha <= 0, 1), ((alpha >= 0) & (alpha <= 1), 1 - alpha), (alpha >= 1, 0))


def test_simes_is_priced_by_its_short_sums():
    band = eb.Band.from_bounds([i * alpha / 300 for i in range(1, 301)], None)
    with eb.work_limit(1):
        assert band.closed_form(at={alpha: R(1, 20)}).pieces[0][1] == 1 - alpha


@pytest.mark.parametrize("n", [2, 5])
def test_dempster(n):
    band, a = eb.Band.linear(n, upper=(p, q)), [(R(j, n) - q) / p for j in range(n + 1)]
    derived = partial(band.closed_form, where=q >= 0)  # without a condition, his sum is simply written down
    ((condition, first),) = derived(at={p: 2, q: 0}).pieces
    assert same(first, (p + q - 1) * (p + q) ** (n - 1) / p**n)
    assert atoms(condition) == {q >= 0, q <= R(1, n), p + q >= 1}
    for m in range(n):
        ((_, formula),) = derived(at={p: 2, q: R(2 * m + 1, 2 * n)}).pieces
        terms = (binomial(n, j) * a[j] ** j * (1 - a[j]) ** (n - j) / (1 - a[j]) for j in range(m + 1, n + 1))
        assert same(formula, 1 - (1 - a[n]) * sum(terms))


def test_a_line_and_its_mirror_image():
    point = {p: R(3, 2), q: R(1, 10)}
    two, three = (mirrored(n).closed_form(at="p=3/2, q=0.1").pieces[0][1] for n in (2, 3))
    assert same(two, (2 * p + 4 * q - 3) ** 2 / (2 * p**2))
    assert same(three, 2 * (2 * p + 4 * q - 3) * (3 * p + 6 * q - 4) / (3 * p**3))
    assert (two.subs(point), three.subs(point)) == (R(8, 225), R(176, 2025))


@pytest.mark.parametrize("n", [2, 3, 6])
def test_ruben_and_gambino_and_every_piece_between(n):
    pieces = eb.Band.constant(n, d).closed_form().pieces
    assert pieces[1][0] == (d >= R(1, 2 * n)) & (d <= R(1, n))
    assert same(pieces[1][1], factorial(n) * (2 * d - R(1, n)) ** n)
    assert pieces[-2][0] == (d >= 1 - R(1, n)) & (d <= 1)
    assert same(pieces[-2][1], 1 - 2 * (1 - d) ** n)
    by_series = [((d >= low) & (d <= high), formula) for low, high, formula in eb.KSDistribution(n).pieces()]
    assert [(condition, sympy.expand(formula)) for condition, formula in pieces[:-1]] == by_series


@pytest.mark.parametrize(("n", "side"), [(1, "both"), (3, "both"), (3, "upper"), (2, "lower")])
def test_two_lines_on_a_grid_that_meets_every_boundary(n, side):
    form = mirrored(n).closed_form(side)
    assert len({formula for _, formula in form.pieces}) == len(form.pieces)
    assert all(formula.doit() == formula for _, formula in form.pieces)  # as SymPy itself would build it
    rng = random.Random(n)
    grid = [(R(rng.randint(-2 * n, 5 * n), 2 * n), R(rng.randint(-1, 3 * n), 2 * n)) for _ in range(60)]
    for x, y in [*grid, (0, 1), (0, 0), (0, R(1, n)), (0, 2), (-1, 2), (-1, 1), (1, 0)]:
        is_defined = y >= 0 and x + y >= 0
        truth = (
            {eb.Band.linear(n, upper=(x, y), lower=(x, 1 - x - y)).probability(side)} if is_defined else set()
        )
        assert values_at(form, {p: sympy.S(x), q: sympy.S(y)}) == truth, (x, y)


@pytest.mark.parametrize("where", [None, (q < 4) | (p < 9)])
def test_the_piece_at_a_point_is_the_whole_piece(where):
    band = mirrored(3)
    pieces = band.closed_form(where=where).pieces
    for x, y in [(R(3, 2), R(1, 10)), (5, R(1, 2)), (R(1, 4), R(4, 5)), (2, 0), (1, R(1, 3)), (0, 3)]:
        ((condition, formula),) = band.closed_form(where=where, at={p: x, q: y}).pieces
        assert (condition, formula) in pieces
        assert condition.subs({p: x, q: y})
    assert raw(a=[R(1, 2), p], at={p: R(1, 4)}).pieces == ((p <= R(1, 2), R(1, 4)),)
    assert raw(a=[p, q], b=[R(1, 2), 1], at={p: 2, q: 0}).pieces[0][0].subs({p: 0, q: 3})


@pytest.mark.parametrize("side", ["upper", "lower"])
def test_under_one_line_no_neighbour_has_the_same_formula(side):
    pieces = mirrored(4).closed_form(side).pieces
    for x, y in [(2, R(1, 10)), (5, R(3, 5)), (R(1, 4), R(4, 5))]:
        assert mirrored(4).closed_form(side, at={p: x, q: y}).pieces[0] in pieces
    ((nothing, zero),) = mirrored(4).closed_form(side, at={p: R(1, 3), q: R(1, 10)}).pieces
    assert zero == 0 and nothing.subs({p: R(1, 10), q: R(4, 5)})


@pytest.mark.parametrize("seed", [0, 2, 4, 5, 6, 7])
def test_random_bounds_with_jumps_and_poles(seed):
    rng = random.Random(seed)
    symbols = [p, q][: 1 + seed % 2]

    def linear():
        return R(rng.randint(-1, 3), 4) + sum(rng.choice([1, -1, R(1, 2)]) * x for x in symbols)

    def bound():
        jump = Piecewise((linear(), sympy.Rel(linear(), 0, rng.choice(["<", ">=", "=="]))), (linear(), True))
        other = linear() * linear() / (p + R(1, 2)) if len(symbols) == 1 else sympy.Max(linear(), linear())
        return rng.choice([linear(), linear(), jump, other])

    a, b = [bound() / 2, bound()], [1 - bound() / 2, 1 - linear() / 4]
    form = raw(a=a, b=b)
    for _ in range(25):
        point = {x: R(rng.randint(-4, 4), 4) for x in symbols}
        assert values_at(form, point) == {in_numbers(point, a, b)} - {None}, point


def test_algebraic_breakpoints():
    root = sympy.CRootOf(sympy.Symbol("x") ** 3 + sympy.Symbol("x") - 1, 0)
    assert raw(a=[p**3 + p]).pieces[1] == ((p >= 0) & (p <= root), 1 - p - p**3)
    conditions = [condition for condition, _ in raw(a=[2 * p**2]).pieces]
    assert conditions == [p <= -sqrt(2) / 2, (p >= -sqrt(2) / 2) & (p <= sqrt(2) / 2), p >= sqrt(2) / 2]
    close = raw(a=[p**2 - 2, p**2 - 2 - R(1, 10**40)], b=[3 - p**2 + R(1, 10**40), 1], where=p > 0)
    assert close.pieces[0][0] == (p > 0) & (p <= sqrt(2))


def test_a_pole_and_a_jump_belong_to_the_right_piece():
    assert [condition for condition, _ in raw(a=[1 / p**2], where="-1 <= p <= 1").pieces] == [
        (p >= -1) & (p < 0),
        (p > 0) & (p <= 1),
    ]
    spike = Piecewise((R(1, 2), Eq(p**2, 2)), (R(1, 4), True))
    assert raw(a=[spike], where=p >= 0).pieces == (
        ((p >= 0) & (p < sqrt(2)), R(3, 4)),
        (Eq(p, sqrt(2)), R(1, 2)),
        (p > sqrt(2), R(3, 4)),
    )
    step = [Piecewise((p, p < R(1, 2)), (R(3, 4), True))]
    assert raw(a=step, at={p: R(1, 2)}).pieces == ((p >= R(1, 2), R(1, 4)),)
    assert raw(a=step, at={p: R(1, 4)}).pieces == (((p >= 0) & (p < R(1, 2)), 1 - p),)


def test_irrational_constants():
    assert eb.Band.constant(4, sqrt(2) / 4).probability() == R(15, 16) - 3 * sqrt(2) / 8
    assert eb.Band.from_bounds([sympy.pi / 8, sympy.pi / 4], None).probability() == (
        eb.general_formula(2).subs({"a1": sympy.pi / 8, "a2": sympy.pi / 4}).expand()
    )
    equal = [(sqrt(2) + sqrt(3)) / 4, sqrt(5 + 2 * sqrt(6)) / 4]
    assert raw(a=equal[:1], b=equal[1:]).pieces == ((True, 0),)
    scaled, plain = (eb.Band.constant(3, width).closed_form() for width in (p / sqrt(3), d))
    assert scaled.pieces[1][0] == (p >= sqrt(3) / 6) & (p <= sqrt(3) / 3)
    for (_, formula), (_, expected) in zip(scaled.pieces, plain.pieces, strict=True):
        assert sympy.expand(formula - expected.subs(d, p / sqrt(3))) == 0
    assert eb.Band.constant(3, d).closed_form(at={d: "sqrt(2)/4"}).pieces == plain.pieces[2:3]


@pytest.mark.parametrize(("bound", "end"), [(sympy.pi * p**2, 0.5641895835), (sqrt(2) * p**3, 0.8908987181)])
def test_a_breakpoint_that_depends_on_a_constant(bound, end):
    (first, formula), (last, zero) = raw(a=[bound], where=p >= 0).pieces
    assert (sympy.expand(formula), zero) == (1 - bound, 0)
    assert float(last.rhs) == pytest.approx(end)
    assert first == (p >= 0) & (p <= last.rhs)


@pytest.mark.parametrize(
    "bound",
    [
        sympy.pi * p**3 + p,
        sympy.pi * p**5 - 3 * p**2 + sqrt(2) * p / 3 + R(1, 2),
        sympy.expand((sympy.E * p**3 + sqrt(2) * p - 1) ** 2) * 2,  # a repeated root that no factor shows
        sympy.expand((sqrt(2) * p - 1) * (sympy.pi * p**2 + sqrt(2) * p - 1) * (p + sqrt(2))),
    ],
)
def test_breakpoints_of_high_degree_with_a_transcendental_constant(bound):
    form = raw(a=[bound])
    ends = {part.rhs for condition, _ in form.pieces for part in condition.atoms(sympy.Rel)}
    for end in ends:
        assert min(abs(bound.subs(p, end.evalf(50)).evalf(50) - y) for y in (0, 1)) < 1e-45
    xs = np.linspace(-2, 2, 401)
    truth = 1 - np.clip(sympy.lambdify(p, bound)(xs), 0, 1)
    assert sympy.lambdify(p, form.expression)(xs) == pytest.approx(truth, abs=1e-9)
    assert float(form.expression.subs(p, R(1, 4))) == pytest.approx(truth[225])
    assert "the root of" in form.to_latex() and form == pickle.loads(pickle.dumps(form))


def test_breakpoints_with_a_transcendental_constant_that_are_close_or_far():
    cubic = sympy.pi * p**3 + p
    ends = [c.rhs for c, _ in raw(a=[cubic], b=[1 - R(1, 10**50)], where=p > 0).pieces[-1:]]
    assert abs(cubic.subs(p, ends[0].evalf(90)).evalf(90) - 1 + R(1, 10**50)) < 1e-85
    far = raw(a=[cubic / 10**9]).pieces[-1][0].rhs
    assert float(cubic.subs(p, float(far))) == pytest.approx(1e9, rel=1e-14)


def test_a_rational_root_that_bisection_meets_is_given_as_it_is():
    pi = Field((), [sympy.pi]).element(sympy.pi)
    zero, one, root = sturm.real_roots([fmpq(1), -1 - pi, pi, fmpq(0)])
    assert (zero, one, float(root)) == (0, 1, pytest.approx(np.pi))


def test_two_parameters_with_an_irrational_slope():
    for constant in (sympy.pi, sympy.pi - 4):
        assert (constant * p + q).expand() in {
            way * part.lhs.expand()
            for part in atoms(raw(a=[constant * p + q]).pieces[0][0])
            for way in (1, -1)
        }
        for y in (-1, HALF, 2):
            assert values_at(raw(a=[constant * p + q]), {p: R(0), q: R(y)}) == {min(max(1 - y, 0), 1)}
    form = raw(a=[sqrt(2) * p], b=[q], where="p >= 0, q <= 1")
    assert ((p >= 0) & (q <= 1) & (q - sqrt(2) * p >= 0), q - sqrt(2) * p) in [
        (condition, sympy.expand(formula)) for condition, formula in form.pieces
    ]


def test_where_and_assumptions():
    band = eb.Band.linear(3, upper=(p, 0))
    for where in (p > 2, "p > 2", [p > 1, "2 < p"], sympy.Interval.open(2, sympy.oo).as_relational(p)):
        assert band.closed_form(where=where).pieces == ((p > 2, 1 - 1 / p),)
    assert band.closed_form(where="p < 1/2 or p = 3").pieces == (
        ((p >= 0) & (p < R(1, 2)), 0),
        (Eq(p, 3), 1 - 1 / p),
    )
    positive = sympy.Symbol("p", positive=True)
    assert raw(a=[positive]).pieces == ((positive <= 1, 1 - positive), (positive >= 1, 0))
    assert raw(a=[positive], where="p < 1").pieces == ((positive < 1, 1 - positive),)
    assert raw(a=[p], where=positive < 1).pieces == (((p > 0) & (p < 1), 1 - p),)
    along = eb.Band.linear(2, upper=(p, q)).closed_form(where=Eq(p + q, 2))
    assert len(along.pieces) == 3
    assert values_at(along, {p: R(5, 4), q: R(3, 4)}) == {R(24, 25)}
    assert values_at(along, {p: R(5, 4), q: R(1, 2)}) == set()


def test_a_side_needs_only_its_own_parameters():
    band = eb.Band.linear(2, upper=(p, 0), lower=(r, s))
    assert band.closed_form("upper").pieces == eb.Band.linear(2, upper=(p, 0)).closed_form().pieces


def test_many_parameters_at_a_point_have_no_idle_inequality():
    a, b = [p, q, p + q], [r, 1, r + 1]
    point = {p: R(1, 10), q: R(3, 10), r: R(1, 2)}
    ((condition, formula),) = raw(a=a, b=b, at=point).pieces
    assert atoms(condition) == {p >= 0, p - q <= 0, p + q - r <= 0, r <= 1}
    assert formula.xreplace(point) == in_numbers(point, a, b)
    ((strict, _),) = raw(a=a, b=b, at=point, where=[q > 0, r > 0, p < 1, p + q + r < 3]).pieces
    assert atoms(strict) == atoms(condition) | {q > 0}


def test_the_region_at_a_point_holds_its_formula_where_boundaries_are_curved():
    a, b, grid = [p * q, q**2], [1 - p * r, 1], [R(i, 2) for i in range(-1, 3)]
    for at in (
        {p: R(1, 4), q: R(1, 2), r: R(1)},
        {p: R(1, 2), q: R(1, 2), r: R(0)},
        {p: R(1), q: R(1), r: R(1)},
    ):
        form = raw(a=a, b=b, at=at)
        assert values_at(form, at) == {in_numbers(at, a, b)}
        for values in itertools.product(grid, repeat=3):
            point = dict(zip((p, q, r), values, strict=True))
            assert values_at(form, point) <= {in_numbers(point, a, b)}, point


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mirrored(3).closed_form(where=q < 0), "defined nowhere"),
        (lambda: mirrored(3).closed_form(where=[p > 2, p + q < 1, q > 0]), "where is contradictory"),
        (lambda: raw(a=[sympy.Symbol("p", positive=True)], where="p < 0"), "where is contradictory"),
        (lambda: mirrored(3).closed_form(where=p == 2), "where is contradictory"),
        (lambda: raw(a=[sqrt(p)]), "p stands under a root"),
        (lambda: raw(a=[sympy.sin(p)]), "p stands inside sin"),
        (lambda: raw(a=[p * q]), "not linear"),
        (lambda: raw(a=[p, q, r]), "has p, q and r"),
        (lambda: mirrored(3).closed_form(at={p: 1}), "no value for q"),
        (lambda: mirrored(3).closed_form(at="p=1,p=2"), "gives p twice"),
        (lambda: mirrored(3).closed_form(at=[1, 2]), "at must give"),
        (lambda: mirrored(3).closed_form(at={p: 1, r: 0}), "parameters are p, q"),
        (lambda: mirrored(3).closed_form(at={p: 1, q: -1}), "not defined at p = 1, q = -1"),
        (lambda: mirrored(3).closed_form(at={p: 1, q: 0}, where=p > 1), "outside the range"),
        (lambda: mirrored(3).closed_form(where=p + 1), "where must be inequalities"),
        (lambda: mirrored(3).closed_form(where="print(p) > 0"), "cannot be read"),
        (lambda: eb.Band.constant(3, "1/3").closed_form(at={p: 1}), "this one has none"),
        (lambda: mirrored(3).recursion(), "by a point"),
    ],
)
def test_refusals_name_their_cause(call, message):
    with pytest.raises(eb.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: mirrored(10**9).closed_form(),
        lambda: mirrored(200).closed_form(),
        lambda: mirrored(200).closed_form(at="p=1,q=0.1"),
        lambda: mirrored(100).recursion(at="p=1,q=0.1"),
        lambda: mirrored(200).determinant(at="p=1,q=0.1"),
        lambda: raw(a=[(1 + p + q) ** 5000]),
    ],
)
def test_a_formula_too_large_is_refused(call):
    with pytest.raises(eb.TooLargeError):
        call()


def test_formats_and_copies():
    form = mirrored(2).closed_form()
    assert form == copy.deepcopy(form) == pickle.loads(pickle.dumps(form)) == mirrored(2).closed_form()
    assert form != mirrored(2).closed_form("upper")
    for piece, (condition, formula) in zip(json.loads(form.to_json())["pieces"], form.pieces, strict=True):
        assert sympy.sympify(piece["condition"]) == condition
        assert same(sympy.sympify(piece["expression"]), formula)
    assert len(form.to_csv().splitlines()) == len(form.pieces) + 1
    daniels = eb.Band.linear(2, upper=(p, 0)).closed_form()
    assert r"\begin{cases}" in daniels._repr_html_()
    assert r"\begin{cases}" in daniels.to_latex()


@pytest.mark.parametrize("band", [mirrored(6), eb.Band.constant(15, p)])
def test_a_long_formula_prints_as_what_it_is(band):
    form = band.closed_form(at={x: {p: R(4, 9), q: R(5, 9) + R(1, 7)}[x] for x in band.parameters})
    printed = form.to_text().partition("P = ")[2].partition("for")[0]
    for text in (" ".join(printed.split()), json.loads(form.to_json())["pieces"][0]["expression"]):
        assert same(sympy.sympify(text), form.pieces[0][1])


def test_plots():
    lines = eb.Band.linear(2, upper=(p, 0)).closed_form().plot().lines
    x, y = max(lines, key=lambda line: len(line.get_xdata())).get_data()
    assert y == pytest.approx(1 - 1 / x, abs=1e-12)
    form = mirrored(2).closed_form()
    labels = {label.get_text(): label.get_position() for label in form.plot().texts}
    assert len(labels) == len(form.pieces)
    for number, (condition, formula) in enumerate(form.pieces, start=1):
        place = labels[f"$P = {formula}$" if formula.is_number else str(number)]
        assert condition.subs(dict(zip((p, q), place, strict=True)))


HALF = R(1, 2)
EDGE_CASES = {
    "a jump into a zero region": [Piecewise((1, p >= HALF), (0, True))],
    "a jump on a line, where the formulas meet at one point": [Piecewise((q, p < 0), (HALF, True))],
    "a bound missing on one branch": [1, Piecewise((p / 4, p < HALF))],
    "a pole inside one branch": [Piecewise((1 / (8 * p**2), p < 1), (0, True))],
    "a jump whose condition has a corner there": [Piecewise((HALF, sympy.Max(p, 0) > 0), (0, True))],
    "a square that touches zero": [p**2 * (HALF - p)],
    "two lines of their own": [Piecewise((HALF, Eq(p**2, HALF**2)), (0, q >= 0), (-q, True))],
}


@pytest.mark.parametrize("a", EDGE_CASES.values(), ids=EDGE_CASES)
def test_edge_cases_on_a_grid(a):
    form = raw(a=a)
    for values in itertools.product([R(i, 4) for i in (-4, -2, 0, 1, 2, 4)], repeat=len(form.parameters)):
        point = dict(zip(form.parameters, values, strict=True))
        truth = in_numbers(point, a)
        assert values_at(form, point) == {truth} - {None}, point


def test_a_constant_factor_keeps_its_sign():
    assert raw(a=[(1 - sqrt(2)) * p]).pieces[-1] == (p >= 0, 1)


def test_a_formula_is_not_claimed_at_its_own_pole():
    band = eb.Band.linear(1, upper=(p, q))
    assert values_at(band.closed_form(), {p: R(0), q: R(1)}) == {1}
    assert values_at(band.closed_form(at={p: 2, q: HALF}), {p: R(0), q: R(1)}) == set()
    assert values_at(band.closed_form(at={p: 0, q: 1}), {p: R(0), q: R(1)}) == {1}


def test_a_lower_line_that_does_not_rise():
    form = eb.Band.linear(2, lower=(p, q)).closed_form()
    points = [(0, 0), (-1, 0), (0, HALF), (-1, HALF), (0, 2), (2, 0)]
    found = [values_at(form, {p: R(x), q: R(y)}) for x, y in points]
    assert found == [{1}, {1}, {0}, {0}, set(), set()]


def test_a_hole_in_the_range():
    with pytest.raises(eb.InputError, match="not linear"):
        raw(a=[p + q], where=p**2 + q**2 > 0)


def test_strict_and_weak_inequalities_at_a_point():
    def region(*where):
        return atoms(raw(a=[p + q + r], at={p: R(1, 4), q: R(1, 4), r: R(1, 4)}, where=where).pieces[0][0])

    top = p + q + r <= 1
    assert region(p >= 0, q >= 0, r >= 0, p + q > 0) == {p >= 0, q >= 0, r >= 0, p + q > 0, top}
    assert region(p > 0, q >= 0, r >= 0, p + q > 0) == {p > 0, q >= 0, r >= 0, top}
    assert (p > sqrt(2) / 8) in region(8 * p >= sqrt(2), 4 * sqrt(2) * p > 1)
    jump = [Piecewise((p + q, r < HALF), (0, True)) + p / 2]
    at = {p: R(1, 4), q: R(1, 4), r: HALF}
    assert values_at(raw(a=jump, at=at, where=r <= HALF), at) == {R(7, 8)}


def test_a_point_on_an_edge_with_a_hole_stays_in_its_region():
    at, where = {p: R(0), q: R(1, 4)}, (p > 0) | ((p >= 0) & sympy.Ne(q, HALF))
    assert values_at(raw(a=[p + q], where=where, at=at), at) == {R(3, 4)}


def test_a_conjugate_root_is_no_breakpoint():
    assert len(raw(a=[p / 9], where=(sqrt(2) * p**3 >= 1) & (p < 9)).pieces) == 1


def test_constants_that_differ_in_the_sixtieth_digit():
    below = sympy.floor(sqrt(2) * 10**60) / (2 * 10**60)
    above = below + R(1, 10**60)
    assert raw(a=[sqrt(2) / 2], b=[below]).expression == raw(a=[above], b=[sqrt(2) / 2]).expression == 0
    assert raw(a=[sqrt(2) / 2], b=[above]).expression == above - sqrt(2) / 2
