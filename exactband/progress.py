"""Progress of long loops, on standard error. Quick work shows nothing."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

_Item = TypeVar("_Item")

_QUIET_SECONDS = 2.0
_LOG_EVERY_SECONDS = 10.0
_line = threading.Lock()  # held by the one loop that is being shown
_log_when_redirected = False


def log_when_redirected(enabled: bool) -> None:
    """Also report, a line at a time, when standard error is a file or a pipe."""
    global _log_when_redirected
    _log_when_redirected = enabled


def track(items: Iterable[_Item], description: str, total: int | None = None) -> Iterator[_Item]:
    """Yield `items`, and report how far they have got once they have taken two seconds.

    Of nested loops the outermost is shown. The clock is read once per item, so a hot loop should
    track blocks of steps.
    """
    live = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    if not (live or _log_when_redirected) or not _line.acquire(blocking=False):
        yield from items
        return
    if total is None and isinstance(items, Sized):
        total = len(items)
    start = time.monotonic()
    due, width = start + _QUIET_SECONDS, 0
    try:
        for done, item in enumerate(items):
            if (now := time.monotonic()) >= due:
                count = f"{done:,} of {total:,}" if total else f"step {done + 1:,}"
                text = f"{description}: {count}, {now - start:.0f} s"
                width = max(width, len(text))
                print(f"\r{text}" if live else text, end="" if live else "\n", file=sys.stderr, flush=True)
                due = now + (0.2 if live else _LOG_EVERY_SECONDS)
            yield item
    finally:
        _line.release()
        if live and width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)
