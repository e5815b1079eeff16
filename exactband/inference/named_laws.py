"""A distribution named in text, as on the command line."""

from __future__ import annotations

import difflib
from typing import Any

from exactband.errors import InputError, brief
from exactband.rationals import rational

_OTHER_NAMES = {"normal": "norm", "gaussian": "norm", "exponential": "expon", "binomial": "binom"}


def named_law(text: str) -> Any:
    """A frozen SciPy distribution for ``norm:5.5,0.2``, or a mapping for ``1=1/3,2=2/3``.

    The parameters are SciPy's, in its order: the shapes, then loc and scale.

    >>> named_law("1=1/3, 2=2/3")
    {'1': '1/3', '2': '2/3'}
    """
    if "=" in text and ":" not in text:
        pairs = [[part.strip() for part in item.split("=")] for item in text.split(",")]
        if any(len(pair) != 2 for pair in pairs) or len({pair[0] for pair in pairs}) < len(pairs):
            raise InputError(
                f"write each value once with its probability, as in 1=1/3,2=2/3, not {brief(text)}"
            )
        return {value: probability for value, probability in pairs}  # noqa: C416
    name, _, listed = (part.strip() for part in text.partition(":"))
    family = _family(name.lower())
    shapes = family.shapes.replace(" ", "").split(",") if family.shapes else []
    names = [*shapes, "loc", *(["scale"] if hasattr(family, "pdf") else [])]
    given = listed.split(",") if listed else []
    usage = f"{family.name}:{','.join(names)}"
    if not len(shapes) <= len(given) <= len(names):
        raise InputError(
            f"{brief(text)} has the wrong number of parameters; write {usage}, with loc onward optional"
        )
    try:
        values = [
            float(rational(value, f"{key} of {name}")) for key, value in zip(names, given, strict=False)
        ]
        frozen = family(*values)
        low, high = frozen.support()
    except (OverflowError, TypeError, IndexError):
        low, high = 1, 0
    if not low <= high:
        raise InputError(f"{brief(text)} has parameters that {usage} does not allow")
    return frozen


def _family(name: str) -> Any:
    from scipy import stats

    families = {
        key: value
        for key, value in vars(stats).items()
        if isinstance(value, stats.rv_continuous | stats.rv_discrete)
    }
    if name not in families:
        close = (
            [_OTHER_NAMES[name]] if name in _OTHER_NAMES else difflib.get_close_matches(name[:40], families)
        )
        hint = f"; did you mean {' or '.join(close)}?" if close else ", such as norm, expon, binom or poisson"
        raise InputError(f"unknown distribution {brief(name)}: the names are those of scipy.stats{hint}")
    return families[name]
