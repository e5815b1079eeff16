import itertools
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

import exactband as eb
from exactband.inference import sample as gate
from exactband.inference.sample import sorted_sample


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
