"""A closed form as a picture: the probability against one parameter, or the map of regions for two."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy
from flint import fmpq

from exactband.display.expressions import expression
from exactband.display.plots.axes import axes_or_new, literal
from exactband.display.plots.steps import NAMES
from exactband.symbolic.parametric.cases import Case
from exactband.symbolic.parametric.field import Ratio, near, value_at
from exactband.symbolic.parametric.inequalities import Inequality, ends_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 400  # across the picture
_MARGIN = 0.3  # of the span of the corners, shown beyond them where a region has no end
_LEAST_LABELLED = 0.06  # square inches
_SLACK = 1e-9  # for corners found in floats


def curve(
    ax: Axes | None, cases: Sequence[Case], parameters: Sequence[sympy.Symbol], n: int, side: str
) -> Axes:
    """Neighbouring pieces differ in colour. A dot marks each end, hollow if the piece leaves it out."""
    ax = axes_or_new(ax)
    spans = [(case, ends_of(region)) for case in cases for region in case.regions]
    corners = [float(end) for _, ends in spans for end in ends[:2] if end.is_finite] or [0.0]
    width = max(corners) - min(corners) or 1.0
    left, right = (
        end + way * width * (4 if isinstance(case.formula, Ratio) else _MARGIN / 2)
        for end, way, (case, _) in ((min(corners), -1, spans[0]), (max(corners), 1, spans[-1]))
    )
    for index, (case, (start, end, *included)) in enumerate(spans):
        low, high = max(float(start), left), min(float(end), right)
        xs = np.linspace(low, high, 8 + int(_POINTS * (high - low) / (right - left)))
        xs[[0, -1]] += np.array([1, -1]) * _SLACK * (high - low)  # an end may be a pole
        ys = [float(near(value_at(case.formula, [fmpq(*x.as_integer_ratio())]), 64)) for x in xs.tolist()]
        ax.plot(xs, ys, color=("C0", "C9")[index % 2], linewidth=2)
        for place, x, is_included in zip((0, -1), (start, end), included, strict=True):
            if x.is_finite:
                face = "C0" if is_included else "white"
                ax.plot(xs[place], ys[place], "o", color="C0", mfc=face, markersize=4, zorder=3 + is_included)
    ax.set(xlabel=_label(parameters[0]), ylabel=f"${NAMES[side]}$", ylim=(-0.04, 1.04))
    ax.set_title(f"n = {n:,}", fontsize="medium")
    return ax


def regions(
    ax: Axes | None, cases: Sequence[Case], parameters: Sequence[sympy.Symbol], n: int, side: str
) -> Axes:
    """Each region in a colour of its own, with its piece's number or its constant. White is no piece."""
    from matplotlib import colormaps

    ax = axes_or_new(ax)
    every = [region for case in cases for region in case.regions]
    x, y = np.meshgrid(*(np.linspace(*ends, _POINTS) for ends in _window(every, parameters)))
    for number, case in enumerate(cases, start=1):
        is_formula = not isinstance(case.formula, fmpq)
        colour = colormaps["Set3"]((0, 1, 2, 3, 4, 5, 6, 7, 9, 10, 11)[number % 11]) if is_formula else "0.88"
        depth = np.max([_depth(region, parameters, x, y) for region in case.regions], axis=0)
        if depth.max() > 0:
            ax.contourf(x, y, depth, levels=[0, np.inf], colors=[colour])
            ax.contour(x, y, depth, levels=[0], colors="0.35", linewidths=0.5)
        else:  # a line or a point, which has no inside
            is_near = depth >= -1.5 * max(np.ptp(x), np.ptp(y)) / _POINTS
            ax.plot(x[is_near], y[is_near], ".", color=f"C{number % 10}", markersize=2)
        if (
            inside := depth > 0
        ).mean() * ax.bbox.width * ax.bbox.height / ax.figure.dpi**2 >= _LEAST_LABELLED:
            middle = np.argmin(np.where(inside, np.hypot(x - x[inside].mean(), y - y[inside].mean()), np.inf))
            text = str(number) if is_formula else f"${NAMES[side]} = {case.formula}$"
            ax.text(x.flat[middle], y.flat[middle], text, ha="center", va="center", fontsize="x-small")
    ax.set(xlabel=_label(parameters[0]), ylabel=_label(parameters[1]))
    ax.set_title(f"n = {n:,}: the regions of the pieces", fontsize="medium")
    return ax


def _depth(region: Sequence[Inequality], parameters: Sequence[sympy.Symbol], x: Any, y: Any) -> Any:
    """Positive inside the region, and zero on its boundary."""
    depth = np.ones_like(x)
    for part in region:
        excess = sum(c * x**i * y**j for (i, j), c in _terms(part, parameters).items())
        depth = np.minimum(depth, {">": excess, "<": -excess, "=": -abs(excess)}[part.relation[0]])
    return depth


def _terms(part: Inequality, parameters: Sequence[sympy.Symbol]) -> dict[tuple[int, int], float]:
    return {powers: float(c) for powers, c in sympy.Poly(part.left - part.right, *parameters).terms()}


def _window(
    every: Sequence[Sequence[Inequality]], parameters: Sequence[sympy.Symbol]
) -> list[tuple[float, float]]:
    """The range of each parameter that takes in every corner of the straight boundaries, and a margin."""
    corners: list[Any] = []
    for region in every:
        straight = [(part, terms) for part in region if max(map(sum, terms := _terms(part, parameters))) == 1]
        for pair in itertools.combinations(straight, 2):
            rows = np.array([[terms.get(key, 0.0) for key in ((1, 0), (0, 1), (0, 0))] for _, terms in pair])
            if abs(np.linalg.det(rows[:, :2])) > _SLACK:
                corner = np.linalg.solve(rows[:, :2], -rows[:, 2])
                if _depth([part for part, _ in straight], parameters, *corner) > -_SLACK:
                    corners.append(corner)
    found = np.array(corners or [(0.0, 0.0), (1.0, 1.0)])
    margins = [_MARGIN * (float(np.ptp(values)) or max(float(np.ptp(found)), 1.0)) for values in found.T]
    return [
        (min(values) - room / 2, max(values) + room) for values, room in zip(found.T, margins, strict=True)
    ]


def _label(symbol: sympy.Symbol) -> str:
    latex = expression(symbol).latex
    return literal(str(symbol)) if r"\text" in latex else f"${latex}$"
