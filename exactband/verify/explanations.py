"""Why a printed value may differ from the true one.

An explanation is offered only if the printed digits are exactly what it would give. That is evidence
about how a table was made, not proof: one cell can match by chance.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from exactband.errors import InputError
from exactband.verify import truths
from exactband.verify.printed import Comparison, Printed

SIDED = {1: "one-sided", 2: "two-sided"}
LIMIT_LAW = "the limit law"
TRUNCATED, ROUNDED_UP = "truncated", "rounded up"
ONE_DIGIT, SWAPPED = "one changed digit", "two swapped digits"


def explain(
    printed: Printed,
    verdict: str,
    truth: Comparison,
    near: Fraction,
    rivals: Iterable[tuple[str, Comparison]],
) -> tuple[str, ...]:
    """The `rivals` that round to `printed`, and how it was rounded; failing those, a slip of the pen.

    `near` is the true value to within a tenth of a unit.
    """
    if verdict == "correct":
        return ()
    causes = []
    if verdict == "last-digit":
        causes.append(TRUNCATED if truth(printed.value) > 0 else ROUNDED_UP)
    for cause, compare in rivals:
        with suppress(InputError):  # a rival that is out of reach explains nothing
            if printed.verdict(compare) == "correct":
                causes.append(cause)
    if not causes:
        with suppress(InputError):
            causes += _slips(printed, truth, near)
    return tuple(causes)


def rivals_of_critical_value(n: int, sides: int, level: Fraction) -> Iterator[tuple[str, Comparison]]:
    tail = 1 - level
    if sides == 2:
        yield "the one-sided value at half the tail", truths.critical_value(n, 1, 1 - tail / 2)
    elif 2 * tail < 1:
        yield "the two-sided value at twice the tail", truths.critical_value(n, 2, 1 - 2 * tail)
    yield f"the {SIDED[3 - sides]} value at this level", truths.critical_value(n, 3 - sides, level)
    yield "the value at one minus this level", truths.critical_value(n, sides, tail)
    yield LIMIT_LAW, truths.limit_critical_value(n, sides, level)
    if n > 1:
        root = truths.critical_value(n, sides, level)
        yield "the true value times √n", lambda x: _over_root(root, x, n)


def _over_root(compare: Comparison, x: Fraction, n: int) -> int:
    """The comparison at x/√n, through a fraction on either side of it."""
    signs = set(map(compare, set(truths.over_root(x, n))))
    if len(signs) > 1:
        raise InputError("too close to call")
    return signs.pop()


def _slips(printed: Printed, truth: Comparison, near: Fraction) -> list[str]:
    below = math.floor(near / printed.unit) * printed.unit
    for value in (below, below + printed.unit):
        if printed.value >= 0 and (right := replace(printed, value=value)).verdict(truth) == "correct":
            width = max(len(printed.digits), len(right.digits))
            typed, meant = printed.digits.zfill(width), right.digits.zfill(width)
            changed = [k for k in range(width) if typed[k] != meant[k]]
            if len(changed) == 1 and width > 1:
                return [ONE_DIGIT]
            k = changed[0]
            if changed == [k, k + 1] and typed[k : k + 2] == meant[k + 1] + meant[k]:
                return [SWAPPED]
    return []
