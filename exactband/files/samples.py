"""A sample from a file."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, Literal, TypedDict, Unpack, overload

import numpy as np

from exactband.errors import InputError, brief
from exactband.files import columns, footers, numerals
from exactband.files.frame import Frame, find_frame, require_even_rows
from exactband.files.grid import Grid, counted, option
from exactband.files.numeric_header import may_be_header
from exactband.files.reader import position, read_grid
from exactband.files.source import Source
from exactband.files.values import Values, are_shortest, lost_digits, note_codes, to_values
from exactband.options import DecimalMark
from exactband.rationals import whole_number

_HOLDS_A_NUMBER = re.compile(r"(?<![^\W_])(?<![^\W\d][-_])[0-9]")  # as x1 and run_2 do not
_LABEL_AND_NUMBER = re.compile(r"[=:(\[{] ?[-+−.]?[0-9][0-9.,]*$")
_R_INDEX = re.compile(r"\[[0-9]+,?\]")


class Column(list[Any]):
    """A list of values that knows its column's name, for the label of a plot."""

    name: str | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)  # so that no stored pickle names this class


class _Reading(TypedDict, total=False):
    decimal: DecimalMark | None
    separator: str | None
    skip: int | None
    header: bool | None
    missing: str | float | Iterable[str | float]
    exact: bool | Literal["strict"]


@overload
def read_sample(path: Source, *, column: str | int | None = ..., **how: Unpack[_Reading]) -> list[float]: ...
@overload
def read_sample(
    path: Source, *, column: Any = ..., by: str | int | None = ..., **how: Unpack[_Reading]
) -> dict[Any, list[float]]: ...
def read_sample(
    path: Source,
    *,
    column: str | int | Sequence[str | int] | None = None,
    decimal: DecimalMark | None = None,
    separator: str | None = None,
    skip: int | None = None,
    header: bool | None = None,
    missing: str | float | Iterable[str | float] = (),
    by: str | int | None = None,
    exact: bool | Literal["strict"] = False,
) -> list[float] | dict[Any, list[float]]:
    """Read the numbers in one column of a file, in the file's order.

    The layout is worked out from the file, and each option overrules one guess.

    Parameters
    ----------
    path : str, path or open file
        CSV (RFC 4180), TSV, a plain list or a workbook (.xlsx, .xls, .xlsb, .ods), which may be
        compressed with gzip. ``"book.xlsx#Sheet2"`` is one sheet, and ``"-"`` is standard input.
    column : str, int, or a list of them, optional
        A name in any letter case, a number from 1, or "all" to pool every cell. It is needed only if
        several columns hold numbers. A list reads several columns in one pass.
    decimal : {"point", "comma"}, optional
        The decimal mark, where a value like 1,234 leaves it open.
    separator : str, optional
        What parts the cells: one sign, "tab", "space" for runs of spaces, or "none" for a cell a line.
    skip : int, optional
        How many lines, or rows of a sheet, to pass over at the top.
    header : bool, optional
        Whether the first row of the table names the columns.
    missing : str, float, or several of them, optional
        Cells that mean no value, such as -999 or "M", besides empty cells, NA and their like.
    by : str or int, optional
        A column of labels by which to split the values into groups.
    exact : bool or "strict", default False
        Keep the values as written, for `ks_test` and `two_sample_test`: `decimal.Decimal` values where
        floats would lose digits, and ``inf`` where the file has it. "strict" also keeps a 16th or 17th digit
        that makes no difference to the float, but may part it from a value in another sample.

    Returns
    -------
    list of float, or dict
        Each value as the nearest float. The list's attribute ``name`` is the column's name, or None.
        With `by`, a list for each label, in order of appearance; with several columns, one for each.

    Raises
    ------
    InputError
        If a cell is no number, like ``<0.5``, or the file can be read in two ways. The message names
        the line, and the option that gets past it.
    TooLargeError
        Past 250 MB, 10 million rows or 30 million cells, unless `work_limit` lifts that.

    Warns
    -----
    DataWarning
        For missing cells, totals and footnotes, which are skipped; for a value that may be a header or
        a missing-value code, which is kept; and for digits that a float cannot hold.

    Examples
    --------
    >>> import io, exactband as eb
    >>> saved = "Run;Wire;Density\\n1;old;5,5\\n2;new;5,61\\n3;new;5,29\\n"
    >>> eb.read_sample(io.StringIO(saved), column="density")
    [5.5, 5.61, 5.29]
    >>> eb.read_sample(io.StringIO(saved), column="density", by="wire")
    {'old': [5.5], 'new': [5.61, 5.29]}
    """
    is_several = isinstance(column, list | tuple)
    asked: list[Any] = [*(column if isinstance(column, list | tuple) else [column]), by]
    asked = [c if c is None or isinstance(c, str) else whole_number(c, "a column's number") for c in asked]
    if is_several and (by is not None or not column or None in asked[:-1]):
        raise InputError("a list of columns must hold their names or numbers, and cannot go with by=")
    is_one_code = isinstance(missing, str) or not isinstance(missing, Iterable)
    codes = {str(code).strip() for code in ([missing] if is_one_code else missing) if code is not None}  # type: ignore[union-attr]
    lead = next((c for c in asked if isinstance(c, str) and position(c) is None), asked[0])

    def wanted(head: Grid) -> list[int]:
        chosen = _layout(head, asked, lead, header, codes)[1]
        return [] if None in chosen else sorted({c for c in chosen if c is not None})

    grid = read_grid(path, decimal=decimal, column=lead, separator=separator, skip=skip, wanted=wanted)
    frame, chosen = _layout(grid, asked, lead, header, codes)
    if grid.kept and not set(chosen) <= set(grid.kept):
        raise InputError(f"{grid.name} changes its layout partway; give the number of a column (--column)")
    labels = chosen.pop() if by is not None else None
    found = [_read(grid, frame, one, decimal, header, bool(exact)) for one in chosen]
    lost = [note for values in found for note in lost_digits(grid, values, bool(exact))]
    as_written = (exact and lost) or (exact == "strict" and not all(map(are_shortest, found)))
    grid.notes += [] if exact else lost
    result = {}
    for key, one, values in zip(asked, chosen, found, strict=False):
        for label, part in ({key: values} if labels is None else _grouped(grid, labels, values)).items():
            result[label] = Column(map(Decimal, part.texts) if as_written else part.floats.data)
            result[label].name = None if one is None else columns.name_of(frame, one) or None
    grid.tell()
    return dict(result) if is_several or by is not None else result[asked[0]]


