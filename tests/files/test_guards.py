"""Inputs at the edge of one guard of the reader each: values, encodings, workbooks, streams, long files."""

import gzip
import io
import re
import sys
import zipfile
from decimal import Decimal

import openpyxl
import pytest
from saved_forms import read, repacked, workbook

import exactband as eb
from exactband.files import decoding, source


def column(*cells):
    return "".join(f"{cell}\n" for cell in ("x", *cells))


@pytest.mark.parametrize(
    ("content", "options", "values"),
    [
        (column("1.50", "1.5", "0.1000000000000001"), {}, [1.5, 1.5, 0.1000000000000001]),
        (column("0e-400", 1, 2), {}, [0, 1, 2]),
        (column('="0012"', '="0034"'), {}, [12, 34]),
        (column("1.5×10^3", "2×10^-2"), {}, [1500, 0.02]),
        (column(1, 2, 1, 2, 1, 9), {}, [1, 2, 1, 2, 1, 9]),
        (column(1, 2, 99), {}, [1, 2, 99]),
        (column(*range(9000, 11000, 7), 9999), {}, [*range(9000, 11000, 7), 9999]),
        (column("1e30", "3e30", 5), {}, [1e30, 3e30, 5]),
        (column("1.070", "2.500", 850), {"decimal": "point"}, [1.07, 2.5, 850]),
        (column("1.070", "1.500", 50), {}, [1.07, 1.5, 50]),
        (column("120.500", "130.250", 140), {}, [120.5, 130.25, 140]),
        (column("1,234,567", "1,234", "2,345", "3,456"), {"separator": "none"}, [1234567, 1234, 2345, 3456]),
        (column(-2, 5, -3, 0), {}, [-2, 5, -3, 0]),
        (column(10, 20, 30, 40, 55, 157), {}, [10, 20, 30, 40, 55, 157]),
        (column(10.1, 20.1, 30.1, 60.4), {}, [10.1, 20.1, 30.1, 60.4]),
        ("x\n1.5\n2.5\n\x1a", {}, [1.5, 2.5]),
        ("x\n\x1b[31m1.5\x1b[0m\n2.5\n", {}, [1.5, 2.5]),
        ("g,x\u2028u,1.5\u2028v,2.5\n", {}, [1.5, 2.5]),
        ("g,x\nu,1.5\u2028v,2.5\nw,3.5\n", {}, [1.5, 2.5, 3.5]),
        ("x\n1.5\n" + "\n" * 300, {}, [1.5]),
        ("[1,5 2,5]", {"separator": "space"}, [1.5, 2.5]),
        ("a\t\tb\n1\t\t2\n3\t\t4\n", {"column": 3}, [2, 4]),
        ("    town   x\nNew York 1.5\nSan Luis 2.5\n", {"column": 2}, [1.5, 2.5]),
        ("Sum & Mean,cost ($)\nu,1.5\nv,2.5\n", {"column": "cost ($)"}, [1.5, 2.5]),
        ("a,b\n1.5,2.5\n", {"column": "b"}, [2.5]),
        ("g,a,b\nRun 2,1.5,2.5\n", {"column": "a"}, [1.5]),
        ("Run 2,1.5,2.5\n", {"column": 3}, [2.5]),
        ("g,x\n-,1.5\n-,2.5\n", {}, [1.5, 2.5]),
        ("id,g\n1,u\n2,v\n", {}, [1, 2]),
        ("x,note\n1.5,7\n2.5,a\n3.5,b\n4.5,c\n5.5,d\n6.5,e\n", {}, [1.5, 2.5, 3.5, 4.5, 5.5, 6.5]),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "",
)
def test_no_false_alarm(content, options, values):
    assert read(content, **options) == (values, "")


@pytest.mark.parametrize(
    ("content", "options", "values", "note"),
    [
        (column(1, 2, 999), {}, [1, 2, 999], "--missing 999"),
        (column(1, 2, 3, 2, 1, 99), {}, [1, 2, 3, 2, 1, 99], "--missing 99"),
        (column("1e1%", "25%"), {}, [0.1, 0.25], "hundredths"),
        (column("−1.5", "NA", "2.5"), {}, [-1.5, 2.5], "1 missing cell"),
        (column("1.5", "#N/A", "2.5"), {}, [1.5, 2.5], "1 missing cell"),
        (column("1.5", "----", "2.5", "NA"), {}, [1.5, 2.5], "line 5"),
        (column("9,999", "1,200.5"), {"missing": 9999}, [1200.5], "1 missing cell"),
        (column(2, 4, 9, "", 5), {}, [2, 4, 9, 5], "equals the mean"),
        (column(10.1, 20.1, 30.1, 40.1, 50.1, 150.7), {}, [10.1, 20.1, 30.1, 40.1, 50.1, 150.7], "the sum"),
        ("x,g\n1,a\n5,b\n\n7,Total\n", {}, [1, 5], "skipped line 5"),
        ("x,g\n1,a\n\n5,b\n\n7,Total\n", {}, [1, 5, 7], "line 6 .*read as data"),
        ("x,g\n10,a\n20,b\n60,c\n30,Average\n", {}, [10, 20, 60], "skipped line 5"),
        ("x,g\n1,a\n2,b\n6,c\n3,Max\n", {}, [1, 2, 6, 3], "line 5 .*read as data"),
        ("x,g\n1,Average\n5,Average\n3,Average\n", {}, [1, 5, 3], "line 4 .*read as data"),
        ("g,x\nu,1\nv,5\nw,2\nMax:,9\n", {}, [1, 5, 2], "skipped line 5"),
        ("x;g;n\n2;a;1,5\n4;b;3,5\n1;c;2,25\n3;Total;7,25\n", {"column": "x"}, [2, 4, 1], "skipped line 5"),
        ("x,g,n\n2,a,1\n4,b,3\n1,c,5\n3,Total,\n", {"column": "x"}, [2, 4, 1, 3], "line 5 .*read as data"),
        ("g,x\nu,1.5\nv,2.5\n* 3 were lost\n", {}, [1.5, 2.5], "line 4 .*as a note"),
        ("x,is\n1,Total\n2,Total\n", {"missing": "Total"}, [1, 2], "read as data"),
        ("1.5,#DIV/0!,2.5\n", {}, [1.5, 2.5], "formula error"),
        (workbook([["x"], [1.5], ["#REF!"], [2.5]]), {}, [1.5, 2.5], "1 formula error"),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "",
)
def test_the_values_and_what_is_said_of_them(content, options, values, note):
    found, said = read(content, **options)
    assert found == values
    assert re.search(note, said)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        *(("1\n", {"separator": sign}, "separator must be") for sign in (";;", '"', "\n", ".", "-")),
        ("1,2\n3,4\n", {"column": 1.5}, "a column's number"),
        ("a,b\n1,2\n", {"column": []}, "must hold their names"),
        ("a,b\n1,2\n", {"column": ["a", None]}, "must hold their names"),
        ("g,x\nu,1\nv,2\n", {"column": "x", "by": "all"}, "must name one column of labels"),
        ("g,x\nu,1\nv,2\n", {"by": "x"}, "no column of numbers besides"),
        ("10,20\n", {"header": True}, "a header but no data.*--no-header"),
        (",x\n7,1.5\n4,2.5\n", {}, "several numeric columns"),
        ("1.5,2.5\n3.5,4.5\n", {}, r"column=2 \(--column 2\)"),
        ("x,y\n1.5,<0.5\n2.5,<0.5\n", {}, "several numeric columns"),
        (column("1.5", "2,5"), {}, "one mark throughout.*--missing"),
        (column("1.070", 850, 930), {}, "ambiguous"),
        (column("1e-400", 1), {}, "beyond the range"),
        (column(1.5, "1" * 30_000, 2.5), {}, "not a number|beyond the range"),
        ("[1.5, 2.5, 3.5\n", {}, r"'\[1.5' is not a number"),
        (gzip.compress(gzip.compress(b"1\n2\n")), {}, "compressed; unpack it first"),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "",
)
def test_the_refusal(content, options, message):
    with pytest.raises(eb.InputError, match=message):
        read(content, **options)


def test_strict_keeps_a_digit_that_changes_no_float():
    long = "0.10000000000000001"
    assert read(column(long, 1), exact="strict")[0] == [Decimal(long), 1]
    for shortest in ("0.1", "0.30000000000000004", "0.300000000000000040"):
        assert list(map(type, read(column(shortest, 1), exact="strict")[0])) == [float, float]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("é\n1.5\n".encode("cp1252"), "é"),
        ("Größe in µm\n1.5\n".encode() + b"# \xff\n", "Größe in µm"),
        ("масса образца\n1.5\n".encode("cp1251"), "масса образца"),
    ],
)
def test_the_name_comes_through_its_encoding(content, name):
    assert eb.read_sample(io.BytesIO(content)).name == name


