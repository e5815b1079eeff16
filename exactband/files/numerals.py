"""What the text of one cell is: a number in someone's spelling, a missing value, or neither."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache


class Stored(str):
    """A number that a workbook holds as a number. It is written with a point, whatever the locale."""

    __slots__ = ()


class Total(Stored):
    """The result of a workbook's formula that sums up the cells above it."""


class Missing(str):
    """A cell that the user says holds no value."""


class Formula(str):
    """A bound such as sqrt(2)/4, which counts as a figure."""


MARKS = ("point", "comma")
PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
FRACTION = re.compile(r"[+-]?[0-9]+ ?/ ?[0-9]+")

GARBLED = r"[^\0-\x7f][0-9]+[.,][0-9]+"  # as a minus sign reads in the wrong code page

_LONGEST = 25_000  # characters; no cell past this is a number
_PLAIN_COMMA = re.compile(PLAIN.pattern.replace(r"\.", ","))
# Groups of three, or India's groups of two before the last three.
_GROUPED = r"[+-]?[1-9](?:[0-9]{0,2}([G ])(?:[0-9]{3}\1)*|[0-9]?,(?:[0-9]{2},)+)[0-9]{3}(?:M[0-9]*)?"
_GROUPED_POINT = re.compile(_GROUPED.replace("G", ",").replace("M", r"\."))
_GROUPED_COMMA = re.compile(r"[+-]?[1-9][0-9]{0,2}([. ])(?:[0-9]{3}\1)*[0-9]{3}(?:,[0-9]*)?")
_SPACED_DECIMALS = re.compile(r"[+-]?[0-9]*[.,](?:(?:[0-9]{3} )+[0-9]{1,4}|(?:[0-9]{5} )+[0-9]{1,5})")
_TIMES_TEN = re.compile(r" ?[×x*·] ?10(?:(?:\^|\*\*)[({]?([+-]?[0-9]+)[)}]?|([⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))$")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−–―‐‑‒﹣－", "-"),
        **dict.fromkeys("\xa0\u2007\u2009\u202f\u3000'’٬", " "),
        **{"＋": "+", "．": ".", "，": ",", "％": "%", "٫": ".", "⁄": "/"},
    }
)
_MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "null", "none", "nil", "missing", "<na>", "#n/a", "#nv"}
    | {".", "..", "...", "…", "?", "-", "--", "---", "–", "—", "−", r"\n", ":", "***", "****", "*****"}
)
_FLAGGED_MISSING = re.compile(": [a-z]{1,3}")  # Eurostat's, with its reason
_FORMULA_ERROR = re.compile(r"#[^\W\d][\w/ ]{1,14}[!?]|#{3,}|Err:[0-9]{3}")

_UNITS = (
    r"[kcmµμun]?(?:m|g|s|l|V|A|W|J|N|Pa|Hz|mol)[23²³]?|[kMG]B|h|hrs?|min|sec|d|days?|years?|yrs?|ft|in|lbs?|oz"
    r"|mi|mph|K|mL|dL|dl|L|°[CF]?|deg[CFT]?|℃|ppm|ppb|dB|bpm|mmHg|%|‰|[$€£¥₹]|USD|EUR|GBP|CHF"
)
UNIT = re.compile(rf"(?:{_UNITS})(?:/(?:{_UNITS}))?")
_WITH_UNIT = re.compile(rf"(.*[0-9.]) ?({UNIT.pattern})")
_WITH_CURRENCY = re.compile(r"([+-]?)([$€£¥₹]) ?(.+)")
_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}|\d{1,2}:\d\d|\d{1,2}[- ][A-Z][a-z]{2}[a-z]*[- ]\d\d")
_DOUBTFUL = re.compile(
    r"""
      (?: (?:about|approx\w*|around|ca|circa|c|nearly|over|under|above|below|(?:less|more)\ than) \b )?
      \W* (?! (?:1[6-9]|20)\d\d [ _] [^\W\d] | 1/[^\W\d] | 10\^ )  # not "2019 sales", "1/s" or "10^3 kg"
      \d [\d\W_]* (?: [^\W\d_]+ [\d\W]* )?
    | [<>≤≥] =? \ ? [-+.,]? \d .*  # censored, whatever follows
    | [OolI] [.,] \d+  # a letter typed for a digit
    | (?: below | above | under | < | > ) \ ? (?:the\ )? (?: detection | limit | lo[dq] | [md]?dl ) \b .*
    | no[nt] [-\ ]? detect\w*
    | \W* (?: n\.?d | bdl | b?lo[dq] | trace | tntc | inf | infinity | ∞ ) \W*
    | """
    + GARBLED,
    re.VERBOSE | re.IGNORECASE,
)