def _layout(
    grid: Grid, asked: Sequence[Any], lead: str | int | None, header: bool | None, codes: set[str]
) -> tuple[Frame, list[int | None]]:
    """The frame, and the columns asked for, with any labels last. ``None`` stands for every cell."""
    grid.missing = codes
    if words := {code for code in codes if not numerals.is_number(code)}:
        for index in grid.spread(most=900):  # where a word could pass for a header or a footnote
            if not words.isdisjoint(row := grid.rows[index]):
                grid.rows[index] = tuple(numerals.Missing(c) if c in words else c for c in row)
    is_by_name = isinstance(lead, str) and position(lead) is None
    name = str(lead) if is_by_name and str(lead).lower() != "all" else None
    frame = find_frame(grid, name, header)
    footers.cut_footer(grid, frame)
    if not (filled := grid.spread(frame.start, frame.end)):
        raise InputError(
            f"{grid.name} has a header but no data; if it has none, pass {option('header', False)}"
        )
    *wanted, by = asked
    names = sum(map(bool, frame.names))
    is_unnamed = names < 2 or len(frame.names) != frame.width or (frame.may_be_title and lead is None)
    is_list = len(filled) == 1 and len(frame.core) > 1 and is_unnamed
    if is_list and lead is None and grid.may_be_one_column:
        raise grid.error(filled[0], "this is one number or two" + columns.one_number_hint(grid, frame))
    if len(filled) == 1 and names < 2 and position(lead) is None:
        for cell in grid.rows[filled[0]]:  # "x = 1.5" or "2.5 and 3.5" must not pass for a label
            if _HOLDS_A_NUMBER.search(cell) and (numerals.is_word(cell) or " " in cell):
                _require_plain(grid, filled[0], cell, numerals.is_figure(cell) or numerals.is_date(cell))
    labels = [] if by is None else [columns.named_column(grid, frame, by)]
    chosen = [None if one is None else columns.named_column(grid, frame, one) for one in wanted]
    if is_list and position(lead) is None and len(chosen + labels) == 1:
        chosen = [None]
    elif wanted == [None]:
        chosen = [columns.only_column(grid, frame, *labels)]
    if labels and (labels == [None] or chosen in ([None], labels)):
        raise InputError("by= (--by) must name one column of labels, and column= (--column) another")
    if chosen != [None]:
        require_even_rows(grid, frame, is_by_name)
    return frame, chosen + labels


