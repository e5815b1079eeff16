"""A printed formula against the true one, on every piece of its range.

"Correct" rests on an identity in each cell of the range, and "wrong" on a point at which the difference is
proved not to be zero. Where neither can be had there is no verdict.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, reduce
from itertools import groupby, islice, permutations
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from exactband.display.expressions import expression
from exactband.errors import InputError, brief
from exactband.progress import track
from exactband.symbolic.substitution import applied, replaced
from exactband.symbolic.to_arb import UndecidedError, is_identically_zero, sign_of
from exactband.verify import regions, typed
from exactband.verify.findings import FormulaFinding, as_text, digits_of
from exactband.verify.regions import Cell, Point, value_at

_MOST_PAIRINGS = 24  # of the author's letters with ours, as for four symbols
_UNDEFINED = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)
_CORNERED = (sympy.Min, sympy.Max, sympy.Abs)
_POINTS_TRIED = 12  # in a cell, before a difference that is no ratio of polynomials is left undecided
_LONGEST_FACTORED = 40  # terms


@dataclass(frozen=True)
class TrueFormula:
    """Each formula holds where its condition does. A claim with no range is about `domain`."""

    pieces: Sequence[tuple[sympy.Basic, sympy.Expr]]
    symbols: frozenset[sympy.Symbol]
    n: int | None = None
    domain: sympy.Basic = sympy.true

    def complement(self) -> TrueFormula:
        return replace(self, pieces=[(condition, 1 - formula) for condition, formula in self.pieces])


@dataclass(frozen=True)
class _Trial:
    """The two formulas on one cell, which `is_claimed` or not."""

    cell: Cell
    condition: sympy.Basic
    claim: sympy.Expr
    truth: sympy.Expr
    is_claimed: bool
    surroundings: sympy.Basic  # all that keeps a point in the cell's piece and in the claimed range

    @cached_property
    def outcome(self) -> bool | Point | None:
        """True if they are equal on the whole cell, a point where they are not, or None."""
        with suppress(LookupError, ZeroDivisionError):
            if _in_fractions(self.claim, self.cell.point) != _in_fractions(self.truth, self.cell.point):
                return self.cell.point
        gap, fixed = self.claim - self.truth, self.cell.fixed
        if _sign_at(gap, self.cell.point):
            return self.cell.point
        if len(fixed) == len(self.cell.point):
            return self._at_a_single_point(gap)
        if _is_zero(value_at(gap, fixed)) or self._is_zero_when_positive(gap):
            return True
        if fixed and gap.is_rational_function() and _is_zero(value_at(gap := sympy.cancel(gap), fixed)):
            return True  # it was 0/0 there. Cancelling is slow, so it comes last.
        for point in islice(self._other_points(), _POINTS_TRIED + _total_degree(gap)):
            if regions.is_true(self.surroundings, point) and _sign_at(gap, point):
                return point
        return None

    def _is_zero_when_positive(self, gap: sympy.Expr) -> bool:
        """Identities of roots and logarithms need to know that a lone symbol is positive."""
        low = self.cell.ends[0]
        if len(self.cell.point) > 1 or gap.is_rational_function() or low is None or sign_of(low) < 0:
            return False
        return _is_zero(replaced(gap, dict.fromkeys(self.cell.point, sympy.Dummy(positive=True))))

    def _at_a_single_point(self, gap: sympy.Expr) -> bool | Point | None:
        """A printed 0/0 is read as its limit, as at the end of a range."""
        if value_at(gap, self.cell.point).has(*_UNDEFINED):
            gap = sympy.cancel(gap)
            if value_at(gap, self.cell.point).has(*_UNDEFINED):
                return self.cell.point if gap.is_rational_function() else None
        sign = _sign_at(gap, self.cell.point)
        return None if sign is None else self.cell.point if sign else True

    def _other_points(self) -> Iterator[Point]:
        """Points that close in on the cell's own, along a curve that no usual formula vanishes on."""
        free = [symbol for symbol in self.cell.point if symbol not in self.cell.fixed]
        for step in range(1, 10**6):
            moved = {
                symbol: self.cell.point[symbol] + sympy.Rational(1, (k + 2) ** step + k)
                for k, symbol in enumerate(free)
            }
            yield moved | {symbol: value.xreplace(moved) for symbol, value in self.cell.fixed.items()}


