"""Tables whose columns are lined up for the eye, with spaces or with tabs."""

import re
from collections import Counter
from itertools import dropwhile, pairwise

from exactband.files.grid import Grid
from exactband.files.numerals import figures_in, is_figure, is_word


def recut(grid: Grid, start: int, written: dict[int, str]) -> None:
    """Mend the rows from `start` on, which were split at every space, by where their cells stand."""
    if not _cut_under_names(grid, written):
        _align(grid, start, written)


def close_up_tabs(grid: Grid) -> None:
    """Where runs of tabs line the columns up, they part the cells as spaces would."""
    rows = [grid.rows[index] for index in grid.spread()]
    first = next((k for k, row in enumerate(rows) if figures_in(row)), 0)
    rows = [row for row in rows[max(first - 1, 0) :] if sum(map(bool, row)) > 1]
    patterns = {"".join("x" if cell else " " for cell in row).rstrip() for row in rows}
    is_ragged = len(set(map(len, rows))) > 1
    closed = [tuple(filter(None, row)) for row in rows]
    is_even = len(set(map(len, closed))) == 1 and not any(
        any(map(is_word, cells)) and any(map(is_figure, cells)) for cells in zip(*closed[1:], strict=True)
    )
    has_gap = bool(rows) and "" in rows[0][1:-1] and not figures_in(rows[0]) and bool(rows[0][-1])
    # Rows of one length, of which only some end in a tab, have empty cells.
    is_parsed = len(set(map(len, rows[1:]))) == 1 and len({not row[-1] for row in rows[1:]}) > 1
    is_lined_up = (
        is_even and (has_gap or (is_ragged and not is_parsed)) and any(" " in pattern for pattern in patterns)
    )
    if len(patterns) > 1 and (is_lined_up or (is_ragged and has_gap)):
        grid.rows, grid.separator = [tuple(filter(None, row)) for row in grid.rows], " "


def _cut_under_names(grid: Grid, written: dict[int, str]) -> bool:
    """Cut a table in which every cell ends where its name does, as R and pandas print it, or starts there."""
    table_lines = dropwhile(lambda item: "  " not in item[1], written.items())
    (header, names), *rows = [(index, line) for index, line in table_lines if line.strip()] or [(0, "")]
    if (
        len(spans := _spans(names)) < 2
        or not rows
        or any(map(is_figure, grid.rows[header]))
        or '"' in names + "".join(line for _, line in rows)
    ):
        return False
    starts, ends = zip(*spans, strict=True)
    for cuts, flush in [([0, *ends[:-1], None], 1), ([0, *starts[1:], None], 0)]:
        table = [[line[a:b].strip() for a, b in pairwise(cuts)] for _, line in rows]
        is_flush = all(
            not cell or f" {line} "[span[flush] - flush * len(cell) :].startswith(f" {cell} ")
            for (_, line), cells in zip(rows, table, strict=True)
            for span, cell in zip(spans, cells, strict=True)
        )
        # 12 345 may be one cell or two. A word with nothing under it may be part of a name.
        is_open = any(" " in cell and is_figure(cell) for cells in table for cell in cells) or any(
            " " in cell and is_figure(cell.split()[0]) for cells in table for cell in cells[flush:]
        )
        if is_flush and not is_open and all(map(any, zip(*table, strict=True))):
            firsts = [cells[0] for cells in table]
            is_named = (
                flush and all(" " in x for x in firsts) and any(re.search("  | [-0-9]", x) for x in firsts)
            )
            grid.rows[header] = ("",) * is_named + grid.rows[header]
            for (index, _), (first, *rest) in zip(rows, table, strict=True):
                grid.rows[index] = (*(first.rsplit(None, 1) if is_named else [first]), *rest)
            return True
    return False


def _align(grid: Grid, start: int, written: dict[int, str]) -> None:
    """Where columns are lined up with spaces, keep names of several words whole and place short rows."""
    rows = [grid.rows[index] for index in reversed(grid.spread(start))]
    widths = Counter(len(row) for row in rows if any(map(is_figure, row)))
    width = max(widths, key=widths.__getitem__, default=0)
    full = [written[i] for i in grid.spread(start) if len(written[i].split()) == width]
    full = list(dropwhile(lambda line: "  " not in line, full)) or full  # a title may have as many words
    full = [line for line in full if is_figure(line.split()[-1])]
    spans = [(min(ends)[0], max(b for _, b in ends)) for ends in zip(*map(_spans, full), strict=True)]
    is_lined_up = all(left[1] < right[0] for left, right in pairwise(spans))
    for index, line in written.items():
        row = grid.rows[index]
        if len(row) > width and len(cells := re.split(r"\s{2,}", line.strip())) == width:
            if not any(is_figure(cell.partition(" ")[0]) for cell in cells[1:] if " " in cell):
                grid.rows[index] = tuple(cells)
        elif 0 < len(row) < width and is_lined_up and len(line.split()) == len(row):
            under = [[k for k, (a, b) in enumerate(spans) if a < y and x < b] for x, y in _spans(line)]
            placed = {columns[0]: cell for columns, cell in zip(under, row, strict=True) if len(columns) == 1}
            if len(placed) == len(row) and any(map(is_figure, row)):
                grid.rows[index] = tuple(placed.get(column, "") for column in range(width))


def _spans(line: str) -> list[tuple[int, int]]:
    return [word.span() for word in re.finditer(r"\S+", line.expandtabs())]
