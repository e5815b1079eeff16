"""Text to rows of cells: CSV and its relatives, plain lists, and tables pasted from a page."""

import csv
import re
from array import array
from itertools import chain

from exactband.errors import InputError
from exactband.files import aligned, separators
from exactband.files.grid import Grid, Row, option
from exactband.files.numerals import figures_in, is_figure, is_formula_error, is_missing
from exactband.files.source import require_within
from exactband.progress import track

_LINES_A_STEP = 1 << 16
_DECLARED = re.compile(r'"?sep=([^\w"\n])"?[ ,;\t]*(?:\n|$)', re.IGNORECASE)
# A list copied from a program or a book, such as x <- c(1, 2), array([1, 2]) or {1, 2}.
BRACKETED = re.compile(
    r"\s*+(?:[^\W\d][\w.]{0,40} ?(?:=|<-|:) ?)?(?:(?:np\.)?array\(\[|c\(|[(\[{])"
    r"((?:[-+−0-9.,eE\sNAa]++|null|n)*+)(?:(\]\)|[)\]}]);?\s*)?"
)
# A quoted cell, where M stands for the separators that may be around it.
_QUOTED = r'"(?:(?<![^M\n]")|(?<=[M\n] ")|(?<=  "))((?:[^"]++|"")*+)"(?=[M\n]| ++[M\n]| *+$)'
_ANY_QUOTED = re.compile(_QUOTED.replace("M", ",;\t|& "))
COMMENT = re.compile(r"\s*(?:#+|//|%(?:\s|%|$))")
_TRAILING_COMMENT = re.compile(r"(?<=[0-9])[ \t]+# .*")
_RULE = re.compile(
    r"(?:```|~~~)\w*|[-=_─━═—+|:│┼ \t]{4,}|\|-+\|"
    r"|\\(?:hline|\w+rule|cline|begin|end|centering|caption|label)\b.*"
)
_MAY_BE_ASIDE = frozenset("#/%`~-=_─━═—+|:│┼\\ \t")
_LATEX_ROW_END = re.compile(r"\\\\(?: *\\(?:hline|endhead|\w+rule))* *$", re.MULTILINE)
# Under the names, the USGS's RDB files give each column's width and type, as in 5s 15s 20d 14n.
_COLUMN_TYPES = re.compile(r"\A((?:#.*\n)*+.*\n)(?:\d*[sdn]\t)++\d*[sdn](?=\n(?!\d+s\t))")
RARE_LINE_ENDS = "\x0b\x0c\x85\u2028\u2029"
_RARE_LINE_END = re.compile(f"[{RARE_LINE_ENDS}]")


def to_grid(
    text: str,
    name: str,
    decimal: str | None = None,
    column: int | str | None = None,
    separator: str | None = None,
    skip: int = 0,
) -> Grid:
    """The cells of `text` below its first `skip` lines. `column` is as for `separators.choose`."""
    require_within(text.count("\n"), "rows", name)
    text, is_given = "".join(text.split("\n", min(skip, len(text)))[skip:]), separator is not None
    if declared := _DECLARED.match(text):
        text, skip, separator = text[declared.end() :], skip + 1, separator if is_given else declared[1]
    elif (bracketed := BRACKETED.fullmatch(text)) and bracketed[2]:
        text = bracketed[1].replace("\n", " ")
        if not is_given and not (re.search("[0-9], ", text) and re.search("[0-9],[0-9]", text)):
            separator = "," if "," in text else " "
    if ("&" in text or "\\begin{" in text) and _LATEX_ROW_END.search(text):
        text = _LATEX_ROW_END.sub("", text).replace("$", "").replace("\\%", "%")
    masked = _masked(text := _COLUMN_TYPES.sub(r"\1----", text))
    if '\\"' in text and _stray_quotes(escaped := re.sub(r'(\\\\)|\\"', r"\1", text)) < _stray_quotes(text):
        text, masked = escaped, _masked(escaped)  # R writes \" where the standard has ""
    if _RARE_LINE_END.search(masked):  # they end lines, unless they stand in the cells of a table
        parted = {m: [x for x in masked.split("\n") if m in x or _RARE_LINE_END.search(x)] for m in ",;\t| "}
        if not any(rows[1:] and separators.is_rectangular(rows, mark) for mark, rows in parted.items()):
            text, masked = _RARE_LINE_END.sub("\n", text), _RARE_LINE_END.sub("\n", masked)
    every_line = [line for line in _TRAILING_COMMENT.sub("", masked).split("\n") if line.strip()]
    lines = [line for line in every_line if line[0] not in _MAY_BE_ASIDE or not _is_aside(line)]
    choice = separators.choose(lines, decimal, column) if separator is None else separators.Choice(separator)
    grid = Grid(name, [], array("q"), choice.separator, may_be_one_column=choice.may_be_one_column)
    quoted = [line for line in lines if line[0] == '"']
    has_quoted_header = bool(quoted) and not re.search("[0-9]", quoted[0].replace('"0"', ""))
    grid.has_quoted_labels = has_quoted_header and 2 * len(quoted) > len(lines)
    grid.is_separator_given = is_given
    grid.notes += filter(None, [choice.doubt])
    # A program that quotes its cells writes no comments, so there a label may start with #.
    is_all_data = (
        len(lines) < len(every_line)
        and (is_given or ('"' in text and not re.search(r'\n[#%/]+ ?(?:"|[-0-9.]+[,;\t|])', text)))
        and len(grid.separator.strip(" ")) == 1
        and lines[:1] == every_line[:1]
        and separators.is_rectangular(every_line, grid.separator)
    )
    if is_all_data and not is_given and any(COMMENT.match(line) for line in every_line):
        grid.notes.append("rows that start like a comment were read as data, since they fit the table")
    append_rows(grid, text, skip + 1, has_asides=not is_all_data, column=column)
    return grid


