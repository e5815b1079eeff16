"""The commands ``formula`` and ``table``."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import StrEnum
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from exactband.cli.output import (
    Format,
    FormatOption,
    NoLimitOption,
    OutputOption,
    emit,
    enclosure_data,
    limit,
)
from exactband.errors import InputError, brief, one_of

if TYPE_CHECKING:
    from exactband.distribution import KSDistribution

_Emit = Callable[..., None]

SidesOption = Annotated[
    int | None, typer.Option("--sides", metavar="1|2", help="How many lines the band has.  [default: 2]")
]


class TableFormat(StrEnum):
    text = "text"
    json = "json"
    csv = "csv"
    markdown = "markdown"
    latex = "latex"


def formula_command(
    n: Annotated[str, typer.Option("-n", metavar="N", help="The sample size.")],
    sides: SidesOption = None,
    density: Annotated[bool, typer.Option("--density", help="Show the density instead.")] = False,
    moment: Annotated[str | None, typer.Option("--moment", metavar="K", help="Show the K-th moment.")] = None,
    as_sum: Annotated[bool, typer.Option("--sum", help="Show Birnbaum and Tingey's one-sided sum.")] = False,
    recursion: Annotated[
        str | None,
        typer.Option(
            "--recursion", metavar="FROM..TO", help="Show each P_k in t and d, for d in this interval."
        ),
    ] = None,
    general: Annotated[
        bool, typer.Option("--general", help="Show one side's probability in symbolic crossing points.")
    ] = False,
    side: Annotated[
        str | None,
        typer.Option("--side", metavar="both|upper|lower", help="The line for --recursion or --general."),
    ] = None,
    asymptotic: Annotated[
        str | None,
        typer.Option(
            "--asymptotic", metavar="D,D,...", help="Set the limit law beside the truth at these d."
        ),
    ] = None,
    format: FormatOption = Format.text,
    output: OutputOption = None,
    no_limit: NoLimitOption = False,
) -> None:
    """The probability of the constant band as a piecewise polynomial in its width d.

    Example: exactband formula -n 6
    """
    from exactband.distribution import KSDistribution

    views = {
        "--density": density,
        "--moment": moment is not None,
        "--sum": as_sum,
        "--recursion": recursion is not None,
        "--general": general,
        "--asymptotic": asymptotic is not None,
    }
    if len(chosen := [flag for flag, wanted in views.items() if wanted]) > 1:
        raise InputError(f"{' and '.join(chosen)} show different things; choose one")
    if side is not None and not (general or recursion is not None):
        raise InputError("--side goes with --recursion or --general; for the one-sided formula use --sides 1")
    _check_folder(output)
    ks = KSDistribution(n, (1 if as_sum or general else 2) if sides is None else sides)  # type: ignore[arg-type]
    show, for_page = partial(emit, format, output), format == "latex"
    with limit(no_limit):
        if general:
            _show_general(show, ks, side or "upper")
        elif recursion is not None:
            _show_recursion(show, ks, recursion, side)
        elif asymptotic is not None:
            _show_limit_law(show, ks, asymptotic)
        elif moment is not None:
            _show_moment(show, ks, moment, for_page)
        elif as_sum:
            _show_sum(show, ks)
        else:
            _show_pieces(show, ks, density, for_page)


def table_command(
    n: Annotated[
        str, typer.Option("-n", metavar="LIST", help="Sample sizes, such as 1..40,50 or in steps 10..100:10.")
    ],
    confidence: Annotated[
        str, typer.Option("--confidence", metavar="LIST", help="Confidence levels, such as 0.9,95%.")
    ] = "0.9,0.95,0.99",
    sides: SidesOption = None,
    decimals: Annotated[int, typer.Option("--decimals", metavar="K", help="Decimal places, up to 1000.")] = 5,
    rounding: Annotated[
        str, typer.Option("--rounding", metavar="nearest|up", help="Rounding up never under-covers.")
    ] = "nearest",
    slope: Annotated[
        str | None,
        typer.Option("--slope", metavar="P", help="Give the intercept q of the line P*x + q instead."),
    ] = None,
    asymptotic: Annotated[
        bool, typer.Option("--asymptotic", help="Add the limit law's approximation and its error.")
    ] = False,
    format: Annotated[
        TableFormat, typer.Option("--format", help="How to print the table.")
    ] = TableFormat.text,
    output: OutputOption = None,
    no_limit: NoLimitOption = False,
) -> None:
    """Critical values by sample size and confidence level, with every digit proved.

    Example: exactband table -n 1..40,50 --confidence 0.9,0.95
    """
    from exactband.calibration.tables import critical_table

    _check_folder(output)
    with limit(no_limit):
        table = critical_table(
            _sample_sizes(n),
            _items(confidence, "--confidence"),
            sides=2 if sides is None else sides,
            decimals=decimals,
            rounding=rounding,
            slope=slope,
            asymptotic=asymptotic,
        )
    grid = partial(table._table, plain=format == "csv")
    emit(format, output, document=partial(table._document, full=True), data=table._data, table=grid)


def _show_pieces(show: _Emit, ks: KSDistribution, density: bool, for_page: bool) -> None:
    from exactband.display import formulas

    pieces = [piece.derivative() if density else piece for piece in ks._pieces()]
    show(
        document=lambda: formulas.piecewise(ks.n, ks.sides, pieces, density=density, for_page=for_page),
        data=lambda: formulas.piecewise_data(ks.n, ks.sides, pieces),
        table=lambda: formulas.piecewise_table(pieces),
    )


def _show_moment(show: _Emit, ks: KSDistribution, k: str, for_page: bool) -> None:
    from exactband.display import formulas
    from exactband.display.numbers import exact_text
    from exactband.rationals import rational, whole_number

    order = whole_number(k, "--moment", least=0)
    value = rational(ks.moment(order), "moment")
    show(
        document=lambda: formulas.moment(ks.n, ks.sides, order, value, for_page=for_page),
        data=lambda: {"n": ks.n, "sides": ks.sides, "k": order, "moment": exact_text(value)},
    )


def _show_sum(show: _Emit, ks: KSDistribution) -> None:
    from exactband.display import formulas

    expression = ks.birnbaum_tingey_sum()
    show(
        document=lambda: formulas.birnbaum_tingey(ks.n),
        data=lambda: {"n": ks.n, "sides": 1, "sympy": str(expression)},
    )


def _show_general(show: _Emit, ks: KSDistribution, side: str) -> None:
    from exactband.display import derivation, formulas
    from exactband.display.document import Table
    from exactband.symbolic.general_formula import LETTERS, terms

    if ks.sides == 2:
        raise InputError("--general is for one side; leave out --sides 2, and pick the line with --side")
    letter = LETTERS[one_of(side, "--side", *LETTERS)]
    found = terms(ks.n, side)
    show(
        document=lambda: formulas.general(derivation.NAMES[side], letter, found),
        data=lambda: {
            "n": ks.n,
            "side": side,
            "terms": [{"coefficient": str(c), "powers": powers} for c, powers in found],
        },
        table=lambda: Table(
            ["coefficient", *(f"{letter}{i + 1}" for i in range(ks.n))],
            [list(map(str, (c, *powers))) for c, powers in found],
        ),
    )


def _show_recursion(show: _Emit, ks: KSDistribution, interval: str, side: str | None) -> None:
    def no_table() -> None:
        raise InputError("--recursion has no CSV form; use --format text, json or latex")

    low, dots, high = interval.partition("..")
    result = ks.recursion((low, high) if dots else low, side)
    show(document=partial(result._document, full=True), data=result._data, table=no_table)


def _show_limit_law(show: _Emit, ks: KSDistribution, widths: str) -> None:
    from exactband.display.document import Table
    from exactband.display.numbers import exact_text

    result = ks.compare_asymptotic(_items(widths, "--asymptotic"))
    rows = [
        {"d": exact_text(d), "probability": enclosure_data(p), "asymptotic": law, "error": error}
        for d, p, law, error in result.rows
    ]
    show(
        document=partial(result._document, full=True),
        data=lambda: {"n": ks.n, "sides": ks.sides, "rows": rows},
        table=lambda: Table(list(rows[0]), [[exact_text(row.d), *map(str, row[1:])] for row in result.rows]),
    )


def _items(text: str, flag: str) -> list[str]:
    items = [item.strip() for item in text.split(",") if item.strip()]
    if not items:
        raise InputError(f"{flag} is empty; give one value, or several with commas between")
    return items


def _sample_sizes(text: str) -> Iterator[int]:
    """The sizes in a list such as 1..40,50,100..1000:100. Ranges are not written out."""
    from exactband.rationals import sample_size

    ranges = []
    for item in _items(text, "-n"):
        first, dots, rest = item.partition("..")
        last, colon, step = rest.partition(":")
        try:
            numbers = [sample_size(part) for part in (first, last if dots else first, step if colon else "1")]
        except InputError:
            raise InputError(
                f"-n takes whole numbers from 1 to 10^15 and ranges, such as 1..40,50 or 10..100:10, "
                f"not {brief(item)}"
            ) from None
        if numbers[0] > numbers[1]:
            raise InputError(f"the range {brief(item)} in -n is empty; write the smaller end first")
        ranges.append(range(numbers[0], numbers[1] + 1, numbers[2]))
    return chain(*ranges)


def _check_folder(output: Path | None) -> None:
    """Refuse a result that could not be saved, before minutes are spent on it."""
    if output is not None and (output.is_dir() or not output.parent.is_dir()):
        problem = "it is a folder" if output.is_dir() else "its folder does not exist"
        raise InputError(f"cannot write {output}: {problem}")