def judge_formula(text: str, true: TrueFormula, on: Any, label: str) -> FormulaFinding:
    """The finding under the reading that serves the formula best, where one such as 1/2n has two."""
    if (bracketed := typed.bracketed_divisors(text)) == text:
        return _best_paired(text, true, on, label)
    readings = [
        (text, "Only the number after a / is read as the divisor"),
        (bracketed, f"It is read as {bracketed}"),
    ]
    findings = []
    for reading, how in readings[:: -1 if re.search(r"/\d+n", text) else 1]:
        finding = _best_paired(reading, true, on, label)
        findings.append(replace(finding, printed=text, note=f"{how}. {finding.note}"))
    return max(findings, key=lambda finding: (finding.verdict == "correct", finding.holds_on != sympy.false))


def _best_paired(text: str, true: TrueFormula, on: Any, label: str) -> FormulaFinding:
    """The finding under the pairing of the author's letters with ours that serves the formula best."""
    names = {symbol.name for symbol in true.symbols}
    claim = typed.formula_in(text, names, true.n)
    if not claim.free_symbols and len(names) == 1 and re.search(r"(?i)(?<![a-z])e(?![a-z0-9^])", text):
        claim = typed.formula_in(text, {*names, "e", "E"}, true.n)  # the author's letter for ε
    theirs = sorted((symbol for symbol in claim.free_symbols if symbol.name not in names), key=str)
    ours = sorted((s for s in true.symbols if sympy.Symbol(s.name) not in claim.free_symbols), key=str)
    if true.symbols and len(theirs) > len(ours) and {symbol.name for symbol in theirs} - set("tdx"):
        raise InputError(
            f"printed has the letters {', '.join(sorted(map(str, claim.free_symbols)))}, and the true "
            f"formula only {', '.join(sorted(names))}; put in a number for each of the others"
        )
    findings = []
    for paired in islice(permutations(ours, min(len(theirs), len(ours))), _MOST_PAIRINGS):
        findings.append(
            _Comparison(text, claim, true, dict(zip(paired, theirs, strict=False)), on).finding(label)
        )
        if findings[-1].verdict == "correct":
            return findings[-1]
    return max(findings, key=lambda finding: finding.holds_on != sympy.false)


