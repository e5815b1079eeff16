"""A sample from a file."""

from __future__ import annotations

import csv
import os
import sys
from pathlib import Path

from exactband.errors import InputError


def read_sample(
    path: str | os.PathLike[str], *, column: str | int | None = None, decimal: str | None = None
) -> list[float]:
    """The numbers in one column of a file, in the file's order."""
    try:
        text = sys.stdin.read() if path == "-" else Path(path).read_text("utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    rows = [row for row in csv.reader(text.splitlines()) if row]
    index = rows[0].index(str(column)) if rows and column in rows[0] else 0
    if rows and rows[0][index][:1].isalpha():
        rows = rows[1:]
    try:
        return [float(row[index]) for row in rows]
    except ValueError as error:
        raise InputError(f"cannot read {path}: {error}") from None
