"""The cells of one column to floats. Nothing is skipped, rounded or doubted without a note."""

import math
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from exactband.errors import InputError, brief
from exactband.files import numerals
from exactband.files.frame import Frame
from exactband.files.grid import UNREAD, Grid, counted, option, spread
from exactband.files.marks import plain_numbers, settle

_INFINITE = re.compile(r"(?i)([+-]?)(?:inf|infinity|∞)")
_CAUSES = {
    "[<>≤≥].*": "is a censored value, and both dropping it and using its limit would bias the result",
    "=.*": "is a formula with no saved result; open and save the file in a spreadsheet",
    numerals.FRACTION.pattern: "may be a fraction or a date; write it as a decimal",
    r"\([0-9., ]+\)|[0-9., ]+-": "may be a negative number; if so, write it with a minus sign in front",
    numerals.GARBLED: "may have a minus sign in another encoding; if so, save the file as UTF-8",
    _INFINITE.pattern: "is not a finite number",
}
# What programs write for no value: runs of one digit, the least 16-bit integer, and the fill values of
# well logs, data loggers and netCDF.
_RUNS = [f"{'9' * whole}.{'9' * part}" for whole in range(1, 10) for part in range(5)]
_FILLS = [-7777, -8888, -9998, -32767, -32768, -999.25, -6999, -7999, 1e20]
_CODES = np.sort([*(sign * float(run) for run in _RUNS for sign in (1, -1)), *_FILLS])
_BLOCK = 1 << 12  # cells
_HUGE = 1e30  # from here on, a value far from the others is some format's largest float


class Values(NamedTuple):
    """Three arrays of one length: the floats, each as it is written, and the index of its row."""

    floats: Any
    texts: Any
    indices: Any

    def at(self, which: Any) -> "Values":
        return Values(*(part[which] for part in self))


def to_values(
    grid: Grid, frame: Frame, cells: list[str], indices: Any, decimal: str | None, exact: bool
) -> Values:
    """The values in `cells`, with plain decimals as their texts. Only with `exact` may one be infinite."""
    signs, codes = "".join(cells), {_as_float(code) for code in grid.missing}
    mark = "comma" if "," in signs and "." not in signs else "point"
    written = np.fromiter(cells, object, len(cells))
    texts = np.array([cell.replace(",", ".") for cell in cells], object) if mark == "comma" else written
    found = Values(_floats(texts), written, indices)
    is_odd = ~np.isfinite(found.floats) | np.isin(found.floats, list(codes))
    if "_" in signs or (
        codes and ("," in signs or decimal == "comma")
    ):  # `float` takes 1_000, and cannot judge 9,999
        is_odd[:] = True
    if is_odd.any():
        odd = np.flatnonzero(is_odd).tolist()
        coded = {cells[k] for k in odd if _as_float(cells[k], decimal) in codes} if codes else set()
        kept = _without_missing(grid, frame, found, odd, {*coded, *grid.missing}, exact)
        found, texts = found.at(kept), texts[kept]
    with suppress(InputError):  # the mark may need every cell to settle it
        some = found.at(list(spread(range(len(texts)))))
        is_fair = "." not in signs or "." in "".join(some.texts)
        if (
            is_fair
            and not np.isnan(found.floats).any()
            and settle(grid, list(some.texts), some.indices, decimal) == mark
        ):
            return Values(found.floats, texts, found.indices)
    unit = _shed_units(grid, cells := found.texts.tolist(), found.indices)
    cells = plain_numbers(grid, cells, found.indices, decimal)
    texts = np.array(list(map(_hundredth, cells)) if unit == "%" else cells, object)
    return Values(_floats(texts), texts, found.indices)


def _floats(texts: Any) -> Any:
    """What `float` makes of an array of texts, with NaN where it fails. Such a cell slows only its block."""
    floats = np.full(len(texts), math.nan)
    for start in range(0, len(texts), _BLOCK):
        try:
            floats[start : start + _BLOCK] = texts[start : start + _BLOCK]
        except ValueError:
            read, rest = list[float](), iter(block := texts[start : start + _BLOCK])
            while len(read) < len(block):
                try:
                    read.extend(map(float, rest))
                except ValueError:
                    read.append(math.nan)
            floats[start : start + _BLOCK] = read
    return floats


