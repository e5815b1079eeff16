"""Totals, means and footnotes. A word alone drops no row, and no such row is kept or dropped in silence."""

import re

import numpy as np

from exactband.errors import brief
from exactband.files.frame import Frame
from exactband.files.grid import Grid, option
from exactband.files.numerals import Total, canonical, is_date, is_figure, is_missing, is_word
from exactband.files.values import Values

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
_LABEL = rf"\W*(?:overall |sample )?(?:(?P<sure>(?P<total>{_TOTAL})|{_MEAN})|{_WEAK})(?![^\W_])"
_SUMMARY = re.compile(rf"{_LABEL}(?: (?:of|for) .*| \(.*| values?| all)?[\W\d]*", re.IGNORECASE)
_STARTS_LIKE_ONE = re.compile(rf"\W*(?:{_TOTAL}|{_MEAN}|all|overall)\b", re.IGNORECASE)  # "Total cost"
_INSIDE = re.compile(rf"(?:(?:.+ )??(?P<total>{_TOTAL})|{_MEAN})[.:]?", re.IGNORECASE)  # "East Total"
_FOOTNOTE = re.compile(
    r"[*†‡¹²³]+ ?(?:[0-9]+ )?[^\W\d]|(?:notes?|sources?|n\.?b\.?) ?:|\[[0-9]+ rows x ", re.IGNORECASE
)
_LONGEST = 200  # rows
_MOST_ADDED = 5000  # rows of the other columns, which are read slowly
_KEPT = "was read as data; if it is a summary, delete it"


def cut_footer(grid: Grid, frame: Frame) -> None:
    """End `frame` above what the layout shows to be a footer, and note what that skips."""
    while frame.end > frame.start and not any(row := grid.rows[frame.end - 1]) and row != ("",):
        frame.end -= 1
    footer: list[tuple[int, str]] = []
    for index in reversed(range(frame.start + 1, frame.end)[-_LONGEST:]):
        if (kind := _kind(grid, frame, index)) == "data":
            break
        footer.append((index, kind))
    kinds = [kind for _, kind in footer]
    if "perhaps" in kinds and "summary" not in kinds and kinds[-1] != "blank":
        del footer[kinds.index("perhaps") :]
    while footer and footer[-1][1] == "missing":
        footer.pop()
    for index, kind in reversed(footer):
        if kind != "blank":
            role = "a note" if kind in ("note", "missing") else "a summary"
            grid.notes.append(f"skipped {grid.quote(index)}, as {role} under the data")
    frame.end = footer[-1][0] if footer else frame.end


@np.errstate(all="ignore")  # a sum may overflow, and then equals nothing
def without_summaries(grid: Grid, frame: Frame, found: Values) -> Values:
    """A column's values, less those that the arithmetic shows to be summaries. Doubtful ones are noted."""
    found = found.at(slice(_end_of_data(grid, frame, found)))
    rows = grid.whole_rows(found.indices[0], found.indices[-1] + 1)
    for column in range(min(frame.width, 50)):
        cells, marked = [grid.cell(index, column) for index in rows], dict[str, list[int]]()
        labels = map(_INSIDE.fullmatch, {cell for cell in cells if not cell[-1:].isdigit()})
        words = {label[0]: label["total"] or label[0] for label in labels if label}
        for index, cell in zip(rows, cells, strict=True):
            if cell in words:
                marked.setdefault(cell if cell in grid.missing else words[cell], []).append(index)
        for word, where in marked.items():
            is_marked = np.isin(found.indices, where)
            if word in grid.missing and not is_marked.all():
                found = found.at(~is_marked)
                grid.notes.append(f"skipped {brief(word)} on {grid.places(where)}")
            elif 0 < 2 * is_marked.sum() <= len(is_marked) + 1 and not _is_beside(
                grid, frame, where[0], column
            ):
                _check_among_data(grid, found, np.flatnonzero(is_marked)[:_LONGEST].tolist(), word)
    return found


