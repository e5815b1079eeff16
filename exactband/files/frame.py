"""Where the data begin in a grid, and which name stands over which cells."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, takewhile

from exactband.errors import InputError, brief, one_of
from exactband.files.aligned import close_up_tabs
from exactband.files.decoding import folded
from exactband.files.grid import Grid, Row, option
from exactband.files.numerals import UNIT, figures_in, is_date, is_figure, is_missing, is_word

_TOP = 300  # rows in which a header is looked for below other numbers
# A decimal with a remark after it, or a number whose minus sign was saved in an unknown code page.
_SPOILT = re.compile(r"\W{0,3}[0-9]*[.,][0-9]|[^\0-\x7f]{1,2}\|?[0-9.,]+$")
NAME_OF_LABELS = re.compile(
    r"(?i)i|(?:.*[ _])?(?:id|index|no\.?|nr|#|row|run|obs|name|label|subject|sample|patient|site|date|group)"
)


@dataclass
class Frame:
    """The data are the rows from `start` up to `end`. Those in the columns `core` are usually numbers."""

    start: int
    end: int
    core: tuple[int, ...]
    width: int
    names: Row = ()
    other_names: tuple[Row, ...] = ()  # the rest of a header of several rows
    is_sure: bool = False  # the user has vouched for the header, so it is no title
    may_be_title: bool = False  # its words are one fewer than the cells, perhaps by chance


def find_frame(grid: Grid, wanted: str | None = None, header: bool | None = None) -> Frame:
    """Find the header and the first row of data. A row that holds the name `wanted` is the header."""
    if header not in (None, True, False):
        one_of(header, "header", True, False, None)
    if grid.separator == "\t" and not (grid.has_quoted_labels or grid.is_separator_given or grid.kept):
        close_up_tabs(grid)
    core, width = _usual_row(grid)
    top = list(islice((index for index, row in enumerate(grid.rows) if any(row)), _TOP))
    if header is False:
        return Frame(top[0], len(grid.rows), core, width)
    first = _first_data_row(grid, top, core, width)
    last = max((index for index in top if index < first and _has_name(grid, index, core)), default=-1)
    heading = list(takewhile(lambda index: any(grid.rows[index]), range(last, max(last - 6, -1), -1)))[::-1]
    commented = _commented(grid, first, width, None)
    spoilt = next((index for index in heading if 2 * len(figures_in(grid.rows[index])) > width), first)
    if wanted and (holding := _commented(grid, spoilt, width, wanted)):  # so a word there is no name
        first, heading, commented, wanted = spoilt, [], holding, None
    named = next((index for index in [*heading, *top] if wanted and matching(grid.rows[index], wanted)), None)
    if named is not None and named not in heading:
        heading = [named]
        grid.notes += [f"skipped the numbers above the header on {grid.place(named)}"] * (named > first)
    elif header and named is None and not any(_could_head(grid, index, first, core) for index in heading):
        above = [index for index in top if index < first and _could_head(grid, index, first, core)]
        heading = above[-1:] or ([] if commented else [first])
        rival = grid.comments.get(grid.lines[first] - 1) or (
            grid.rows[last] if last == first - 1 >= 0 else ()
        )
        if heading == [first] and rival and len(rival) >= width - 1:
            grid.notes.append(f"{grid.quote(first)} was read as the header, and not the line above it")
    elif heading[bool(header) :] and not (wanted and matching(grid.rows[last], wanted)):
        _note_doubts(grid, heading, core, is_named_above=named is not None)
    if not heading:
        while first and grid.lines[first] - 1 not in grid.comments:
            if len(row := grid.rows[first - 1]) != width or not (any(row) or row == ("",)):
                break
            first -= 1  # its value is missing
    rows = [grid.rows[index] for index in heading]
    if grid.separator == " ":  # as in "Data:  y  x"
        rows = [row[1:] if len(row) == width + 1 and row[0].endswith(":") else row for row in rows]
    rows += commented if all(len(row) != width for row in rows) else []
    names = max(
        rows[::-1], key=lambda row: (len(row) == width, not _is_units(row), len({*row, ""})), default=()
    )
    others = tuple(row for row in rows if row is not names and len(row) == len(names))
    frame = Frame(heading[-1] + 1 if heading else first, len(grid.rows), core, width, names, others)
    frame.is_sure = bool(header) or named is not None
    if names and len(names) != width:
        _fit_names(grid, frame)
    return frame


def _could_head(grid: Grid, index: int, first: int, core: Sequence[int]) -> bool:
    """Whether a row has a name for each column of numbers, or for all but R's row names, as no title has."""
    row, below = grid.rows[index], grid.rows[first]
    if all(row) and len(row) == len(below) - 1 and (is_word(below[0]) or below[0] == "1"):
        return True
    return all(grid.cell(index, column) for column in core if column or len(core) == 1)


