"""Where the data begin in a grid, and what their columns are called."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from exactband.errors import InputError, brief
from exactband.files.decoding import folded
from exactband.files.grid import Grid, Row
from exactband.files.numerals import UNIT, is_date, is_figure, is_missing, is_word

_TOP = 60  # rows in which a header is looked for below other numbers
# A decimal with a remark after it, or a number whose minus sign was saved in an unknown code page.
_SPOILT = re.compile(r"\W{0,3}[0-9]*[.,][0-9]|[^\0-\x7f]{1,2}\|?[0-9.,]+$")


@dataclass
class Frame:
    """The data are the rows from `start` up to `end`. Those in the columns `core` are usually numbers."""

    start: int
    end: int
    core: tuple[int, ...]
    width: int
    names: Row = ()
    other_names: tuple[Row, ...] = ()  # the rest of a header of several rows


def find_frame(grid: Grid, wanted: str | None = None) -> Frame:
    """Find the header and the first row of data. A row that holds the name `wanted` is the header."""
    core, width = _usual_row(grid)
    first = _first_data_row(grid, core)
    heading = _heading_above(grid, first, core)
    if wanted is not None and not any(matching(grid.rows[index], wanted) for index in heading):
        below = range(min(first + _TOP, len(grid.rows)))
        if (named := next((i for i in below if matching(grid.rows[i], wanted)), None)) is not None:
            heading = [named]
            if named > first:
                grid.notes.append(f"skipped the numbers above the header on {grid.place(named)}")
    if not heading:
        while first and len(grid.rows[first - 1]) == width and any(grid.rows[first - 1]):
            first -= 1  # its value is missing
        return Frame(first, len(grid.rows), core, width, _commented_names(grid, first, width))
    best = max(reversed(heading), key=lambda index: _merit_as_names(grid.rows[index], width))
    if wanted is None or not matching(grid.rows[heading[-1]], wanted):
        _note_doubts(grid, heading, core)
    others = tuple(grid.rows[index] for index in heading if index != best)
    frame = Frame(heading[-1] + 1, len(grid.rows), core, width, grid.rows[best], others)
    _fit_names(grid, frame)
    return frame


def matching(names: Row, wanted: str) -> list[int]:
    """The columns called `wanted`: as typed, or else in any letter case, or else less a unit in brackets."""
    for form in (str, folded, lambda name: folded(re.sub(r"[(\[].*", "", name))):
        target = wanted if form is str else folded(wanted)
        if columns := [column for column, name in enumerate(names) if name and form(name) == target]:
            return columns
    return []


def is_row_number(grid: Grid, frame: Frame, column: int) -> bool:
    """Whether the column counts the rows, from 0 or from 1."""
    filled = (index for index in range(frame.start, frame.end) if any(grid.rows[index]))
    cells = (grid.cell(index, column) for index in filled)
    first = next(cells, "")
    return first in ("0", "1") and all(cell == str(count) for count, cell in enumerate(cells, int(first) + 1))


def require_even_rows(grid: Grid, frame: Frame) -> None:
    """A row with too many or too few cells may have its values under the wrong names."""
    width = len(frame.names) if len(frame.names) > 1 else frame.width
    body = range(frame.start, frame.end)
    uneven = [i for i in body if len(grid.rows[i]) != width and any(grid.rows[i])]
    long = [index for index in uneven if any(grid.rows[index][width:])]
    short = [index for index in uneven if len(grid.rows[index]) < width]
    if long and grid.separator in (",", " "):
        cause = "a comma inside a number or a name needs quotes around the cell"
        raise grid.error(
            long[0],
            f"{brief(grid.text(long[0]))} has {len(grid.rows[long[0]])} cells where {width} are expected; "
            + (cause if grid.separator == "," else "part the cells with tabs or commas"),
        )
    if short and grid.separator == " ":
        raise grid.error(
            short[0],
            f"{brief(grid.text(short[0]))} has fewer than {width} cells, and spaces do not show which is "
            "missing; write NA in its place, or pass column='all' (--column all) if the file is one "
            "long list",
        )
    if long:
        grid.notes.append(f"there are more than the usual {width} cells on {grid.places(long)}")
    if short and (len(short) < len(body) or any(frame.names[frame.width :])):
        grid.notes.append(
            f"there are fewer than {width} cells on {grid.places(short)}; the last were taken to be missing"
        )


def _figures(row: Row) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(row[:200]) if is_figure(cell))


def _usual_row(grid: Grid) -> tuple[tuple[int, ...], int]:
    """The columns in which the usual row has numbers, and its width."""
    rows = [grid.rows[index] for index in reversed(grid.spread())]
    shapes = Counter((figures, len(row)) for row in rows if (figures := _figures(row)))
    if not shapes:  # a long file can have its few numbers anywhere
        with_digits = (row for row in grid.rows if any(cell[:1].isdigit() for cell in row))
        shapes.update((_figures(row), len(row)) for row, _ in zip(with_digits, range(1000), strict=False))
    ranked = [(count, len(shape[0]), shape) for shape, count in shapes.items() if shape[0]]
    if not ranked:
        filled = grid.spread()
        index = filled[min(1, len(filled) - 1)]
        seen = "dates or times" if any(map(is_date, grid.rows[index])) else "no number"
        raise InputError(f"{grid.name} has no column of numbers: {grid.quote(index)} holds {seen}")
    return max(ranked, key=lambda entry: entry[:2])[2]


def _has_name(grid: Grid, index: int, core: Sequence[int]) -> bool:
    return any(is_word(grid.cell(index, column)) for column in core)


def _has_value(grid: Grid, index: int, core: Sequence[int]) -> bool:
    cells = (grid.cell(index, column) for column in core)
    return any(not is_word(cell) and not is_missing(cell) for cell in cells)


def _first_data_row(grid: Grid, core: Sequence[int]) -> int:
    valued = (i for i, row in enumerate(grid.rows) if any(row) and _has_value(grid, i, core))
    first = next(valued)
    for header in range(first + 1, min(first + _TOP, len(grid.rows) - 1)):
        if all(is_word(grid.cell(header, column)) for column in core):
            after = next((index for index in valued if index > header), None)
            settings = [index for index in range(first, header) if _figures(grid.rows[index])]
            if after is None or not all(_is_setting(grid, index, header, core) for index in settings):
                break
            if not settings:  # what stands above is no number, so it is a title or will be refused
                return first if len(grid.rows[header]) == 1 and any(grid.rows[header - 1]) else after
            if grid.separator != " ":
                grid.notes.append(f"skipped the numbers above the header, on {grid.places(settings)}")
            return after
    above = grid.rows[first - 1] if first else ()
    is_under_names = sum(map(bool, above)) > 1 and _has_name(grid, first - 1, core)
    if (_has_name(grid, first, core) or _is_pandas_header(grid, first)) and not is_under_names:
        return next((i for i in range(first + 1, len(grid.rows)) if _has_value(grid, i, core)), first)
    return first


def _is_setting(grid: Grid, index: int, header: int, core: Sequence[int]) -> bool:
    """Whether the row is like "Exported: 2024", and not a row of data above a stray word."""
    row = grid.rows[index]
    return is_word(row[0]) and (
        row[0].endswith((":", "="))
        or 0 in core
        or sum(map(bool, row)) != sum(map(bool, grid.rows[header]))
        or not all(any(between) for between in grid.rows[index:header])
    )


def _is_pandas_header(grid: Grid, index: int) -> bool:
    """pandas numbers the columns that have no name, and leaves the corner above its index empty."""
    row = grid.rows[index]
    is_numbered = len(row) > 1 and row == ("", *map(str, range(len(row) - 1)))
    return is_numbered and index + 1 < len(grid.rows) and grid.cell(index + 1, 0) == "0"


def _heading_above(grid: Grid, first: int, core: Sequence[int]) -> list[int]:
    """The unbroken run of rows that holds the header, with any units below it and title above it."""
    above = (i for i in reversed(range(first)) if any(grid.rows[i]))
    last = next((i for i in above if _has_name(grid, i, core) or _is_pandas_header(grid, i)), None)
    if last is None:
        return []
    top = last
    while top and last - top < 5 and any(grid.rows[top - 1]):
        top -= 1
    return list(range(top, last + 1))


def _is_units(row: Row) -> bool:
    return all(is_missing(cell) or cell[0] in "([" or UNIT.fullmatch(cell) for cell in row)


def _merit_as_names(row: Row, width: int) -> tuple[bool, bool, int]:
    return len(row) == width, not _is_units(row), len(set(row) - {""})


def _note_doubts(grid: Grid, heading: Sequence[int], core: Sequence[int]) -> None:
    """Say so where the header's last row could be a spoilt first row of data."""
    last = heading[-1]
    row, above = grid.rows[last], grid.rows[last - 1] if len(heading) > 1 else ()
    is_title = sum(map(bool, above)) < sum(map(bool, row)) or (len(row) == 1 and " " in "".join(above))
    has_figure = _figures(row) and not _is_pandas_header(grid, last) and grid.separator != " "
    if has_figure or any(_SPOILT.match(grid.cell(last, column)) for column in core):
        grid.notes.append(f"{grid.quote(last)} was read as the header, although it holds a number")
    elif (
        above and not _is_units(row) and (not is_title or re.search(r"\s[-+]?[0-9]*[.,][0-9]", " ".join(row)))
    ):
        grid.notes.append(f"{grid.quote(last)} was read as part of the header, not as data")


def _commented_names(grid: Grid, first: int, width: int) -> Row:
    """NumPy writes its header as a comment."""
    names = grid.comments.get(grid.lines[first] - 1, ())
    return names if len(names) == width and not _figures(names) else ()


def _fit_names(grid: Grid, frame: Frame) -> None:
    """Keep a name only where it is sure to stand over its own column."""
    names = frame.names
    lacks_corner = not re.fullmatch(r"(?i)i|id|index|no\.?|nr|#|row|run|obs", names[0])
    if (
        len(names) == frame.width - 1
        and lacks_corner
        and grid.separator != ","
        and is_row_number(grid, frame, 0)
    ):
        frame.names = ("", *names)  # R writes no name above its row names
    elif grid.separator == " " and len(names) != frame.width:
        frame.names = ()
    frame.other_names = tuple(row for row in frame.other_names if len(row) == len(frame.names))
