import csv
from functools import cache

import pytest

from exactband.verify import papers

verified_once = cache(papers.verify_papers)


@pytest.fixture(autouse=True)
def _share_one_run(monkeypatch):
    monkeypatch.setattr(papers, "verify_papers", verified_once)


def test_every_finding_is_printed_and_the_status_is_0(cli):
    outcome = cli("papers")
    assert outcome.status == 0
    assert all(
        part in outcome.out for part in ("Misprint", "1939 (27)", "1948 (9)", "1951 Table 2", "2483/11664")
    )


def test_brief_keeps_the_faults(cli):
    text = cli("papers", "--brief").out
    assert ".7480" in text and "1951 Table 2" not in text


def test_json_and_csv_agree(cli):
    outcome = cli("papers", "--format", "json")
    rows = list(csv.DictReader(cli("papers", "--format", "csv").out.splitlines()))
    assert (outcome.status, outcome.json["ok"]) == (0, False)
    assert [row["verdict"] for row in rows] == [finding["verdict"] for finding in outcome.json["findings"]]
    assert {row["label"][:4] for row in rows} == {"1939", "1941", "1946", "1948", "1951"}
