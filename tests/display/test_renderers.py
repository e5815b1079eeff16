"""A user's text stays text in every format."""

import csv
import html.parser
import io

import pytest

from exactband import progress
from exactband.cli.output import write_whole
from exactband.display.document import Paragraph, Table
from exactband.display.html import to_html
from exactband.display.latex import escape
from exactband.display.text import to_csv, to_markdown, to_text
from exactband.errors import InputError

HOSTILE = r"<b>a & $x$ \input{f} 5%_#"


def test_html_shows_the_text_and_no_markup_of_its_own():
    tags, texts = set(), []
    parser = html.parser.HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    parser.feed(to_html([Paragraph(HOSTILE), Table([HOSTILE], [[HOSTILE]])]))
    assert "".join(texts).count(HOSTILE) == 3 and "b" not in tags
    assert all(text.count("$") <= 1 for text in texts)  # MathJax finds no pair


def test_latex_markdown_and_terminal():
    assert escape(HOSTILE) == r"$<$b$>$a \& \$x\$ \textbackslash{}input\{f\} 5\%\_\#"
    assert r"| a\|b |" in to_markdown(Table(["h"], [["a|b"]]))
    assert "\x1b" not in to_text([Paragraph("\x1b[2J")])


def test_csv_defuses_formulas_and_keeps_numbers():
    cells = ["=1+1", "@cmd", "-2+3", "-0.5", "-1/3", 'a,"b"']
    rows = list(csv.reader(io.StringIO(to_csv(Table([], [cells])))))
    assert rows == [["'=1+1", "'@cmd", "'-2+3", "-0.5", "-1/3", 'a,"b"']]


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    target = tmp_path / "out.txt"
    write_whole(target, b"old")

    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(type(target), "replace", fail)
    with pytest.raises(InputError, match="No space left"):
        write_whole(target, b"new")
    assert target.read_bytes() == b"old" and list(tmp_path.iterdir()) == [target]


def test_long_work_reports_progress_on_standard_error(cli, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    outcome = cli("probability", "-n", 50, "-d", "0.2")
    assert "Exact probability: 0 of" in outcome.err and "Exact probability" not in outcome.out
