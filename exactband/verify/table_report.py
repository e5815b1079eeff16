"""The report on a table: counts, the worst cells, how it was read and what was skipped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exactband.display.document import Block, Document, Heading, Paragraph, Table
from exactband.display.numbers import decimal, short
from exactband.verify import explanations
from exactband.verify.cells import CellFinding
from exactband.verify.report import Report, as_table

_MOST_SHOWN = 10
_SLIPS = (explanations.ONE_DIGIT, explanations.SWAPPED)


@dataclass(frozen=True, repr=False)
class TableReport(Report):
    """The `findings` on a table's cells, in the table's order.

    `levels` is "tail" or "confidence", as its probabilities were read. `notice` says if the table fits
    another reading. A row like 1.36/√n is an approximation, so it is counted apart, in `large_n`.
    `skipped` lists all that was not checked.
    """

    findings: Sequence[CellFinding]
    sides: int
    levels: str
    notice: str = ""
    large_n: Sequence[CellFinding] = ()
    skipped: Sequence[str] = ()

    @property
    def ok(self) -> bool:
        """Whether no finding is wrong, in the row for large n either."""
        return all(finding.verdict != "wrong" for finding in (*self.findings, *self.large_n))

    def _document(self, full: bool) -> Document:
        blocks: list[Block] = [Heading(self.title)]
        if self.notice:
            blocks.append(Paragraph(self.notice))
        blocks.append(Paragraph(self._lead()))
        blocks += map(Paragraph, self.summary)
        kinds = {"wrong": "Wrong", "last-digit": "Off in the last digit"}
        if len(self.findings) <= _MOST_SHOWN:
            kinds["correct"] = "Correct"
        for verdict, heading in kinds.items():
            cells = [finding for finding in self.findings if finding.verdict == verdict]
            if verdict == "wrong" and len(cells) > 1:
                heading += ", the worst first"
                cells.sort(key=lambda finding: -abs(finding._units))
            if cells:
                blocks += [Heading(heading), self._cells(cells if full else cells[:_MOST_SHOWN])]
                blocks += _more(len(cells), full, "findings")
        if self.large_n:
            heading = "For large n, against the limit law"
            blocks += [Heading(heading), self._cells(self.large_n, with_verdict=True)]
        if self.skipped:
            blocks += [
                Heading("Skipped"),
                Table((), [[item] for item in self.skipped[: None if full else _MOST_SHOWN]]),
            ]
            blocks += _more(len(self.skipped), full, "skipped")
        return blocks

    def _lead(self) -> str:
        sentences = [self._tally("cell" if len(self.findings) > 1 else "value")]
        if wrong := sum(finding.verdict == "wrong" for finding in self.large_n):
            sentences.append(f"In the row for large n, {wrong} of {len(self.large_n)} {_is(wrong)} wrong.")
        if self.skipped:
            count = len(self.skipped)
            sentences.append(
                f"{count:,} {'item was' if count == 1 else 'items were'} skipped, as listed below."
            )
        return " ".join(sentences)

    def _cells(self, cells: Sequence[CellFinding], with_verdict: bool = False) -> Table:
        is_critical = cells[0].d is None
        columns = {
            "n": [f"{cell.n or ''}" for cell in cells],
            (self.levels if is_critical else "d"): [self._at(cell) for cell in cells],
            "printed": [cell.printed for cell in cells],
            "true": [cell._computed_text(full=False) for cell in cells],
            "real confidence": [f"{cell.coverage or ''}" for cell in cells],
            "verdict": [cell.verdict if with_verdict else "" for cell in cells],
            "matches": ["; ".join(cell.explanations) for cell in cells],
        }
        shown = {name: column for name, column in columns.items() if any(column)}
        return Table(list(shown), list(zip(*shown.values(), strict=True)), "r" if "n" in shown else "")

    def _at(self, cell: CellFinding) -> str:
        if cell.d is not None:
            return short(cell.d).text
        level: Any = cell.confidence_level
        return decimal(1 - level if self.levels == "tail" else level, 30)

    def _data(self) -> dict[str, Any]:
        data = super()._data()
        return {
            **{key: data.pop(key) for key in ("title", "ok", "counts")},
            "sides": self.sides,
            "levels": self.levels,
            "notice": self.notice or None,
            **data,
            "large_n": [finding._data() for finding in self.large_n],
            "skipped": list(self.skipped),
        }

    def _table(self) -> Table:
        return as_table([finding._data() for finding in (*self.findings, *self.large_n)])


def causes_in_words(findings: Sequence[CellFinding]) -> list[str]:
    """A paragraph on what explains the wrong cells, if anything does."""
    wrong = [finding for finding in findings if finding.verdict == "wrong"]
    causes = Counter(cause for finding in wrong for cause in finding.explanations)
    if len(wrong) < 2:
        return []
    sentences: list[str] = []
    for cause, count in causes.most_common():
        subject = f"{count} of the {len(wrong)} wrong cells" if not sentences else str(count)
        verb = ("has" if count == 1 else "have") if cause in _SLIPS else _is(count)
        last = sum(cause in finding.explanations and abs(finding._units) < 9.5 for finding in wrong)
        caution = f" (the last in {last}, as an inexact calculation would also give)"
        sentences.append(
            f"{subject} {verb} {cause}" + caution * (cause == explanations.ONE_DIGIT and last > 1)
        )
    if sentences and (unexplained := sum(not finding.explanations for finding in wrong)):
        sentences.append(f"{unexplained} {_is(unexplained)} unexplained")
    return ["; ".join(sentences) + "."] if sentences else []


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def _more(count: int, full: bool, attribute: str) -> list[Block]:
    return (
        []
        if full or count <= _MOST_SHOWN
        else [Paragraph(f"{count - _MOST_SHOWN:,} more are in .{attribute}.")]
    )
