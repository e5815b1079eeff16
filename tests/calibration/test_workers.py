"""The worker processes behind a long table."""

import math
import operator
import os
import signal
import subprocess
import sys
import time

import pytest

import exactband as eb
from exactband.calibration import workers

UNGUARDED_SCRIPT = """
import multiprocessing
import exactband as eb
from exactband.calibration import workers
multiprocessing.set_start_method("spawn")
print("started", flush=True)
workers._TRIAL_SECONDS, workers._SECONDS_PER_WORKER, workers._cores = 0, 1e-9, lambda: 2
print(eb.critical_table([10, 20, 30], [0.95])[10, 0.95])
"""
STALLED_SCRIPT = """
import operator, os, time
from functools import partial
from exactband.calibration import workers
try:
    for result in workers.in_workers(operator.call, [os.getpid, *[partial(time.sleep, 600)] * 5], 2):
        print(result, flush=True)
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(workers, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(workers, "_SECONDS_PER_WORKER", 1e-9)
    monkeypatch.setattr(workers, "_cores", lambda: 2)


def is_alive(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


def test_short_work_stays_here():
    assert set(workers.on_all_cores(operator.call, [os.getpid] * 20)) == {os.getpid()}


@pytest.mark.skipif(os.name != "posix", reason="probes processes with a signal")
def test_long_work_goes_to_workers_that_end_with_it(eager):
    first, *rest = workers.on_all_cores(operator.call, [os.getpid] * 20)
    assert first == os.getpid() and first not in rest
    assert not any(map(is_alive, rest))


def test_a_table_from_workers_is_the_same(request):
    arguments = range(1, 9), [0.9, 0.99]
    here = eb.critical_table(*arguments, slope=25)
    request.getfixturevalue("eager")
    assert eb.critical_table(*arguments, slope=25) == here


def test_an_error_in_a_worker_is_raised_here():
    results = workers.in_workers(math.sqrt, [4, -1, 9], 1)
    assert next(results) == 2
    with pytest.raises(ValueError):
        next(results)


def test_a_greeting_from_the_interpreter_does_not_confuse_the_caller(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Xylem build of Python')")
    monkeypatch.syspath_prepend(tmp_path)
    assert list(workers.in_workers(operator.call, [os.getpid], 1)) != [os.getpid()]


@pytest.mark.parametrize("executable", ["", "/no/such/python", "/usr/bin/some-host-program"])
def test_without_an_interpreter_the_work_is_done_here(monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    assert list(workers.in_workers(operator.call, [os.getpid] * 3, 2)) == [os.getpid()] * 3


def test_an_unguarded_script_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(UNGUARDED_SCRIPT)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout.split(), done.stderr) == (["started", "0.40925"], "")


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("send", ["kill", "killpg"])
def test_an_interrupt_ends_busy_workers_quietly(send):
    with subprocess.Popen(
        [
            sys.executable,
            "-c",
            "import signal; signal.signal(2, signal.default_int_handler)" + STALLED_SCRIPT,
        ],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        worker = int(process.stdout.readline())
        time.sleep(0.1)
        getattr(os, send)(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60) == ("stopped\n", "")
    assert not is_alive(worker)