def _as_float(cell: str, mark: str | None = None) -> float:
    readings = (numerals.canonical(cell, one) for one in (mark or "point", *numerals.MARKS))
    return float(next(filter(None, readings), "nan"))


def _without_missing(
    grid: Grid, frame: Frame, found: Values, odd: list[int], codes: Collection[str], exact: bool
) -> Any:
    """Which cells hold numbers, with a note on the others. An `odd` one that may be a value is refused."""
    skipped: dict[str, list[int]] = {"blank row": []}
    kept = np.ones(len(found.texts), bool)
    for k in odd:
        cell, row = found.texts[k], grid.rows[index := int(found.indices[k])]
        if not any(row) and not (row and (len(row) == len(frame.names) or row == ("",))):
            kind = "blank row" if frame.width == 1 or row[1:] else ""
        elif numerals.is_missing(cell) or cell in codes:
            kind = "missing cell"
        elif numerals.is_formula_error(cell):
            kind = "formula error"
        elif row == frame.names or (row is UNREAD and cell in frame.names):
            kind = "repeated header"
        elif exact and (infinite := _INFINITE.fullmatch(numerals.tidy(cell))):
            found.texts[k], found.floats[k] = numerals.Stored(infinite[1] + "inf"), math.nan
            continue
        elif numerals.is_number(numerals.without_unit(cell)[0]):
            found.texts[k] = cell if isinstance(cell, numerals.Stored) else numerals.tidy(cell)
            continue
        else:
            raise grid.error(index, _not_a_number(cell, index < frame.start + 20, bool(frame.names)))
        skipped.setdefault(kind, []).append(index)
        kept[k] = False
    if not (rows := found.indices[kept]).size:
        raise InputError(
            f"{grid.name} has no values in that column: every cell is missing. Choose another with column= "
            "(--column), or part the cells otherwise with separator= (--separator)"
        )
    # A blank row in a single column may be a missing value, unless the whole file is double-spaced.
    blanks = [i for i in skipped["blank row"] if (frame.is_sure or rows[0] < i) and i < rows[-1]]
    skipped["blank row"] = [] if len(blanks) >= len(rows) - 1 > 2 else blanks
    for kind, where in skipped.items():
        if kind and where:
            grid.notes.append(f"skipped {counted(len(where), kind)}, on {grid.places(sorted(set(where)))}")
    return kept


def _not_a_number(cell: str, is_near_top: bool, has_header: bool) -> str:
    causes = (cause for pattern, cause in _CAUSES.items() if re.fullmatch(pattern, numerals.tidy(cell[:100])))
    cause = "is a date or a time, not a number" if numerals.is_date(cell) else next(causes, "is not a number")
    advice = f"Correct it, or skip such cells with {option('missing', cell)}"
    if is_near_top:
        advice += "; if the data start below it, pass skip= (--skip)"
        advice += "" if has_header else f", or {option('header', True)} if it is the column's name"
    return f"{brief(cell)} {cause}. {advice}"


def _shed_units(grid: Grid, cells: list[str], indices: Sequence[int]) -> str:
    """Take off a unit that every value carries, and return it."""
    odd = next((k for k, cell in enumerate(cells) if cell.strip("+-0123456789.,eE ")), None)
    if odd is None or not (unit := numerals.without_unit(example := cells[odd])[1]):
        return ""
    for k, cell in enumerate(cells):
        cells[k], own = numerals.without_unit(cell)
        if own != unit:
            raise grid.error(
                indices[k if own else odd],
                f"the units differ: {grid.place(indices[odd])} has {brief(example)} and "
                f"{grid.place(indices[k])} has {brief(cell)}. Give every value in one unit, named in the "
                f"header, or skip a cell that is no value with {option('missing', cell if own else example)}",
            )
    grid.notes.append(
        f"every value carries {unit!r}, and they were read {'as hundredths' if unit == '%' else 'without it'}"
    )
    return unit


def _hundredth(number: str) -> str:
    mantissa, _, exponent = number.lower().partition("e")
    return f"{mantissa}e{float(exponent or 0) - 2:.0f}" if len(exponent) < 10 else number