def _end_of_data(grid: Grid, frame: Frame, found: Values) -> int:
    """How many values stand above the summaries at the foot of a column."""
    values, texts, indices = found
    end, labels = len(values), dict[int, str]()
    while end > max(1, len(values) - _LONGEST):
        label = next(filter(None, (_label(grid, frame, indices[end - 1], k) for k in range(50))), None)
        if not label and not isinstance(texts[end - 1], Total):
            break
        labels[end := end - 1] = label.string if label else ""
    for k, word in sorted(labels.items()):
        is_apart = k > 1 and not any(grid.rows[indices[k] - 1]) and indices[k - 1] - indices[k - 2] == 1
        # "Average" is also a grade, and among round or coarse values one is often the mean by chance.
        is_round = k < 3 and not (values[:k] % 5).any()
        is_telling = "average" not in word.lower() or (
            not is_round and np.ptp(values[:k]) > 10 * 0.1 ** _decimals(texts[k - 1])
        )
        if (
            isinstance(texts[k], Total)
            or is_apart
            or (k > 1 and is_telling and _sums_up(found, k, 0, k, word))
            or (k == end and _sums_up_another_column(grid, frame, indices[k], word))
        ):
            grid.notes += [f"skipped {grid.quote(i)}, as a summary under the data" for i in indices[k:]]
            return k
        grid.notes.append(f"{grid.quote(indices[k])} {_KEPT}")
    last, before = grid.rows[indices[-1]], grid.rows[indices[-2]]
    for column, (cell, above) in enumerate(zip(last[:50], [*before, *last], strict=False)):
        is_new = _STARTS_LIKE_ONE.match(cell) and not _STARTS_LIKE_ONE.match(above)
        is_beside = _SUMMARY.fullmatch(cell[:80]) and _is_beside(grid, frame, indices[-1], column)
        if is_new or is_beside or _INSIDE.fullmatch(cell[:80]):
            grid.notes.append(f"{grid.quote(indices[-1])} {_KEPT}")
    # A total or a mean with no label may be chance, so it is kept. In a long file its label may be unread.
    largest = [k] if (k := int(values.argmax())) > _LONGEST and grid.kept else []
    for k in [*range(max(len(values) - 3, 3), len(values)), *largest]:
        is_apart = indices[k] - indices[k - 1] > 1 and indices[k - 1] - indices[0] == k - 1
        is_finer = _decimals(texts[k]) > max(map(_decimals, texts[:k][-_LONGEST:]))
        for role in ["sum"] * (values[k] not in values[:k]) + ["mean"] * bool(is_finer or is_apart):
            if values[k] and _sums_up(found, k, 0, k, role):
                grid.notes.append(
                    f"{grid.quote(indices[k])} equals the {role} of the values above it. It {_KEPT}"
                )
    return len(values)


def _check_among_data(grid: Grid, found: Values, marked: list[int], word: str) -> None:
    """Refuse values marked as totals if most are the sums of those above or below. Otherwise note them."""
    is_total, edges = re.fullmatch(_TOTAL, word, re.IGNORECASE), [-1, *marked, len(found.floats)]
    sums = [
        found.indices[k]
        for a, k, b in zip(edges, marked, edges[2:], strict=False)
        if is_total and (_sums_up(found, k, a + 1, k, "sum") or _sums_up(found, k, k + 1, b, "sum"))
    ]
    if 2 * len(sums) > len(marked):
        raise grid.error(
            sums[0],
            f"{brief(grid.text(sums[0]))} is a total among the data, the sum of the values beside it; delete "
            f"or rename it, or pass {option('missing', word)}",
        )
    if not is_total or not 0 < found.floats[marked[0]] < 2 * found.floats.min():
        grid.notes.append(f"{grid.quote(found.indices[marked[0]])} {_KEPT}")


