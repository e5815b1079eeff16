"""Which character parts the cells of a text file: parse first, and guess only where that fails.

`csv.Sniffer` looks for a character that recurs evenly, so it takes the comma of 5,61 for a separator and
stumbles on a title. Here a separator must give a rectangular table, or failing that, yield numbers.
"""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from exactband.files.grid import option, spread
from exactband.files.numerals import canonical, is_figure, without_unit

_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|((?:\S|(?<=[0-9])[\xa0\u2009\u202f](?=[0-9]{3}))+)')
# A line whose every comma could be a decimal mark, if spaces part its cells.
_DECIMAL_COMMAS = re.compile(r"(?:\s*+(?:[-−]?[0-9]++,[0-9]++|[^\s,]++)(?!\S))++\s*")
_COMMA = option("separator", ",")
_IF_DECIMAL = f"if it is a decimal mark, pass {option('decimal', 'comma')} or {option('separator', 'space')}"


class Choice(NamedTuple):
    separator: str
    may_be_one_column: bool = False
    doubt: str = ""


def words(line: str) -> list[str]:
    """Split at spaces, but not inside quotes or at the no-break space between thousands."""
    if line.isascii() and '"' not in line:
        return line.split()
    return [quoted.replace('""', '"').strip() or bare for quoted, bare in _WORD.findall(line)]