def test_closed_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    with pytest.raises(eb.InputError, match="it is closed"):
        eb.read_sample("-")


def test_a_terminal_is_not_asked_again_after_its_end():
    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def read(self, size):
            return super().read(size) or pytest.fail("this would wait for a second Ctrl-D")

    assert eb.read_sample(Terminal("1.5\n2.5\n")) == [1.5, 2.5]


def test_a_file_whose_name_only_looks_like_a_sheet(tmp_path):
    (path := tmp_path / "old.xlsx#2").write_text("1.5\n")
    assert eb.read_sample(path) == [1.5]


@pytest.mark.parametrize("name", ["x" * 5000, "two\nlines", "nul\0"])
def test_an_impossible_path_gives_one_short_line(tmp_path, name):
    with pytest.raises(eb.InputError, match=r"\Acannot read .{,200}\Z"):
        eb.read_sample(tmp_path / name)


def test_a_long_file_on_disk_is_not_held(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "_BLOCK", 5)
    (path := tmp_path / "x.txt").write_text("1.5\n2.5\n")
    with source.load(path).open() as stream:
        assert stream.name == str(path)


def test_a_workbook_whose_sheets_are_all_hidden():
    hidden = repacked(workbook([["x"], [1.5]]), b'state="visible"', b'state="hidden"')
    with pytest.raises(eb.InputError, match="no visible sheet"):
        read(hidden)


