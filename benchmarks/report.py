"""Measurements as Markdown."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from benchmarks.job import Outcome
from benchmarks.rows import GROWTH_SIZES, Row, size

Result = tuple[Row, Outcome, Outcome | None]  # a row, our outcome, and the peer's if the row has one


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    names = "exactband", "python-flint", "gmpy2", "numpy", "scipy", "sympy"
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, "
        f"{platform.system()}. Python {platform.python_version()}, "
        f"{', '.join(f'{name} {version(name)}' for name in names)}."
    )


def verdict(row: Row, ours: Outcome, peer: Outcome | None) -> str:
    if ours.failed or (peer and peer.failed):
        return "**failed**"
    if (row.seconds and ours.seconds > row.seconds) or (row.megabytes and ours.megabytes > row.megabytes):
        return "**missed**"
    if peer and peer.skipped:
        return "skipped"
    if row.ratio and peer.seconds < row.ratio * ours.seconds:
        return "**missed**"
    return "met" if row.ratio or row.seconds else "no target"


def against_peers(results: list[Result]) -> str:
    header = ["job", "exactband", "memory", "peer", "its time", "its error", "ratio", "target", "verdict"]
    lines = []
    for row, ours, peer in results:
        ratio = _rounded(peer.seconds / ours.seconds) if ours.seconds and peer.seconds else ""
        theirs = [row.peer_name, _time(peer), peer.error, ratio]
        lines.append([row.label, _time(ours), _memory(ours), *theirs, _target(row), verdict(row, ours, peer)])
    return _table("Beside the peers", header, lines)


def alone(results: list[Result]) -> str:
    lines = [
        [row.label, _time(ours), _memory(ours), _target(row), verdict(row, ours, None)]
        for row, ours, _ in results
    ]
    return _table("Against the clock", ["job", "exactband", "memory", "target", "verdict"], lines)


def growth(outcomes: dict[str, list[Outcome]]) -> str:
    lines = [
        [label, *map(_time, line), *[""] * (len(GROWTH_SIZES) - len(line))]
        for label, line in outcomes.items()
    ]
    return _table("Growth with n", ["job", *map(size, GROWTH_SIZES)], lines)


def _table(title: str, header: list[str], lines: list[list[str]]) -> str:
    if not lines:
        return ""
    rows = [header, ["---"] * len(header), *lines]
    text = "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows)
    return f"### {title}\n\n{text}"


def _time(outcome: Outcome) -> str:
    if outcome.seconds is None:
        return outcome.skipped or outcome.failed[:120]
    return (
        f"{_rounded(outcome.seconds * 1000)} ms"
        if outcome.seconds < 0.1
        else f"{_rounded(outcome.seconds)} s"
    )


def _memory(outcome: Outcome) -> str:
    return f"{outcome.megabytes:,.0f} MB" if outcome.megabytes else ""


def _target(row: Row) -> str:
    limits = (row.ratio, "×"), (row.seconds, " s"), (row.megabytes, " MB")
    return ", ".join(f"{value:,g}{unit}" for value, unit in limits if value)


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,g}"