def append_rows(
    grid: Grid, text: str, number: int, has_asides: bool = True, column: int | str | None = None
) -> None:
    """Add the rows of `text`, which starts on the line `number`."""
    mark, start, numbers = grid.separator, len(grid.rows), array("q")
    breaks = len(re.findall(r"\S\s", text[:100_000])) * len(text) // min(len(text) or 1, 100_000)
    require_within(breaks if mark in " " else text.count(mark) + text.count("\n"), "cells", grid.name)
    if '"' in text:  # a line break inside quotes is held as \r, so that each row is one line
        quoted = re.compile(_QUOTED.replace("M", re.escape(mark[:1])))
        text = quoted.sub(lambda cell: cell[0].replace("\n", "\r"), text)
    lines, written = text.removesuffix("\n").split("\n"), dict[int, str]()
    is_exact = mark == " " and _has_single_spaces(grid, lines, column)
    is_lined_up = mark == " " and not is_exact and "  " in text
    steps = track(range(0, len(lines), _LINES_A_STEP), f"Reading {grid.name}")
    for line in chain.from_iterable(lines[step : step + _LINES_A_STEP] for step in steps):
        if has_asides and line[:1] in _MAY_BE_ASIDE and _is_aside(line):
            if sign := COMMENT.match(line):
                grid.comments[number] = _split(_unquoted(line[sign.end() :], mark), mark)
            else:
                grid.rules.add(number)
        else:
            is_parsed = is_exact or ('"' in line and mark != " ")
            grid.rows.append(_parse(grid, number, line) if is_parsed else _split(line, mark))
            numbers.append(number)
            if is_lined_up:
                written[len(grid.rows) - 1] = line
        number += 1 + ("\r" in line and line.count("\r"))
    grid.lines += numbers  # type: ignore[operator]
    if written:
        aligned.recut(grid, start, written)


def _has_single_spaces(grid: Grid, lines: list[str], column: int | str | None) -> bool:
    """Whether one space parts the cells as a comma does, so that two stand around an empty cell."""
    if re.search("  |\t|^# ", lines[0]) or not separators.is_rectangular(lines, " "):  # the # would count
        return False
    if any('"' in line for line in lines):
        return True
    if figures_in(lines[0].split()) and all(line.endswith(" ") for line in lines[1:]):
        return False  # a title, over rows that happen to end in a space
    if len({len(line.split()) for line in lines}) == 1:
        return False
    if isinstance(column, int) and not any("".join(x.split(" ")[column - 1 : column]) for x in lines[1:]):
        grid.notes.append(f"two spaces were read as one; if they enclose column {column}, it is empty")
        return False
    return True


def _masked(text: str) -> str:
    """The text with each quoted cell made "0" or "x", so that what is inside decides nothing."""
    return _ANY_QUOTED.sub(lambda cell: '"0"' if is_figure(cell[1].strip()) else '"x"', text)


def _unquoted(comment: str, mark: str) -> str:
    """A comment with as many cells as it would have as a row."""
    return _ANY_QUOTED.sub(lambda cell: cell[1].replace(mark or '"', "_"), comment).replace('"', "")


def _stray_quotes(text: str) -> int:
    return _ANY_QUOTED.sub("", text).count('"')


def _is_aside(line: str) -> bool:
    """Whether the line is a comment or a ruled line. #N/A is a cell, and so is #12 before a separator."""
    if COMMENT.match(line):
        first = re.split("[,;\t]", line, maxsplit=1)[0].strip()
        is_label = first != line.strip() and re.fullmatch("#[0-9]+", first)
        return not (is_label or is_missing(first) or (is_formula_error(first) and first.strip("#")))
    return bool(_RULE.fullmatch(line.strip())) and not all(map(is_missing, line.split()))


def _split(line: str, separator: str) -> Row:
    if separator not in " ":
        cells = (line.rstrip(", ") if separator == ", " else line).split(separator)
        return tuple(map(str.strip, cells)) if line.strip(" ") else ()
    line = (_TRAILING_COMMENT.sub("", line) if "#" in line else line).strip()
    return tuple(separators.words(line)) if separator or not line else (line,)


def _parse(grid: Grid, number: int, line: str) -> Row:
    """A row by the CSV standard. A stray quotation mark must not swallow the rows below it."""
    mark = grid.separator if len(grid.separator) == 1 else "\x1f"
    try:
        cells = next(csv.reader([line + "\n"], delimiter=mark, skipinitialspace=mark != " "))
    except csv.Error:  # the cell runs past the parser's limit on length
        cells = ["\n"]
    inner = [part.split(mark) for cell in cells if "\r" in cell for part in cell.split("\r")[1:]]
    hides_a_row = any(
        len(row) == len(cells) and any(is_figure(a) and is_figure(b) for a, b in zip(row, cells, strict=True))
        for row in inner
    )
    is_ditto = hides_a_row and any(cell[:1] == "\r" and cell[-1] in (mark, "\r") for cell in cells)
    if is_ditto or "".join(cells).endswith("\n"):
        if grid.is_separator_given and "\r" not in line:
            grid.notes.append(f"the quotation marks on line {number} do not pair up, and were read as text")
            return _split(line, mark)
        raise InputError(
            f"{grid.name}, line {number}: a quotation mark opens a cell and is not closed before the next "
            f"row. Close it or remove it; or pass {option('skip', number)} if it stands above the data"
            + ", or name the separator with separator= (--separator) to read it as text"
            * ("\r" not in line)
        )
    if hides_a_row:
        grid.notes.append(f"a quoted cell on line {number} runs on over lines that look like rows of data")
    return tuple(cell.strip().replace("\r", "\n") for cell in cells)