def test_the_one_sheet_with_numbers_is_read():
    assert read(workbook([["About"], ["see overleaf"]], Data=[["x"], [1.5]])) == ([1.5], "")


def test_a_sum_of_another_column_is_data():
    book = openpyxl.Workbook()
    for row in [["x", "y"], *([k, 2 * k + 0.5] for k in (1, 4, 6, 9, 12)), [20, "=SUM(A2:A3)"]]:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    saved = re.sub(rb"<v ?/>|<v></v>", b"<v>5</v>", unpacked_sheet(stream.getvalue()))
    content = repacked(stream.getvalue(), unpacked_sheet(stream.getvalue()), saved)
    assert read(content, column="y") == ([2.5, 8.5, 12.5, 18.5, 24.5, 5], "")


def unpacked_sheet(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.read("xl/worksheets/sheet1.xml")


VALUES = [k % 7 + 0.5 for k in range(400)]
LONG = {
    "a list in brackets": "[" + ",\n".join(str(x) for x in VALUES) + "]",
    "a LaTeX tabular": "g & x \\\\\n" + "".join(f"u & {x} \\\\\n" for x in VALUES),
    "an empty margin": ",g,x\n" + "".join(f",u,{x}\n" for x in VALUES),
    "R's quotes": '"g" "x"\n' + "".join(f'"a \\" b" {x}\n' for x in VALUES),
    "runs of tabs": "g\t\tx\n" + "".join(f"u\t\t{x}\nBartholomew\t{x}\n" for x in VALUES),
    "narrow tabs": "g\t\t\tx\n" + "".join(f"u\t\t\t{x}\nvirginica\t{x}\n" for x in VALUES),
    "a long preamble": "Words and more words " * 40 + "\n\ng,x\n" + "".join(f"u,{x}\n" for x in VALUES),
    "padded cells": "g,x\n" + "".join(f"u,{x}\n" for x in VALUES).replace("u,3.5", "u,\tNA"),
    "names beyond ASCII": "g,x\n" + "".join(f"Łódź,{x}\n" for x in VALUES),
    "hard spaces": "g,x\n" + "".join(f"u,{x}\n" for x in VALUES).replace("u,3.5", "u,\xa0NA"),
    "a gap of blank lines": "g,x\n" + ("".join(f"u,{x}\n" for x in VALUES) + "\n" * 2000) * 2,
}


@pytest.mark.parametrize("form", LONG)
def test_a_long_file_in_another_form_reads_as_it_would_whole(monkeypatch, form):
    whole = read(LONG[form])
    assert set(whole[0]) >= {0.5, 6.5}
    monkeypatch.setattr(decoding, "BLOCK", 600)
    assert read(LONG[form]) == whole


def test_a_form_feed_deep_in_a_long_column_ends_a_line(monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK", 600)
    assert read(column(*VALUES, "7\x0c8", *VALUES)) == ([*VALUES, 7, 8, *VALUES], "")


def test_a_run_of_tabs_deep_in_a_long_file_moves_no_value(monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK", 600)
    with pytest.raises(eb.InputError, match=r"line 402.*cannot be matched"):
        read("participant\tx\ty\n" + "Christopher\t1.5\t2.5\n" * 400 + "Bob\t\t1.5\t2.5\n", column="y")
