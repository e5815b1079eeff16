"""What a failing table does fit: another reading, other levels, an approximation, or nothing that is known.

This gives advice only. It changes no verdict.
"""

from __future__ import annotations

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from statistics import median
from typing import get_args

from exactband.display.numbers import decimal
from exactband.errors import InputError
from exactband.files.grid import option
from exactband.files.printed_table import Entry, PrintedTable
from exactband.files.table_words import CUSTOMARY
from exactband.options import Sides, StatisticName
from exactband.progress import track
from exactband.statistics.statistic import Statistic
from exactband.time_limit import allowed_seconds, work_limit
from exactband.verify import explanations
from exactband.verify.cells import CellFinding, read
from exactband.verify.printed import between
from exactband.verify.reading import SIDED, Reading
from exactband.verify.verdicts import bounds_on

IN_WORDS = {"tail": "tail probabilities, P({0} > {1})", "confidence": "confidences, P({0} ≤ {1})"}
SCALED = {"1": "not scaled", "sqrt(n)": "multiplied by √n", "n": "multiplied by n"}

_NEAR = Fraction(3, 100)  # values this close to the true ones, relatively, are taken to approximate them
_FAR = Fraction(1, 4)  # a reading that is this far off on the cheapest cells is not pursued
_MOST = Fraction(2, 3)  # of the cells must fit, for a table or a column to be said to
_SAMPLED = 11  # cells on which a reading is tried before all are
_SECONDS_A_TRIAL = 1.0  # a reading that takes longer on one cell is not pursued
_FEWEST_TO_TELL = 4  # wrong cells, before anything is said of a table that fits no reading
# With fewer digits in the whole table, one of so many readings would fit by chance.
_DIGITS_TO_TELL_A_READING, _DIGITS_TO_TELL_A_STATISTIC = 3, 5
_LOOKALIKES = {  # by the range of their critical values over Kolmogorov's
    (0.55, 0.88): "Lilliefors's tables, which are for a distribution fitted to the sample",
    (1.3, 1.8): "tables for two samples of n values each",
}
_SCALABLE = ("kolmogorov", "renyi", "durbin", "kuiper")  # the others do not shrink as 1/√n


@dataclass(frozen=True)
class Diagnosis:
    notice: str = ""
    is_recognised: bool = True


def diagnose(table: PrintedTable, reading: Reading, findings: Sequence[CellFinding]) -> Diagnosis:
    """`findings` go with the table's entries."""
    total, wrong = len(findings), sum(finding.verdict == "wrong" for finding in findings)
    if not wrong:
        return Diagnosis()
    if 2 * wrong < total:
        return Diagnosis(" ".join(sentence for sentence, _ in _misheaded(table, reading, findings)))
    with work_limit(min(allowed_seconds(), _SECONDS_A_TRIAL)):
        readings = track([reading, *_others(table, reading)], "Other readings")
        nearness = {other: _nearness(table, other) for other in readings}
    ranked = sorted(filter(nearness.get, nearness), key=lambda other: -nearness[other])
    near = [other for other in ranked if other != reading]
    counts = {other: _count(table, table.entries, other) for other in near}
    if near and counts[best := max(near, key=counts.__getitem__)] >= _MOST * total:
        what, options = _changes(reading, best)
        return Diagnosis(
            f"The table fits another reading, with {what}: then {counts[best]} of its {total} cells are "
            f"within a unit of the last digit, against {total - wrong} below. Check it again with {options}."
        )
    misheaded = list(_misheaded(table, reading, findings))
    if misheaded and 2 * sum(count for _, count in misheaded) >= wrong:
        return Diagnosis(" ".join(sentence for sentence, _ in misheaded))
    return _without_a_fit(table, reading, findings, ranked) if wrong >= _FEWEST_TO_TELL else Diagnosis()