def _require_plain(grid: Grid, index: int, cell: str, is_plain: bool) -> None:
    if not is_plain and not numerals.is_formula_error(cell):
        advice = "leave only the numbers in the list, or choose one column with column= (--column)"
        raise grid.error(index, f"{brief(cell)} mixes a number with other text; {advice}")


def _read(
    grid: Grid, frame: Frame, column: int | None, decimal: str | None, header: bool | None, exact: bool
) -> Values:
    """The values of a column, or else of every cell."""
    if column is None:
        cells, indices = _pooled(grid, frame)
    else:
        cells, indices = grid.column(column)[frame.start : frame.end], np.arange(frame.start, frame.end)
        _note_doubts(grid, frame, column, header)
    found = to_values(grid, frame, cells, indices, decimal, exact)
    note_codes(grid, found)
    return footers.without_summaries(grid, frame, found) if found.indices[0] < found.indices[-1] else found


def _pooled(grid: Grid, frame: Frame) -> tuple[list[str], Any]:
    """Every cell, row by row, less a label at the start of each row."""
    cells, indices = [], []
    has_labels = 0 not in frame.core and numerals.is_word(
        grid.cell(grid.spread(frame.start, frame.end)[0], 0)
    )
    for index in range(frame.start, frame.end):
        row = list(grid.rows[index])
        while row and not row[-1]:
            row.pop()
        if row and (_R_INDEX.fullmatch(row[0]) or (has_labels and numerals.is_word(row[0]))):
            _require_plain(grid, index, row[0], not _LABEL_AND_NUMBER.search(row.pop(0)))
        cells += row
        indices += [index] * len(row)
    return cells, np.array(indices, int)


def _note_doubts(grid: Grid, frame: Frame, column: int, header: bool | None) -> None:
    filled = grid.spread(frame.start, frame.end)
    # A title as wide as the table passes for its names.
    is_under_title = len(frame.names) == frame.width and not any(grid.rows[frame.start])
    is_open = is_under_title or (header is None and len(frame.names) != frame.width)
    is_underlined = [grid.lines[index] + 1 in grid.rules for index in filled[:2]] == [True, False]
    is_apart = [b - a > 1 for a, b in pairwise(filled[:3])] == [True, False] and frame.width > 1
    is_doubted = is_open and (is_apart or may_be_header(grid, frame, column))
    if is_doubted or (is_underlined and header is None):
        advice = f"{option('header', True)}, and if not, {option('header', False)}"
        if len(frame.names) == frame.width:
            advice = f"{option('skip', grid.lines[filled[0]] - 1)} and {option('header', True)}"
        grid.notes.append(
            f"{grid.quote(filled[0])} was read as data; if it is the column's name, pass {advice}"
        )
    if column and grid.separator == " " and all(grid.cell(i, column - 1) in ("-", "−", "–") for i in filled):
        grid.notes.append("the dash and space before each value were read as a bullet, not as a minus sign")
    top = grid.lines[max(frame.start - 1, 0)]
    rows = {
        line: row for line, row in grid.comments.items() if line >= top and len(row) == frame.width > column
    }
    if lines := [line for line, row in rows.items() if numerals.is_figure(row[column])]:
        grid.notes.append(  # a label such as #ff0000 makes a row of data look like a comment
            f"skipped {counted(len(lines), 'row')} marked as a comment, the first on line {lines[0]}; to "
            "read such rows, name the table's separator with separator= (--separator)"
        )


def _grouped(grid: Grid, column: int, found: Values) -> dict[Any, Values]:
    labels, no_label = grid.column(column), {"", "NA", "N/A", "#N/A", "NaN", "nan", "<NA>", *grid.missing}
    groups: dict[str, list[int]] = {}
    for k, index in enumerate(found.indices.tolist()):
        groups.setdefault("" if labels[index] in no_label else str(labels[index]), []).append(k)
    if where := found.indices[groups.pop("", [])].tolist():
        grid.notes.append(f"skipped {counted(len(where), 'value')} with no label, on {grid.places(where)}")
    return {label: found.at(which) for label, which in groups.items()}