class _Comparison:
    """All is put in plain symbols with the author's names. A symbol's assumptions become conditions."""

    def __init__(self, text: str, claim: sympy.Expr, true: TrueFormula, renamed: Point, on: Any) -> None:
        self.text, self.renamed = text, renamed
        plain = {symbol: renamed.get(symbol, sympy.Symbol(symbol.name)) for symbol in true.symbols}
        self.symbols = sorted({*plain.values(), *claim.free_symbols}, key=str)
        self.own = {new: old for old, new in plain.items() if old.name == new.name}
        self.claim = _in_cases(claim)
        self.assumed = sympy.And(*(_assumption(old, new) for old, new in plain.items()))
        self.pieces = [(replaced(c, plain), replaced(_in_cases(f), plain)) for c, f in true.pieces]
        self.is_ranged = on is not None
        letters = {old.name: new for old, new in plain.items()} | {s.name: s for s in self.symbols}
        self.claimed = typed.range_in(on, letters, true.n) if self.is_ranged else true.domain.xreplace(plain)

    def finding(self, label: str) -> FormulaFinding:
        trials = list(self._trials())
        claimed = [trial for trial in trials if trial.is_claimed]
        if not claimed:
            raise InputError(f"the true formula is defined nowhere on the range {as_text(self.claimed)}")
        failing = [trial for trial in track(claimed, "Pieces") if isinstance(trial.outcome, dict)]
        if not failing and (unknown := next((trial for trial in claimed if trial.outcome is None), None)):
            raise UndecidedError(
                "printed and exact can be neither told apart nor shown to be equal; "
                f"they differ by {brief(unknown.claim - unknown.truth)}"
            )
        holds = self._where_it_holds(trials)
        shown = _nearest_to_holding(failing, trials) if failing else max(claimed, key=_roominess)
        point: Any = shown.outcome if failing else None
        sentences = [f"{new} is read as {old}." for old, new in self.renamed.items()]
        if failing:
            sentences.append(_failure(shown, point))
        sentences.append(self._holding(holds, bool(failing)))
        return FormulaFinding(
            label,
            self.text,
            shown.truth.xreplace(self.own),
            "wrong" if failing else "correct",
            " ".join(sentences),
            difference=(_tidied(shown.claim - shown.truth) if failing else sympy.S.Zero).xreplace(self.own),
            fails_at=point and {self.own.get(symbol, symbol): point[symbol] for symbol in self.symbols},
            holds_on=holds.xreplace(self.own),
        )

    def _trials(self) -> Iterator[_Trial]:
        """One symbol has one line of cells. Several are cut a piece at a time, which is far less work."""
        groups = [self.pieces] if len(self.symbols) == 1 else [[piece] for piece in self.pieces]
        for group in groups:
            parts = [self.claim, self.claimed, self.assumed, *(part for piece in group for part in piece)]
            for cell in regions.cells(parts, self.symbols):
                at = cell.point
                found = next((piece for piece in group if regions.is_true(piece[0], at)), None)
                if found is None or not regions.is_true(self.assumed, at):
                    continue
                if not (truth := regions.branch_at(found[1], at)).has(sympy.nan):
                    kept = [
                        relation if regions.is_true(relation, at) else relation.negated
                        for part in (self.claim, self.claimed, self.assumed, *found)
                        for relation in part.atoms(sympy.Rel)
                    ]
                    claim, is_claimed = regions.branch_at(self.claim, at), regions.is_true(self.claimed, at)
                    around = sympy.And(*kept, evaluate=False)
                    yield _Trial(cell, found[0], claim, truth, is_claimed, around)

    def _where_it_holds(self, trials: list[_Trial]) -> sympy.Basic:
        if all(trial.outcome is True for trial in trials):
            is_everywhere = not any(part.has(sympy.Rel) for piece in self.pieces for part in piece)
            if is_everywhere:
                return self.assumed
        ranges = self._intervals(trials) if len(self.symbols) == 1 else self._regions(trials)
        return sympy.Or(*ranges)

    def _intervals(self, trials: list[_Trial]) -> Iterator[sympy.Basic]:
        (symbol,) = self.symbols
        runs: list[list[Cell]] = []
        for cell in (trial.cell for trial in trials if trial.outcome is True):
            last = runs[-1][-1] if runs else None
            if last and last.ends[1] == cell.ends[0] and bool(last.fixed) != bool(cell.fixed):
                runs[-1].append(cell)
            else:
                runs.append([cell])
        for run in runs:
            if len(run) > 1 or not run[0].fixed:
                low, high = run[0].ends[0], run[-1].ends[1]
                yield sympy.And(
                    *([] if low is None else [symbol >= low if run[0].fixed else symbol > low]),
                    *([] if high is None else [symbol <= high if run[-1].fixed else symbol < high]),
                )

    def _regions(self, trials: list[_Trial]) -> Iterator[sympy.Basic]:
        """Whole pieces where it holds throughout one, and otherwise the parts of them."""
        for condition, members in groupby(trials, key=lambda trial: trial.condition):
            group = list(members)
            holding = [trial for trial in group if trial.outcome is True and not trial.cell.fixed]
            if holding and all(trial.outcome is True for trial in group) and condition != sympy.true:
                yield sympy.And(condition, self.assumed)
            else:
                yield from (sympy.And(*trial.surroundings.atoms(sympy.Rel)) for trial in holding)

    def _holding(self, holds: sympy.Basic, fails: bool) -> str:
        if holds == sympy.false:
            return "It holds on no range." if fails else f"It holds for {as_text(self.claimed)}."
        return f"It {'does hold' if fails else 'holds'} for {as_text(holds)}."


def _in_cases(formula: sympy.Expr) -> sympy.Expr:
    """Min, Max and Abs as Piecewise, so that their corners cut the range."""

    def cut(node: sympy.Basic) -> sympy.Basic:
        if not node.free_symbols or not node.has(*_CORNERED):
            return node
        parts = list(map(cut, node.args))
        if not isinstance(node, _CORNERED):
            return applied(node.func, *parts)
        parts += [-parts[0]] * isinstance(node, sympy.Abs)
        beats = sympy.Le if isinstance(node, sympy.Min) else sympy.Ge
        return sympy.Piecewise(
            *((x, sympy.And(*(applied(beats, x, y) for y in parts[k + 1 :]))) for k, x in enumerate(parts))
        )

    if all(power.exp.is_Integer for power in formula.atoms(sympy.Pow)):
        return cut(formula)
    real = {symbol: sympy.Dummy(real=True) for symbol in formula.free_symbols}  # so that √(x²) becomes |x|
    return cut(replaced(replaced(formula, real), {dummy: symbol for symbol, dummy in real.items()}))


def _assumption(symbol: sympy.Symbol, plain: sympy.Symbol) -> sympy.Basic:
    signs = {
        "positive": plain > 0,
        "negative": plain < 0,
        "nonnegative": plain >= 0,
        "nonpositive": plain <= 0,
    }
    return next((bound for name, bound in signs.items() if getattr(symbol, f"is_{name}")), sympy.true)


