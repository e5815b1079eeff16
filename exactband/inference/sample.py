"""The one gate that every sample passes through. A value is read exactly, or its loss is reported."""

from __future__ import annotations

import math
import os
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactband.errors import InputError, TooLargeError, brief, one_of, warn
from exactband.nulls.values import Exact, FloatType, coarsest_float_type, double_and_exact, prints_a_double
from exactband.rationals import Number, from_float

MOST_FROM_ITERATOR = 20_000_000  # an endless generator must not fill the memory
_ACCEPTED = "a list, array, Series or other iterable of numbers"
_WHOLE_DOUBLES = 2.0**53  # every integer up to this is a double


@dataclass(frozen=True, eq=False)
class Sample:
    """Sorted observations as doubles, with their exact values if a double cannot stand for one of them.

    `float_type` is the coarsest kind of float among the values given, `label` the name of their column,
    and `name` that of the argument, for messages.
    """

    floats: NDArray[np.float64]
    exact: list[Exact] | None = None
    float_type: FloatType = np.float64
    label: str | None = None
    name: str = "sample"
    first_rounded: str = ""

    def __len__(self) -> int:
        return len(self.floats)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Sample)
            and np.array_equal(self.floats, other.floats)
            and self.exact == other.exact
        )

    def __hash__(self) -> int:
        return len(self)

    def count_up_to(self, x: Any) -> NDArray[np.intp]:
        """How many observations are at or below each of a user's points, in the shape of those."""
        return np.asarray(np.searchsorted(self.floats, points_of(x, steps=self.floats), side="right"))

    def warn_if_rounded(self) -> None:
        """Report the loss, for a caller that goes on with the doubles."""
        if self.exact is None:
            return
        merged = len(set(self.exact)) > len(np.unique(self.floats))
        if not (merged or self.first_rounded):
            return
        example = f" such as {self.first_rounded}" * bool(self.first_rounded)
        is_large = np.abs(self.floats).max() >= _WHOLE_DOUBLES
        warn(
            f"{self.name} holds values{example} that a float cannot hold exactly, and they were rounded"
            + ", some of them into ties" * merged
            + "; subtract a common offset to keep every digit" * bool(merged or is_large)
        )


def sample_of(
    values: Iterable[Number], nan_policy: str = "raise", *, name: str = "sample", allow_infinite: bool = False
) -> Sample:
    """The observations, sorted and never empty. The caller uses `exact` or calls `warn_if_rounded`.

    NaN, ``None``, ``pandas.NA`` and masked entries are missing values, which `nan_policy` either
    refuses ("raise") or leaves out ("omit").
    """
    omit = one_of(nan_policy, "nan_policy", "raise", "omit") == "omit"
    items = _flat(values, name)
    doubles, rounded = _doubles(items, name)
    missing = np.isnan(doubles)
    if missing.any() and not omit:
        count = int(missing.sum())
        raise InputError(
            f"{name} has {count:,} missing value{'s' * (count > 1)} (NaN or None), the first at position "
            f"{missing.argmax()}; pass nan_policy='omit' to leave {'them' if count > 1 else 'it'} out"
        )
    if not allow_infinite and (infinite := np.isinf(doubles)).any():
        position = infinite.argmax()
        raise InputError(f"{name} must be finite, but holds {doubles[position]} at position {position}")
    if missing.all():
        cause = "holds only missing values" if len(missing) else "is empty"
        raise InputError(f"{name} {cause}; at least one observation is needed")
    floats = np.sort(doubles[~missing]) + 0.0  # −0.0 and 0.0 are one value
    exact, example = None, ""
    if rounded:
        present = np.flatnonzero(~missing).tolist()
        pairs = zip(present, doubles[present].tolist(), strict=True)
        # Rounding keeps the order, so the slow fractions are compared only where the doubles tie.
        exact = [x for _, x in sorted((x, rounded[i] if i in rounded else _stands_for(x)) for i, x in pairs)]
        example = _first_lost(items, rounded)
    return Sample(floats, exact, coarsest_float_type(items), _label(values), name, example)