def _commented(grid: Grid, index: int, width: int, wanted: str | None) -> list[Row]:
    """Comments just above a row that could name its cells. One that holds `wanted` may stand apart."""
    rows = [grid.comments.get(grid.lines[index] - up, ()) for up in range(1, 4)]
    rows = [row for row in rows if matching(row, wanted)] if wanted else list(takewhile(bool, rows))
    return [row for row in rows[::-1] if len(row) == width and not figures_in(row)]


def matching(names: Row, wanted: str) -> list[int]:
    """The columns called `wanted`: as typed, or else in any letter case, or else less a unit in brackets."""
    for form in (str, folded, lambda name: folded(re.sub(r"[(\[].*", "", name))):
        target = wanted if form is str else folded(wanted)
        if columns := [column for column, name in enumerate(names) if name and form(name) == target]:
            return columns
    # A header that starts "# of cars" is read as a comment, which drops the sign.
    return matching(names[:1], wanted.lstrip("# ")) if wanted.startswith("#") else []


def is_row_number(grid: Grid, frame: Frame, column: int) -> bool:
    """Whether the column counts the rows, from 0 or from 1. The last may be a footer's."""
    filled = (index for index in range(frame.start, frame.end) if any(grid.rows[index]))
    return _counts_up([grid.cell(index, column) for index in islice(filled, 1000)])


def _counts_up(cells: list[str]) -> bool:
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def _has_word(row: Row, columns: Sequence[int]) -> bool:
    return any(is_word(row[column]) for column in columns if column < len(row))


def require_even_rows(grid: Grid, frame: Frame, is_by_name: bool = True) -> None:
    """A row with too many or too few cells is read only where no value can be under a wrong name."""
    width = len(frame.names) if len(frame.names) > (not frame.is_sure) else frame.width
    is_by_place = not is_by_name and grid.separator != ","  # a comma may have cut a number in two
    if is_by_place and width < frame.width <= min(map(len, _some_rows(grid, frame)), default=0):
        grid.notes.append("the header has fewer cells than the rows, so the columns were counted in the rows")
        width = frame.width
    uneven = [
        i for i in grid.whole_rows(frame.start, frame.end) if len(grid.rows[i]) != width and any(grid.rows[i])
    ]
    long = [index for index in uneven if any(grid.rows[index][width:])]
    short = [index for index in uneven if len(grid.rows[index]) < width]
    rows = _some_rows(grid, frame) if long else []
    usual = [row for row in rows if len(row) >= width and not any(row[width:])]
    of_text = {*range(width)} - {*frame.core, *(k for row in usual for k in figures_in(row))}
    # The extra cell may instead be the first, which names the row, or the row may be a title.
    is_unsure = long == [frame.start]
    if frame.names:
        is_headed = grid.separator == "," and NAME_OF_LABELS.fullmatch(frame.names[0])
        is_unsure = not usual and not is_headed and _has_distinct_labels(rows)
    for index in long:
        row = grid.rows[index]
        # One more number may have pushed the others along, so no column is then read by its name.
        is_counted = is_by_place and grid.separator != " " and all(row[frame.core[0] : width])
        is_in_place = of_text.isdisjoint(figures_in(row)) and (is_counted or not is_figure(row[width]))
        if is_unsure or _has_word(row[:width], frame.core) or not is_in_place:
            raise grid.error(
                index,
                f"{brief(grid.text(index))} has {len(row)} cells where {width} are expected, so they cannot "
                "be matched to the columns. Put quotes around a cell that holds the separator, name another "
                "with separator= (--separator), or pass over a title or header with skip= (--skip)",
            )
    if short and grid.separator == " ":
        raise grid.error(
            short[0],
            f"{brief(grid.text(short[0]))} has fewer than {width} cells, and spaces do not show which is "
            f"missing; write NA in its place, or pass {option('column', 'all')} if the file is one long list",
        )
    if long:
        grid.notes.append(
            f"there are more than the usual {width} cells on {grid.places(long)}; the last were passed over"
        )
    if short and (len(short) < frame.end - frame.start or any(frame.names[frame.width :])):
        grid.notes.append(
            f"there are fewer than {width} cells on {grid.places(short)}; the last were taken to be missing"
        )


