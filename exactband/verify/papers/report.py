"""The report on the papers, whose formulas and notes are too long for one table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from exactband.display.document import Block, Document, Heading, Paragraph, Table
from exactband.verify.report import WORST_FIRST, Report
from exactband.verify.verdicts import VERDICTS, Finding

_WIDEST_ROW = 86  # characters, so that a table fits the page


@dataclass(frozen=True, repr=False)
class PapersReport(Report):
    """Findings whose labels start with the year of their paper."""

    _titles: Sequence[tuple[str, str]]

    def _document(self, full: bool) -> Document:
        papers = [
            (year, title, [finding for finding in self.findings if finding.label.startswith(year)])
            for year, title in self._titles
        ]
        counts = [
            [title.partition(",")[0], *(str(len(_with(verdict, findings))) for verdict in VERDICTS)]
            for _, title, findings in papers
        ]
        blocks: list[Block] = [Heading(self.title), Paragraph(self._tally("finding"))]
        blocks += [Table(["paper", *VERDICTS], counts, "lrrrr"), *map(Paragraph, self.summary)]
        for verdict in WORST_FIRST[:-1]:
            if findings := _with(verdict, self.findings):
                blocks += [Heading(verdict.capitalize()), *_listed(findings)]
        for _, title, findings in papers if full else []:
            blocks += [Heading(f"Correct in {title}"), *_listed(_with("correct", findings))]
        return blocks


def _with(verdict: str, findings: Sequence[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.verdict == verdict]


def _listed(findings: Sequence[Finding]) -> Iterator[Block]:
    """Short findings share a table, and each long one is a paragraph."""
    rows = [(each.label, each.printed, each._computed_text(), each.note) for each in findings]
    for is_short, group in groupby(rows, key=lambda row: sum(map(len, row)) <= _WIDEST_ROW):
        run = list(group)
        if is_short:
            columns = 4 if any(note for *_, note in run) else 3
            yield Table(["claim", "printed", "computed", "note"][:columns], [row[:columns] for row in run])
            continue
        for label, printed, computed, note in run:
            yield Paragraph(f"{label}. Printed: {printed}. Computed: {computed}. {note}".strip())