def pooled_ranks(x: Sample, y: Sample) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The place of each observation among the distinct values of both samples, counted from 0.

    >>> [ranks.tolist() for ranks in pooled_ranks(sample_of([2**60, 1]), sample_of([2**60 + 1, 1.0]))]
    [[0, 1], [0, 2]]
    """
    if x.exact is None and y.exact is None:
        ranks = np.unique(np.concatenate([x.floats, y.floats]), return_inverse=True)[1].astype(np.int64)
    else:
        keys: list[tuple[float, Exact]] = []
        for sample in (x, y):
            floats = sample.floats.tolist()
            keys += zip(floats, sample.exact or map(_stands_for, floats), strict=True)
        order = sorted(range(len(keys)), key=keys.__getitem__)
        ranks = np.zeros(len(keys), np.int64)
        ranks[order[1:]] = np.cumsum([keys[j] != keys[k] for j, k in pairwise(order)])
    return ranks[: len(x)], ranks[len(x) :]


def points_of(x: Any, name: str = "x", *, steps: NDArray[np.float64] | None = None) -> NDArray[np.float64]:
    """The points at which a result is asked for, as doubles in the shape given. Masked ones read as 0.

    If the result changes only at `steps`, a point's rounding is reported only where it lands on one.
    """
    try:
        items = _array(x) if hasattr(x, "__array__") else np.array(x, dtype=object)
        if isinstance(items, np.ma.MaskedArray):
            items = np.where(np.ma.getmaskarray(items), 0, np.asarray(items).astype(object))
        points, rounded = _doubles(items.ravel(), name)
    except (TypeError, ValueError):
        points, rounded = np.array([math.nan]), {}
    if np.isnan(points).any():
        raise InputError(f"{name} must be a number or an array of numbers, not {brief(x)}")
    harmful = (i for i in rounded if steps is None or points[i] in steps)
    if example := _first_lost(items.ravel(), harmful):
        warn(f"{name} holds {example}, which a float cannot hold exactly, and it was rounded")
    return points.reshape(items.shape)


def restore_mask(x: Any, result: Any) -> Any:
    """The values at the points `x`, masked where those were."""
    if not isinstance(x, np.ma.MaskedArray):
        return result
    if x.ndim:
        return np.ma.masked_array(result, np.ma.getmaskarray(x).copy())
    return np.ma.masked if np.ma.is_masked(x) else result


def _flat(sample: Any, name: str) -> NDArray[Any]:
    """The items in one dimension, with None for masked ones. A table's single row or column counts."""
    if isinstance(sample, str | bytes | bytearray | os.PathLike):
        raise InputError(
            f"{name} must be {_ACCEPTED}, not {brief(sample)}; to read a file, pass read_sample(path)"
        )
    if isinstance(sample, Counter):
        raise InputError(f"{name} must be {_ACCEPTED}, not a Counter; for the data, pass its elements()")
    if isinstance(sample, Mapping):
        raise InputError(
            f"{name} must be {_ACCEPTED}, not a mapping. If it counts how often each value occurred, pass "
            "collections.Counter(mapping).elements(); if it labels the observations, pass its values()"
        )
    if isinstance(sample, Set):
        warn(f"{name} is a set, which has lost any tied values; pass a list if there were ties")
    items = _array(sample) if hasattr(sample, "__array__") else _from_iterable(sample, name)
    if items.ndim == 0:
        raise InputError(f"{name} must be {_ACCEPTED}, not {brief(sample)}")
    if sum(length > 1 for length in items.shape) > 1:
        raise InputError(f"{name} must have one dimension, not the shape {items.shape}; pass one column")
    if isinstance(items, np.ma.MaskedArray) and items.dtype.kind in "fiuOUT":
        mask, data = np.ma.getmaskarray(items), np.asarray(items)
        if items.dtype.kind == "f":
            return np.where(mask, data.dtype.type("nan"), data).ravel()
        return np.where(mask, np.array(None), data.astype(object)).ravel()
    return np.asarray(items).ravel()


