import itertools
import random
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy

import exactband as eb
from exactband.inference import sample as gate
from exactband.inference.sample import sample_of


def sorted_sample(*given, **options):
    read = sample_of(*given, **options)
    read.warn_if_rounded()
    return read.floats


@pytest.mark.parametrize(
    "sample",
    [
        [3, 1, 2],
        (3.0, 1.0, 2.0),
        range(3, 0, -1),
        (value for value in [3, 1, 2]),
        {"a": 3, "b": 1, "c": 2}.values(),
        np.array([3, 1, 2], dtype=np.uint8),
        np.array([[3.0], [1.0], [2.0]], dtype=np.float32),
        pd.Series([3, 1, 2], index=[7, 8, 9]),
        pd.Series([3, 1, 2], dtype="Int64"),
        pd.DataFrame({"x": [3, 1, 2]}),
        [Fraction(3), Decimal(1), sympy.sqrt(4)],
        sympy.Matrix([3, 1, 2]),
        ["3", "1", "4/2"],
    ],
    ids=lambda sample: type(sample).__name__,
)
def test_any_iterable_of_numbers(sample):
    values = sorted_sample(sample)
    assert (values.tolist(), values.dtype) == ([1, 2, 3], np.float64)


def test_the_callers_array_is_left_alone():
    array = np.array([2.0, 1.0])
    sorted_sample(array)
    assert array.tolist() == [2, 1]


@pytest.mark.parametrize(
    "sample",
    [
        [2, None, 1],
        [2, float("nan"), 1],
        pd.Series([2, None, 1], dtype="Int64"),
        [2, pd.NA, 1],
        np.ma.masked_equal([2, -999, 1], -999),
    ],
    ids=lambda sample: type(sample).__name__,
)
def test_missing_values(sample):
    assert sorted_sample(sample, "omit").tolist() == [1, 2]
    with pytest.raises(eb.InputError, match=r"1 missing value.*position 1.*nan_policy='omit'"):
        sorted_sample(sample)


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ([], "is empty"),
        ([None], "only missing"),
        ("data.csv", "read_sample"),
        (5, "iterable"),
        (np.float64(5), "iterable"),
        ({1: 2}, "mapping"),
        ([[1, 2], [3, 4]], "position 0"),
        (np.ones((2, 2)), "one dimension"),
        ([1, "<0.5"], "position 1"),
        ([1, True], "position 1"),
        ([1, 2j], "position 1"),
        (np.array([True]), "bool"),
        (pd.Series(pd.to_datetime(["2024-01-02"])), "datetime"),
        ([10**400], "range"),
        ([Decimal("1e400")], "range"),
        ([1, float("inf")], "finite"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_samples(sample, message):
    with pytest.raises(eb.InputError, match=message):
        sorted_sample(sample, "omit")


def test_options():
    assert sorted_sample([np.inf, 1], allow_infinite=True).tolist() == [1, np.inf]
    with pytest.raises(eb.InputError, match="nan_policy"):
        sorted_sample([1], "propagate")


def test_a_loss_of_ties_or_digits_is_pointed_out():
    with pytest.warns(eb.DataWarning, match="set"):
        sorted_sample({1, 2})
    with pytest.warns(eb.DataWarning, match="rounded"):
        sorted_sample(np.array([2**53 + 1, 2**53]))


def test_an_endless_generator_is_refused(monkeypatch):
    monkeypatch.setattr(gate, "MOST_FROM_ITERATOR", 1000)
    with pytest.raises(eb.TooLargeError, match="endless"):
        sorted_sample(itertools.count())


def forms_of(whole):
    """One integer in every type and container that can hold it, beside a missing value where one fits."""
    with mpmath.workdps(40):
        scalars = [whole, str(whole), f"{whole}.0", Decimal(whole), Fraction(whole), mpmath.mpf(whole)]
    scalars += [sympy.Integer(whole), sympy.Float(whole, 40), gmpy2.mpz(whole), gmpy2.mpfr(whole, 100)]
    scalars += [flint.fmpz(whole), flint.fmpq(whole), flint.arb(whole), np.int64(whole), np.uint64(whole)]
    column = pd.Series([whole, None], dtype="Int64")
    containers = [column, column.to_frame(), column.array, column.astype("category"), column.astype("string")]
    containers += [
        np.ma.masked_array(np.array([whole, 0]).astype(kind), [0, 1]) for kind in (int, str, object)
    ]
    if np.finfo(np.longdouble).nmant > 60:
        containers += [np.array([whole], dtype=np.longdouble), [np.longdouble(whole)]]
    return [[scalar, None] for scalar in scalars] + containers


@pytest.mark.parametrize("seed", range(3))
def test_a_number_in_every_type_is_read_exactly_or_its_loss_is_reported(seed):
    rng = random.Random(seed)
    lost, kept = rng.randrange(2**54, 2**60) | 1, rng.randrange(2**40) << rng.randrange(20)
    for form in forms_of(kept):
        assert sorted_sample(form, "omit").tolist() == [kept]
    for form in forms_of(lost):
        assert gate.sample_of(form, "omit").exact == [lost]
        with pytest.warns(eb.DataWarning, match="rounded; subtract a common offset"):
            sorted_sample(form, "omit")


def test_decimals_that_a_float_holds_and_those_it_does_not():
    plain = ["0.1", Decimal("0.1"), Fraction(1, 10), f"{0.1:.18e}", mpmath.mpf(0.1), np.longdouble(0.1)]
    assert [sorted_sample([value])[0] for value in plain] == [0.1] * 6
    assert sorted_sample(["6.022e23", Fraction(1, 3)]).tolist() == [1 / 3, 6.022e23]
    for values in (["0.1234567890123456789012"], [Decimal("1e-400")], [sympy.sqrt(2)]):
        with pytest.warns(eb.DataWarning, match="rounded"):
            sorted_sample(values)
    with pytest.warns(eb.DataWarning, match="into ties"):
        sorted_sample(["0.1", "0.10000000000000001"])
    with pytest.raises(eb.InputError, match="not one number"):
        sorted_sample([flint.arb("0.125 +/- 0.05")])


def test_pooled_ranks_are_those_of_the_exact_values():
    rng = random.Random(7)
    near = [Fraction(k, 3) + Fraction(j, 10**30) for k in (-1, 1, 2) for j in (-1, 0, 1)]
    for _ in range(30):
        x, y = rng.choices(near, k=6), rng.choices(rng.choice([near, near[1::3]]), k=4)
        distinct = sorted({*x, *y})
        expected = [sorted(map(distinct.index, values)) for values in (x, y)]
        assert [ranks.tolist() for ranks in gate.pooled_ranks(sample_of(x), sample_of(y))] == expected
