"""Text to rows of cells: CSV and its relatives, plain lists, and tables pasted from a page."""

from __future__ import annotations

import csv
import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise

from exactband.errors import InputError
from exactband.files import separators
from exactband.files.grid import Grid, Row, option, spread
from exactband.files.numerals import is_figure, is_formula_error, is_missing
from exactband.files.source import limit, require_within
from exactband.progress import track

_BLOCK = 1 << 16
_DECLARED = re.compile(r'"?sep=([^\w"\n])"?[ ,;\t]*(?:\n|$)', re.IGNORECASE)
# A list copied from a program or a book, such as x <- c(1, 2), array([1, 2]) or {1, 2}.
_BRACKETED = re.compile(
    r"\s*(?:[^\W\d][\w.]{0,40} ?(?:=|<-|:) ?)?(?:(?:np\.)?array\(\[|c\(|[(\[{])"
    r"([-+−0-9.,eE\sNAna]*)(?:\]\)|[)\]}]);?\s*"
)
_COMMENT = re.compile(r"\s*(?:#+|//|%(?:\s|%|$))")
_TRAILING_COMMENT = re.compile(r"(?<=[0-9])[ \t]+#.*")
_RULE = re.compile(
    r"(?:```|~~~).*|[-=_─━═—+|:│┼ \t]{4,}|\|-+\|"
    r"|\\(?:hline|\w+rule|cline|begin|end|centering|caption|label)\b.*"
)
_MAY_BE_ASIDE = frozenset("#/%`~-=_─━═—+|:│┼\\ \t")
_ROW_END = re.compile(r"\\\\(?: *\\(?:hline|endhead|\w+rule))* *$", re.MULTILINE)


def to_grid(text: str, name: str, decimal: str | None, column: int | None) -> Grid:
    require_within(text.count("\n"), "rows", name)
    separator = None
    if declared := _DECLARED.match(text):
        text, separator = "#\n" + text[declared.end() :], declared[1]
    elif bracketed := _BRACKETED.fullmatch(text):
        text, separator = bracketed[1].replace("\n", " "), "," if "," in text else " "
        if re.search("[0-9], ", text) and re.search("[0-9],[0-9]", text):  # as in 5,5, 6,5
            separator = None
    if ("&" in text or "\\begin{" in text) and "\\\\" in text:  # a LaTeX tabular
        text = _ROW_END.sub("", text).replace("$", "").replace("\\%", "%")
    lines = text.removesuffix("\n").split("\n")
    choice = (
        separators.Choice(separator) if separator else separators.choose(_specimen(lines), decimal, column)
    )
    require_within(len(lines) + _cell_breaks(text, choice.separator), "cells", name)
    grid = _split(lines, name, choice)
    if choice.is_guess:
        grid.notes.append(_guess_note(choice.separator, lines))
    if choice.separator == " ":
        _align(grid, lines, choice.width)
    return grid


def _specimen(lines: Sequence[str]) -> list[str]:
    """Enough lines of data, and of what stands above them, to tell the separator by."""
    filled = [index for index, line in enumerate(lines[:_BLOCK]) if line and not _is_aside(line)][:100]
    indices = sorted({*filled, *spread(range(len(lines)), 150)})
    kept = (lines[index][:1000] for index in indices if lines[index].strip() and not _is_aside(lines[index]))
    return [_TRAILING_COMMENT.sub("", line) for line in kept]


def _is_aside(line: str) -> bool:
    """Whether the line is a comment or a ruled line. #N/A is a cell, and so is #12 before a separator."""
    if line[0] not in _MAY_BE_ASIDE:
        return False
    if _COMMENT.match(line):
        first = re.split("[,;\t]", line, maxsplit=1)[0].strip()
        is_label = first != line.strip() and re.fullmatch("#[0-9]+", first)
        return not (is_label or is_missing(first) or (is_formula_error(first) and first.strip("#")))
    return bool(_RULE.fullmatch(line.strip())) and not all(map(is_missing, line.split()))


def _cell_breaks(text: str, separator: str) -> int:
    count = text.count(separator) if separator else 0
    if separator == " " and count > limit("cells"):  # padding is not cells
        return sum(len(text[start : start + _BLOCK].split()) for start in range(0, len(text), _BLOCK))
    return count


