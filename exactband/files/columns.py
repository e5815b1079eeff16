"""Which column of a file holds the sample."""

from __future__ import annotations

import re

from exactband.errors import InputError, brief
from exactband.files.frame import Frame, is_row_number, matching
from exactband.files.grid import Grid, counted, option
from exactband.files.numerals import is_doubtful, is_figure, is_word
from exactband.files.reader import position

_MOST_LISTED = 12


def numeric_columns(grid: Grid, frame: Frame) -> list[int]:
    """The columns in which a fair share of the cells are numbers, or are like <0.5."""
    rows = [grid.rows[index] for index in grid.spread(frame.start, frame.end)]
    found = []
    for column in range(min(max([frame.width, *map(len, rows)]), 1000)):
        cells = [row[column] for row in rows if column < len(row) and row[column]]
        if not frame.names:  # the ends of a list in brackets are not labels
            cells = [cell.strip("()[]{}") or cell for cell in cells if not re.fullmatch(r"\[\d+\]", cell)]
        figures = sum(is_figure(cell) or (cell[0] in "<>≤≥" and is_doubtful(cell)) for cell in cells)
        if column in frame.core or (figures and 4 * figures >= sum(map(is_word, cells))):
            found.append(column)
    return found


def only_column(grid: Grid, frame: Frame) -> int:
    """The one column of numbers, not counting the unnamed row numbers that R and pandas write."""
    found = numeric_columns(grid, frame)
    if len(found) > 1 and frame.names[:1] == ("",) and is_row_number(grid, frame, 0):
        found = found[1:]
    if len(found) > 1:
        example = _name(frame, found[-1]) or str(found[-1] + grid.margin + 1)
        typed = example if example.replace("_", "").isalnum() else f"'{example}'"
        raise InputError(
            f"{grid.name} has several numeric columns: {_listed(grid, frame, found)}. Choose one, as in "
            f"column={example if example.isdecimal() else repr(example)} (--column {typed})"
            + ("" if frame.names[1:] else f", or pool them with {option('column', 'all')}")
            + one_number_hint(grid, frame)
        )
    if (
        sum(map(bool, frame.names)) > 1
        and frame.end - frame.start > 2
        and is_row_number(grid, frame, found[0])
    ):
        grid.notes.append(f"its only column of numbers, {_listed(grid, frame, found)}, just counts the rows")
    return found[0]


def one_number_hint(grid: Grid, frame: Frame) -> str:
    if not grid.may_be_one_column:
        return ""
    line = grid.separator.join(grid.rows[grid.spread(frame.start, frame.end)[0]])
    return (
        f". If {brief(line)} is one number, give its decimal mark: "
        f"{option('decimal', 'comma')} or {option('decimal', 'point')}"
    )


def named_column(grid: Grid, frame: Frame, column: str | int) -> int | None:
    """The column with this name, or else this number; ``None`` stands for "all"."""
    if isinstance(column, str):
        for names in (frame.names, *frame.other_names):
            if len(found := matching(names, column)) == 1:
                return found[0]
            if found:
                numbers = [str(index + grid.margin + 1) for index in found[:_MOST_LISTED]]
                raise InputError(
                    f"{grid.name} has several columns called {brief(column)}: numbers "
                    f"{' and '.join(numbers)}. Choose one by its number, as in column={numbers[0]} "
                    f"(--column {numbers[0]})"
                )
        if column.lower() == "all":
            return None
    width = max(frame.width, len(frame.names))
    number = position(column)
    if number is not None and grid.margin < number <= width + grid.margin:
        return number - grid.margin - 1
    if any(frame.names):
        present = f"its columns are {_listed(grid, frame, list(range(width)))}"
    else:
        present = f"it has {counted(width + grid.margin, 'column')} and no header"
    raise InputError(f"{grid.name} has no column {brief(column)}; {present}. Give a name, or a number from 1")


def _name(frame: Frame, column: int) -> str:
    return frame.names[column] if column < len(frame.names) and len(frame.names) >= frame.width else ""


def _listed(grid: Grid, frame: Frame, columns: list[int]) -> str:
    shown = [
        brief(name, 40) if (name := _name(frame, column)) else f"number {column + grid.margin + 1}"
        for column in columns[:_MOST_LISTED]
    ]
    return ", ".join(shown) + (
        f" and {len(columns) - len(shown):,} more" if len(columns) > len(shown) else ""
    )
