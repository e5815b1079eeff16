"""What stands under the data: totals, means and footnotes. None is taken or dropped without a word."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from exactband.errors import brief
from exactband.files.frame import Frame
from exactband.files.grid import Grid
from exactband.files.numerals import is_date, is_figure, is_missing, is_word

_TOTAL = (
    r"(?:grand |sub-?)?totals?|sum|summe|gesamt|insgesamt|totale|totaal|totalt|somme|suma|soma|summa|razem"
    r"|gesamtsumme|zwischensumme|[Σ∑]|итого|всего|сумма|合计|合計|总计|합계"
)
_MEAN = (
    r"mean|average|avg|median|variance|st(?:andar)?d?\.? ?(?:dev(?:iation)?|err(?:or)?)|std"
    r"|mittelwert|durchschnitt|moyenne|promedio|среднее|平均"
)
# These are also names, states and grades, so they count only with other evidence.
_WEAK = r"n|count|min(?:imum)?|max(?:imum)?|range|s\.?[de]|sem|var|cv|mode|all|overall|media"
_LABEL = rf"\W*(?:overall |sample )?(?:(?P<sure>{_TOTAL}|{_MEAN})|{_WEAK})(?![^\W_])"
_SUMMARY = re.compile(rf"{_LABEL}(?: (?:of|for) .*| \(.*| values?| all)?[\W\d]*", re.IGNORECASE)
_STARTS_LIKE_ONE = re.compile(rf"\W*(?:{_TOTAL}|{_MEAN}|all|overall)\b", re.IGNORECASE)  # "Total cost"
_INSIDE = re.compile(rf"(?:{_TOTAL}|{_MEAN})[.:]?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[*†‡¹²³]+ ?[^\W\d]|(?:notes?|sources?|n\.?b\.?) ?:", re.IGNORECASE)
_LONGEST = 200  # rows


def cut_footer(grid: Grid, frame: Frame) -> None:
    """End `frame` above the footer, and note what that skips."""
    footer: list[tuple[int, str]] = []
    while frame.end > frame.start and not any(grid.rows[frame.end - 1]):
        frame.end -= 1
    for index in reversed(range(frame.start + 1, frame.end)[-_LONGEST:]):
        if (kind := _kind(grid, frame, index)) == "suspect":
            grid.notes.append(f"{grid.quote(index)} was read as data; if it is a summary, delete it")
        if kind in ("data", "suspect"):
            break
        footer.append((index, kind))
    kinds = {kind for _, kind in footer}
    is_sure = "summary" in kinds or (bool(footer) and footer[-1][1] == "blank")
    if "perhaps" in kinds and not is_sure:
        doubted = next(index for index, kind in footer if kind == "perhaps")
        footer = [entry for entry in footer if entry[0] > doubted]
        grid.notes.append(f"{grid.quote(doubted)} was read as data; if it is a summary, delete it")
    while footer and footer[-1][1] == "missing":
        footer.pop()
    for index, kind in reversed(footer):
        if kind != "blank":
            role = "a note" if kind in ("note", "missing") else "a summary"
            grid.notes.append(f"skipped {grid.quote(index)}, as {role} under the data")
    if footer:
        frame.end = footer[-1][0]


def check_labels(grid: Grid, frame: Frame, column: int) -> None:
    """Refuse a total that stands among the data, and point out a mean."""
    rows = grid.rows[frame.start : frame.end]
    for other in range(min(frame.width, 50)):
        if other == column:
            continue
        cells = [row[other] if other < len(row) else "" for row in rows]
        words = {cell for cell in cells if not cell[:1].isdigit()}
        labels = {word for word in words if len(word) < 20 and _INSIDE.fullmatch(word)}
        if len(labels) == 1 and set(cells) - {""} == labels and cells.count("") < len(cells) / 2:
            continue  # it names the quantity in every row
        for label in sorted(labels):
            index = frame.start + cells.index(label)
            if re.fullmatch(rf"(?i)(?:{_TOTAL})[.:]?", label):
                raise grid.error(
                    index, f"{brief(grid.text(index))} looks like a total among the data; delete or rename it"
                )
            grid.notes.append(f"{grid.quote(index)} was read as data; if it is a summary, delete it")


def check_last_values(
    grid: Grid, values: Sequence[float], texts: Sequence[str], indices: Sequence[int]
) -> None:
    """Point out a total or a mean that has no label. It may be chance, so it is kept."""
    for count in range(max(len(values) - 3, 3), len(values)):
        earlier, last = values[:count], values[count]
        if max(map(abs, earlier)) > 1e290 or not last:
            return
        total, decimals = math.fsum(earlier), _decimals(texts[count])
        usual = max(map(_decimals, texts[:count][-200:]))
        is_apart = indices[count] - indices[count - 1] > 1 and indices[count - 1] - indices[0] == count - 1
        slack = 0.5 * 10.0**-decimals + 1e-12 * abs(last)
        # A spreadsheet adds the values before it rounds them.
        rounding = 0.5 * count * 10.0**-usual if usual and count >= 5 and min(earlier) > 0 else 0
        if abs(last - total) <= slack + min(rounding, abs(total) / 100) and last not in earlier:
            role = "sum"
        elif abs(last - total / count) <= slack and (decimals > usual or is_apart):
            role = "mean"
        else:
            continue
        grid.notes.append(
            f"{grid.quote(indices[count])} equals the {role} of the values above it. It was read as data; "
            "if it is a summary, delete it"
        )


def _decimals(number: str) -> int:
    return 15 if "e" in number.lower() else min(len(number.partition(".")[2]), 15)


def _kind(grid: Grid, frame: Frame, index: int) -> str:
    row = grid.rows[index]
    filled = [(column, cell) for column, cell in enumerate(row[:200]) if cell]
    if not filled:
        return "blank"
    if grid.lines[index] in grid.formula_totals:
        return "summary"
    for column, cell in filled:
        if (
            len(cell) < 80
            and (label := _SUMMARY.fullmatch(cell))
            and not _is_category(grid, frame, index, column)
        ):
            return "summary" if label["sure"] or column in frame.core or cell[-1] in ":=" else "perhaps"
    if _FOOTNOTE.match(grid.text(index)) and (len(filled) == 1 or 0 in frame.core or ":" in filled[0][1]):
        return "note"
    core = [grid.cell(index, column) for column in frame.core]
    has_value = any(not (is_word(cell) or is_missing(cell)) or is_date(cell) for cell in core)
    if has_value or any(is_figure(cell) for _, cell in filled):
        if not any(map(is_word, core)) or any(map(is_date, core)):
            column, first = filled[0]
            is_suspect = _STARTS_LIKE_ONE.match(first) and not _STARTS_LIKE_ONE.match(
                grid.cell(index - 1, column)
            )
            return "suspect" if is_suspect else "data"
        return "note" if grid.separator == " " and len(row) != frame.width else "perhaps"
    if any(map(is_word, core)) or (len(row) != frame.width and is_word(row[0])):
        return "note"
    return "missing"


def _is_category(grid: Grid, frame: Frame, index: int, column: int) -> bool:
    """Whether the same label stands on earlier rows."""
    label = grid.cell(index, column)
    return any(grid.cell(earlier, column) == label for earlier in grid.spread(frame.start, index))
