"""One printed value or formula against the true one."""

from __future__ import annotations

import numbers
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import sympy

from exactband.band import Band, geometry_of
from exactband.derivations.closed_form import ClosedForm
from exactband.display.numbers import exact_text
from exactband.distribution import KSDistribution
from exactband.enclosure import Enclosure, exact_ends
from exactband.errors import InputError, TooLargeError, brief
from exactband.files.grid import option
from exactband.law import Law
from exactband.options import Sides
from exactband.rationals import MAX_DIGITS, rational, to_sympy
from exactband.symbolic.constants import real_or_symbolic
from exactband.symbolic.symbols import d
from exactband.symbolic.to_arb import UndecidedError, as_sympy, compare
from exactband.verify import regions, typed
from exactband.verify.findings import Finding
from exactband.verify.formulas import TrueFormula, judge_formula
from exactband.verify.printed import Printed

SPARE_DIGITS = 3  # shown beyond those that are printed
LARGEST_SHOWN_EXACTLY = 20  # past this n, an exact probability is too long to read
_MOST_SUMMED = 1000  # terms of a sum that is written out
_NEGLIGIBLE_BITS = 16 * MAX_DIGITS  # no printed number has a digit as small as 2 to the minus this


def verify_value(printed: str, exact: Any, *, label: str = "", on: Any = None, tail: bool = False) -> Finding:
    r"""Judge a printed number or formula against the true one.

    Parameters
    ----------
    printed : str
        The claim as it was printed: a decimal, a percentage, scientific notation, a fraction, or a formula
        such as ``"1 - 2(1-t)^6"``. A formula may use any letter, factorials, binomials, sums and simple
        LaTeX. Against a law or a band, n stands for the sample size. A left side such as ``P(D > d) =``
        and a range after a comma are part of the claim. The text is never evaluated as code.
    exact : number, SymPy expression, Enclosure, Decimal, Band, distribution or closed form
        The true value. A `Decimal` stands for a correctly rounded value. A `Band` stands for its
        probability, with its bounds as they were stated, irrational or symbolic ones included.
        A distribution stands for its distribution function, and a `Piecewise` is checked piece by piece.
    label : str, optional
        What to call the claim.
    on : pair or str, optional
        The range that a formula is claimed for: ``(from, to)`` with both ends included and None for no end,
        an interval such as ``"(5/6, 1]"``, or inequalities such as ``"p >= 1 and 0 < q <= 1/5"``. By default
        it is wherever the true formula is defined, and for a distribution, wherever the statistic can fall.
    tail : bool, default False
        Whether the claim is about one minus `exact`, such as P(D > d).

    Returns
    -------
    Finding
        A decimal is "correct" if it is the true value rounded at its last digit (either way at an exact
        tie), "last-digit" if it is less than one unit from the true value, and otherwise "wrong".
        A fraction or a formula is "correct" only if it is equal. Each verdict is proved. For a formula
        in symbols it is a `FormulaFinding`, which also has `difference`, `fails_at` and `holds_on`.

    Raises
    ------
    InputError
        If an argument cannot be read, or if no verdict can be proved: an `Enclosure` or a `Decimal` is too
        coarse, or two expressions can be neither told apart nor shown to be equal.

    Examples
    --------
    >>> import exactband as eb
    >>> [eb.verify_value(text, "6725/11664").verdict for text in ("0.577", "57.6%", ".574", "6725/11664")]
    ['correct', 'last-digit', 'wrong', 'correct']
    >>> eb.verify_value("n!(2x - 1/n)^n", eb.KSDistribution(6), on=("1/(2n)", "1/n")).verdict
    'correct'
    >>> print(eb.verify_value("1 - 2*(1-t)^6", eb.KSDistribution(6), on=("2/3", 1)).note)
    t is read as d. It fails at t = 3/4, where it gives 2047/2048 and the true value is 55267/55296. It does hold for 5/6 ≤ t ≤ 1.
    """  # noqa: E501
    text = printed_text(printed)
    statement = typed.statement_in(text)
    if statement.range and on is not None:
        raise InputError(f"printed states the range {brief(statement.range)}, so leave out on (--on)")
    event = _event_in(statement.event, exact, bool(tail))
    is_tail = event.is_tail if event else bool(tail)
    finding = _judged(statement.formula, exact, statement.range or on, is_tail, event)
    return replace(finding, label=str(label), printed=text)


