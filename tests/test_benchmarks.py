"""The benchmark suite's own logic. No time is judged here."""

import importlib
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest


@pytest.fixture
def suite(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent.parent)
    names = "job", "peers", "report", "rows", "__main__"
    return SimpleNamespace(
        **{name.strip("_"): importlib.import_module(f"benchmarks.{name}") for name in names}
    )


def test_every_row_names_a_job_that_exists(suite):
    rows = [row for group in suite.rows.GROUPS.values() for row in group]
    jobs = [job for row in rows for job in (row.ours, row.peer) if job] + list(suite.rows.GROWTH.values())
    for name, *_ in jobs:
        module, _, function = name.partition(".")
        assert callable(getattr(importlib.import_module(f"benchmarks.{module}"), function))


def test_an_absent_peer_is_skipped_and_a_broken_job_fails(suite, monkeypatch):
    monkeypatch.delenv("CROSSPROB", raising=False)
    assert "CROSSPROB" in suite.job.measure(("peers.crossprob_constant", 10)).skipped
    assert "ZeroDivisionError" in suite.job.measure(("inputs.width", 0, 1)).failed
    assert suite.job.measure(("ours.exact", 10**4), cap=0.01).failed == "stopped after 0.01 s"


@pytest.mark.parametrize(
    ("ours", "peer", "expected"),
    [
        ({"seconds": 1}, {"seconds": 5}, "met"),
        ({"seconds": 1}, {"seconds": 4.9}, "**missed**"),
        ({"seconds": 3}, {"seconds": 100}, "**missed**"),
        ({"seconds": 1, "megabytes": 501}, {"seconds": 100}, "**missed**"),
        ({"seconds": 1}, {"skipped": "absent"}, "skipped"),
        ({"failed": "error"}, {"seconds": 5}, "**failed**"),
    ],
)
def test_verdicts(suite, ours, peer, expected):
    row = suite.rows.Row("job", (), ratio=5, seconds=2, megabytes=500)
    assert suite.report.verdict(row, suite.job.Outcome(**ours), suite.job.Outcome(**peer)) == expected


def test_a_peers_error_is_stated_only_where_the_enclosure_resolves_it(suite):
    low, high = Fraction("0.5"), Fraction("0.5000001")
    assert suite.peers.relative_error("0.501", low, high) == "2.0e-03"
    assert suite.peers.relative_error("0.5000002", low, high) == "at most 4.0e-07"
    assert suite.peers.relative_error(0.5, low, low) == "0"


def test_the_run_goes_on_past_a_failed_row(suite, monkeypatch, capsys):
    def measure(job):
        return (
            suite.job.Outcome(failed="it broke") if "--help" in job else suite.job.Outcome(1.5, megabytes=90)
        )

    monkeypatch.setattr(suite.job, "measure", measure)
    monkeypatch.setattr(suite.main, "measure", measure)
    assert suite.main.main(["commands"]) == 1
    out = capsys.readouterr().out
    assert "| `exactband --help` | it broke |  | 0.5 s | **failed** |" in out
    assert "| `exactband papers` | 1.5 s | 90 MB | 10 s | met |" in out