def is_rectangular(lines: Sequence[str], separator: str) -> bool:
    """Whether the lines parse, by RFC 4180, into rows of one width above 1."""
    try:
        widths = set(map(len, csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")))
    except csv.Error:
        return False
    return len(widths) == 1 and min(widths) > 1


class _Trial:
    """How one separator splits some lines. `lines` and `rows` are those in which it finds numbers."""

    def __init__(self, lines: Sequence[str], separator: str) -> None:
        self.separator = separator
        rows = [
            words(line)
            if separator == " "
            else [cell.strip('" \t') for cell in line.split(separator or "\n")]
            for line in lines
        ]
        shares = [_share_of_figures(line, row, separator) for line, row in zip(lines, rows, strict=True)]
        hits = [index for index, share in enumerate(shares) if share]
        self.lines, self.rows, self.score = [lines[i] for i in hits], [rows[i] for i in hits], sum(shares)
        self.width = Counter(map(len, reversed(self.rows))).most_common(1)[0][0] if hits else 0
        # The data start at two such rows running, since a title may hold a number.
        usual = [index for index in hits if len(rows[index]) == self.width]
        first = next((a for a, b in pairwise(usual) if b == a + 1), min(usual, default=0))
        above = [row for row in rows[:first] if not any(map(is_figure, row))]
        self.has_heading = bool(above)
        self.header = next((lines[rows.index(row)] for row in above[-2:] if len(row) == self.width), "")
        self.fits_header = bool(self.header)
        with_comma = [cell for row in self.rows for cell in row if "," in cell]
        self.has_decimal_commas = bool(with_comma) and all(map(is_figure, with_comma))


def choose(lines: Sequence[str], decimal: str | None, column: int | str | None) -> Choice:
    """The separator of these lines, whose quoted cells are masked.

    `column` is what is wanted of them: a position, "one" column of unknown position, "all", or None.
    """
    specimen = [lines[index][:1000] for index in spread(range(len(lines)), 200)]
    has_tabs = any("\t" in line.strip() for line in specimen)  # at the ends of lines they are padding
    whole, *trials = (_Trial(specimen, mark) for mark in ("", *"\t" * has_tabs, *";|&, "))
    *signs, space = trials
    most = max(len(trial.lines) for trial in (whole, *trials))
    comma, enough = signs[-1], max(1, most / 2)
    likely = [t for t in trials if len(t.lines) >= enough or (t.fits_header and t is not space)]
    tables = [t for t in signs if is_rectangular(lines, t.separator)]
    is_tabbed = has_tabs and signs[0].fits_header and len(signs[0].lines) > enough
    is_tabbed = is_tabbed or all("\t" in line.strip() for line in specimen)
    opens_with_words = bool(lines) and not any(map(is_figure, words(lines[0])))
    if opens_with_words and not is_tabbed and 2 * len(space.lines) >= len(lines):
        is_lined_up = not has_tabs and len({len(words(line)) for line in lines}) == 1
        has_figure = any(is_figure(cell.strip('"')) for line in specimen for cell in line.split(" "))
        tables += [space] * (is_lined_up or (not tables and has_figure and is_rectangular(lines, " ")))
    # A table with numbers; failing that, one of formulas; the likeliest split.
    of_formulas = [t for t in tables if lines[1:] and any(lines[0].split(t.separator)[1:2])]
    rivals = [t for t in tables if t.lines] or of_formulas * (likely in ([], [space])) or likely or [whole]
    best = rivals[0]
    # In "Mass, g" the comma parts no names.
    is_headed = comma.fits_header and ", " not in comma.header and 2 * len(comma.lines) > most
    if best is comma:  # its commas may yet be decimal marks
        marked = [t for t in likely if t.has_decimal_commas and len(t.lines) >= enough]
        marked = [t for t in marked if t.fits_header or not is_headed]
        if marked and marked[0] is not space:
            return Choice(marked[0].separator)
        if space in likely and (marked or comma not in tables):
            best = max(comma, space, key=lambda trial: (trial.fits_header, trial.score))
            is_wide = decimal == "comma" or (not comma.fits_header and "  " in space.lines[0].strip())
            best = space if marked and is_wide else best
    elif comma in tables and comma.score >= best.score and best is not space and not best.has_decimal_commas:
        if best.separator in "\t;":
            return Choice(best.separator, doubt=f"commas make a table of it too; for that, pass {_COMMA}")
        best = comma if comma.score > best.score else best
    if best not in (comma, space):
        return Choice(best.separator)
    if _is_list_with_inner_commas(comma.lines):
        return Choice(", ", doubt="" if decimal else "only a comma with a space after it parted two numbers")
    is_parted = best.score >= whole.score or (best is comma and best.fits_header)
    choice = Choice(best.separator if is_parted else "")
    if sum(map(_is_one_figure, best.lines)) > 0.8 * len(best.lines):
        choice = _one_column_or_several(best, whole, decimal, column)
    cut = [line.strip() for line in comma.lines if _DECIMAL_COMMAS.fullmatch(line)]
    is_open = not is_headed and decimal != "point" and 2 * len(cut) > len(comma.lines)
    if choice.separator == "," and is_open and (column in (1, "one") or " " in cut[0]):
        return choice._replace(doubt=f"the comma in {cut[0][:30]!r} parted two cells; {_IF_DECIMAL}")
    return choice


def _one_column_or_several(
    trial: _Trial, whole: _Trial, decimal: str | None, column: int | str | None
) -> Choice:
    """Lines such as 5,61 and 299 850 are one number or two."""
    one, several = Choice(""), Choice(trial.separator, may_be_one_column=True)
    is_comma = trial.separator == ","
    if isinstance(column, int) and column > 1:
        return several
    if decimal == "comma" if is_comma else all(without_unit(line)[1] for line in trial.lines):
        return one
    if is_comma and (
        trial.fits_header or (decimal and not all(canonical(x, decimal) for x in trial.lines[:3]))
    ):
        return several
    is_pooled = column == "all" and not decimal and (trial.width > 2 or not is_comma)
    has_undivided_line = any(line not in trial.lines for line in whole.lines[:-1])
    is_one = has_undivided_line or any(re.match("0[0-9]", cell) for row in trial.rows for cell in row[1:])
    doubt = (
        f"each line, such as {trial.lines[0][:30]!r}, was read as one number. To confirm it, pass "
        f"{option('decimal', 'comma')} or {option('decimal', 'point')}; "
        f"for several columns, pass {option('separator', ',' if is_comma else 'space')}"
    )
    if is_one:
        return Choice("", doubt=doubt * is_pooled)
    if is_pooled or (trial.width > 2 and len(whole.lines) == 1):
        return Choice(trial.separator)
    if decimal and not isinstance(column, int):
        return one
    is_numbered = [row[0] for row in trial.rows[:3]] in (list("012"), list("123"))
    if trial.fits_header or is_numbered or not trial.has_heading:
        return several
    return Choice("", doubt="" if decimal else doubt)


def _is_list_with_inner_commas(lines: Sequence[str]) -> bool:
    """Such as 5,5, 5,61, 4,88."""
    has_both = all(any(re.search(comma, line) for line in lines) for comma in ("[0-9], ", "[0-9],[0-9]"))
    return has_both and all(_is_one_figure(cell) for line in lines for cell in line.rstrip(", ").split(", "))


def _is_one_figure(line: str) -> bool:
    return not line.endswith(",") and is_figure(line.strip())


def _share_of_figures(line: str, row: Sequence[str], separator: str) -> float:
    if not separator:
        return float(_is_one_figure(row[0]))
    if len(row) < 2 or (separator in " \t" and re.search(rf'[0-9"][,;][{separator}\t]', line)):
        return 0.0
    if separator == " " and re.search(r"[0-9],[^\W\d]|[^\W\d], ?-?[0-9]", line):
        return 0.0
    return sum(map(is_figure, row)) / max(sum(map(bool, row)), 1)