def _without_a_fit(
    table: PrintedTable, reading: Reading, findings: Sequence[CellFinding], near: Sequence[Reading]
) -> Diagnosis:
    wrong = [finding for finding in findings if finding.verdict == "wrong"]
    causes = Counter(cause for finding in wrong for cause in finding.explanations)
    for cause, count in causes.most_common():
        if count >= _MOST * len(wrong) and cause not in explanations.SLIPS:
            return Diagnosis(
                f"The table looks like an approximation: {count} of its {len(wrong)} wrong cells are {cause}."
            )
    closely = f"most of its values are within {100 * _NEAR}% of"
    if near and near[0] == reading:
        return Diagnosis(
            f"The table looks like an approximation or a simulation: {closely} those of {reading.name}, "
            "but it prints more digits than it gets right."
        )
    if near:
        what, options = _changes(reading, near[0])
        return Diagnosis(
            f"The table looks like an approximation or a simulation under another reading, with {what}: "
            f"then {closely} the true ones. Check it again with {options}."
        )
    if 3 * len(wrong) < 2 * len(findings):
        return Diagnosis()
    return Diagnosis(
        "The table looks like one of another statistic. It fits none of exactband's for one sample, with one "
        "side or two, on any scale, as tails or as confidences." + _hint(table, reading, findings),
        is_recognised=False,
    )


def _hint(table: PrintedTable, reading: Reading, findings: Sequence[CellFinding]) -> str:
    if table.quantity != "critical value" or not reading.is_kolmogorov:
        return ""
    ratios = [
        read(finding.printed)[1] / Fraction(finding.computed) for finding in findings if finding.computed
    ]
    for (low, high), tables in _LOOKALIKES.items():
        if ratios and low <= (ratio := median(ratios)) <= high:
            return f" Its values are about {decimal(ratio, 2)} times Kolmogorov's, as in {tables}."
    return ""


def _others(table: PrintedTable, reading: Reading) -> Iterator[Reading]:
    """Every other reading that the table has the digits to tell, those with the fewest changes first."""
    digits = sum(len(entry.text.replace(".", "").lstrip("0")) for entry in table.entries)
    if digits < _DIGITS_TO_TELL_A_READING:
        return
    names = get_args(StatisticName) if digits >= _DIGITS_TO_TELL_A_STATISTIC else ()
    statistics = dict.fromkeys([reading.statistic, *map(Statistic, names)])
    sides: tuple[Sides, ...] = get_args(Sides)
    readings = [
        Reading(*choice)
        for choice in product(statistics, sides, IN_WORDS, [reading.scale] if table.is_limit_law else SCALED)
        if choice[3] == "1" or choice[0].name in _SCALABLE or choice[0] == reading.statistic
    ]
    yield from sorted(
        (other for other in readings if other != reading),
        key=lambda other: (other.statistic != reading.statistic, len(_differences(reading, other))),
    )


def _differences(reading: Reading, other: Reading) -> list[tuple[str, str]]:
    """Each in words, and as the option that asks for it."""
    found = []
    if other.statistic != reading.statistic:
        found.append((other.name, option("statistic", other.statistic.name)))
    if other.sides != reading.sides:
        found.append(("" if found else f"the {SIDED[other.sides]} statistic", option("sides", other.sides)))
    if other.scale != reading.scale:
        found.append((f"the statistic {SCALED[other.scale]}", option("scale", other.scale)))
    if other.levels != reading.levels:
        meaning = IN_WORDS[other.levels].format(other.letter, "d")
        found.append((f"its probabilities as {meaning}", option("levels", other.levels)))
    return found


def _changes(reading: Reading, other: Reading) -> tuple[str, str]:
    words, options = zip(*_differences(reading, other), strict=True)
    return " and ".join(filter(None, words)), " and ".join(options)