def _in_fractions(node: sympy.Expr, point: Point) -> fmpq:
    """A ratio of polynomials at a rational point, far quicker than SymPy. Anything else is a LookupError."""
    if node.is_Symbol:
        node = point[node]
    if node.is_Rational:
        return fmpq(node.p, node.q)
    if node.is_Pow and node.exp.is_Integer:
        return _in_fractions(node.base, point) ** int(node.exp)
    if not (node.is_Add or node.is_Mul):
        raise LookupError
    return reduce(
        operator.add if node.is_Add else operator.mul, (_in_fractions(part, point) for part in node.args)
    )


def _as_ratio(
    node: sympy.Expr, letters: dict[sympy.Symbol, fmpq_mpoly], one: fmpq_mpoly
) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Numerator and denominator, with rational coefficients. Anything else is a LookupError."""
    if node.is_Rational:
        return one * fmpq(node.p, node.q), one
    if node.is_Pow and node.exp.is_Integer:
        above, below = (part ** abs(int(node.exp)) for part in _as_ratio(node.base, letters, one))
        return (above, below) if node.exp > 0 else (below, above)
    if not (node.is_Add or node.is_Mul):
        return letters[node], one
    above, below = one * int(node.is_Mul), one
    for top, bottom in (_as_ratio(part, letters, one) for part in node.args):
        if node.is_Mul:
            above, below = above * top, below * bottom
        elif bottom == below:
            above += top
        else:
            above, below = above * bottom + top * below, below * bottom
    return above, below


def _sign_at(gap: sympy.Expr, point: Point) -> int | None:
    """The proved sign of the difference, or None where it is undefined or cannot be proved."""
    value = value_at(gap, point).doit()
    with suppress(InputError):
        return None if value.has(*_UNDEFINED, sympy.I) else sign_of(value)
    return None


def _is_zero(gap: sympy.Expr) -> bool:
    """True only where it is proved to be zero identically."""
    if gap.has(*_UNDEFINED):
        return False
    if not gap.free_symbols:
        return _sign_at(gap, {}) == 0
    if not gap.is_rational_function():
        return is_identically_zero(gap)
    with suppress(LookupError):
        ring = fmpq_mpoly_ctx.get(("x", len(gap.free_symbols)), "lex")
        above, below = _as_ratio(gap, dict(zip(gap.free_symbols, ring.gens(), strict=True)), ring.constant(1))
        return above.is_zero() and not below.is_zero()
    top = sympy.Poly(gap.together().as_numer_denom()[0], *gap.free_symbols)
    return all(_sign_at(coefficient, {}) == 0 for coefficient in top.coeffs())


def _total_degree(gap: sympy.Expr) -> int:
    """How many points may be roots by chance, where that is known."""
    if not gap.free_symbols or not gap.is_rational_function():
        return 0
    return int(sympy.Poly(gap.together().as_numer_denom()[0], *gap.free_symbols).total_degree())


def _roominess(trial: _Trial) -> tuple[int, bool]:
    """A bounded cell with an inside shows a failure best."""
    return -len(trial.cell.fixed), None not in trial.cell.ends


def _nearest_to_holding(failing: list[_Trial], trials: list[_Trial]) -> _Trial:
    """The piece next to where the formula holds shows the term that its author missed."""
    places = {id(trial): place for place, trial in enumerate(trials)}
    holding = [place for place, trial in enumerate(trials) if trial.outcome is True and not trial.cell.fixed]

    def merit(trial: _Trial) -> tuple[Any, ...]:
        return *_roominess(trial), -min((abs(places[id(trial)] - place) for place in holding), default=0)

    return max(failing, key=merit)


def _tidied(gap: sympy.Expr) -> sympy.Expr:
    """The shorter of its expanded and factored forms."""
    if not gap.is_rational_function() or not gap.free_symbols:
        return gap
    plain = gap.expand() if gap.is_polynomial() else sympy.cancel(gap)
    if len(sympy.Add.make_args(plain.as_numer_denom()[0])) > _LONGEST_FACTORED:
        return plain
    return min(plain, plain.factor(), key=lambda form: len(as_text(form)))


def _failure(trial: _Trial, point: Point) -> str:
    def shown(value: sympy.Expr) -> str:
        text = expression(value, full=False).text
        return text if len(text) <= 24 else "about " + digits_of(value, digits)

    where = ", ".join(f"{symbol} = {expression(point[symbol], full=False).text}" for symbol in point)
    claim, truth = (value_at(formula, point).doit() for formula in (trial.claim, trial.truth))
    if claim.has(*_UNDEFINED) or truth.has(*_UNDEFINED):
        return f"It fails at {where}, where one of the two formulas is undefined."
    digits = next((k for k in (7, 15, 30) if len({Decimal(digits_of(x, k)) for x in (claim, truth)}) > 1), 60)
    return f"It fails at {where}, where it gives {shown(claim)} and the true value is {shown(truth)}."
