"""The one way from a file to a grid, whatever its format."""

from collections.abc import Callable, Sequence

from exactband.errors import InputError, TooLargeError, one_of
from exactband.files import decoding, delimited, long_files, source, workbook
from exactband.files.grid import Grid, option
from exactband.files.numerals import MARKS
from exactband.rationals import whole_number

_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "none": ""}


def read_grid(
    path: source.Source | source.Content,
    *,
    decimal: str | None = None,
    column: str | int | None = None,
    as_printed: bool = False,
    separator: str | None = None,
    skip: int | None = None,
    wanted: Callable[[Grid], Sequence[int]] | None = None,
) -> Grid:
    """The cells of the file. `column` helps to settle the sheet, the code page and the separator.

    `wanted` tells from the start of a long file which columns are needed, so that no others are held.
    """
    if decimal is not None:
        one_of(decimal, "decimal", *MARKS)
    if separator is not None:
        separator = _SEPARATORS.get(separator.lower(), separator) if isinstance(separator, str) else "0"
        if len(separator) > 1 or separator.isalnum() or separator in ('"', "\n", "\r", ".", "-"):
            raise InputError("separator must be one sign such as ',' or ';', or 'tab', 'space' or 'none'")
    above = 0 if skip is None else whole_number(skip, "skip", least=0)
    content, name = source.load(path), column if isinstance(column, str) and not position(column) else None
    hint = "all" if name and name.lower() == "all" else position(column) or ("one" if wanted else None)

    def to_grid(text: str) -> Grid:
        return delimited.to_grid(text, content.name, decimal, hint, separator, above)

    if workbook.is_workbook(content):
        grid = workbook.to_grid(content, as_printed, name, above)
    elif wanted and (narrowed := _from_long_file(content, name, to_grid, wanted)):
        return narrowed
    else:
        with content.open() as stream:
            grid = to_grid("".join(decoding.text_blocks(stream, content.name, name)))
    if not any(map(any, grid.rows)):
        below = f" below {option('skip', above)}" if above else ""
        raise InputError(f"{grid.name} {'holds only comments' if grid.comments else 'is empty'}{below}")
    grid.cut_margin()
    return grid


def position(column: str | int | None) -> int | None:
    """The number of the column, if it is given by one. Four digits, like 2019, are a name."""
    if isinstance(column, str):
        return int(column) if column.strip().isdecimal() and len(column) < 4 else None
    return column


def _from_long_file(
    content: source.Content,
    name: str | None,
    to_grid: Callable[[str], Grid],
    wanted: Callable[[Grid], Sequence[int]],
) -> Grid | None:
    """The wanted columns of a long table. Any other file is left to be read, or refused, whole."""
    with content.open() as stream:
        blocks = decoding.text_blocks(stream, content.name, name)
        head = next(blocks, "")
        if len(head) < decoding.BLOCK / 2 or head.count("\n") < 20 or delimited.BRACKETED.fullmatch(head):
            return None
        try:
            grid = to_grid(head)
            separator = grid.separator
            is_plain = len(separator) < 2 and separator != "&" and any(row and row[0] for row in grid.rows)
            notes = list(grid.notes)
            if is_plain and '\\"' not in head and (columns := wanted(grid)) and not grid.is_recut:
                grid.notes = notes  # the layout is looked at again, with the end of the file
                width = max(len(grid.rows[index]) for index in grid.spread()[-10:])
                return grid if long_files.extend(grid, head.count("\n") + 1, blocks, columns, width) else None
        except TooLargeError:
            raise
        except InputError:
            pass
    return None
