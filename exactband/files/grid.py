"""A file as rows of text cells, which is what samples, bounds and tables are all read from."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from exactband.errors import InputError, brief, warn

Row: TypeAlias = tuple[str, ...]

WORKBOOK = "workbook"
UNREAD: Row = ("…",)  # stands for a row of a long file, of which only `Grid.kept` holds any cells


@dataclass
class Grid:
    """Stripped cells. Blank rows are kept, and `lines[i]` is where `rows[i]` stands in the file."""

    name: str
    rows: list[Row]
    lines: Sequence[int]
    separator: str  # a character; " " for runs of spaces, "" for one cell to a line, or WORKBOOK
    comments: dict[int, Row] = field(default_factory=dict)  # by line, less the comment sign
    rules: set[int] = field(default_factory=set)  # the lines that are drawn across
    may_be_one_column: bool = False  # every row is also one number, like 5,61
    has_quoted_labels: bool = False  # the header and most rows open with a quotation mark, as R's do
    is_separator_given: bool = False
    is_recut: bool = False  # the cells are no longer just those that the separator parts
    margin: int = 0  # empty columns cut from the left
    kept: dict[int, list[str]] = field(default_factory=dict)  # whole columns, where rows are UNREAD
    parsed: list[int] = field(default_factory=list)  # there, the rows that are not UNREAD
    missing: Collection[str] = ()  # cells that the user says hold no value
    notes: list[str] = field(default_factory=list)  # to tell the user, if the file is read in the end

    def cell(self, index: int, column: int) -> str:
        row = self.rows[index]
        return row[column] if column < len(row) else ""

    def column(self, column: int) -> list[str]:
        return self.kept.get(column) or [row[column] if column < len(row) else "" for row in self.rows]

    def whole_rows(self, start: int, end: int) -> Sequence[int]:
        return [index for index in self.parsed if start <= index < end] if self.kept else range(start, end)

    def place(self, index: int) -> str:
        return f"{'row' if self.separator == WORKBOOK else 'line'} {self.lines[index]}"

    def places(self, indices: Sequence[int]) -> str:
        """Such as "lines 3, 8 and 9"."""
        if len(indices) == 1:
            return self.place(indices[0])
        shown = [str(self.lines[index]) for index in indices[:5]]
        last = f"{len(indices) - 5:,} more" if len(indices) > 5 else shown.pop()
        return f"{self.place(indices[0]).split()[0]}s {', '.join(shown)} and {last}"

    def text(self, index: int) -> str:
        """The row as a reader would see it."""
        return (", " if self.separator == "," else " ").join(filter(None, self.rows[index]))

    def quote(self, index: int) -> str:
        return f"{self.place(index)} ({brief(self.text(index))})"

    def error(self, index: int, message: str) -> InputError:
        return InputError(f"{self.name}, {self.place(index)}: {message}")

    def spread(self, start: int = 0, end: int | None = None, most: int = 300) -> list[int]:
        """Indices of rows that stand for the file: the first, the last, and some between. None is blank."""
        filled = range(start, len(self.rows) if end is None else end)
        return [index for index in spread(filled, most) if any(self.rows[index])] or [
            index for index in filled if any(self.rows[index])
        ][:most]

    def cut_margin(self) -> None:
        if any(map(any, self.rows)) and not any(row and row[0] for row in self.rows):
            starts = (next(i for i, cell in enumerate(row) if cell) for row in self.rows if any(row))
            self.margin = min(starts)
            self.rows = [row[self.margin :] for row in self.rows]

    def tell(self) -> None:
        for note in dict.fromkeys(self.notes):
            warn(f"{self.name}: {note}")


def spread(indices: range, most: int = 300) -> Sequence[int]:
    if len(indices) <= most:
        return indices
    third = most // 3
    return [*indices[:third], *indices[third : -third : len(indices) // third | 1], *indices[-third:]]


def option(name: str, value: object) -> str:
    """An option in both its spellings."""
    if isinstance(value, bool):
        return f"{name}={value} (--{'no-' * (not value)}{name})"
    is_bare = str(value).replace("_", "").replace(".", "").lstrip("-").isalnum()
    return f"{name}={brief(value)} (--{name} {value if is_bare and len(str(value)) < 60 else brief(value)})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