def _event_in(text: str, exact: Any, tail: bool) -> typed.Event | None:
    """What a left side such as P(D > d) is the probability of. Only a law or a band gives it a meaning."""
    if not text or not isinstance(exact, Law | Band | ClosedForm):
        return None
    event = typed.event_in(text, getattr(exact, "n", None))
    if event is None and isinstance(exact, Law):
        raise InputError(f"the event {brief(text)} cannot be read; write it as D ≤ d, D > c/n or √n D ≤ z")
    if event and not isinstance(exact, Law) and not _is_own_point(event.point, exact):
        raise InputError(
            f"printed is the probability of {text}, which is not this band's; check it against a distribution"
        )
    if event and tail and not event.is_tail:
        raise InputError(f"printed is the probability of {text}, which is no tail; leave out tail (--tail)")
    return event


def _is_own_point(point: sympy.Expr, band: Band | ClosedForm) -> bool:
    """A band cannot be moved to another point, so the event must name its width, or give it a letter."""
    width = band.d if isinstance(band, Band) and not band.parameters else None
    return bool(point.is_Symbol or (point.is_number and width is not None and compare(point, width) == 0))


def _judged(text: str, exact: Any, on: Any, tail: bool, event: typed.Event | None) -> Finding:
    if isinstance(exact, Band) and not exact.parameters:
        _require_no_range(on)
        return _against_band(text, exact, tail)
    true = _as_formula(exact, event)
    if true is None:
        number = _as_number(exact, tail)
        _require_no_range(on)
        return _against_number(text, number)
    if event and event.point.is_number and isinstance(exact, Law):
        _require_no_range(on)
        on = (event.point, event.point)
    true = true.complement() if tail else true
    if Printed.parse(text, "printed") and (value := _only_value(true, on)) is not None:
        return _against_number(text, value)
    finding = judge_formula(text, true, on, "")
    if finding.verdict == "wrong" and isinstance(exact, Law):
        for what, rival in _rivals(true, exact, tail, event):
            with suppress(InputError):
                if judge_formula(text, rival, on, "").verdict == "correct":
                    return replace(finding, note=f"{finding.note} It is right for {what}.")
    return finding


def _rivals(
    true: TrueFormula, law: Law, tail: bool, event: typed.Event | None
) -> Iterator[tuple[str, TrueFormula]]:
    """What else a wrong formula may be of, each with the way to ask for it."""
    if not event:
        asked = "P(D ≤ d), without tail (--tail)" if tail else f"the tail, with {option('tail', True)}"
        yield asked, true.complement()
    if isinstance(law, KSDistribution):
        sides: Sides = 1 if law.sides == 2 else 2
        other = _of_law(KSDistribution(law.n, sides), event)
        what = f"{'one side' if sides == 1 else 'two sides'}, with {option('sides', sides)}"
        yield what, other.complement() if tail else other


def bounds_on(value: Any) -> tuple[Fraction, Fraction] | None:
    """Rational bounds on the value, which are equal if it is rational."""
    if isinstance(value, Enclosure):
        (low, _), (mantissa, exponent) = exact_ends(value)
        if mantissa and mantissa.bit_length() + exponent < -_NEGLIGIBLE_BITS:
            # Every positive value this small gets the same verdict, so the ends need not be written out.
            tiny = Fraction(1, 2**_NEGLIGIBLE_BITS)
            return (tiny if low else Fraction(0)), tiny
        return rational(value.low, "exact"), rational(value.high, "exact")
    if isinstance(value, Decimal):
        middle, half = rational(value, "exact"), Fraction(10) ** int(value.as_tuple().exponent) / 2
        return middle - half, middle + half
    if isinstance(value, float) or value.is_Rational:
        return (rational(value, "exact"),) * 2
    return None