def _sums_up(found: Values, k: int, start: int, end: int, word: str) -> bool:
    """Whether the value `k` is, to its printed digits, what `word` calls those from `start` up to `end`."""
    value, parts, word = found.floats[k], found.floats[start:end], word.lower()
    if not parts.size or not np.isfinite(value - (total := parts.sum())):
        return False
    slack = 0.5 * 10.0 ** -_decimals(found.texts[k]) + 1e-12 * abs(value)
    if re.search(_TOTAL, word, re.IGNORECASE):  # a spreadsheet adds the values before it rounds them
        places = max(map(_decimals, found.texts[start:end][-_LONGEST:]))
        rounding = 0.5 * parts.size * 10.0**-places if places and parts.size >= 5 and parts.min() > 0 else 0
        return bool(abs(value - total) <= slack + min(rounding, abs(total) / 100))
    if word.startswith(("st", "sd")) and parts.size > 1:
        return bool(abs(value - parts.std(ddof=1)) <= slack)
    centre = np.median(parts) if "median" in word else total / parts.size
    return bool(re.search(f"{_MEAN}|media", word) and abs(value - centre) <= slack)


def _sums_up_another_column(grid: Grid, frame: Frame, index: int, word: str) -> bool:
    """Whether the row holds some column's total, as it does beside an overall rate."""
    if not re.search(_TOTAL, word, re.IGNORECASE) or index - frame.start >= _MOST_ADDED:
        return False
    for column in frame.core:
        cells = (grid.cell(above, column) for above in range(frame.start, index + 1))
        *parts, last = (canonical(cell, "point") or canonical(cell, "comma") for cell in cells)
        texts = [*filter(None, parts), last or "nan"]
        is_varied = len(set(texts)) > 3 and texts != list("0123")  # small sums, and row numbers, are chance
        if is_varied and _sums_up(Values(np.array(texts, float), texts, ()), -1, 0, -1, word):
            return True
    return False


def _decimals(number: str) -> int:
    return 15 if "e" in number.lower() else min(len(number.partition(".")[2]), 15)


def _label(grid: Grid, frame: Frame, index: int, column: int) -> re.Match[str] | None:
    """The summary word in a cell, unless earlier rows have it too, or it is not part of the table."""
    label = _SUMMARY.fullmatch(cell) if len(cell := grid.cell(index, column)) < 80 else None
    if not label or any(grid.cell(earlier, column) == cell for earlier in grid.spread(frame.start, index)):
        return None
    return None if _is_beside(grid, frame, index, column) else label


def _is_beside(grid: Grid, frame: Frame, index: int, column: int) -> bool:
    """Whether the cell labels a figure that has no header, or that an empty column parts from the rest."""
    names = (*frame.names, *[""] * len(grid.rows[index]))
    figures = [k for k, cell in enumerate(grid.rows[index][:200]) if is_figure(cell) and names[k]]
    if column + 1 in figures:
        return any("" in names[min(k, column) + 1 : max(k, column)] for k in figures)
    return bool(figures) and is_figure(grid.cell(index, column + 1))


def _kind(grid: Grid, frame: Frame, index: int) -> str:
    row = grid.rows[index]
    filled = [column for column, cell in enumerate(row[:200]) if cell]
    if not filled:
        return "missing" if row == ("",) else "blank"
    # A label counts in place of a number, in place of the usual first cell, and in a short row.
    opens = filled[0] == 0 or all(grid.cell(i, 0) for i in grid.spread(frame.start, index)[:3])
    for column in filled:
        is_placed = column in frame.core or (opens and column == filled[0]) or len(row) < frame.width
        if is_placed and (label := _label(grid, frame, index, column)):
            return (
                "summary" if label["sure"] or column in frame.core or row[column][-1] in ":=" else "perhaps"
            )
    is_alone = len(filled) == 1 or grid.separator == " "
    if _FOOTNOTE.match(grid.text(index)) and (is_alone or 0 in frame.core or ":" in row[filled[0]]):
        return "note"
    core = [grid.cell(index, column) for column in frame.core]
    has_value = any(not (is_word(cell) or is_missing(cell)) or is_date(cell) for cell in core)
    if has_value or any(is_figure(row[column]) for column in filled):
        is_full = len(row) == len(filled) == frame.width and sum(map(is_figure, core)) > 1
        if is_full or not any(map(is_word, core)) or any(map(is_date, core)):
            return "data"
        is_prose = (
            grid.separator == " " and len(row) != frame.width and 2 * sum(map(is_figure, row)) <= len(row)
        )
        return "note" if is_prose else "perhaps"
    return "note" if any(map(is_word, core)) or (len(row) != frame.width and is_word(row[0])) else "missing"
