"""A first row of numbers may be names. It is read as data all the same, so this decides only a warning."""

import re
from collections.abc import Sequence
from itertools import pairwise

from exactband.files.frame import NAME_OF_LABELS, Frame
from exactband.files.grid import Grid, Row
from exactband.files.numerals import figures_in, is_word


def may_be_header(grid: Grid, frame: Frame, column: int) -> bool:
    """Whether a first row of numbers, such as years, doses or pandas' 0, 1, 2, is unlike those below it."""
    first, *rest = (grid.rows[index] for index in grid.spread(frame.start, frame.end))
    if first[0].lower() in ("table", "figure") and all(row[0] != first[0] for row in rest):
        return True  # a caption
    rest = [row for row in rest if len(row) == len(first) > column]
    if len(rest) < 2 or not re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", first[column]):
        return False

    def look(cell: str) -> str:  # its letter case or, of a number, whether it has decimals
        return re.sub(r"[a-z]+", "a", re.sub(r"[A-Z]+", "A", re.sub(r"^[-+]|[0-9]+", "", cell)))

    def numbers(cells: Sequence[str]) -> list[float]:
        return [float(cell.replace(",", ".")) for cell in cells if re.fullmatch(r"-?\d+(?:[.,]\d+)?", cell)]

    def steps(row: Row) -> list[float]:
        return [b - a for a, b in pairwise(numbers(row))]

    def is_series(row: Row) -> bool:
        return len(steps(row)) > 1 and len(set(steps(row)) - {0}) == 1 and "." not in "".join(row)

    def is_far(k: int) -> bool:
        top, below = numbers([first[k]]), numbers([row[k] for row in rest])
        return bool(top and below) and not 2 * min(below) - max(below) <= top[0] <= 2 * max(below) - min(
            below
        )

    is_unlike = any(all(look(row[k]) != look(first[k]) for row in rest) for k in {0, column})
    below = numbers([row[column] for row in rest])
    is_lone_zero = first == ("0",) and len(below) > 3 and below != sorted(below)
    is_usual_name = bool(re.fullmatch(r"0|1[6-9]\d\d|20\d\d", first[column]))
    is_ordered = len({step > 0 for step in steps(first)}) == 1
    return (
        is_lone_zero
        or (is_usual_name and is_far(column))
        or is_unlike
        or (is_series(first) and not is_series(rest[0]))
        or first == ("0", "1")
        or (len(first) > 1 and (not first[0] or bool(NAME_OF_LABELS.fullmatch(first[0]))))
        or (is_ordered and is_word(first[0]) and "".join(first[1:]).isdigit())
        or (is_ordered and all(map(is_far, figures_in(first))))
    )