def lost_digits(grid: Grid, found: Values, is_thorough: bool) -> list[str]:
    """Notes on digits that floats lose and values that they merge. What none can hold is refused.

    Unless it is thorough, lost digits are sought only in a spread of the cells and in the longest.
    """
    values, texts, indices = found
    far = np.flatnonzero((abs(values) < 1e-307) | (abs(values) >= 2**53)).tolist()
    extreme = [k for k in far if "inf" not in texts[k] and texts[k].strip("+-0.")]
    for k in extreme:
        if math.isinf(values[k]) or (not values[k] and re.match("[^eE]*[1-9]", texts[k])):
            cause = f"is beyond the range of a float; rescale it, or pass {option('missing', texts[k])}"
            raise grid.error(indices[k], f"{brief(texts[k])} {cause}")
    if len(longest := max(texts.tolist(), key=len)) <= 15 and not extreme:
        return []  # any two decimals of 15 digits have floats of their own
    suspects = {*extreme, *spread(range(len(texts))), int((texts == longest).argmax())}
    if is_thorough:
        suspects |= {k for k, text in enumerate(texts) if len(text.replace(".", "").strip("+-0")) > 17}
    lost = {
        indices[k] for k in suspects if 0 < abs(values[k]) < math.inf and not _prints(values[k], texts[k])
    }
    cause = "have more digits than a float holds, and were rounded"
    notes = [f"the numbers on {grid.places(sorted(lost))} {cause}"] if lost else []
    order = np.argsort(values)
    ties = np.flatnonzero(values[order[1:]] == values[order[:-1]])
    for j, k in map(sorted, zip(order[ties].tolist(), order[ties + 1].tolist(), strict=True)):
        if texts[j] != texts[k] and values[k] and Decimal(texts[j]) != Decimal(texts[k]):
            pair = f"{brief(texts[j])} and {brief(texts[k])}, on {grid.places([indices[j], indices[k]])},"
            return [*notes, f"{pair} differ by less than a float holds, and were rounded into a tie"]
    return notes


def are_shortest(found: Values) -> bool:
    """Whether each value is written as the shortest decimal of its float, so that equal floats are a tie."""
    pairs = zip(found.floats.tolist(), found.texts, strict=True)
    return all(len(text) <= 15 or repr(x) == text or Decimal(repr(x)) == Decimal(text) for x, text in pairs)


def _prints(value: float, text: str) -> bool:
    """Whether `text` is `value` itself, to within a unit of its last digit. An integer must be exact."""
    digits, exponent = Decimal(text).as_tuple()[1:]
    error = abs(Decimal(text) - Decimal(value))
    is_short = len(bytes(digits).rstrip(b"\0")) <= 17 and abs(value) > 1e-307
    return (
        not error if text.lstrip("+-").isdigit() else is_short or error <= Decimal((0, (1,), int(exponent)))
    )


def note_codes(grid: Grid, found: Values) -> None:
    """Point out a value like -999. The fewer its nines, the further from the others it must lie."""
    values, texts, indices = found
    is_code, is_huge = _CODES.take(_CODES.searchsorted(values), mode="clip") == values, abs(values) >= _HUGE
    others = values[~(is_code | is_huge)]
    low, high = (float(others.min()), float(others.max())) if others.size else (0.0, 0.0)
    if others.size > values.size / 2 and max(-low, high) < _HUGE**0.5:
        is_code |= is_huge & np.isfinite(values)
    for code in sorted(set(values[is_code].tolist()))[:10]:
        where = np.flatnonzero(values == code)
        nines = 4 if code in _FILLS or abs(code) >= _HUGE else f"{code:.15g}".count("9") + (code < 0)
        margin = (high - low) * (0 if nines >= 4 else 1 if nines == 3 else 3)
        is_apart = not low - margin <= code <= high + margin and (nines > 2 or others.size > 4)
        if (nines > 1 and is_apart) or (nines >= 4 and where.size > values.size / 100):
            grid.notes.append(
                f"{brief(text := texts[where[0]])} on {grid.place(indices[where[0]])} looks like a code for "
                f"a missing value, but was read as data; to skip it, pass {option('missing', text)}"
            )
