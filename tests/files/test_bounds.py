from fractions import Fraction

import pytest
from saved_forms import FORMS, opened, workbook

import exactband as eb
from exactband.files.bounds import read_bounds

# The band of Wald and Wolfowitz's example, n = 6 and d = 1/3.
A, B = ["0", "0", "1/6", "1/3", "0.5", "2/3"], ["1/3", "0.5", "2/3", "5/6", "1", "1"]


def exact(*sides):
    return tuple(side and list(map(Fraction, side)) for side in sides)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_both_layouts(form):
    columns = [["a", "b"], *map(list, zip(A, B, strict=True))]
    assert read_bounds(opened(FORMS[form](columns))) == exact(A, B)
    assert read_bounds(opened(FORMS[form]([["a", *A], ["b", *B]]))) == exact(A, B)
    assert read_bounds(opened(FORMS[form]([A, B]))) == exact(A, B)


def test_the_bounds_give_the_probability_of_the_example():
    bounds = read_bounds(opened(f"{','.join(A)},\n{','.join(B)},\n"))
    assert eb.Band.from_bounds(*bounds).probability() == Fraction(6725, 11664)


@pytest.mark.parametrize(
    ("content", "options", "a", "b"),
    [
        ("0,0.1,0.2\n\n", {}, ["0", ".1", ".2"], None),
        ("0,0.1,0.2", {}, ["0", ".1", ".2"], None),
        ("\n0.5,0.6,1,\n", {}, None, [".5", ".6", "1"]),
        ("# made by a script\n\n0.5,0.6\n", {}, None, [".5", ".6"]),
        ("0.1,0.2\n\n", {}, [".1", ".2"], None),
        ("0.1\n0.9\n", {}, [".1"], [".9"]),
        ("0.1,0.2\n0.5,0.6\n", {"layout": "lines"}, [".1", ".2"], [".5", ".6"]),
        ("0.1,0.2\n0.5,0.6\n", {"layout": "columns"}, [".1", ".5"], [".2", ".6"]),
        ("a,b\n0.1,0.2\n0.5,0.6\n", {}, [".1", ".5"], [".2", ".6"]),
        ("from,to\n0.1,0.2\n", {}, [".1"], [".2"]),
        ("Upper,i,Lower\n0.5,1,0\n1,2,0.5\n", {}, ["0", ".5"], [".5", "1"]),
        ("1 0 0.5\n2 0.1 0.7\n3 0.5 1\n", {}, ["0", ".1", ".5"], [".5", ".7", "1"]),
        ("0,1\n0,1\n0,1\n", {}, ["0"] * 3, ["1"] * 3),
        ("b\n0.5\n1\n", {}, None, [".5", "1"]),
        ("i,a_i\n1,0\n2,0.5\n", {}, ["0", ".5"], None),
        ("a,b\n,0.5\n,1\n", {}, None, [".5", "1"]),
        ("b,0.5,1\n", {}, None, [".5", "1"]),
        ("a;b\n1e-05;12,5%\n", {}, ["1/100000"], ["1/8"]),
        (
            "a,b\n0.1000000000000000000000001,0.16666666666666666\n",
            {},
            ["0.1000000000000000000000001"],
            ["0.16666666666666666"],
        ),
        (workbook([["a", "b"], [1 / 3, 0.7]]), {}, ["1/3"], ["7/10"]),
    ],
    ids=lambda value: repr(value)[:40] if isinstance(value, str) else "",
)
def test_readings(content, options, a, b):
    assert read_bounds(opened(content), **options) == exact(a, b)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0.1,0.2\n0.5,0.6\n", {}, r"layout='columns' \(--layout columns\) or layout='lines'"),
        ("0.1,0.2,\n0.5,0.6,\n", {}, "--layout"),
        ("My band,\n0.1,0.2\n0.5,0.6\n", {}, "--layout"),
        ("0.1,0.2\n", {}, "--layout"),
        ("\n\n", {}, "empty"),
        ("a,b\n", {}, "no column of numbers"),
        ("0,0.1,0.2\n0.5,0.6\n", {}, "line 1 has 3 lower bounds and line 2 has 2"),
        ("0,,0.2\n0.5,0.6,1\n", {}, "line 1: a bound is missing"),
        ("a,b\n0,0.5\n0.1,\n0.2,1\n", {}, "line 3: a bound is missing"),
        ("a,b\n0,0.5\n0.1,1.5\n", {}, "line 3: a bound must lie from 0 to 1"),
        ("a,b\n0,0.5\n0.1,1/0\n", {}, "line 3.*zero"),
        ("a,b\n0,0.5\n0.1,1e999999999\n", {}, "line 3.*range"),
        ("a,b\n0,0.5\n0.1,most\n0.2,1\n", {}, "line 3: 'most' is not a bound"),
        ("a,b\n0,0.5\n0.1,0.7\n0.2,most\n", {}, "line 4: 'most' is not a bound"),
        ("0,0.1,0.2\n0.5,x,1\n", {}, "line 2: 'x'"),
        ("0,x,0.2\n0.5,0.6,1\n", {}, "line 1: 'x'"),
        ("0.1\n0.2\n0.3\n", {}, "1 column of numbers"),
        ("a,c\n0.1,0.5\n0.2,0.6\n", {}, "Name the bounds"),
        ("b\n0.5,0.6,0.7\n", {}, "may be a or b"),
        ("0,1\n0,1\n0,1\n", {"layout": "lines"}, "line 3.*third"),
        ("0,1\n", {"layout": "rows"}, "layout must be"),
    ],
)
def test_a_refusal_names_its_cause(content, options, message):
    with pytest.raises(eb.InputError, match=message):
        read_bounds(opened(content), **options)
