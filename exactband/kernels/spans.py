"""Weights on a run of counts, held as a FLINT polynomial of integers or of balls."""

from typing import Any, TypeAlias

Span: TypeAlias = tuple[int, Any]  # the first count, and the weights from that count on


def between(span: Span, low: int, high: int) -> Span:
    """The part of it from the count `low` to the count `high`."""
    first, weights = span
    if first + weights.length() > high + 1:
        weights = weights.truncate(max(high + 1 - first, 0))
    return (low, weights.right_shift(low - first)) if first < low else (first, weights)


def added(one: Span, other: Span) -> Span:
    if not (one[1].length() and other[1].length()):
        return one if one[1].length() else other
    if one[0] > other[0]:
        one, other = other, one
    return one[0], one[1] + other[1].left_shift(other[0] - one[0])
