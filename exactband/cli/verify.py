"""The ``verify`` command."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from exactband.cli.output import Format, FormatOption, NoLimitOption, OutputOption, limit
from exactband.cli.reading import DecimalOption
from exactband.cli.reports import emit_report
from exactband.errors import InputError, warn

if TYPE_CHECKING:
    from exactband.verify.table_report import TableReport


class Levels(StrEnum):
    tail = "tail"
    confidence = "confidence"


def verify_command(
    file: Annotated[
        str | None,
        typer.Argument(metavar="[TABLE]", help="CSV, pasted text or a workbook; - is standard input."),
    ] = None,
    sides: Annotated[int, typer.Option("--sides", metavar="1|2", help="The statistic's sides.")] = 2,
    levels: Annotated[
        Levels | None, typer.Option("--levels", help="What the table's probabilities are, if it is misread.")
    ] = None,
    decimal: DecimalOption = None,
    n: Annotated[str | None, typer.Option("-n", metavar="N", help="One claim: its sample size.")] = None,
    d: Annotated[
        str | None, typer.Option("-d", metavar="D", help="One claim: its width, as printed.")
    ] = None,
    confidence: Annotated[
        str | None,
        typer.Option("--confidence", metavar="LEVEL", help="Check d as this level's critical value."),
    ] = None,
    probability: Annotated[
        str | None, typer.Option("--probability", metavar="P", help="Check this as P(D ≤ d), as printed.")
    ] = None,
    tail: Annotated[bool, typer.Option("--tail", help="The --probability is P(D > d).")] = False,
    format: FormatOption = Format.text,
    output: OutputOption = None,
    no_limit: NoLimitOption = False,
) -> None:
    """Check a published table, or one claim. The exit status is 1 if a value is wrong.

    \b
    exactband verify examples/data/massey-1951.csv
    exactband verify -n 20 -d 0.356 --confidence 0.99
    exactband verify -n 6 -d 1/3 --probability 0.574
    """
    from exactband.verify.tables import verify_table

    if file is not None and (tail or any(value is not None for value in (n, d, confidence, probability))):
        raise InputError("give a table or one claim, not both; for a table of tails, use --levels tail")
    if file is None and (levels or decimal):
        raise InputError("--levels and --decimal describe a table; for one claim, see --tail")
    with limit(no_limit):
        if file is None:
            report = _claim(n, d, confidence, probability, tail, sides)
        else:
            report = verify_table(file, sides=sides, levels=levels, decimal=decimal)
    emit_report(report, format, output)
    if format == Format.csv:  # which has a place for the cells only
        for message in filter(None, [report.notice, *(f"skipped {item}" for item in report.skipped)]):
            warn(message)
    if not report.ok:
        raise typer.Exit(1)


def _claim(
    n: str | None, d: str | None, confidence: str | None, probability: str | None, tail: bool, sides: int
) -> TableReport:
    from exactband.rationals import level, rational, sample_size
    from exactband.verify.tables import verify_claim

    if n is None or d is None or (confidence is None) == (probability is None):
        raise InputError("give a table, or one claim: -n and -d with either --confidence or --probability")
    size, width = sample_size(n), rational(d, "d")
    if not 0 <= width <= 1:
        raise InputError(f"d must lie from 0 to 1, not {d}")
    if probability is not None:
        rational(probability, "--probability")
        return verify_claim(
            probability.strip(), size, sides, width, "probability", "tail" if tail else "confidence"
        )
    if tail:
        raise InputError("--tail goes with --probability; for a tail of 0.05, use --confidence 0.95")
    return verify_claim(
        d.strip(), size, sides, level(confidence, "--confidence"), "critical value", "confidence"
    )
