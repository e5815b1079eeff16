"""A published table as plain values, with every printed digit kept."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from exactband.errors import brief
from exactband.files import numerals
from exactband.files.grid import WORKBOOK, Grid
from exactband.files.table_words import size_in, unmarked

_LARGEST_N = 10**15
_CELLS_TO_MISS_A_ZERO = 25  # so many last digits include no 0 only one time in fourteen


@dataclass
class Entry:
    """One printed number: a critical value for `n` at the level `at`, or a probability at the width `at`."""

    index: int  # of its row in the grid
    n: int | None  # in the row for large n, the least that it covers, if it says
    at: Fraction
    text: str


@dataclass
class PrintedTable:
    name: str
    quantity: str = "critical value"  # or "probability"
    says: str | None = None  # "tail" or "confidence", if the header tells
    entries: list[Entry] = field(default_factory=list)
    coefficients: list[Entry] = field(default_factory=list)  # the c of each c/√n
    notes: list[str] = field(default_factory=list)  # how it was read
    skipped: list[tuple[int, str]] = field(default_factory=list)  # each with its line

    def skip(self, grid: Grid, index: int, what: str) -> None:
        self.skipped.append((grid.lines[index], f"{grid.place(index)}: {what}"))

    def skip_row(self, grid: Grid, index: int, why: str = "") -> None:
        self.skip(grid, index, brief(grid.text(index), 90) + (f", {why}" if why else ""))

    def number(self, grid: Grid, index: int, cell: str, where: str) -> str | None:
        """The cell as a tidy number. If it is none, it is listed as skipped."""
        text = unmarked(cell)
        bare = numerals.closed_up(text.removesuffix("%").strip())
        if numerals.is_number(bare) or numerals.FRACTION.fullmatch(text):
            return text if bare == text else bare + "%" * text.endswith("%")
        cause = "is blank" if not cell else f"is {brief(cell)}, not a number"
        self.skip(grid, index, f"the cell {where} {cause}")
        return None


def sample_size(grid: Grid, index: int, cell: str) -> int | None:
    """The n that labels a row, or ``None`` if the label is no number."""
    n = size_in(cell, grid.rows[index])
    if n is not None and not (n.denominator == 1 and 1 <= n <= _LARGEST_N):
        raise grid.error(index, f"expected a sample size n, a whole number from 1, but found {brief(cell)}")
    return None if n is None else int(n)


def restore_zeros(grid: Grid, table: PrintedTable) -> None:
    """A spreadsheet turns 0.900 into 0.9, which would claim less than the table does.

    Where no cell ends in a zero, a short cell gets the decimals that both its row and its column reach.
    """
    entries = [
        entry for entry in table.entries if entry.text.replace(".", "", 1).isdigit() and "." in entry.text
    ]
    is_stored = grid.separator == WORKBOOK and all(
        isinstance(entry.text, numerals.Stored) for entry in entries
    )
    if any(entry.text.endswith("0") for entry in entries) or not (
        is_stored or len(entries) >= _CELLS_TO_MISS_A_ZERO
    ):
        return
    by_n: dict[int | None, int] = defaultdict(int)
    by_level: dict[Fraction, int] = defaultdict(int)
    for entry in entries:
        by_n[entry.n] = max(by_n[entry.n], _decimals(entry))
        by_level[entry.at] = max(by_level[entry.at], _decimals(entry))
    by_n[1] = max(by_n[1], by_n[2])  # every value for n = 1 is a short decimal
    short = [(entry, min(by_n[entry.n], by_level[entry.at]) - _decimals(entry)) for entry in entries]
    short = [(entry, zeros) for entry, zeros in short if zeros]
    if short:
        first = short[0][0].text
        for entry, zeros in short:
            entry.text += "0" * zeros
        table.notes.append(
            "No cell ends in a zero, as happens when a spreadsheet drops them. Zeros were put back in "
            f"{len(short)} of the cells to match their rows and columns: "
            f"{first} is read as {short[0][0].text}."
        )


def _decimals(entry: Entry) -> int:
    return len(entry.text.partition(".")[2])