def against_enclosures(text: str, enclose: Any) -> Finding:
    """The finding from `enclose(digits)`, which decides all but ties and equal fractions."""
    printed = Printed.parse(text, "printed")
    digits = max(len(printed.digits) + SPARE_DIGITS, 7) if printed else 12
    with suppress(UndecidedError):
        return _against_number(text, enclose(digits))
    return _against_number(text, enclose(digits + 30))


def printed_text(printed: object, name: str = "printed") -> str:
    if isinstance(printed, str):
        if not printed.strip():
            raise InputError(f"{name} is empty; it must be text such as '0.410', '85/2592' or 't^2/2'")
        return printed.strip()
    if isinstance(printed, Decimal):
        return str(printed)
    if isinstance(printed, numbers.Rational) and not isinstance(printed, bool):
        return exact_text(printed)
    raise InputError(
        f"{name} must be text such as '0.410', whose last digit states its precision, not {brief(printed)}"
    )


def _require_no_range(on: object) -> None:
    if on is not None:
        raise InputError("on is the range of a formula, and exact is one number with no symbol in it")


def _as_expression(exact: Any) -> sympy.Expr | None:
    if isinstance(exact, str):
        return as_sympy(real_or_symbolic(exact, "exact"))
    if not (hasattr(exact, "free_symbols") and hasattr(exact, "as_expr")) or exact.is_Number:
        return None
    if exact.has(sympy.Float):
        raise InputError(f"exact holds a floating-point number: {brief(exact)}; use fractions in it")
    if exact.is_number and exact.is_real is False:
        raise InputError(f"exact must be a real number, not {brief(exact)}")
    return exact.as_expr()


def _as_formula(exact: Any, event: typed.Event | None) -> TrueFormula | None:
    """The true value as a function of symbols, if it is one."""
    if isinstance(exact, Band):
        exact = exact.closed_form()
    if isinstance(exact, ClosedForm) and exact.parameters:
        return TrueFormula(exact.pieces, frozenset(exact.parameters), exact.n)
    if isinstance(exact, Law):
        return _of_law(exact, event)
    formula = _as_expression(exact)
    if formula is None or not formula.free_symbols:
        return None
    formula = formula.replace(lambda node: isinstance(node, sympy.Sum), _written_out)
    return TrueFormula([(sympy.true, formula)], frozenset(formula.free_symbols))


def _of_law(law: Law, event: typed.Event | None) -> TrueFormula:
    """The probability below the event's point, as a function of the letters in that point."""
    at = event.point if event and event.point.free_symbols and not event.point.is_Symbol else d
    below = sympy.Le if event and not event.is_right_continuous else sympy.Lt
    pieces = law.pieces()
    start, end = pieces[0][0], pieces[-1][1]
    listed = [
        (below(at, start), sympy.S.Zero),
        *((below(at, to), value.xreplace({d: at})) for _, to, value in pieces),
        (sympy.true, sympy.S.One),
    ]
    return TrueFormula(
        listed, frozenset(at.free_symbols), getattr(law, "n", None), (at >= start) & (at <= end)
    )


def _written_out(total: sympy.Sum) -> sympy.Expr:
    """A sum between fixed limits, term by term, so that conditions on its index are settled."""
    (index, first, last), *others = total.limits
    if others or not (last - first).is_Integer or not 0 <= last - first <= _MOST_SUMMED:
        return total
    return sympy.Add(*(total.function.xreplace({index: first + k}) for k in range(last - first + 1)))


