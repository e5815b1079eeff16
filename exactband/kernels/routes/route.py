"""One way to a certified value, with its estimated time."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb


@dataclass(frozen=True)
class Route:
    name: str
    seconds: float
    run: Callable[[], arb]
