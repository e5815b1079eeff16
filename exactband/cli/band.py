"""``exactband band``."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

from exactband.cli.band_options import (
    BoundsOption,
    LevelOption,
    Limits,
    Shape,
    SlopeOption,
    WidthOption,
    band_data,
    number,
)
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
from exactband.cli.reading import ColumnOption, DecimalOption, FileArgument, LayoutOption
from exactband.errors import InputError

if TYPE_CHECKING:
    from exactband.display.document import Document, Table
    from exactband.inference.confidence_band import ConfidenceBand

_MOST_PRINTED = 200  # steps in the text; CSV, JSON and LaTeX give them all
_CSV_DECIMALS = 12


def band_command(
    file: FileArgument,
    column: ColumnOption = None,
    decimal: DecimalOption = None,
    confidence: LevelOption = "0.95",
    shape: Annotated[Shape, typer.Option("--shape", help="The shape of band to calibrate.")] = Shape.constant,
    slope: SlopeOption = None,
    limits: Annotated[Limits, typer.Option("--limits", help="Which confidence limits for F.")] = Limits.both,
    d: WidthOption = None,
    bounds: BoundsOption = None,
    layout: LayoutOption = None,
    plot: PlotOption = None,
    format: FormatOption = Format.text,
    output: OutputOption = None,
    no_limit: NoLimitOption = False,
) -> None:
    """Put a confidence band around a sample's distribution function.

    The band is calibrated to the confidence level, unless -d or --bounds gives one.

    Example: exactband band examples/data/cavendish-1798.csv --plot band.png
    """
    from exactband.band import Band
    from exactband.files.bounds import read_bounds
    from exactband.files.samples import read_sample
    from exactband.inference.confidence_band import confidence_band
    from exactband.rationals import level

    target = level(confidence, "--confidence")
    if d is not None and bounds is not None:
        raise InputError("-d and --bounds each describe a band; use one")
    check_plot(plot)
    sample = read_sample(file, column=column, decimal=decimal)
    given = None if d is None else Band.constant(len(sample), number(d, "d"))
    if bounds is not None:
        given = Band.from_bounds(*read_bounds(bounds, layout=layout, decimal=decimal))
    with limit(no_limit):
        result = confidence_band(
            sample, confidence_level=target, shape=shape.value, limits=limits.value, band=given, slope=slope
        )

        def document() -> Document:
            return result._document(full=format == "latex" or len(result._distinct[0]) <= _MOST_PRINTED)

        save_plot(
            plot, lambda ax: result._plot(ax, None, "ecdf", False, getattr(sample, "name", None) or "x")
        )
        emit(format, output, document=document, data=lambda: _data(result), table=lambda: _table(result))


def _data(result: ConfidenceBand) -> dict[str, Any]:
    from exactband.display.numbers import exact_text

    steps = []
    for x, k in result._rows():
        low, high = map(exact_text, result._limits_at(k))
        steps.append({"x": x if math.isfinite(x) else str(x), "count": k, "low": low, "high": high})
    return band_data(result.band) | {
        "limits": result.limits,
        "coverage": enclosure_data(result.coverage),
        "jumps": [x if math.isfinite(x) else str(x) for x in result.jumps],
        "steps": steps,
    }


def _table(result: ConfidenceBand) -> Table:
    from exactband.display.document import Table
    from exactband.display.numbers import measurement, rounded_outward

    rows = [
        [
            measurement(x),
            str(k),
            f"{k / result.n:.12g}",
            *rounded_outward(*result._limits_at(k), _CSV_DECIMALS),
        ]
        for x, k in result._rows()
    ]
    return Table(["x", "count", "ecdf", "low", "high"], rows)
