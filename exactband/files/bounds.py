"""Bounds on the order statistics from a file."""

from __future__ import annotations

import os
import sys
from fractions import Fraction
from pathlib import Path

from exactband.errors import InputError
from exactband.rationals import rational


def read_bounds(
    path: str | os.PathLike[str], *, layout: str | None = None, decimal: str | None = None
) -> tuple[list[Fraction] | None, list[Fraction] | None]:
    """The exact bounds (a, b), from two columns or two lines. A side that the file lacks is ``None``."""
    try:
        text = sys.stdin.read() if path == "-" else Path(path).read_text("utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    rows = [[cell for cell in line.split(",") if cell.strip()] for line in text.splitlines()]
    if layout == "lines" or (layout is None and len(rows) <= 2 and rows[:1] != [["a", "b"]]):
        sides = [*rows, [], []][:2]
    else:
        sides = [[row[i] for row in rows if row and row != ["a", "b"]] for i in (0, 1)]
    a, b = ([rational(cell, "a bound") for cell in side] or None for side in sides)
    return a, b
