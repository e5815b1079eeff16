"""The errors and the warning that the library raises."""

from __future__ import annotations

import os
import sys
import warnings
from types import FrameType
from typing import TypeVar

_Choice = TypeVar("_Choice")


class InputError(ValueError):
    """An argument or a file that cannot be used. The message names it and what is accepted."""


class TooLargeError(InputError):
    """Work past a size limit. The message names a call that would serve."""


class DataWarning(UserWarning):
    """The data were usable, but something about them affects the answer."""


def brief(value: object, width: int = 60) -> str:
    """Quote a user's value in a message, cut short if it is long."""
    try:
        text = repr(value) if isinstance(value, str) else str(value)
    except ValueError:  # Python refuses to print an int of over 4,300 digits
        return "a number too long to show"
    return text if len(text) <= width else text[: width - 1] + "…"


def one_of(value: object, name: str, *choices: _Choice) -> _Choice:
    """Return the choice that equals `value`, or say which values `name` accepts."""
    if isinstance(value, str) or (hasattr(value, "__index__") and not isinstance(value, bool)):
        for choice in choices:
            if value == choice:
                return choice
    *others, last = map(repr, choices)
    raise InputError(f"{name} must be {', '.join(others)} or {last}, not {brief(value)}")


def warn(message: str) -> None:
    """Issue a `DataWarning` that points at the caller's own line."""
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)
