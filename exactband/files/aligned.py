"""Tables whose columns are lined up for the eye, with spaces or with tabs."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, dropwhile, islice, pairwise

from exactband.files.grid import Grid, Row, spread
from exactband.files.numerals import figures_in, is_figure, is_word

_TAB = 8  # characters


def recut(grid: Grid, start: int, written: dict[int, str]) -> None:
    """Mend the rows from `start` on, which were split at every space, by where their cells stand."""
    padded = list(islice((index for index, line in written.items() if "  " in line), 2))
    headers = padded[:1] + [index for index in padded[1:] if not written.get(index - 1)]  # under a title
    if not any(_cut_under_names(grid, written, header) for header in headers):
        _align(grid, start, written)


def close_up_tabs(grid: Grid) -> None:
    """Where runs of tabs line the columns up, they part the cells as spaces would."""
    rows = [row for index in grid.spread() if sum(map(bool, row := grid.rows[index])) > 1]
    first = next((k for k, row in enumerate(rows) if figures_in(row)), 0)
    if _cut_at_tab_stops(grid, rows[max(first - 2, 0) :]):
        grid.is_recut = True
        return
    heading, rows = rows[max(first - 2, 0) : first], rows[max(first - 1, 0) :]
    patterns = {"".join("x" if cell else " " for cell in row).rstrip() for row in rows}
    is_ragged = len(set(map(len, rows))) > 1
    closed = [tuple(filter(None, row)) for row in rows]
    is_even = len(set(map(len, closed))) == 1 and not any(
        any(map(is_word, cells)) and any(map(is_figure, cells)) for cells in zip(*closed[1:], strict=True)
    )
    has_gap = bool(heading) and all("" in row[1:-1] and row[-1] for row in heading)
    # Rows of one length, of which only some end in a tab, have empty cells.
    is_parsed = len(set(map(len, rows[1:]))) == 1 and len({not row[-1] for row in rows[1:]}) > 1
    is_lined_up = (is_even or is_ragged) if has_gap else (is_even and is_ragged and not is_parsed)
    if len(patterns) > 1 and is_lined_up:
        grid.rows, grid.separator = [tuple(filter(None, row)) for row in grid.rows], " "
        grid.is_recut = True


def _cut_at_tab_stops(grid: Grid, rows: Sequence[Row]) -> bool:
    """Place the cells as an editor shows them, if uneven `rows` line up there. That keeps their gaps."""

    def by_stop(row: Row) -> dict[int, int]:
        """For each tab stop at which a cell starts, the cell's index."""
        stops = accumulate((len(cell) // _TAB + 1 for cell in row), initial=0)
        return {stop: k for k, stop in zip(range(len(row)), stops, strict=False) if row[k]}

    starts = {start for row in rows for start in by_stop(row).items()}
    stops = {stop: column for column, stop in enumerate(sorted({stop for stop, _ in starts}))}
    width = max((len(by_stop(row)) for row in rows[:2] if not figures_in(row)), default=len(stops))
    # Padding brings unequal numbers of tabs to one stop, and makes some row too long for a plain table.
    is_too_long = any(k >= width and k > stops[stop] for stop, k in starts)
    is_padded = len(starts) > len(stops) and is_too_long and len(set(map(len, rows))) > 1
    is_overrun = any(
        stop + step + 1 in stops
        for row in rows
        for stop, k in by_stop(row).items()
        for step in range(len(row[k]) // _TAB)
    )
    if not is_padded or is_overrun or len(stops) > max(sum(map(bool, row)) for row in rows):
        return False
    for index, row in enumerate(grid.rows):
        if (at := by_stop(row)) and at.keys() <= stops.keys():
            grid.rows[index] = tuple(row[at[s]] if s in at else "" for s in stops if s <= max(at))
    return True


def _cut_under_names(grid: Grid, written: dict[int, str], header: int) -> bool:
    """Cut a table in which every cell ends where its name does, as R and pandas print it, or starts there."""
    names, rows = written[header], [(i, line) for i, line in written.items() if i > header and line.strip()]
    if not rows or any(map(is_figure, grid.rows[header])) or '"' in names + "".join(line for _, line in rows):
        return False
    some = [_spans(rows[k][1]) for k in spread(range(len(rows)))]
    for flush in (1, 0):  # the index of the edge, in a span, at which names and cells line up
        spans = _names(names, {span[flush] for line in some for span in line}, flush)
        if len(spans) < 2:
            continue
        cuts = [0, *(span[flush] for span in (spans[:-1] if flush else spans[1:])), None]
        table = [[line[a:b].strip() for a, b in pairwise(cuts)] for _, line in rows]
        is_flush = all(
            not cell or f" {line} "[span[flush] - flush * len(cell) :].startswith(f" {cell} ")
            for (_, line), cells in zip(rows, table, strict=True)
            for span, cell in zip(spans, cells, strict=True)
        )
        # 12 345 may be one cell or two.
        is_open = any(" " in cell and is_figure(cell) for cells in table for cell in cells) or any(
            "  " in cell or (" " in cell and is_figure(cell.split()[0]))
            for cells in table
            for cell in cells[flush:]
        )
        if is_flush and not is_open and all(map(any, zip(*table, strict=True))):
            firsts = [cells[0] for cells in table]
            is_named = (
                flush and all(" " in x for x in firsts) and any(re.search("  | [-0-9]", x) for x in firsts)
            )
            grid.rows[header] = ("",) * is_named + tuple(names[a:b] for a, b in spans)
            for (index, _), (first, *rest) in zip(rows, table, strict=True):
                grid.rows[index] = (*(first.rsplit(None, 1) if is_named else [first]), *rest)
            return True
    return False


def _names(line: str, edges: set[int], flush: int) -> list[tuple[int, int]]:
    """Where the names stand. A word with no cell at its edge is part of a longer name, as in "body mass"."""
    spans = _spans(line)[:1]
    for start, end in _spans(line)[1:]:
        if start - spans[-1][1] == 1 and (spans[-1][1] if flush else start) not in edges:
            start = spans.pop()[0]
        spans.append((start, end))
    return spans


def _align(grid: Grid, start: int, written: dict[int, str]) -> None:
    """Where columns are lined up with spaces, keep names of several words whole and place short rows."""
    rows = [grid.rows[index] for index in reversed(grid.spread(start))]
    widths = Counter(len(row) for row in rows if row[1:] and any(map(is_figure, row)))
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