def _split(lines: Sequence[str], name: str, choice: separators.Choice) -> Grid:
    separator, numbers = choice.separator, array("q")
    grid = Grid(name, [], numbers, separator, may_be_one_column=choice.may_be_one_column)
    blocks = track(range(0, len(lines), _BLOCK), f"Reading {name}")
    stream = enumerate(chain.from_iterable(lines[start : start + _BLOCK] for start in blocks), 1)
    quoted = _QuotedRows(stream, name, separator if len(separator) == 1 else "\x1f")
    plain = _plain_splitter(separator)
    for number, line in stream:
        if line[:1] in _MAY_BE_ASIDE and _is_aside(line):
            if sign := _COMMENT.match(line):
                grid.comments[number] = plain(line[sign.end() :].replace('"', ""))
            continue
        grid.rows.append(quoted.read(number, line) if '"' in line and separator != " " else plain(line))
        numbers.append(number)
    return grid


def _plain_splitter(separator: str) -> Callable[[str], Row]:
    def uncommented(line: str) -> str:
        return _TRAILING_COMMENT.sub("", line) if " # " in line or "\t# " in line else line

    if separator == " ":
        return lambda line: tuple(separators.words(uncommented(line)))
    if separator == ", ":
        return lambda line: tuple(map(str.strip, line.rstrip(", ").split(", ")))
    if separator:
        return lambda line: tuple(map(str.strip, line.split(separator)))
    return lambda line: (uncommented(line).strip(),)


class _QuotedRows:
    """Rows with quotes in them, which may run over several lines."""

    def __init__(self, stream: Iterator[tuple[int, str]], name: str, separator: str) -> None:
        self._stream, self._name, self._separator = stream, name, separator
        self._first: list[str] = []
        self._ran_on = self._ran_out = False
        self._reader = csv.reader(self._lines(), delimiter=separator, skipinitialspace=True)

    def read(self, number: int, line: str) -> Row:
        self._first.append(line)
        self._ran_on = False
        try:
            cells = next(self._reader)
        except csv.Error:  # a cell past the reader's limit on length
            cells, self._ran_out = [], True
        if self._ran_out or (self._ran_on and self._swallowed_a_row(cells)):
            raise InputError(
                f"{self._name}, line {number}: a quotation mark opens a cell and is not closed before "
                "the next row; close it or remove it"
            )
        return tuple(map(str.strip, cells))

    def _lines(self) -> Iterator[str]:
        while True:
            if self._first:
                yield self._first.pop() + "\n"
            elif following := next(self._stream, None):
                self._ran_on = True
                yield following[1] + "\n"
            else:
                self._ran_out = True
                return

    def _swallowed_a_row(self, cells: Sequence[str]) -> bool:
        inner = (line.split(self._separator) for cell in cells for line in cell.split("\n")[1:])
        return any(len(row) >= len(cells) and any(is_figure(cell.strip()) for cell in row) for row in inner)


def _guess_note(separator: str, lines: Sequence[str]) -> str:
    if separator:
        return "only a comma with a space after it was read as parting two numbers"
    example = next((line.strip() for line in _specimen(lines) if re.search(r"\d[,\s]\d", line)), "5,61")
    return (
        f"each line, such as {example[:30]!r}, was read as one number, since the header does not name two "
        f"columns. To confirm it, pass {option('decimal', 'comma')} or {option('decimal', 'point')}; "
        "if there are several columns, name each in the header"
    )


def _align(grid: Grid, lines: Sequence[str], width: int) -> None:
    """Where columns are lined up with spaces, keep names of several words whole and place short rows."""
    uneven = [index for index, row in enumerate(grid.rows) if row and len(row) != width]
    if not uneven:
        return
    full = [lines[grid.lines[i] - 1] for i in grid.spread() if len(grid.rows[i]) == width]
    full = [line for line in full if is_figure(line.split()[-1]) and len(line.split()) == width]
    spans = [
        (min(start for start, _ in column), max(end for _, end in column))
        for column in zip(*map(_spans, full), strict=True)
    ]
    is_lined_up = any("  " in line.strip() for line in full) and all(
        left[1] < right[0] for left, right in pairwise(spans)
    )
    for index in uneven:
        line, row = lines[grid.lines[index] - 1], grid.rows[index]
        if len(row) > width and len(cells := re.split(r"\s{2,}", line.strip())) == width:
            grid.rows[index] = tuple(cells)
        elif len(row) < width and is_lined_up and len(line.split()) == len(row):
            under = [
                [k for k, (a, b) in enumerate(spans) if a < end and start < b] for start, end in _spans(line)
            ]
            placed = {columns[0]: cell for columns, cell in zip(under, row, strict=True) if len(columns) == 1}
            if len(placed) == len(row) and any(map(is_figure, row)):
                grid.rows[index] = tuple(placed.get(column, "") for column in range(width))


def _spans(line: str) -> list[tuple[int, int]]:
    return [word.span() for word in re.finditer(r"\S+", line.expandtabs())]
