"""The command ``papers``."""

from __future__ import annotations

from typing import Annotated

import typer

from exactband.cli.output import Format, FormatOption, OutputOption
from exactband.cli.reports import emit_report


def papers_command(
    brief: Annotated[
        bool, typer.Option("--brief", help="In text and LaTeX, leave out the findings that are correct.")
    ] = False,
    format: FormatOption = Format.text,
    output: OutputOption = None,
) -> None:
    """Check the values and formulas in the five papers that exactband implements.

    This is a report, so it exits with 0 whatever it finds.
    """
    from exactband.verify.papers import verify_papers

    emit_report(verify_papers(), format, output, full=not brief)
