"""The sheets of an .xlsx workbook as grids.

Calamine reads the values. It gives an empty cell for a formula error and for a formula that was never
worked out, and it drops number formats, so those are looked up in the sheet's XML.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from exactband.errors import InputError, brief
from exactband.files.decoding import folded
from exactband.files.grid import WORKBOOK, Grid
from exactband.files.numerals import Stored
from exactband.files.source import Content, require_within

_FILLED_CELL = rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']%b[\"'][^<>]*(?<!/)>"
_COLUMNS, _ROWS = (re.compile(_FILLED_CELL % part) for part in (rb"([A-Z]+)[0-9]+", rb"[A-Z]+([0-9]+)"))
_NEEDS_A_LOOK = re.compile(rb"t=[\"']e[\"']|<(?:\w+:)?f[\s>/]")
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row\s[^<>]*hidden=[\"'](?:1|true)")
_OVER_A_COLUMN = re.compile(
    r"(?:SUM|AVERAGE|SUBTOTAL|MEDIAN|STDEV|VAR|MIN|MAX|COUNT)[^()]*\((?:\d+,)?([A-Z]+)\d+:\1"
)
_BUILT_IN_FORMATS = {"2": "0.00", "4": "0.00", "9": "0%", "10": "0.00%"}
_MOST_TOTALS = 12  # more such formulas than this make a running sum or mean, which is data


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def to_grids(content: Content, as_printed: bool) -> dict[str, Grid]:
    """The sheet that the path names, or else every visible one. `as_printed` keeps displayed zeros."""
    try:
        return dict(_sheets(content, as_printed))
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage shows as any of a dozen errors, and as a Rust panic
        raise InputError(
            f"{content.name} is a damaged workbook ({brief(error)}); save it again as .xlsx or CSV"
        ) from None


def _sheets(content: Content, as_printed: bool) -> Iterator[tuple[str, Grid]]:
    from python_calamine import CalamineWorkbook

    with zipfile.ZipFile(io.BytesIO(content.data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                f"{content.name} is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV"
            )
        require_within(
            sum(item.file_size for item in archive.infolist()), "bytes", content.name, "unpacks to"
        )
        if damaged := archive.testzip():  # which also proves the sizes that the archive states
            raise zipfile.BadZipFile(damaged)
        parts = _sheet_parts(archive, content)
        decimals = _decimals_by_style(archive) if as_printed else {}
        cells = 0
        with CalamineWorkbook.from_filelike(io.BytesIO(content.data)) as book:
            for title, part in parts.items():
                xml = archive.read(part)
                height, width = _extent(xml)
                cells += height * width  # Calamine fills in the whole rectangle
                require_within(cells, "cells", content.name, "spans")
                values = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
                rows = [tuple(map(_text, row)) for row in values]
                rows += [()] * (height - len(rows))
                name = content.name if len(parts) == 1 and not content.sheet else f"{content.name}#{title}"
                grid = Grid(name, rows, range(1, len(rows) + 1), WORKBOOK)
                if decimals or _NEEDS_A_LOOK.search(xml):
                    _restore(grid, xml, decimals)
                if _HIDDEN_ROW.search(xml):
                    grid.notes.append("some rows are hidden or filtered out, and they were read too")
                yield title, grid


def _sheet_parts(archive: zipfile.ZipFile, content: Content) -> dict[str, str]:
    """The file inside the archive for each sheet that is wanted."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    parts, visible = {}, {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if "chartsheets" not in targets[link]:
            parts[sheet.attrib["name"]] = posixpath.normpath(targets[link]).lstrip("/")
            if sheet.get("state", "visible") == "visible":
                visible[sheet.attrib["name"]] = parts[sheet.attrib["name"]]
    if content.sheet is None:
        return visible
    for title, part in parts.items():
        if folded(title) == folded(content.sheet):
            return {title: part}
    raise InputError(
        f"{content.name} has no sheet {brief(content.sheet)}; it has {', '.join(map(brief, parts))}"
    )


def _extent(xml: bytes) -> tuple[int, int]:
    """The last row and column that hold anything."""
    height = max(map(int, _ROWS.findall(xml)), default=0)
    return height, max(
        (_column_index(letters.decode()) + 1 for letters in set(_COLUMNS.findall(xml))), default=0
    )


def _column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _text(value: Any) -> str:
    if type(value) in (float, int):
        return Stored(repr(value).removesuffix(".0"))
    return str(value).strip()


def _decimals_by_style(archive: zipfile.ZipFile) -> dict[str, int]:
    """How many decimals of the value each cell style shows, where it fixes them."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {item.get("numFmtId"): item.get("formatCode", "") for item in styles.iterfind("{*}numFmts/*")}
    decimals = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        identity = style.get("numFmtId", "")
        code = codes.get(identity) or _BUILT_IN_FORMATS.get(identity, "")
        if (zeros := re.search(r"\.(0+)", code)) and "E" not in code.upper().split(";")[0]:
            decimals[str(number)] = len(zeros[1]) + 2 * ("%" in code)
    return decimals


def _restore(grid: Grid, xml: bytes, decimals: dict[str, int]) -> None:
    """Put back what Calamine leaves out."""
    totals = set()
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        for cell in element:
            place = re.fullmatch("([A-Z]+)([0-9]+)", cell.get("r", ""))
            if not place or not len(cell):
                continue
            index, column = int(place[2]) - 1, _column_index(place[1])
            formula, value, text = cell.findtext("{*}f"), cell.findtext("{*}v"), grid.cell(index, column)
            if (span := _OVER_A_COLUMN.search((formula or "").replace("$", ""))) and span[1] == place[1]:
                totals.add(index + 1)
            if cell.get("t") == "e":
                text = value or "#VALUE!"
            elif formula is not None and not value and cell.get("t") != "str":
                text = f"={formula}"
            elif isinstance(text, Stored) and cell.get("s") in decimals and "e" not in text:
                whole, _, fraction = text.partition(".")
                text = Stored(f"{whole}.{fraction.ljust(decimals[cell.attrib['s']], '0')}")
            else:
                continue
            row = grid.rows[index] + ("",) * (column + 1 - len(grid.rows[index]))
            grid.rows[index] = (*row[:column], text, *row[column + 1 :])
        element.clear()
    if len(totals) <= min(_MOST_TOTALS, len(grid.rows) / 3):
        grid.formula_totals = frozenset(totals)
