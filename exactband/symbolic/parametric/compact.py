"""A formula as a paper would print it: factored, or 1 less something factored, if that is shorter."""

from __future__ import annotations

import sympy

from exactband.symbolic.parametric.field import (
    Polynomial,
    Ratio,
    Scalar,
    in_order,
    sum_of_products,
    to_expression,
)

_MOST_FACTORED = 3000  # terms; factoring more would take longer than deriving them


def compact(value: Scalar) -> sympy.Expr:
    """The shortest of the three forms.

    >>> from exactband.symbolic.parametric.field import Field
    >>> d = sympy.Symbol("d")
    >>> compact(Field([d]).element(1 - 2 * (1 - d) ** 6))
    1 - 2*(1 - d)**6
    """
    if isinstance(value, sympy.Expr):
        return value
    if not isinstance(value, Ratio) or not value.field.parameters or len(value.top) > _MOST_FACTORED:
        return to_expression(value)
    tail = 1 - value
    inside, outside = value.top.factor(), tail.top.factor()
    lengths = [_length(factors) for _, factors in (inside, outside)]
    if lengths[1] + (len(tail.top) > 1) < min(lengths[0], len(value.top)):
        return 1 - _product(tail, *outside)
    return _product(value, *inside) if lengths[0] <= len(value.top) else to_expression(value)


def factored(value: Scalar) -> sympy.Expr:
    if not isinstance(value, Ratio) or not value.field.parameters:
        return to_expression(value)
    return _product(value, *value.top.factor())


def _length(factors: list[tuple[Polynomial, int]]) -> int:
    return max(sum(len(factor) for factor, _ in factors if len(factor) > 1), 1)


def _product(value: Ratio, number: Scalar, factors: list[tuple[Polynomial, int]]) -> sympy.Expr:
    below, divisors = value.bottom.factor()
    number, powers = number / below, []
    for factor, k in [*factors, *((divisor, -k) for divisor, k in divisors)]:
        if _is_one_less_something(factor) and value.bottom.gcd(factor + 1).is_one():
            factor, number = -factor, number * (-1) ** int(k % 2)
        base = value.field.expression(factor)
        powers.append(base if k == 1 else sympy.Pow(base, int(k), evaluate=value.field.has_constants))
    if value.field.has_constants or (len(powers) == 1 and powers[0].is_Add):
        return sympy.Mul(to_expression(number), *powers)
    return sum_of_products([(number, in_order(powers))])


def _is_one_less_something(factor: Polynomial) -> bool:
    """Whether it is like d − 1, which for a parameter between 0 and 1 reads better as 1 − d."""
    return factor.coeffs() == [1, -1] and not any(factor.monoms()[-1]) and factor.total_degree() == 1
