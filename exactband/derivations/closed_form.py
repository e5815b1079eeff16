"""A band's probability as a formula in its parameters, piece by piece."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy

from exactband.derivations.parameters import family_and_point, refuse_for_numbers, values_at
from exactband.display.derivation import MEANINGS, NAMES, note_blocks, note_data
from exactband.display.document import Block, Cases, Document, Equation, Paragraph, Table
from exactband.display.result import TableResult
from exactband.display.symbolic import condition_math, formula_terms, sympy_text
from exactband.errors import InputError
from exactband.options import Side
from exactband.progress import track
from exactband.symbolic.bounds import SymbolicBounds
from exactband.symbolic.parametric import cases
from exactband.symbolic.parametric.compact import compact
from exactband.symbolic.parametric.field import Field, to_expression
from exactband.symbolic.parametric.inequalities import as_condition, ends_of
from exactband.symbolic.parametric.one_line import OneLine

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CASES = 12  # where a display is abridged


@dataclass(frozen=True, repr=False, eq=False)
class ClosedForm(TableResult):
    """The exact probability of a band, as formulas in its parameters, each with the region where it holds.

    `Band.closed_form` makes one. It shows as cases in Jupyter, and `to_latex` writes the same.

    Attributes
    ----------
    n : int
        The number of observations.
    side : {"both", "upper", "lower"}
        Which lines of the band count.
    parameters : tuple of sympy.Symbol
        The symbols that the formulas and conditions are in.

    Examples
    --------
    >>> import exactband as eb
    >>> eb.Band.linear(5, upper=("p", 0)).closed_form().pieces
    (((p >= 0) & (p <= 1), 0), (p >= 1, 1 - 1/p))
    """

    n: int
    side: Side
    parameters: tuple[sympy.Symbol, ...]
    _cases: tuple[cases.Case, ...]
    _title: str = field(compare=False)
    _note: str = ""

    @cached_property
    def pieces(self) -> tuple[tuple[sympy.Basic, sympy.Expr], ...]:
        """Each exact formula with the condition under which it holds, as (condition, expression).

        A boundary belongs to every piece whose formula is right there, so neighbours usually share it.
        The pieces for one parameter run from left to right.

        Examples
        --------
        >>> import exactband as eb
        >>> eb.Band.from_bounds(["a"], None).closed_form().pieces[1]
        ((a >= 0) & (a <= 1), 1 - a)
        """
        return tuple(
            (as_condition(case.regions), compact(case.formula)) for case in track(self._cases, "Writing")
        )

    @cached_property
    def expression(self) -> sympy.Expr:
        """The pieces as one ``sympy.Piecewise``, which is nan where none holds.

        A formula that holds for all values comes bare.

        Examples
        --------
        >>> import exactband as eb
        >>> eb.Band.linear(2, upper=("p", 0)).closed_form().expression.subs("p", 4)
        3/4
        """
        branches = [(formula, condition) for condition, formula in self.pieces]
        return branches[0][0] if branches[0][1] is sympy.true else sympy.Piecewise(*branches, evaluate=False)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the probability against one parameter, or the map of the regions for two.

        On the map a region bears the number of its piece, counted from 1, or the constant that holds there.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Raises
        ------
        InputError
            If there is no parameter, or there are more than two.

        Examples
        --------
        >>> import exactband as eb
        >>> eb.Band.linear(5, upper=("p", 0)).closed_form().plot().get_xlabel()
        '$p$'
        """
        from exactband.display.plots import closed_forms

        if len(self.parameters) not in (1, 2):
            raise InputError(
                f"a plot needs one parameter or two, not {len(self.parameters)}; subs fixes some, and "
                "band.plot() draws a band of numbers"
            )
        draw = closed_forms.curve if len(self.parameters) == 1 else closed_forms.regions
        return draw(ax, self._cases, self.parameters, self.n, self.side)

    def _document(self, full: bool) -> Document:
        name, count = NAMES[self.side], len(self._cases)
        opening = Paragraph(
            (f"Band: {self._title}. ", name, f" is the chance that a sample {MEANINGS[self.side]}.")
        )
        if not self.parameters:
            return [opening, Equation(name, formula_terms(self.pieces[0][1], full)), *note_blocks(self._note)]
        half = _MOST_CASES // 2
        shown = range(count) if full or count <= _MOST_CASES else [*range(half), *range(count - half, count)]
        rows = [
            (formula_terms(self.pieces[i][1], full), condition_math(self._cases[i].regions))
            for i in track(shown, "Writing")
        ]
        blocks: list[Block] = [opening, Cases(name, rows)]
        if len(rows) < count:
            blocks.append(
                Paragraph(f"These are the first and last of {count:,} pieces; .pieces has them all.")
            )
        return blocks

    def _data(self) -> dict[str, Any]:
        pieces = [
            {
                "condition": sympy_text(condition),
                "expression": sympy_text(formula),
                "regions": [
                    [
                        {"left": sympy_text(p.left), "relation": p.relation, "right": sympy_text(p.right)}
                        for p in region
                    ]
                    for region in case.regions
                ],
            }
            for case, (condition, formula) in zip(track(self._cases, "Writing"), self.pieces, strict=True)
        ]
        opening = {"n": self.n, "side": self.side, "parameters": list(map(str, self.parameters))}
        return {**opening, "pieces": pieces, **note_data(self._note)}

    def _table(self) -> Table:
        return Table(["condition", "expression"], [list(map(sympy_text, piece)) for piece in self.pieces])


class Stretch(NamedTuple):
    """An interval of the one parameter, and its formula."""

    start: sympy.Expr
    end: sympy.Expr
    expression: sympy.Expr


def of_symbols(
    bounds: SymbolicBounds, side: Side, title: str, where: Any = None, at: Any = None
) -> ClosedForm:
    if where is None and (line := OneLine.of(bounds, side)):
        found = line.every_case() if at is None else _of_line_at(line, bounds, side, at)
        return ClosedForm(bounds.n, side, bounds.parameters, tuple(found), title)
    family, point = family_and_point(bounds, side, where, at)
    found = cases.every_case(family) if point is None else [cases.case_at(family, point)]
    return ClosedForm(bounds.n, side, family.parameters, tuple(found), title)


def _of_line_at(line: OneLine, bounds: SymbolicBounds, side: Side, at: Any) -> list[cases.Case]:
    values = values_at(at, bounds.parameters)
    piece = line.piece_inside(values[line.p], values[line.q]) if len(values) == 2 else None
    if piece is None:  # the comparisons settle a boundary as they do for `recursion`, or name the fault
        family, point = family_and_point(bounds, side, None, at)
        if point is None:
            return line.every_case()
        piece = line.piece_of(cases.judge_at(family, point)[1])
    return [line.case(piece)]


def of_number(
    value: sympy.Expr, n: int, side: Side, title: str, where: Any = None, at: Any = None, note: str = ""
) -> ClosedForm:
    refuse_for_numbers(where, at)
    return ClosedForm(n, side, (), (cases.Case(Field((), [value]).element(value), ((),)),), title, note)


def intervals(bounds: SymbolicBounds, side: str, where: Any = None) -> list[Stretch]:
    """Every piece for one parameter, from left to right, with its formula multiplied out."""
    found = cases.every_case(family_and_point(bounds, side, where)[0])
    return [Stretch(*ends_of(case.regions[0])[:2], to_expression(case.formula)) for case in found]