def _as_number(exact: Any, tail: bool) -> Any:
    """A `Rational`, unless the type says that the value is certified, numerical or irrational."""
    if tail and isinstance(exact, Enclosure | Decimal | float):
        raise InputError("tail=True needs an exact value, a band or a distribution; pass the tail itself")
    if isinstance(exact, Enclosure):
        return exact
    value = exact.expression if isinstance(exact, ClosedForm) else _as_expression(exact)
    if value is None:
        value = to_sympy(rational(exact, "exact"))
    if isinstance(exact, float | Decimal):
        return exact if isinstance(exact, Decimal) else float(exact)
    return 1 - value if tail else value


def _only_value(true: TrueFormula, on: Any) -> sympy.Expr | None:
    """The one value that the true formula takes, if the range is a point or the formula is a constant."""
    symbols = sorted(true.symbols, key=str)
    if on is None:
        (_, formula), *others = true.pieces
        return None if others or (value := formula.expand()).free_symbols else value
    with suppress(InputError):  # the range may be in the author's letter
        claimed = typed.range_in(on, {symbol.name: symbol for symbol in symbols}, true.n)
        inside = [cell for cell in regions.cells([claimed], symbols) if regions.is_true(claimed, cell.point)]
        if len(inside) == 1 and len(inside[0].fixed) == len(symbols):
            at = inside[0].point
            there = (formula for condition, formula in true.pieces if regions.is_true(condition, at))
            value = regions.value_at(regions.branch_at(next(there, sympy.nan), at), at).doit()
            return value if value.is_real else None
    return None


def _against_band(text: str, band: Band, tail: bool) -> Finding:
    """Of a band whose bounds were rounded, `probability` is that of another band, so it is never used."""
    if not Printed.parse(text, "printed"):
        if letters := typed.formula_in(text, (), band.n).free_symbols:
            raise InputError(
                f"printed holds the letter {min(map(str, letters))}, and the band has none; check a formula "
                "against a distribution (leave out -d, and give --on) or against a band with symbols"
            )
        text = typed.spelled(text, (), band.n)
    is_rounded = band.rounded and geometry_of(band).stated is not None
    if is_rounded or band.n > LARGEST_SHOWN_EXACTLY:
        try:
            return against_enclosures(text, partial(band.enclose, tail=tail))
        except UndecidedError:
            if is_rounded:
                raise
    try:
        return _against_number(text, 1 - band.probability() if tail else band.probability())
    except TooLargeError:
        return against_enclosures(text, partial(band.enclose, tail=tail))


def _against_number(text: str, value: Any) -> Finding:
    decimal, ends = Printed.parse(text, "printed"), bounds_on(value)
    if decimal:
        verdict = decimal.verdict_between(*ends) if ends else decimal.verdict(partial(compare, value))
    elif (claim := typed.formula_in(text, (), None)).free_symbols:
        if stray := {symbol.name for symbol in claim.free_symbols} - set("tdx"):
            raise InputError(f"printed holds the letter {min(stray)}, and exact is one number: {brief(text)}")
        if ends and ends[0] < ends[1]:
            return Finding("", text, value, "wrong")
        constant = TrueFormula([(sympy.true, to_sympy(ends[0]) if ends else value)], frozenset())
        return judge_formula(text, constant, None, "")
    elif ends and ends[0] < ends[1]:
        verdict = "wrong" if compare(claim, ends[0]) < 0 or compare(claim, ends[1]) > 0 else None
    else:
        verdict = "wrong" if compare(claim, ends[0] if ends else value) else "correct"
    if verdict is None:
        if isinstance(value, Decimal):
            advice = (
                "A Decimal stands for a rounded value: give more decimals, or pass str(exact) if it is exact"
            )
        else:
            advice = "Enclose it to more digits" if decimal else "Only an exact value can be shown equal"
        raise UndecidedError(f"exact, {brief(value)}, is too coarse to judge {brief(text)}. {advice}.")
    return Finding("", text, value, verdict)
