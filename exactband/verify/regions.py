"""The values of some symbols, cut into cells on each of which given polynomials keep their signs.

In one symbol the cells are the real roots and the intervals between them. In several, the polynomials must
be linear. Eliminating the last symbol between each pair of them gives those that cut the other symbols, so
that over each of their cells the planes keep their order: a cylindrical decomposition (Collins 1975).
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from itertools import combinations, pairwise
from typing import Any, TypeAlias

import sympy

from exactband.errors import InputError, brief
from exactband.rationals import to_sympy
from exactband.symbolic.substitution import applied, replaced
from exactband.symbolic.to_arb import UndecidedError, bracket, compare, sign_of

Point: TypeAlias = dict[sympy.Symbol, sympy.Expr]

_MOST_PLANES = 200
_RELATIONS = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "!=": operator.ne},
}


@dataclass(frozen=True)
class Cell:
    """`point` lies in the cell. `fixed` gives each symbol that the cell ties to the others, or to a number.

    `ends` are those of the last symbol's interval at `point`, with ``None`` for no end.
    """

    point: Point
    fixed: Point
    ends: tuple[sympy.Expr | None, sympy.Expr | None] = (None, None)


def cells(conditions: Iterable[sympy.Basic], symbols: Sequence[sympy.Symbol]) -> list[Cell]:
    """Cells on each of which every comparison in `conditions` is true throughout or false throughout."""
    relations = {relation for condition in conditions for relation in condition.atoms(sympy.Rel)}
    sides = {part for relation in relations for part in _sides(relation)}
    return _cells({side for side in sides if side.free_symbols}, tuple(symbols))


def is_true(condition: sympy.Basic, point: Point) -> bool:
    """Whether the condition holds at the point, by proved signs. Where it divides by zero, it does not."""
    if isinstance(condition, sympy.Rel):
        left, right = (value_at(side, point) for side in condition.args)
        if left.is_Rational and right.is_Rational:
            return bool(_RELATIONS[condition.rel_op](left.p * right.q, right.p * left.q))
        if (gap := left - right).has(sympy.nan, sympy.zoo):
            return False
        return bool(_RELATIONS[condition.rel_op](sympy.sign(gap) if gap.is_infinite else sign_of(gap), 0))
    if isinstance(condition, sympy.And | sympy.Or):
        return (all if isinstance(condition, sympy.And) else any)(
            is_true(part, point) for part in condition.args
        )
    if condition in (sympy.true, sympy.false):
        return bool(condition)
    return bool(condition.func(*(is_true(part, point) for part in condition.args)))


def value_at(formula: sympy.Expr, point: Point) -> sympy.Expr:
    """The formula with these values in it, and each floor or Max proved. One of no real number is NaN."""
    try:
        return replaced(formula, point)
    except UndecidedError:
        raise
    except InputError:
        return sympy.nan


def branch_at(formula: sympy.Expr, point: Point) -> sympy.Expr:
    """The formula with each Piecewise replaced by the branch that it takes at the point, or by NaN."""
    if isinstance(formula, sympy.Piecewise):
        taken = (value for value, condition in formula.args if is_true(condition, point))
        return branch_at(next(taken, sympy.nan), point)
    if not formula.has(sympy.Piecewise):
        return formula
    return applied(formula.func, *(branch_at(argument, point) for argument in formula.args))


def simplest_between(low: sympy.Expr | None, high: sympy.Expr | None) -> sympy.Rational:
    """The fraction of least denominator strictly between two real numbers, or nearly that.

    >>> simplest_between(sympy.Rational(2, 3), sympy.sqrt(3) / 2)
    3/4
    """
    if low is None or high is None:
        if low is not None:
            return to_sympy(math.floor(bracket(low, 32)[1]) + 1)
        return sympy.S.Half if high is None else to_sympy(math.ceil(bracket(high, 32)[0]) - 1)
    bits = 32
    while (start := bracket(low, bits)[1]) >= (end := bracket(high, bits)[0]):
        bits *= 2
    return to_sympy(_simplest(start, end))


def _simplest(low: Fraction, high: Fraction | None) -> Fraction:
    """By continued fractions."""
    wholes = []
    while high is not None and math.floor(low) + 1 >= high:
        wholes.append(whole := math.floor(low))
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    value = Fraction(math.floor(low) + 1)
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value


def _sides(relation: sympy.Rel) -> tuple[sympy.Expr, ...]:
    gap = relation.lhs - relation.rhs
    return () if gap.has(sympy.oo, -sympy.oo) else sympy.together(gap).as_numer_denom()


def _cells(polynomials: set[sympy.Expr], symbols: tuple[sympy.Symbol, ...]) -> list[Cell]:
    *others, last = symbols
    if not others:
        roots = {root for polynomial in polynomials for root in _real_roots(polynomial, last)}
        return list(_stack(Cell({}, {}), last, roots))
    planes = {plane for polynomial in polynomials for plane in _planes(polynomial, symbols)}
    heights = {(last - plane / plane.coeff(last)).expand() for plane in planes if plane.has(last)}
    if len(heights) > _MOST_PLANES:
        raise UndecidedError(f"the conditions have over {_MOST_PLANES} boundaries; narrow them with `on`")
    below = {plane for plane in planes if not plane.has(last)}
    below |= {gap for one, other in combinations(heights, 2) if (gap := one - other).free_symbols}
    return [cell for base in _cells(below, tuple(others)) for cell in _stack(base, last, heights)]


def _stack(base: Cell, symbol: sympy.Symbol, heights: Iterable[sympy.Expr]) -> Iterator[Cell]:
    """The cells over `base`, from the lowest up."""
    cuts: list[tuple[Any, Any]] = []
    valued = [(height.xreplace(base.point), height) for height in sympy.ordered(heights)]
    rising = cmp_to_key(compare)
    for value, height in sorted(valued, key=lambda pair: rising(pair[0])):
        if not cuts or compare(cuts[-1][0], value):
            cuts.append((value, height))
    cuts = [(None, None), *cuts, (None, None)]
    for (low, _), (high, height) in pairwise(cuts):
        yield Cell({**base.point, symbol: simplest_between(low, high)}, base.fixed, (low, high))
        if high is not None:
            fixed = {**base.fixed, symbol: height.xreplace(base.fixed)}
            yield Cell({**base.point, symbol: high}, fixed, (high, high))


def _real_roots(polynomial: sympy.Expr, symbol: sympy.Symbol) -> list[sympy.Expr]:
    if polynomial.is_polynomial(symbol):
        slope = polynomial.diff(symbol)
        if not slope.has(symbol):
            return [-polynomial.xreplace({symbol: 0}) / slope] if sign_of(slope) else []
        if (exact := sympy.Poly(polynomial, symbol)).domain in (sympy.ZZ, sympy.QQ):
            return list(exact.real_roots())
    raise UndecidedError(f"cannot find exactly where {brief(polynomial)} changes sign")


def _planes(polynomial: sympy.Expr, symbols: tuple[sympy.Symbol, ...]) -> Iterator[sympy.Expr]:
    def is_linear(part: sympy.Expr) -> bool:
        return bool(part.is_polynomial(*symbols)) and sympy.Poly(part, *symbols).total_degree() <= 1

    for factor in [polynomial] if is_linear(polynomial) else sympy.Mul.make_args(polynomial.factor()):
        base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
        if not is_linear(base):
            raise UndecidedError(
                f"with several symbols, conditions must be linear in them, and one turns on {brief(base)}; "
                "give all but one symbol a value"
            )
        if base.free_symbols:
            yield base.expand().collect(symbols)
