"""Numbers in: whatever a user passes becomes a `Fraction`, the package's one internal rational."""

from __future__ import annotations

import math
import numbers
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from gmpy2 import mpq, mpz

from exactband.errors import InputError, brief

if TYPE_CHECKING:
    import sympy

# int, float, Fraction, Decimal, text, or a number of SymPy, NumPy, gmpy2, mpmath or FLINT.
Number: TypeAlias = Any

MAX_DIGITS = 10_000  # of a number given as text, and the largest power of ten in it
_LARGEST_SIMPLE_DENOMINATOR = 10**6
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_ACCEPTED = "a number such as 0.25, '1/3', '1e-3' or '95%'"


def rational(value: Number, name: str) -> Fraction:
    """The exact value of the parameter called `name`.

    >>> [str(rational(value, "d")) for value in (1 / 3, 0.274, "1e-3", "95%", Decimal("0.5"))]
    ['1/3', '137/500', '1/1000', '19/20', '1/2']
    """
    # A Fraction keeps NumPy integers as its parts, and those overflow.
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value
    if isinstance(value, str):
        return _from_text(value, name)
    if isinstance(value, bool):
        raise InputError(f"{name} must be {_ACCEPTED}, not {value}")
    if hasattr(value, "numerator") and hasattr(value, "denominator"):
        return reduced(int(value.numerator), int(value.denominator))
    if getattr(value, "ndim", None) == 0 and hasattr(value, "flat") and not isinstance(value, numbers.Real):
        inner = value[()]  # a NumPy array of no dimensions
        if type(inner) is not type(value):
            return rational(inner, name)
    if hasattr(value, "is_exact") and hasattr(value, "man_exp") and value.is_exact() and value.is_finite():
        mantissa, exponent = map(int, value.man_exp())  # an Arb ball of radius zero
        if abs(exponent) <= 4 * MAX_DIGITS:
            return mantissa * Fraction(2) ** exponent
    if isinstance(value, float) or _mantissa_bits(value) == 53:
        number = float(value)
        if not math.isfinite(number):
            raise InputError(f"{name} must be a finite number, not {number}")
        if number or not value:  # otherwise it lies below the range of a double
            return from_float(number)
    if isinstance(value, Decimal | numbers.Real) or _mantissa_bits(value):
        return _from_text(str(value), name)
    if getattr(value, "is_number", False) and getattr(value, "is_real", False):
        raise InputError(f"{name} must be rational, not {brief(value)}; pass a fraction close to it")
    raise InputError(f"{name} must be {_ACCEPTED}, not {brief(value)}")


def from_float(value: float) -> Fraction:
    """The fraction with a denominator up to 10**6 that rounds to `value`, or else its shortest decimal."""
    simple = Fraction(value).limit_denominator(_LARGEST_SIMPLE_DENOMINATOR)
    return simple if float(simple) == value else Fraction(repr(float(value)))


def level(value: Number, name: str = "confidence_level") -> Fraction:
    """A probability strictly between 0 and 1."""
    number = rational(value, name)
    if not 0 < number < 1:
        hint = f"; for {float(number):g}% write {float(number / 100):g}" if 1 < number < 100 else ""
        raise InputError(f"{name} must lie strictly between 0 and 1, not {brief(value)}{hint}")
    return number


def whole_number(value: Number, name: str, *, least: int = 1, most: int | None = None) -> int:
    """An integer from `least` to `most`; ``1e6`` counts as one."""
    try:
        number = rational(value, name)
    except InputError:
        number = None
    if number is None or number.denominator != 1 or number < least or (most is not None and number > most):
        span = f"of at least {least}" if most is None else f"from {least} to {most:,}"
        raise InputError(f"{name} must be a whole number {span}, not {brief(value)}")
    return number.numerator


def sample_size(value: Number, name: str = "n") -> int:
    """A number of observations."""
    return whole_number(value, name, most=10**15)


def digit_count(value: Number, name: str = "digits") -> int:
    """A number of significant digits to prove."""
    return whole_number(value, name, most=10**6)


@numbers.Rational.register
@dataclass(frozen=True)
class _LowestTerms:
    """`Fraction` copies any `numbers.Rational` as it stands, which spares Python's quadratic gcd."""

    numerator: int
    denominator: int


def reduced(numerator: Any, denominator: Any) -> Fraction:
    """The fraction of two integers of Python, gmpy2 or FLINT, quickly even at a million digits."""
    value = mpq(int(numerator), int(denominator))
    return Fraction(_LowestTerms(int(value.numerator), int(value.denominator)))  # type: ignore[call-overload, no-any-return, unused-ignore]


def to_sympy(value: Fraction | int) -> sympy.Rational:
    """The SymPy number that a user is given."""
    import sympy

    return sympy.Rational.from_coprime_ints(value.numerator, value.denominator)


def _mantissa_bits(value: object) -> int | None:
    """The precision of a SymPy, gmpy2 or mpmath float."""
    if not hasattr(value, "_mpf_"):
        return None
    return getattr(value, "_prec", None) or getattr(value, "precision", None) or max(53, value._mpf_[3])


def _from_text(text: str, name: str) -> Fraction:
    if len(text) > 2 * MAX_DIGITS + 20:
        raise InputError(
            f"{name} is {len(text):,} characters long; at most {MAX_DIGITS:,} digits are accepted"
        )
    cleaned = text.strip().replace("−", "-")
    scale = 100 if cleaned.endswith("%") else 1
    parts = [_DECIMAL.fullmatch(part.strip()) for part in cleaned.removesuffix("%").split("/")]
    if len(parts) > 2 or not all(parts):
        finite = "finite: " if cleaned.lower().lstrip("+-") in ("nan", "inf", "infinity") else ""
        raise InputError(f"{name} must be {finite}{_ACCEPTED}, not {brief(text)}")
    top, *bottom = (_from_decimal(part, name) for part in parts if part)
    if bottom == [0]:
        raise InputError(f"{name} divides by zero: {brief(text)}")
    return top / (bottom[0] if bottom else 1) / scale


def _from_decimal(match: re.Match[str], name: str) -> Fraction:
    sign, whole, decimals, power = match.groups("")
    exponent = mpz(power.lstrip("+") or 0)
    if abs(exponent) > MAX_DIGITS:
        raise InputError(
            f"{name} is out of range: the power of ten in {brief(match[0])} "
            f"must be at most {MAX_DIGITS:,} in size"
        )
    value = int(mpz(whole + decimals, 10)) * Fraction(10) ** (int(exponent) - len(decimals))
    return -value if sign == "-" else value
