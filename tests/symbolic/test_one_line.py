"""Dempster's sums for one line, against the general route that compares bounds and expands."""

import itertools
import pickle

import pytest
import sympy
from sympy import Rational as R

import exactband as eb

p, q = sympy.symbols("p q")
LINES = ["upper", "lower"]


def derived(band, **options):
    """Any `where` takes the general route."""
    return band.closed_form(where=True, **options).pieces


def multiplied_out(pieces, n):
    return {condition: sympy.expand(formula * p**n) for condition, formula in pieces}


@pytest.mark.parametrize(("n", "line"), list(itertools.product([1, 2, 3, 4, 7, 13], LINES)))
def test_every_piece_is_the_derived_one(n, line):
    band = eb.Band.linear(n, **{line: (p, q)})
    form = band.closed_form()
    assert multiplied_out(form.pieces, n) == multiplied_out(derived(band), n)
    assert (form.pieces[0][1], form.pieces[-1][1]) == ((0, 1) if line == "upper" else (1, 0))
    assert all(formula.doit() == formula for _, formula in form.pieces)  # as SymPy itself would build it
    assert pickle.loads(pickle.dumps(form)).pieces == form.pieces == band.closed_form(line, at={}).pieces


@pytest.mark.parametrize("line", LINES)
def test_the_piece_at_a_point_on_a_grid_that_meets_every_boundary(line):
    band = eb.Band.linear(3, **{line: (p, q)})
    every = band.closed_form().pieces
    heights = [R(k, 6) for k in (-1, 0, 1, 2, 3, 4, 5, 6, 7)] + [sympy.sqrt(2) / 2]
    for start, end in itertools.product(heights, repeat=2):
        point = {p: end - start, q: start}
        if min(start, end) < 0 if line == "upper" else max(start, end) > 1:
            with pytest.raises(eb.InputError, match="not defined at"):
                band.closed_form(at=point)
            continue
        pieces = band.closed_form(at=point).pieces
        assert pieces[0] in every
        assert multiplied_out(pieces, 3) == multiplied_out(derived(band, at=point), 3), point


@pytest.mark.parametrize("clipped", [0, 4, 5, 12, 150, 299])
def test_a_long_sum_is_exact_and_holds_in_floats(clipped):
    point = {p: R(21, 20) - R(clipped, 300), q: R(2 * clipped + 1, 600)}
    with eb.work_limit(1):
        ((_, formula),) = eb.Band.linear(300, upper=(p, q)).closed_form(at=point).pieces
    truth = eb.Band.linear(300, upper=(point[p], point[q])).probability()
    assert formula.xreplace(point) == truth
    if clipped < 299:  # there p**300 is below the least float
        in_floats = sympy.lambdify((p, q), formula, "math")(float(point[p]), float(point[q]))
        assert in_floats == pytest.approx(float(truth), abs=1e-10)


def test_the_sum_is_the_shorter_of_the_two():
    band = eb.Band.linear(4, upper=(p, q))
    first, second, _, last = (formula for _, formula in band.closed_form().pieces[1:-1])
    assert first == (p + q - 1) * (p + q) ** 3 / p**4 and last == 1 - (1 - q) ** 4 / p**4
    assert second.has((p + q) ** 3) and not second.has((1 - q) ** 4)


def test_what_is_not_one_free_line_is_derived():
    small = sympy.Symbol("q", nonpositive=True)
    for band, side in [
        (eb.Band.linear(2, upper=(p, small)), "both"),
        (eb.Band.linear(2, upper=(p, p)), "both"),
        (eb.Band.linear(2, upper=(2 * p, q)), "both"),
        (eb.Band.linear(2, upper=(p, q)), "lower"),
        (eb.Band.linear(2, upper=(p, q), lower=(p, 1 - p - 2 * q)), "upper"),
        (eb.Band.from_bounds([p, q], None), "both"),
    ]:
        assert band.closed_form(side).pieces == derived(band, side=side)
    assert [x for _, x in eb.Band.linear(2, upper=(p, q)).closed_form(where="q > 2").pieces] == [0, 1]


def test_what_is_refused():
    band = eb.Band.linear(1000, upper=(p, q))
    with pytest.raises(eb.InputError, match="no value for q"):
        band.closed_form(at={p: 2})
    with pytest.raises(eb.TooLargeError, match=r"every piece at n = 1,000.*give a point"):
        band.closed_form()


def test_the_map_numbers_the_formulas_and_names_the_constants():
    texts = {text.get_text() for text in eb.Band.linear(2, upper=(p, q)).closed_form().plot().texts}
    assert texts == {"2", "3", "$P = 0$", "$P = 1$"}
