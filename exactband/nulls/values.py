"""Points of the real line, as observations and as the atoms that they are matched with."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from exactband.errors import InputError, brief
from exactband.rationals import LARGEST_SIMPLE_DENOMINATOR, from_float, rational

Exact: TypeAlias = Fraction | float  # a float only for an infinity
FloatType: TypeAlias = type[np.floating[Any]] | None  # None where every value was given exactly

_NO_NUMBERS = (bool, bytes, np.bool_, complex, np.complexfloating, np.timedelta64, np.ndarray, list, tuple)
_IRRATIONAL_DIGITS = 60  # to which a value such as sqrt(2) is told from others


def double_and_exact(item: Any, name: str) -> tuple[float, Fraction | None]:
    """The double nearest a value, and the value itself unless that double stands for it.

    A double stands for its own binary value, and for the short number that `from_float` gives.

    >>> double_and_exact("0.1", "x"), double_and_exact(2**53 + 1, "x")
    ((0.1, None), (9007199254740992.0, Fraction(9007199254740993, 1)))
    """
    if isinstance(item, float | np.float32 | np.float16):
        return float(item), None
    if isinstance(item, _NO_NUMBERS):
        raise InputError(f"{name} must be a real number, not {brief(item)}")
    exact = _exact(item, name)
    if not isinstance(exact, Fraction):
        return exact, None
    try:
        double = float(exact)
    except OverflowError:
        raise InputError(f"{name} is beyond the range of a float: {brief(item)}") from None
    may_be_short = exact.denominator <= LARGEST_SIMPLE_DENOMINATOR or exact == Fraction(Decimal(repr(double)))
    return double, None if exact == double or (may_be_short and exact == from_float(double)) else exact


def prints_a_double(item: Any) -> bool:
    """Whether the item is a decimal that shows a double, as "%.18e" does. An integer in full is not."""
    if not isinstance(item, str | Decimal):
        return False
    try:
        number = Decimal(item)
    except InvalidOperation:
        return False
    _, digits, exponent = number.as_tuple()
    shown = Decimal(repr(float(number))), Decimal(f"{float(number):.{len(digits) - 1}e}")
    is_whole = number == number.to_integral_value()
    return number in shown and not (is_whole and isinstance(exponent, int) and exponent <= 0)


def column_items(values: Iterable[Any]) -> Iterable[Any]:
    """The items with their own types. Looping over a pandas or Polars column widens singles to doubles."""
    if isinstance(values, np.ndarray) or not hasattr(values, "__array__"):
        return values
    if (array := np.asarray(values)).ndim == 1 and array.dtype in (np.float16, np.float32):
        return array
    return values.to_pylist() if hasattr(values, "to_pylist") else values


def coarsest_float_type(values: Iterable[Any]) -> FloatType:
    """The kind of float with the fewest digits among the values, or None if there is no float."""
    dtype = getattr(values, "dtype", np.dtype(object))
    types = set(map(type, values)) if dtype.kind == "O" else {dtype.type}
    if any(issubclass(kind, float | np.floating) or hasattr(kind, "_mpf_") for kind in types):
        types.add(np.float64)
    return coarser(*types)


def coarser(*types: type | None) -> FloatType:
    """Of these kinds of float, the one with the fewest digits."""
    return next((kind for kind in (np.float16, np.float32, np.float64) if kind in types), None)


def _exact(item: Any, name: str) -> Exact:
    """The value as a fraction, or as a float if it is infinite or NaN."""
    if isinstance(item, str | numbers.Rational):
        return rational(item, name)
    if hasattr(item, "rad") and hasattr(item, "mid") and not item.is_exact():
        raise InputError(
            f"{name} is the interval {brief(item)}, not one number; pass its mid() if that serves"
        )
    try:
        double = float(item)
    except OverflowError:
        raise InputError(f"{name} is beyond the range of a float: {brief(item)}") from None
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a real number, not {brief(item)}") from None
    if math.isinf(double) and item != double:
        raise InputError(f"{name} is beyond the range of a float: {brief(item)}")
    if not math.isfinite(double):
        return double
    if isinstance(item, np.floating):
        return Fraction(*item.as_integer_ratio())
    if getattr(item, "is_Number", True) is False:  # a SymPy constant
        return Fraction(str(item.evalf(_IRRATIONAL_DIGITS)))
    if isinstance(item, Decimal) or hasattr(item, "_mpf_") or hasattr(item, "denominator"):
        return Fraction(double) if item == double else rational(item, name)
    return rational(item, name) if hasattr(item, "man_exp") else double