def _array(container: Any) -> NDArray[Any]:
    """The container's values, taken one by one where its own conversion may have rounded integers."""
    if type(container).__module__.startswith("sympy."):
        return np.array(container, dtype=object)
    items: NDArray[Any] = np.asanyarray(container)
    if items is container or items.dtype != np.float64 or not (np.abs(items) >= _WHOLE_DOUBLES).any():
        return items
    # pandas, Polars and Arrow turn a column of integers into doubles if it has a null.
    if hasattr(container, "iloc") and items.ndim == 2 and items.shape[1] == 1:
        container = container.iloc[:, 0]
    elif hasattr(container, "to_series") and items.ndim == 2 and items.shape[1] == 1:
        container = container.to_series()
    elif hasattr(container, "iloc") and items.ndim == 2:
        return np.asarray(container.astype(object))
    if hasattr(container, "to_pylist"):
        return np.array(container.to_pylist(), dtype=object)
    if len(getattr(container, "shape", ())) == 1:
        return np.fromiter(container, dtype=object, count=items.size).reshape(items.shape)
    return items


def _from_iterable(sample: Any, name: str) -> NDArray[Any]:
    try:
        iterator = iter(sample)
    except TypeError:
        raise InputError(f"{name} must be {_ACCEPTED}, not {brief(sample)}") from None
    items = sample if isinstance(sample, list | tuple) else list(islice(iterator, MOST_FROM_ITERATOR + 1))
    if items is not sample and len(items) > MOST_FROM_ITERATOR:
        raise TooLargeError(
            f"{name} yields over {MOST_FROM_ITERATOR:,} values and may be endless; "
            "if it is not, pass it as a NumPy array"
        )
    types = set(map(type, items))
    if types <= {float, np.float64}:
        return np.array(items, dtype=np.float64)
    if types == {int} and min(items) >= -(2**63) and max(items) < 2**63:
        return np.array(items, dtype=np.int64)
    return np.fromiter(items, dtype=object, count=len(items))


def _doubles(items: NDArray[Any], name: str) -> tuple[NDArray[np.float64], dict[int, Fraction]]:
    """The nearest doubles, NaN where missing; and by position, the values that they do not stand for."""
    if items.dtype.kind not in "fiuOUT":
        raise InputError(f"{name} must hold real numbers, not values of type {items.dtype}")
    if items.dtype.kind in "OUT":
        doubles, doubtful = np.empty(len(items)), np.arange(len(items))
    else:
        with np.errstate(over="ignore", under="ignore"):
            doubles = items.astype(np.float64)
        is_whole = items.dtype.kind != "f"
        doubtful = np.flatnonzero(np.abs(doubles) >= _WHOLE_DOUBLES if is_whole else doubles != items)
    rounded = {}
    for position, item in zip(doubtful.tolist(), items[doubtful].tolist(), strict=True):
        if isinstance(item, float) or (type(item) is int and abs(item) <= _WHOLE_DOUBLES):
            doubles[position] = item
        elif _is_missing(item):
            doubles[position] = math.nan
        else:
            doubles[position], exact = double_and_exact(item, f"the value at position {position} of {name}")
            if exact is not None:
                rounded[position] = exact
    return doubles, rounded


def _first_lost(items: NDArray[Any], rounded: Iterable[int]) -> str:
    return next((brief(items[i]) for i in rounded if not prints_a_double(items[i])), "")


def _stands_for(value: float) -> Exact:
    return from_float(value) if math.isfinite(value) else value


def _is_missing(item: Any) -> bool:
    return item is None or item is np.ma.masked or item is getattr(sys.modules.get("pandas"), "NA", None)


def _label(values: Any) -> str | None:
    """The name of a Series, of a table's one column, or of a column read from a file."""
    columns = getattr(values, "columns", None)
    label = (
        next(iter(columns)) if columns is not None and len(columns) == 1 else getattr(values, "name", None)
    )
    return label if isinstance(label, str) and label else None