def _nearness(table: PrintedTable, reading: Reading) -> int:
    """0 unless most cells of a sample are near the true values, and otherwise higher the nearer they are."""
    # A probability near 0 or 1, or a value at n = 1, tells few readings apart.
    telling = [
        entry
        for entry in table.entries
        if entry.n != 1 and (table.quantity != "probability" or 1 < 1000 * read(entry.text)[1] < 999)
    ] or table.entries
    sample = random.Random(0).sample(telling, min(_SAMPLED, len(telling)))
    cheapest = sorted(sample, key=lambda entry: entry.n or 0)[: _SAMPLED // 3]
    if not any(_fits(table, entry, reading, _FAR) for entry in cheapest):
        return 0
    near = []
    for tried, entry in enumerate(sample, 1):
        near += [entry] * _fits(table, entry, reading, _NEAR)
        if 2 * (tried - len(near)) > len(sample):
            return 0
    return len(near) + sum(_fits(table, entry, reading, _NEAR / 10) for entry in near)


def _count(table: PrintedTable, entries: Sequence[Entry], reading: Reading) -> int:
    """How many cells fit. It stops, with too low a count, once too many have missed."""
    fitting = 0
    for tried, entry in enumerate(track(entries, "Another reading"), 1):
        fitting += _fits(table, entry, reading)
        if tried - fitting > (1 - _MOST) * len(entries):
            break
    return fitting


def _fits(table: PrintedTable, entry: Entry, reading: Reading, slack: Fraction = Fraction(0)) -> bool:
    """Whether the true value is within a unit of the last digit, or within `slack` of it, relatively."""
    printed, value = read(entry.text)
    size = min(abs(value), abs(1 - value)) if table.quantity == "probability" else abs(value)
    reach = max(slack * size, printed.unit if printed else abs(value) / 10**20)
    try:
        if table.quantity == "critical value":
            compare = reading.critical(entry.n, reading.level(entry.at))
        else:
            digits = 4 + (len(printed.digits) if printed else 20)
            ends = bounds_on(reading.enclose(entry.n, entry.at, digits, reading.is_tail))
            compare = between(*ends) if ends else between(Fraction(0), Fraction(1))
        return compare(value - reach) > 0 and compare(value + reach) < 0
    except InputError:  # the statistic has no such form, or is out of reach
        return False


def _misheaded(
    table: PrintedTable, reading: Reading, findings: Sequence[CellFinding]
) -> Iterator[tuple[str, int]]:
    """A sentence for each level whose cells fit a different one, with how many do."""
    if table.quantity != "critical value":
        return
    columns = defaultdict(list)
    for entry, finding in zip(table.entries, findings, strict=True):
        columns[entry.at, entry.heading].append((entry, finding))
    for (at, heading), cells in columns.items():
        wrong = [finding for _, finding in cells if finding.verdict == "wrong"]
        if len(wrong) < 2 or len(wrong) < _MOST * len(cells):
            continue
        given = median(float(finding.coverage or 0) for finding in wrong)
        for level in _levels_near(1 - given if reading.is_tail else given, {other for other, _ in columns}):
            entries = [replace(entry, at=level) for entry, _ in cells]
            if level != at and (count := _count(table, entries, reading)) >= _MOST * len(cells):
                yield (
                    f"The {'row' if table.across == 'n' else 'column'} headed {heading} fits the level "
                    f"{decimal(level)}: then {count} of its {len(cells)} cells are within a unit of the last "
                    f"digit, against {len(cells) - len(wrong)} below. Check its header.",
                    count,
                )
                break


def _levels_near(given: float, others: set[Fraction]) -> list[Fraction]:
    """The nearest customary level, and the nearest whose tail has one or two digits."""
    tail = min(given, 1 - given)
    if not 1e-12 < tail <= 0.3:
        return []
    rounded = [Fraction(f"{tail:.{digits}e}") for digits in (0, 1)]
    nearest = min(
        CUSTOMARY | others, key=lambda level: abs(math.log(level / (1 - level) * (1 - given) / given))
    )
    return list(dict.fromkeys([nearest, *(level if given < 0.5 else 1 - level for level in rounded)]))
