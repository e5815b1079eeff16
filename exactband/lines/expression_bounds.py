"""Lines and bounds given as SymPy expressions: checked, clipped, and sorted into their kind of band."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy
from sympy.core.assumptions import check_assumptions

from exactband.display.text import printable
from exactband.errors import InputError, brief
from exactband.kernels.bounds import Bounds
from exactband.lines.deltas import Deltas, Pair
from exactband.lines.geometry import Geometry, exact_number, shown
from exactband.lines.points import Point
from exactband.lines.real_geometry import RealGeometry
from exactband.lines.straight import Line, StraightLines, out_of_reach
from exactband.lines.switches import chosen_at
from exactband.lines.symbolic_geometry import SymbolicGeometry, width_of
from exactband.progress import track
from exactband.rationals import rational
from exactband.symbolic.bounds import SymbolicBounds
from exactband.symbolic.constants import one_symbol_a_name, real_or_symbolic
from exactband.symbolic.substitution import replaced
from exactband.symbolic.to_arb import UndecidedError, compare, is_finite_real, x

_ZERO, _ONE = sympy.S.Zero, sympy.S.One


def of_lines(n: int, upper: Pair | None, lower: Pair | None, name: str = "") -> Geometry:
    """The band between straight lines, each (slope, intercept)."""
    numbers = one_symbol_a_name([*(upper or ()), *(lower or ())])
    upper, lower = upper and (numbers[0], numbers[1]), lower and (numbers[-2], numbers[-1])
    if all(number.is_Rational for number in numbers):
        lines = StraightLines(
            *(line and Line(*(rational(c, "a line") for c in line)) for line in (upper, lower))
        )
        return Geometry(n, lines, name or lines.name())
    for side, line, limit, way in (("upper", upper, 0, -1), ("lower", lower, 1, 1)):
        ends = [line[1]] if line else []
        if line and line[0].free_symbols == line[1].free_symbols:  # else their sum holds a symbol
            ends.append(line[0] + line[1])
        for place, value in enumerate(ends):
            if not value.free_symbols and compare(value, limit) == way:
                raise out_of_reach(side, f"{shown(value).text} at x = {place}")
    source = SymbolicBounds(n, upper=upper, lower=lower)
    return (SymbolicGeometry if source.parameters else RealGeometry)(n, source, name or _name(upper, lower))


def of_bounds(source: SymbolicBounds, name: str) -> Geometry:
    """The band of raw bounds. Without parameters they are clipped to [0, 1] and made monotone here."""
    if source.parameters:
        return SymbolicGeometry(source.n, source, name)
    if not (source.a or source.b):
        return of_lines(source.n, source.upper, source.lower, name)
    a = source.a and _rising(source.a)
    b = source.b and tuple(
        1 - bound for bound in reversed(_rising([1 - bound for bound in reversed(source.b)]))
    )
    if source.upper or source.lower or not all(bound.is_Rational for bound in (*(a or ()), *(b or ()))):
        return RealGeometry(source.n, replace(source, a=a, b=b, defined=()), name)
    sides = a or [_ZERO] * source.n, b or [_ONE] * source.n
    return Geometry(
        source.n, Bounds.of_fractions(*([rational(c, "a bound") for c in s] for s in sides)), name
    )


def values_for(parameters: Sequence[sympy.Symbol], values: Any) -> dict[sympy.Symbol, sympy.Expr]:
    """A user's values for some of the parameters, keyed by symbol or by name."""
    try:
        pairs = dict(values if isinstance(values, Mapping | Iterable) and not isinstance(values, str) else 0)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise InputError(f"subs takes a mapping such as {{'p': '3/2'}}, not {brief(values)}") from None
    named = {str(parameter): parameter for parameter in parameters}
    chosen = {}
    for key, value in pairs.items():
        if (parameter := named.get(str(key))) is None:
            known = f"its parameters are {', '.join(named)}" if named else "it has none"
            raise InputError(f"{brief(str(key))} is not a parameter of the band; {known}")
        if parameter in chosen:
            raise InputError(f"{parameter} is given two values")
        number = exact_number(real_or_symbolic(value, str(key)))
        if check_assumptions(number, parameter) is False:
            raise InputError(f"{parameter} = {brief(number)} goes against the assumptions of that symbol")
        chosen[parameter] = replaced(number, {sympy.Symbol(name): symbol for name, symbol in named.items()})
    return chosen


def substituted(geometry: Geometry, values: dict[sympy.Symbol, sympy.Expr]) -> Deltas | Geometry:
    """The band with values in place of parameters, or the δ from which to build it."""
    point = ", ".join(f"{parameter} = {brief(value)}" for parameter, value in values.items())

    def put(expression: sympy.Expr) -> sympy.Expr:
        try:
            result = replaced(expression, values)
        except UndecidedError:
            raise
        except (TypeError, ValueError):  # a number that is not real was compared
            result = sympy.nan
        if isinstance(result, sympy.Expr) and not result.free_symbols:
            result = chosen_at(result, Point.at(0))
            result = result if is_finite_real(result) else sympy.nan
        if result == sympy.false or result.has(sympy.nan, sympy.zoo):
            raise InputError(f"the band is not defined at {point}, because of {brief(expression)}")
        return result

    if deltas := geometry.deltas:
        return replace(deltas, delta1=put(deltas.delta1), delta2=put(deltas.delta2))
    parts = {key: getattr(geometry.source, key) for key in ("a", "b", "upper", "lower", "defined")}
    source = SymbolicBounds(
        geometry.n, **{key: part and tuple(map(put, part)) for key, part in parts.items()}
    )
    if geometry.exact_lines and geometry.name == _name(*geometry.exact_lines):
        return of_lines(geometry.n, source.upper, source.lower)
    return of_bounds(source, f"{geometry.name} at {point}")


def _rising(bounds: Sequence[sympy.Expr]) -> tuple[sympy.Expr, ...]:
    kept = [_ZERO]
    for bound in track(bounds, "Bounds"):
        kept.append(kept[-1] if compare(bound, kept[-1]) <= 0 else bound if compare(bound, 1) < 0 else _ONE)
    return tuple(kept[1:])


def _name(upper: Pair | None, lower: Pair | None) -> str:
    given = {side: line for side, line in (("upper", upper), ("lower", lower)) if line}
    if (width := width_of(upper, lower)) is not None:
        only = "" if len(given) == 2 else f", {next(iter(given))} line only"
        return ("width d" if str(width) == "d" else f"d = {shown(width).text}") + only
    return " and ".join(f"{side} line {_line_text(*line)}" for side, line in given.items())


def _line_text(slope: sympy.Expr, intercept: sympy.Expr) -> str:
    if slope.is_Symbol and intercept.is_Symbol:  # SymPy's printers are slow, and would sort these by name
        return f"{printable(slope.name)}*x + {printable(intercept.name)}"
    return shown(slope * x + intercept).text
