"""A report on printed claims, in any format."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from exactband.cli.output import emit

if TYPE_CHECKING:
    from exactband.verify.report import Report


def emit_report(report: Report, format: str, output: Path | None, *, full: bool = True) -> None:
    """Print `report`. Unless `full`, text and LaTeX give only the counts and the worst findings."""
    emit(format, output, document=lambda: report._document(full), data=report._data, table=report._table)
