"""The commands ``quantile`` and ``fraction``."""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import StrEnum
from typing import Annotated, Any

import typer

from exactband.cli.band_options import Limits
from exactband.cli.output import (
    Format,
    FormatOption,
    NoLimitOption,
    OutputOption,
    PlotOption,
    check_plot,
    emit,
    enclosure_data,
    limit,
    save_plot,
)
from exactband.cli.reading import ColumnOption, DecimalOption, FileArgument

_LONGEST_UNASKED_BITS = 13_000  # an exact coverage of up to 4,000 digits, which any JSON reader can parse


class Method(StrEnum):
    finite_sample = "finite-sample"
    wolfowitz = "wolfowitz"


ConfidenceOption = Annotated[
    str, typer.Option("--confidence", metavar="LEVEL", help="The confidence level, such as 0.95 or 99%.")
]
LimitsOption = Annotated[Limits, typer.Option("--limits", help="Which confidence limits to give.")]


def quantile_command(
    file: FileArgument,
    p: Annotated[
        str, typer.Option("-p", metavar="P", help="The quantile's order; 0.5 is the median.")
    ] = "0.5",
    confidence: ConfidenceOption = "0.95",
    limits: LimitsOption = Limits.both,
    exact: Annotated[
        bool, typer.Option("--exact", help="Give the coverage as a fraction, however long it is.")
    ] = False,
    column: ColumnOption = None,
    decimal: DecimalOption = None,
    plot: PlotOption = None,
    format: FormatOption = Format.text,
    output: OutputOption = None,
    no_limit: NoLimitOption = False,
) -> None:
    """A distribution-free confidence interval for a quantile (Noether 1948).

    Example: exactband quantile michelson-1879.csv -p 0.5
    """
    from exactband.display.document import Document, Table
    from exactband.display.numbers import exact_text, fraction
    from exactband.files.samples import read_sample
    from exactband.inference.quantiles import quantile_interval
    from exactband.rationals import level

    order, confidence_level = level(p, "-p"), level(confidence, "--confidence")
    check_plot(plot)
    with limit(no_limit):
        sample = read_sample(file, column=column, decimal=decimal)
        interval = quantile_interval(sample, order, confidence_level=confidence_level, limits=limits)
        is_short = interval._denominator_bits <= _LONGEST_UNASKED_BITS
        coverage = interval._exact_coverage if exact or is_short else None

    def document() -> Document:
        in_full = [Table([], [["exact coverage", fraction(coverage)]])] if exact else []
        return [*interval._document(full=False), *in_full]

    def data() -> dict[str, Any]:
        return {
            "n": interval.n,
            "p": exact_text(order),
            "confidence_level": exact_text(confidence_level),
            "limits": interval.limits,
            "low": _end(interval.low),
            "high": _end(interval.high),
            "ranks": list(interval.ranks),
            "coverage": None if coverage is None else exact_text(coverage),
            "coverage_enclosure": enclosure_data(interval._certified_coverage),
            "least_n": interval.least_n if interval.least_n < 2**53 else exact_text(interval.least_n),
            "ties": interval._has_ties,
        }

    save_plot(plot, interval.plot)
    emit(format, output, document=document, data=_for(format, data, "ranks"))


def fraction_command(
    file: FileArgument,
    between: Annotated[
        tuple[str, str],
        typer.Option("--between", metavar="L1 L2", help="The two limits; one may be inf or -inf."),
    ],
    confidence: ConfidenceOption = "0.95",
    limits: LimitsOption = Limits.lower_limit,
    method: Annotated[
        Method,
        typer.Option("--method", help="finite-sample holds its level; wolfowitz is formula (5.1) of 1946."),
    ] = Method.finite_sample,
    d: Annotated[
        str | None,
        typer.Option(
            "-d", metavar="D", help="For wolfowitz: the mean is at least this far inside the limits."
        ),
    ] = None,
    c: Annotated[
        str | None,
        typer.Option("-C", metavar="C", help="For wolfowitz: the standard deviation is below this."),
    ] = None,
    column: ColumnOption = None,
    decimal: DecimalOption = None,
    plot: PlotOption = None,
    format: FormatOption = Format.text,
    output: OutputOption = None,
) -> None:
    """Confidence limits for the fraction of a normal population between two limits.

    Example: exactband fraction michelson-1879.csv --between 700 1000
    """
    from exactband.display.numbers import exact_text
    from exactband.files.samples import read_sample
    from exactband.inference.normal_fraction import normal_fraction
    from exactband.inference.normal_model import checked_between
    from exactband.rationals import level

    ends, confidence_level = checked_between(between, "--between"), level(confidence, "--confidence")
    check_plot(plot)
    sample = read_sample(file, column=column, decimal=decimal)
    result = normal_fraction(
        sample, ends, confidence_level=confidence, limits=limits, method=method, d=d, C=c
    )

    def data() -> dict[str, Any]:
        return {
            "n": result.n,
            "between": [_end(end) for end in ends],
            "confidence_level": exact_text(confidence_level),
            "limits": result.limits,
            "method": result.method,
            "estimate": result.estimate,
            "low": result.low,
            "high": result.high,
            "outside": result.outside._asdict(),
            "coverage": result.coverage,
        }

    save_plot(plot, result.plot)
    emit(format, output, document=lambda: result._document(full=True), data=_for(format, data, "between"))


def _end(value: float) -> float | str:
    """JSON has no infinity, so an infinite end is the text that `float` reads back."""
    return value if math.isfinite(value) else str(value)


def _for(format: Format, data: Callable[[], dict[str, Any]], pair: str) -> Callable[[], dict[str, Any]]:
    """`data`, with its one pair spread over two columns if it is to be a row of CSV."""

    def spread() -> dict[str, Any]:
        values = data()
        return values | {pair: dict(zip(("low", "high"), values[pair], strict=True))}

    return spread if format == Format.csv else data
