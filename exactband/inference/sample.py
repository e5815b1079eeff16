"""The one gate that every sample passes through."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactband.errors import InputError, TooLargeError, brief, one_of, warn
from exactband.rationals import Number, rational

MOST_FROM_ITERATOR = 20_000_000  # an endless generator must not fill the memory
_ACCEPTED = "a list, array, Series or other iterable of numbers"


def sorted_sample(
    sample: Iterable[Number], nan_policy: str = "raise", *, allow_infinite: bool = False
) -> NDArray[np.float64]:
    """The observations as a new sorted array of doubles, never empty.

    NaN, ``None``, ``pandas.NA`` and masked entries are missing values, which `nan_policy` either
    refuses ("raise") or leaves out ("omit").

    >>> sorted_sample([3, None, 1.5], "omit").tolist()
    [1.5, 3.0]
    """
    omit = one_of(nan_policy, "nan_policy", "raise", "omit") == "omit"
    values = _doubles(_flat(sample))
    missing = np.isnan(values)
    if missing.any() and not omit:
        count = int(missing.sum())
        raise InputError(
            f"sample has {count:,} missing value{'s' * (count > 1)} (NaN or None), the first at position "
            f"{missing.argmax()}; pass nan_policy='omit' to leave {'them' if count > 1 else 'it'} out"
        )
    if not allow_infinite and (infinite := np.isinf(values)).any():
        position = infinite.argmax()
        raise InputError(f"sample must be finite, but holds {values[position]} at position {position}")
    values = values[~missing]
    if not len(values):
        cause = "holds only missing values" if len(missing) else "is empty"
        raise InputError(f"sample {cause}; at least one observation is needed")
    values.sort()
    return values + 0.0  # −0.0 and 0.0 are one value


def _flat(sample: Any) -> NDArray[Any]:
    """The items in one dimension. A single row or column of a table counts as that."""
    if isinstance(sample, str | bytes | bytearray | os.PathLike):
        raise InputError(
            f"sample must be {_ACCEPTED}, not {brief(sample)}; to read a file, pass read_sample(path)"
        )
    if isinstance(sample, Mapping):
        raise InputError(f"sample must be {_ACCEPTED}, not a mapping; pass its values()")
    if isinstance(sample, Set):
        warn("the sample is a set, which has lost any tied values; pass a list if there were ties")
    if hasattr(sample, "__array__"):
        items = np.asanyarray(sample) if not _is_sympy(sample) else np.array(sample, dtype=object)
    else:
        items = _from_iterable(sample)
    if items.ndim == 0:
        raise InputError(f"sample must be {_ACCEPTED}, not {brief(sample)}")
    if sum(length > 1 for length in items.shape) > 1:
        raise InputError(f"sample must have one dimension, not the shape {items.shape}; pass one column")
    if isinstance(items, np.ma.MaskedArray) and items.dtype.kind in "fiuO":
        return np.where(np.ma.getmaskarray(items), None, np.asarray(items)).ravel()  # type: ignore[call-overload, no-any-return, unused-ignore]
    return np.asarray(items).ravel()


def _from_iterable(sample: Any) -> NDArray[Any]:
    try:
        iterator = iter(sample)
    except TypeError:
        raise InputError(f"sample must be {_ACCEPTED}, not {brief(sample)}") from None
    items = sample if isinstance(sample, list | tuple) else list(islice(iterator, MOST_FROM_ITERATOR + 1))
    if items is not sample and len(items) > MOST_FROM_ITERATOR:
        raise TooLargeError(
            f"sample yields over {MOST_FROM_ITERATOR:,} values and may be endless; "
            "if it is not, pass it as a NumPy array"
        )
    if set(map(type, items)) <= {float, np.float64}:
        return np.array(items, dtype=np.float64)
    return np.fromiter(items, dtype=object, count=len(items))


def _doubles(items: NDArray[Any]) -> NDArray[np.float64]:
    if items.dtype.kind not in "fiuOU":
        raise InputError(f"sample must hold real numbers, not values of type {items.dtype}")
    if items.dtype.kind in "OU":
        values = np.array([_double(item, i) for i, item in enumerate(items.tolist())], dtype=np.float64)
    else:
        with np.errstate(over="ignore"):
            values = items.astype(np.float64)
    if items.dtype.kind != "f":
        _warn_if_rounded(items, values)
    return values


def _double(item: Any, position: int) -> float:
    if isinstance(item, float | np.floating):
        return float(item)
    if _is_missing(item):
        return math.nan
    name = f"the value at position {position} of sample"
    try:
        if isinstance(item, str):
            return float(rational(item, name))
        if not isinstance(item, bool | bytes | np.bool_ | np.complexfloating | np.timedelta64 | np.ndarray):
            value = float(item)
            if math.isinf(value) and item != value:
                raise OverflowError
            return value
    except OverflowError:
        raise InputError(f"{name} is beyond the range of a float: {brief(item)}") from None
    except InputError:
        raise
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be a real number, not {brief(item)}")


def _is_missing(item: Any) -> bool:
    return item is None or item is np.ma.masked or item is getattr(sys.modules.get("pandas"), "NA", None)


def _is_sympy(value: object) -> bool:
    return type(value).__module__.startswith("sympy.")


def _warn_if_rounded(items: NDArray[Any], values: NDArray[np.float64]) -> None:
    """Integers past 2**53, such as times in nanoseconds, can merge into false ties."""
    large = np.abs(values) >= 2.0**53
    for item, value in zip(items[large].tolist(), values[large].tolist(), strict=True):
        if isinstance(item, int | np.integer) and int(item) != value:
            warn(
                f"sample holds integers such as {brief(item)} that a float cannot hold exactly, and they "
                "were rounded; subtract a common offset to keep every digit"
            )
            return
