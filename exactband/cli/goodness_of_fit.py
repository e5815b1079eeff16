"""``exactband test``."""

from __future__ import annotations

import math
from enum import StrEnum
from typing import Annotated, Any

import typer

from exactband.cli.band_options import Shape, SlopeOption, band_data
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
from exactband.errors import InputError


class Alternative(StrEnum):
    two_sided = "two-sided"
    less = "less"
    greater = "greater"


class Kind(StrEnum):
    ecdf = "ecdf"
    pp = "pp"
    qq = "qq"


def goodness_of_fit_command(
    file: FileArgument,
    against: Annotated[
        str,
        typer.Option(
            "--against",
            metavar="LAW",
            help="A scipy.stats name and its parameters, as in norm:5.5,0.2, or a table, as in 1=1/3,2=2/3.",
        ),
    ],
    column: ColumnOption = None,
    decimal: DecimalOption = None,
    alternative: Annotated[
        Alternative, typer.Option("--alternative", help="As in scipy.stats.ks_1samp.")
    ] = Alternative.two_sided,
    shape: Annotated[
        Shape | None, typer.Option("--shape", help="Let a band of this shape be the test.")
    ] = None,
    confidence: Annotated[
        str | None,
        typer.Option("--confidence", metavar="LEVEL", help="The level of that band.  [default: 0.95]"),
    ] = None,
    slope: SlopeOption = None,
    digits: Annotated[
        str | None, typer.Option("--digits", metavar="K", help="Digits of the p-value.")
    ] = None,
    plot: PlotOption = None,
    kind: Annotated[Kind, typer.Option("--kind", help="Which picture --plot saves.")] = Kind.ecdf,
    difference: Annotated[
        bool, typer.Option("--difference", help="Plot pp or qq as departures from the diagonal.")
    ] = False,
    format: FormatOption = Format.text,
    output: OutputOption = None,
    no_limit: NoLimitOption = False,
) -> None:
    """Test a sample against a fully specified distribution.

    The p-value's digits are proved. Parameters fitted to the same sample void it.

    Example: exactband test examples/data/cavendish-1798.csv --against norm:5.5,0.2
    """
    from exactband.calibration.calibrate import calibrate
    from exactband.files.samples import read_sample
    from exactband.inference.ks_test import SIDE_OF_ALTERNATIVE, ks_test
    from exactband.inference.named_laws import named_law
    from exactband.rationals import digit_count, level

    target = level("0.95" if confidence is None else confidence, "--confidence")
    count = None if digits is None else digit_count(digits, "--digits")
    if difference and kind == "ecdf":
        raise InputError("--difference goes with --kind pp or --kind qq")
    check_plot(plot)
    null = named_law(against)
    sample = read_sample(file, column=column, decimal=decimal)
    with limit(no_limit):
        band = None
        if (shape, confidence, slope) != (None, None, None):
            side = SIDE_OF_ALTERNATIVE[alternative]
            band = calibrate(len(sample), target, shape=shape or "constant", side=side, slope=slope)
        result = ks_test(sample, null, alternative=alternative.value, band=band, digits=count)
        name = getattr(sample, "name", None) or "x"
        save_plot(
            plot, lambda ax: result._confidence_band()._plot(ax, result._law, kind.value, difference, name)
        )

    def data() -> dict[str, Any]:
        return {
            "n": result.n,
            "alternative": result.alternative,
            "statistic": _number(result.statistic),
            "pvalue": enclosure_data(result.enclosure),
            "band": band and band_data(band),
            "rejected": result.rejected,
            "outside": None if result.outside is None else [*map(_number, result.outside)],
        }

    emit(format, output, document=lambda: result._document(full=True), data=data)


def _number(value: float) -> float | str:
    return value if math.isfinite(value) else str(value)
