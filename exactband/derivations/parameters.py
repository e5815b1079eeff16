"""The options `where` and `at`, as a user gives them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any

import sympy
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from exactband.errors import InputError, brief
from exactband.kernels.routes.costs import derivations as costs
from exactband.symbolic.arithmetic import parse_condition, parse_expression
from exactband.symbolic.bounds import SymbolicBounds, name_of
from exactband.symbolic.constants import real
from exactband.symbolic.parametric.family import Family, assumptions_of
from exactband.symbolic.parametric.field import Scalar
from exactband.symbolic.to_arb import as_sympy
from exactband.time_limit import require_affordable


def family_and_point(
    bounds: SymbolicBounds, side: str, where: Any = None, at: Any = None
) -> tuple[Family, list[Scalar] | None]:
    """The band on its range, and the point `at` in the order of the family's parameters."""
    advice = "For proved digits at any n, give each parameter a value and use enclose(digits)."
    require_affordable(costs.least_for_recursion(bounds.n), f"a formula at n = {bounds.n:,}", advice)
    parameters = bounds.parameters
    values = values_at(at, parameters)
    family = Family(bounds, side, _conditions(where, parameters), values.values())
    if not values:
        return family, None
    if missing := [str(symbol) for symbol in family.parameters if symbol not in values]:
        raise InputError(f"at gives no value for {', '.join(missing)}; it needs one for each parameter")
    return family, [family.field.element(values[symbol]) for symbol in family.parameters]


def refuse_for_numbers(where: Any = None, at: Any = None) -> None:
    """For a band with no parameters."""
    _conditions(where, ())
    values_at(at, ())


def _conditions(where: Any, parameters: Sequence[sympy.Symbol]) -> list[sympy.Basic]:
    if where is None:
        return []
    is_list = isinstance(where, Iterable) and not isinstance(where, str | bytes | Mapping | sympy.Basic)
    conditions = []
    for given in where if is_list else [where]:
        for part in _between_commas(given) if isinstance(given, str) else [given]:
            conditions += _condition(part, parameters)
    return conditions


def _condition(given: Any, parameters: Sequence[sympy.Symbol]) -> list[sympy.Basic]:
    if isinstance(given, str):
        _require_parameters(parameters, "where")
        given = parse_condition(given, "where", map(str, parameters))
    if isinstance(given, bool | BooleanAtom):  # SymPy has settled it from the symbols' assumptions
        if not given:
            raise InputError(
                "where is contradictory: a condition is false, by itself or by the symbols' own assumptions. "
                "For an equation, write sympy.Eq(p, 2) or the text 'p = 2'."
            )
        return []
    if not isinstance(given, sympy.Rel | BooleanFunction):
        raise InputError(f"where must be inequalities, such as p > 1 or '0 < q < 1/2', not {brief(given)}")
    given = _without_infinities(given)
    same = {symbol: _parameter(symbol, _by_name(parameters), "where") for symbol in given.free_symbols}
    assumed = [part for symbol in same if same[symbol] != symbol for part in assumptions_of(symbol)]
    return [part.xreplace(same) for part in (*sympy.And.make_args(given), *assumed)]


def _without_infinities(condition: sympy.Basic) -> sympy.Basic:
    """`Interval.as_relational` writes p < oo, which always holds."""
    ends = {sympy.oo, -sympy.oo}
    endless = [part for part in condition.atoms(sympy.Rel) if ends & set(part.args)]
    settled = {part: part.func(*(x if x in ends else 0 for x in part.args)) for part in endless}
    return condition.xreplace(settled)


def values_at(at: Any, parameters: Sequence[sympy.Symbol]) -> dict[sympy.Symbol, sympy.Expr]:
    if at is None:
        return {}
    pairs: list[Any] = list(at.items()) if isinstance(at, Mapping) else []
    if isinstance(at, str):
        pairs = [part.split("=") for part in _between_commas(at)]
    if not isinstance(at, str | Mapping) or any(len(pair) != 2 for pair in pairs):
        raise InputError(
            f"at must give each parameter a value, as in {{p: 2}} or 'p=2,q=1/10', not {brief(at)}"
        )
    values, names = {}, _by_name(parameters)
    for name, value in pairs:
        symbol = _parameter(name, names, "at")
        if symbol in values:
            raise InputError(f"at gives {symbol} twice")
        values[symbol] = as_sympy(real(value, f"the value of {symbol.name} in at"))
    return values


def _by_name(parameters: Sequence[sympy.Symbol]) -> dict[str, sympy.Symbol]:
    return {name_of(symbol): symbol for symbol in parameters}


def _parameter(given: Any, names: Mapping[str, sympy.Symbol], option: str) -> sympy.Symbol:
    """The band's own symbol of that name, whatever assumptions either carries."""
    _require_parameters(names, option)
    name = name_of(given).strip()
    if name not in names and re.fullmatch("[α-ω]", name):
        name = str(parse_expression(name, option, (), parameters=True))
    if name not in names:
        raise InputError(f"{option} names {brief(given)}, but the band's parameters are {', '.join(names)}")
    return names[name]


def _require_parameters(parameters: Sized, option: str) -> None:
    if not parameters:
        raise InputError(f"{option} is for a band with symbols, and this one has none")


def _between_commas(text: str) -> list[str]:
    """The parts between commas that stand in no bracket."""
    parts, depth = [""], 0
    for mark in text:
        depth += (mark == "(") - (mark == ")")
        if mark in ",;" and not depth:
            parts.append("")
        else:
            parts[-1] += mark
    return parts
