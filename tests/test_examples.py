"""The scripts in examples/, and the commands and links in the manual."""

import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [
    *ROOT.glob("*.md"),
    *(p for part in ("docs", "examples", "notebooks") for p in ROOT.glob(f"{part}/**/*.md")),
]
COMMANDS = sorted(
    {
        command
        for page in PAGES
        for command in re.findall(
            r"(?m)^(?:.*\.venv/bin/)?exactband ([a-z]+(?: -| examples).*)", page.read_text("utf-8")
        )
    }
)
PRINTED = {
    "verify_value.py": """\
0.356 is wrong: the true value is 0.352411.
The printed value gives a confidence of 0.99104.
""",
    "closed_form.py": r"""For 1/3 <= d <= 5/12:
- 280 d^{6} + 560 d^{5} - \frac{1115 d^{4}}{3} + \frac{515 d^{3}}{9} + \frac{1525 d^{2}}{54} """
    r"""- \frac{565 d}{81} + \frac{5}{16}
The 1939 recursion agrees: True
""",
    # The ends are the order statistics of ranks ⌈29(p − d)⌉ and ⌈29(p + d)⌉.
    "band_on_data.py": """\
n = 29, d = 0.245715, coverage 0.9500004361
The 25% point lies between 4.88 and 5.46.
The 50% point lies between 5.3 and 5.61.
The 75% point lies between 5.46 and 5.85.
""",
}


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_script(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [str(script)])
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr() == (PRINTED[script.name], "")
    assert (tmp_path / "band.png").exists() == (script.name == "band_on_data.py")


@pytest.mark.parametrize("command", COMMANDS)
def test_command_in_the_manual(command, cli, data, tmp_path, monkeypatch):
    shutil.copytree(data, tmp_path / "examples" / "data")
    monkeypatch.chdir(tmp_path)
    outcome = cli(*shlex.split(command, comments=True))
    shows_a_wrong_value = any(mark in command for mark in ("massey", "0.356", "0.574"))
    assert outcome.out and outcome.status == int(shows_a_wrong_value), outcome.err


def test_the_manual_shows_every_command(cli):
    listed = re.findall(r"(?m)^  ([a-z]+) ", cli("--help").out.split("Commands:")[1])
    assert {command.split()[0] for command in COMMANDS} == set(listed)


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda path: path.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