@lru_cache(maxsize=64)  # each question about a cell starts here
def tidy(cell: str) -> str:
    """The cell with its digits, signs and power of ten in ASCII."""
    text = cell.translate(_SIGNS).strip()
    if text.startswith('="'):  # a spreadsheet's way of keeping digits as typed
        text = text[2:].removesuffix('"')
    if "10" in text:
        text = _TIMES_TEN.sub(lambda power: "e" + (power[1] or power[2].translate(_SUPERSCRIPTS)), text)
    if not text.isascii():  # a raised point is the decimal mark of older British tables
        text = "".join(str(unicodedata.decimal(sign, sign)) for sign in text).replace("·", ".")
    if "D" in text:
        text = re.sub(r"(?<=[0-9])D(?=[+-][0-9]+$)", "e", text)  # Fortran
    return text


def canonical(cell: str, mark: str) -> str | None:
    """The cell as a plain decimal with every printed digit, if it is a number under this decimal mark.

    >>> canonical("−1.234,50", "comma"), canonical("1,234", "point"), canonical("5,5", "point")
    ('-1234.50', '1234', None)
    """
    if isinstance(cell, Stored):
        return cell
    if len(cell) > _LONGEST:
        return None
    return _read(cell, mark) or (None if (text := tidy(cell)) == cell else _read(text, mark))


def is_number(cell: str) -> bool:
    """Whether the cell is a decimal number under either mark."""
    return any(canonical(cell, mark) for mark in MARKS)


def is_figure(cell: str) -> bool:
    """Whether the cell is a number, a fraction, or a number with a unit."""
    if len(cell) > _LONGEST or not any(map(str.isdigit, cell)) or type(cell) in (Formula, Missing):
        return type(cell) is Formula
    return is_number(cell) or is_number(without_unit(cell)[0]) or bool(FRACTION.fullmatch(tidy(cell)))


def figures_in(row: Sequence[str]) -> tuple[int, ...]:
    """The columns in which the row has figures."""
    return tuple(column for column, cell in enumerate(row[:200]) if is_figure(cell))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or type(cell) is Missing or bool(_FLAGGED_MISSING.fullmatch(cell))


def is_formula_error(cell: str) -> bool:
    return bool(_FORMULA_ERROR.fullmatch(cell))


def without_unit(cell: str) -> tuple[str, str]:
    """The cell less a common unit or currency sign, and that unit, which may be empty."""
    text = tidy(cell)
    if len(text) < 100:
        if match := _WITH_CURRENCY.fullmatch(text):
            return match[1] + match[3], match[2]
        if (match := _WITH_UNIT.fullmatch(text)) and is_number(match[1]):
            return match[1], match[2]
    return cell, ""


def _read(text: str, mark: str) -> str | None:
    if mark == "point":
        if PLAIN.fullmatch(text):
            return text
        if _GROUPED_POINT.fullmatch(text):
            return text.replace(",", "").replace(" ", "")
    elif _PLAIN_COMMA.fullmatch(text):
        return text.replace(",", ".")
    elif _GROUPED_COMMA.fullmatch(text):
        return text.replace(".", "").replace(" ", "").replace(",", ".")
    return None


def closed_up(text: str) -> str:
    """A long decimal that is printed in groups, as in 0.57656 03567, without the spaces."""
    return text.replace(" ", "") if _SPACED_DECIMALS.fullmatch(text) else text


def is_date(cell: str) -> bool:
    return len(cell) < 50 and bool(_DATE.match(cell)) and not is_number(cell)


def is_doubtful(cell: str) -> bool:
    """Whether a cell that is no number still reports a measurement, as <0.5, 5.5*, ca. 5 and ND do."""
    return len(cell) < 50 and bool(_DOUBTFUL.fullmatch(tidy(cell))) and not is_date(cell)


def is_word(cell: str) -> bool:
    """Whether the cell is text that could be a name or a remark, and so cannot be an observation."""
    return not (is_missing(cell) or is_formula_error(cell) or is_figure(cell) or is_doubtful(cell))
