"""Pictures of a band. Lines differ in dash and weight as well as colour, so they read in greyscale."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from exactband.display.axes import axes_or_new, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MARKED = 40


def region(
    ax: Axes | None, n: int, ranks: Sequence[int], points: Sequence[tuple[float, ...]], title: str
) -> Axes:
    """The staircases through the crossing points (a_i, i/n) and (b_i, (i − 1)/n)."""
    ax = axes_or_new(ax)
    (a, b), heights = np.array(points).T, np.array(ranks) / n
    upper, lower = ([0, *a, 1], [0, *heights, 1]), ([0, *b, 1], [0, *heights, 1])
    grid = np.unique([0, 1, *a, *b])
    top, bottom = (np.append(0, heights)[np.searchsorted(side, grid, side="right")] for side in (a, b))
    ax.fill_between(grid, bottom, top, where=None, step="post", color="C0", alpha=0.13, linewidth=0)
    ax.plot([0, 1], [0, 1], color="0.55", linewidth=0.8)
    ax.step(*upper, where="post", color="C0", label="upper limit, with steps at the $a_i$")
    ax.step(*lower, where="post", color="C1", linestyle="--", label="lower limit, with steps at the $b_i$")
    if n <= _MOST_MARKED:
        ax.plot(a, heights, "o", color="C0", markersize=4.5)
        ax.plot(b, heights - 1 / n, "s", color="C1", markersize=4.5)
    ax.set(xlabel="$x$", ylabel="empirical distribution function")
    set_title(ax, title)
    ax.legend(frameon=False, fontsize="small", loc="lower right")
    return ax


def set_title(ax: Axes, title: str) -> None:
    ax.set_title(literal(textwrap.fill(title, 75)), fontsize="medium")
