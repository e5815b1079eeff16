"""The middle of a long file, of which NumPy's parser takes only the columns that are wanted.

The first block has settled the layout. The last one, and any that is not plain rows of that layout, are
read cell by cell like a short file.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from exactband.files import delimited
from exactband.files.grid import UNREAD, Grid
from exactband.files.source import require_within
from exactband.progress import track

_NOT_A_PLAIN_ROW = re.compile(r"\n[ \t]*[#%/]|[0-9][ \t]+# ")
_SUMMARY_WORDS = ("total", "sum", "mean", "average")
_MOST_LABELLED = 8  # blocks that are read whole for such a word; in more than that, it is a category


def extend(grid: Grid, number: int, blocks: Iterator[str], columns: Sequence[int], width: int) -> bool:
    """Add `blocks`, from the line `number` on, to rows of `width` cells. False if all must be read whole."""
    kept = {column: grid.column(column) for column in columns}
    grid.parsed, labelled = list(range(len(grid.rows))), 0
    for block, following in track(pairwise(chain(blocks, [""])), f"Reading {grid.name}"):
        lines = block.split("\n")[:-1]
        start, count = len(grid.rows), len(lines)
        require_within(start + count, "rows", grid.name)
        require_within((start + count) * width, "cells", grid.name)
        if "\\" in block and '\\"' in block:  # only the whole file shows whether that is R's way to quote
            return False
        labelled += (has_label := labelled < _MOST_LABELLED and _has_summary_word(block))
        if following and not has_label and (found := _columns(block, lines, grid.separator, columns, width)):
            grid.rows += [UNREAD] * count
            grid.lines.frombytes(np.arange(number, number + count, dtype="q").tobytes())  # type: ignore[attr-defined]
        elif _has_rare_line_end(block):
            return False
        else:
            delimited.append_rows(grid, block, number)
            grid.parsed += range(start, len(grid.rows))
            found = [[grid.cell(index, column) for index in range(start, len(grid.rows))] for column in kept]
        for cells, more in zip(kept.values(), found, strict=True):
            cells += more
        number += count
    grid.kept = kept
    return True


def _has_rare_line_end(block: str) -> bool:
    """Whether it has a sign such as a form feed, which only the whole file shows to end a line or not."""
    return any(map(block.__contains__, delimited.RARE_LINE_ENDS))


def _has_summary_word(block: str) -> bool:
    return any(map(block.__contains__, "auAU")) and any(map(block.lower().__contains__, _SUMMARY_WORDS))


def _has_loose_quote(block: str, mark: str) -> bool:
    """Whether spaces stand before a quoted cell, which NumPy then reads with its quotation marks."""
    return ' "' in block and bool(re.search(f'[{re.escape(mark)}\\n] +"', "\n" + block))


def _columns(block: str, lines: list[str], mark: str, columns: Sequence[int], width: int) -> list[list[str]]:
    """The wanted cells of a block whose `lines` are plain rows of the right width, or else nothing."""
    if ("#" in block or "%" in block or "/" in block) and _NOT_A_PLAIN_ROW.search("\n" + block):
        return []
    if not mark and _has_rare_line_end(block):
        return []
    if not block.strip() or ('"' in block and (not mark or (mark != " " and _has_loose_quote(block, mark)))):
        return []
    found = [lines]
    if mark:
        unwanted = "S1" if block.isascii() else "U1"  # bytes are quicker to fill
        types = [(f"f{column}", object if column in columns else unwanted) for column in range(width)]
        try:
            parted = {"delimiter": None if mark == " " else mark, "comments": None, "quotechar": '"'}
            table = np.loadtxt(lines, types, ndmin=1, **parted)  # type: ignore[call-overload]
        except ValueError:
            return []
        found = [table[f"f{column}"].tolist() for column in columns]
    if " " in block or "\t" in block or not block.isascii():
        found = [list(map(str.strip, cells)) for cells in found]
    return found if len(found[0]) == len(lines) and (mark or all(found[0])) else []