def _usual_row(grid: Grid) -> tuple[tuple[int, ...], int]:
    """The columns in which the usual row has numbers, and its width."""
    filled = grid.spread()
    rows = [row for index in reversed(filled) if figures_in(row := grid.rows[index])]
    if not rows:  # a long file can have its few numbers anywhere
        with_digits = islice((row for row in grid.rows if any(cell[:1].isdigit() for cell in row)), 1000)
        rows = list(filter(figures_in, with_digits))
    if not rows:
        index = filled[min(1, len(filled) - 1)]
        seen = "dates or times" if any(map(is_date, grid.rows[index])) else "no number"
        raise InputError(
            f"{grid.name} has no column of numbers: {grid.quote(index)} holds {seen}. If its cells were "
            "parted wrongly, pass separator= (--separator)"
        )
    shapes = Counter((figures_in(row), len(row)) for row in rows)
    return max(shapes, key=lambda shape: (shapes[shape], len(shape[0])))


def _has_name(grid: Grid, index: int, core: Sequence[int]) -> bool:
    """Whether a word stands over a column of numbers, or else the layout marks the row as a header."""
    row, below = grid.rows[index], grid.rows[index + 1] if index + 1 < len(grid.rows) else ()
    is_from_pandas = below[:1] == ("0",) and len(row) > 1 and row == ("", *map(str, range(len(row) - 1)))
    return (
        _has_word(row, core)
        or is_from_pandas
        or any(name.lower() in ("date", "time") and is_date(x) for name, x in zip(row, below, strict=False))
    )


def _first_data_row(grid: Grid, top: Sequence[int], core: tuple[int, ...], width: int) -> int:
    """The first row of values. What stands above a header is passed over, unless it looks like data."""

    def has_value(index: int) -> bool:
        return any(not is_word(cell := grid.cell(index, column)) and not is_missing(cell) for column in core)

    def is_data(index: int, header: int) -> bool:  # and not like "Exported: 2024"
        row, names = grid.rows[index], grid.rows[header]
        is_close = all(map(any, grid.rows[index:header])) and not row[0].endswith((":", "="))
        if index == header - 1 and row[1:] and _is_units(names):
            return False  # it holds names such as 2019
        is_as_full = sum(map(bool, row)) >= sum(map(bool, names))
        is_sentence = grid.separator == " " and len(row) > len(names) and is_word(row[-1])
        is_title = is_sentence or _has_name(grid, index, core)
        return is_as_full and (is_close or is_figure(row[0])) and not is_title

    first = next(index for index, row in enumerate(grid.rows) if any(row) and has_value(index))
    valued = list(filter(has_value, top))
    for header in top:
        above, below = valued[: bisect_left(valued, header)], valued[bisect_right(valued, header) :]
        named = core[1:] if core[1:] and not core[0] and not grid.cell(header, 0) else core  # R's bare corner
        if above and below and all(is_word(grid.cell(header, column)) for column in named):
            # Where two files were joined, the header comes again.
            is_repeated = grid.rows[header] in grid.rows[:first] and not _has_name(grid, first, core)
            if is_repeated or any(figures_in(grid.rows[index]) for index in above if is_data(index, header)):
                break
            first = first if any(is_data(index, header) for index in above) else below[0]
    skipped = [index for index in valued if index < first and figures_in(grid.rows[index])]
    is_prose = grid.separator == " " and all(
        any(map(is_word, row := grid.rows[i])) and (figures_in(row), len(row)) != (core, width)
        for i in skipped
    )
    if skipped and not is_prose:
        grid.notes.append(f"skipped the numbers above the header, on {grid.places(skipped)}")
    if not _has_name(grid, first, core):
        return first
    later = (index for index in range(first + 1, len(grid.rows)) if has_value(index))
    plain = next((index for index in later if not _has_name(grid, index, core)), first)
    is_under_names = first and sum(map(bool, grid.rows[first - 1])) > 1 and _has_name(grid, first - 1, core)
    is_set_apart = not all(map(any, grid.rows[first:plain])) or grid.rows[first][0].endswith((":", "="))
    return first if is_under_names and not is_set_apart and not _is_units(grid.rows[first]) else plain


