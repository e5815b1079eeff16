"""Spreading a long list of jobs over all cores, safely from any script or notebook.

`multiprocessing` would either fork a process that has threads, which can hang, or import the user's
script afresh in each worker, which runs an unguarded one again. These workers are plain interpreters
that import only this package, and exchange pickles with the caller over their own pipes.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

# A worker takes about 0.3 s to start, so it pays only with a few times that much work ahead of it.
_TRIAL_SECONDS = 0.5
_SECONDS_PER_WORKER = 1.0
_FAILED = object()
_READY = b"\0exactband worker ready\n"  # ends whatever the interpreter printed as it started


def on_all_cores(function: Callable[[_Job], _Result], jobs: Sequence[_Job]) -> Generator[_Result, None, None]:
    """Yield each job's result in order. Work stays in this process until it proves long.

    Closing the generator ends the workers at once.
    """
    start = time.monotonic()
    for done, job in enumerate(jobs):
        spent, left = time.monotonic() - start, len(jobs) - done
        if done and spent >= _TRIAL_SECONDS:
            count = min(_cores(), left, int(spent / done * left / _SECONDS_PER_WORKER))
            if count > 1:
                yield from in_workers(function, jobs[done:], count)
                return
        yield function(job)


def in_workers(
    function: Callable[[_Job], _Result], jobs: Sequence[_Job], count: int
) -> Generator[_Result, None, None]:
    """Yield each job's result in order, from `count` workers.

    A job that fails in a worker, for whatever reason, is done again here, where an error can be raised.
    """
    workers = _Workers()
    threads = ThreadPoolExecutor(count)
    try:
        for job, result in zip(jobs, threads.map(partial(workers.run, function), jobs), strict=True):
            yield function(job) if result is _FAILED else result
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        workers.kill()
        threads.shutdown()
        workers.release()


def serve() -> None:
    """A worker's life: answer each job on standard input, until the caller goes away."""
    jobs, results = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout.flush()
    sys.stdout = sys.stderr
    results.write(_READY)
    results.flush()
    while jobs.peek(1):  # type: ignore[union-attr]
        function, job = pickle.load(jobs)
        pickle.dump(function(job), results)
        results.flush()


class _Workers:
    """One interpreter for each thread that calls `run`."""

    def __init__(self) -> None:
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._killed = False

    def run(self, function: Callable[[_Job], Any], job: _Job) -> Any:
        try:
            with self._lock:
                if self._killed:
                    return _FAILED
                if is_new := (thread := threading.get_ident()) not in self._processes:
                    self._processes[thread] = _start_worker()
                process = self._processes[thread]
            assert process.stdin and process.stdout
            if is_new and not any(line.endswith(_READY) for line in process.stdout):
                raise EOFError
            process.stdin.write(pickle.dumps((function, job)))
            process.stdin.flush()
            return pickle.load(process.stdout)
        except Exception:
            self.kill()  # the caller does the rest, so the others would only compete with it
            return _FAILED

    def kill(self) -> None:
        with self._lock:
            self._killed = True
            for process in self._processes.values():
                process.kill()

    def release(self) -> None:
        for process in self._processes.values():
            with suppress(OSError), process:  # leaving the block closes its pipes and collects it
                pass


def _start_worker() -> subprocess.Popen[bytes]:
    # The executable of a frozen or embedding program is that program, which must not be started again.
    if getattr(sys, "frozen", False) or not os.path.basename(sys.executable or "").lower().startswith(
        "python"
    ):
        raise OSError("no Python interpreter to start")
    path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,  # Ctrl-C reaches the workers too, and only the caller should answer it
        env={**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
