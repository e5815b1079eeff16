"""Which character parts the cells of a text file.

`csv.Sniffer` looks for a character that recurs evenly, so it takes the comma of 5,61 for a separator and
stumbles on a title. Here the evidence is which way of splitting yields numbers.
"""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from exactband.files.numerals import canonical, is_figure, without_unit

_NEVER_IN_A_NUMBER = "\t;|&"
_WORD = re.compile(r'"([^"]*)"(?!\S)|((?:\S|(?<=[0-9])[\xa0\u2009\u202f](?=[0-9]{3}))+)')


@dataclass(frozen=True)
class Choice:
    separator: str
    width: int = 1  # of the usual row of data
    may_be_one_column: bool = False
    is_guess: bool = False


def words(line: str) -> list[str]:
    """Split at spaces, but not inside quotes or at the no-break space between thousands."""
    if line.isascii() and '"' not in line:
        return line.split()
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


class _Trial:
    """How well one separator splits some lines."""

    def __init__(self, lines: Sequence[str], separator: str) -> None:
        self.separator = separator
        rows = [_split(line, separator) for line in lines]
        shares = [_share_of_figures(line, row, separator) for line, row in zip(lines, rows, strict=True)]
        hits = [index for index, share in enumerate(shares) if share]
        self.lines, self.rows = [lines[i] for i in hits], [rows[i] for i in hits]
        self.score = sum(shares)
        self.width = Counter(map(len, reversed(self.rows))).most_common(1)[0][0] if hits else 0
        first = next((index for index in hits if len(rows[index]) == self.width), 0)
        above = [row for row in rows[:first] if not any(map(is_figure, row))]
        self.header_width = len(above[-1]) if above else 0
        self.fits_header = any(len(row) == self.width for row in above[-2:])


def choose(lines: Sequence[str], decimal: str | None, column: int | None) -> Choice:
    """The separator of these lines, none of them blank. `column` is the position asked for, if any."""
    whole, comma, space, *strong = (_Trial(lines, mark) for mark in ("", ",", " ", *_NEVER_IN_A_NUMBER))
    enough = max(1, max(len(trial.lines) for trial in (whole, comma, space, *strong)) / 2)
    for trial in strong:
        is_padding = trial.separator == "\t" and not any("\t" in line.strip() for line in lines)
        if (len(trial.lines) >= enough or trial.fits_header) and not is_padding:
            return Choice(trial.separator, trial.width)
    if _is_list_with_inner_commas(comma.lines):
        return Choice(", ", is_guess=decimal is None)
    rivals = [
        trial
        for trial in (comma, space)
        if len(trial.lines) >= enough or (trial is comma and trial.fits_header)
    ]
    best = max(rivals, key=lambda trial: (trial.fits_header, trial.score), default=None)
    if best is None:
        return Choice("")
    if sum(map(_is_one_figure, best.lines)) > 0.8 * len(best.lines):
        return _one_column_or_several(best, whole, decimal, column)
    if best.score >= whole.score or (best is comma and best.fits_header):
        return Choice(best.separator, best.width)
    return Choice("")


def _one_column_or_several(trial: _Trial, whole: _Trial, decimal: str | None, column: int | None) -> Choice:
    """Lines such as 5,61 and 299 850 are one number or two."""
    one, several = Choice(""), Choice(trial.separator, trial.width, may_be_one_column=True)
    is_comma = trial.separator == ","
    if (column or 1) > 1:
        return several
    if decimal == "comma" if is_comma else all(without_unit(line)[1] for line in trial.lines):
        return one
    if is_comma and (
        trial.fits_header or (decimal and not all(canonical(x, decimal) for x in trial.lines[:3]))
    ):
        return several
    has_undivided_line = any(len(_split(line, trial.separator)) == 1 for line in whole.lines[:-1])
    if has_undivided_line or any(re.match("0[0-9]", cell) for row in trial.rows for cell in row[1:]):
        return one
    if len(whole.lines) == 1 and trial.width > 2:
        return Choice(trial.separator, trial.width)
    if decimal and column is None:
        return one
    is_numbered = len(trial.rows) > 2 and [row[0] for row in trial.rows[:3]] in (list("012"), list("123"))
    if trial.header_width and not trial.fits_header and not is_numbered:
        return Choice("", is_guess=decimal is None)
    return several


def _is_list_with_inner_commas(lines: Sequence[str]) -> bool:
    """Such as 5,5, 5,61, 4,88."""
    return (
        any(re.search("[0-9], ", line) for line in lines)
        and any(re.search("[0-9],[0-9]", line) for line in lines)
        and all(_is_one_figure(cell) for line in lines for cell in line.rstrip(", ").split(", "))
    )


def _is_one_figure(line: str) -> bool:
    return not line.endswith(",") and is_figure(line.strip())


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return words(line)
    if not separator:
        return [line.strip().strip('"')]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _share_of_figures(line: str, row: Sequence[str], separator: str) -> float:
    if not separator:
        return float(_is_one_figure(row[0]))
    if len(row) < 2 or (separator in " \t" and re.search(f"[0-9],{separator}", line)):
        return 0.0
    return sum(map(is_figure, row)) / max(sum(map(bool, row)), 1)
