"""Wald and Wolfowitz (1941): the limit laws of Kolmogorov and Smirnov."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from exactband.verify.papers.checks import Check, Paper, limit_law
from exactband.verify.papers.formulas import TERMS_OF_A_SERIES, evaluate
from exactband.verify.verdicts import Finding

TITLE = "Wald and Wolfowitz (1941), Note on confidence limits for continuous distribution functions"


def limit_laws(paper: Paper) -> Iterator[Finding]:
    printed = paper["limit_laws"]
    yield _law("first formula, the limit of P̄ and P̲", printed["one_side"], 1)
    series = _law("second formula, the limit of P", printed["two_sides"], 2)
    yield replace(series, note=f"{series.note} The series is summed to m = {TERMS_OF_A_SERIES}.")


def footnote(paper: Paper) -> Iterator[Finding]:
    right, wrong = paper["footnote"]["right_factor"], paper["footnote"]["wrong_factor"]
    with_right, with_wrong = (
        _law("", f"1 − 2·sum(m, 1, ∞, {factor}·exp(−2m^2·λ^2))", 2) for factor in (right, wrong)
    )
    yield Finding(
        "footnote 1, the sign in Smirnov's series",
        f"{right}, not {wrong}",
        f"with {wrong}, {with_wrong.computed}",
        "correct" if (with_right.verdict, with_wrong.verdict) == ("correct", "wrong") else "wrong",
        "Each factor is tried in the series for the limit of P. Smirnov's own text is not checked.",
    )


def _law(label: str, printed: str, sides: int) -> Finding:
    return limit_law(label, printed, lambda point: evaluate(printed, λ=point), sides)


CHECKS: tuple[Check, ...] = (limit_laws, footnote)