def _is_units(row: Row) -> bool:
    return all(is_missing(cell) or re.match("[([]|<[a-z]+>", cell) or UNIT.fullmatch(cell) for cell in row)


def _note_doubts(grid: Grid, heading: Sequence[int], core: Sequence[int], is_named_above: bool) -> None:
    """Say so where the header's last row could be a spoilt first row of data."""
    last = heading[-1]
    row, above = grid.rows[last], grid.rows[last - 1] if len(heading) > 1 else ()
    is_title = sum(map(bool, above)) < sum(map(bool, row)) or (len(row) == 1 and " " in "".join(above))
    is_title = is_title and not is_named_above
    has_figure = len(figures_in(row)) > (len(row) / 2 if grid.separator == " " else 0) and not _is_units(row)
    is_as_wide = last + 1 < len(grid.rows) and len(grid.rows[last + 1]) == len(row)
    has_figure |= is_as_wide and len(row) > 2 and not set(core).isdisjoint(figures_in(row))
    if (has_figure and any(map(is_word, row))) or any(_SPOILT.match(grid.cell(last, k)) for k in core):
        advice = f"if it is data, pass {option('header', False)}"
        grid.notes.append(f"{grid.quote(last)} was read as the header, although it holds a number; {advice}")
    elif above and not _is_units(row) and (not is_title or re.search(r"\s[-+]?\d*[.,]\d", " ".join(row))):
        grid.notes.append(f"{grid.quote(last)} was read as part of the header, not as data")


def _some_rows(grid: Grid, frame: Frame) -> list[Row]:
    return [row for index in grid.spread(frame.start, frame.end) if figures_in(row := grid.rows[index])]


def _has_distinct_labels(rows: Sequence[Row]) -> bool:
    return len({row[0] for row in rows if row[0].isdigit() or is_word(row[0])}) == len(rows)


def _fit_names(grid: Grid, frame: Frame) -> None:
    """Of a header that is not as wide as the rows, keep the names only where their columns are sure.

    R writes no name above its row names.
    """
    rows = [row for row in _some_rows(grid, frame) if not _has_word(row, frame.core)]  # less any notes
    lines_end_in_separator = not any(row[-1] for row in [frame.names, *rows])
    if lines_end_in_separator and len(frame.names) > 1:
        frame.names, rows = frame.names[:-1], [row[:-1] for row in rows]
    is_counted = _counts_up([row[0] for row in rows[:50]])
    # Unquoted, the extra cell may instead come of a decimal comma, or of a last column with no name.
    is_likely = is_counted or all(is_word(row[0]) for row in rows)
    has_second_label = is_counted and not any(is_figure(cell) for row in rows for cell in row[1:2])
    is_own_name = NAME_OF_LABELS.fullmatch(frame.names[0]) and not has_second_label
    is_likely = is_likely and not is_own_name
    if grid.separator == ",":
        is_likely = is_likely and any("." in "".join(row[1:]) and is_figure(row[-1]) for row in rows)
    is_longer = min(map(len, rows), default=0) == len(frame.names) + 1 and any(row[-1] for row in rows)
    is_prose = grid.separator == " " and figures_in(frame.names) and not (is_counted or frame.is_sure)
    has_row_names = (is_likely or grid.has_quoted_labels) and len({row[0] for row in rows}) == len(rows)
    if is_longer and has_row_names and frame.names[0] and not is_prose:
        is_sure = grid.has_quoted_labels or (is_counted and grid.separator != ",")
        frame.may_be_title = grid.separator == " " and not is_sure
        if len(frame.names) > 1 and not is_sure:
            grid.notes.append("the header is one cell short, so each row's first cell was read as its name")
        frame.names, frame.other_names = ("", *frame.names), tuple(("", *row) for row in frame.other_names)
        return
    is_title = bool(figures_in(frame.names)) and not any(grid.rows[frame.start])
    fits_some = any(len(row) == len(frame.names) > frame.core[-1] for row in rows)
    if not fits_some and (grid.separator == " " or is_title):
        frame.names, frame.other_names = (), ()
