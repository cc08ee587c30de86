"""A run never hangs in silence, and leaves no process behind."""

import os
import signal
import subprocess
import sys
import time

import pytest

from hydrofreq.core import cluster, workers
from hydrofreq.core.errors import InputError
from hydrofreq.core.workers import Workers

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

SLEEPERS = """
import os, time
from hydrofreq.core.workers import Workers

def sleep(seconds):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(seconds)
"""


def script_of(text, tmp_path):
    (tmp_path / "script.py").write_text(SLEEPERS + text)
    return [sys.executable, tmp_path / "script.py"]


@posix_only
def test_ctrl_c_is_not_lost_while_workers_start(tmp_path):
    script = """
import multiprocessing, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
multiprocessing.set_start_method("fork")
os.register_at_fork(after_in_parent=lambda: (signal.raise_signal(signal.SIGINT), time.sleep(0.05)))
try:
    list(Workers(2).run(sleep, [100, 100], True))
except KeyboardInterrupt:
    raise SystemExit(130)
"""
    done = subprocess.run(script_of(script, tmp_path), capture_output=True, timeout=60, check=False)
    assert (done.returncode, done.stderr) == (130, b"")


@posix_only
def test_workers_leave_with_a_killed_parent(tmp_path):
    script = 'if __name__ == "__main__":\n    list(Workers(2).run(sleep, [100, 100], True))'
    with subprocess.Popen(script_of(script, tmp_path), stdout=subprocess.PIPE) as parent:
        assert len({parent.stdout.readline() for _ in range(2)}) == 2
        parent.send_signal(signal.SIGKILL)
        # The pipe closes only when every worker has gone.
        assert parent.communicate(timeout=60)[0] == b""


def test_a_missing_main_guard_is_named(tmp_path):
    script = """
import multiprocessing
multiprocessing.set_start_method("spawn", force=True)
list(Workers(2).run(sleep, [0, 0], True))
"""
    done = subprocess.run(script_of(script, tmp_path), capture_output=True, text=True, check=False)
    last = done.stderr.rpartition("InputError")[2]
    assert '__name__ == "__main__"' in last
    assert "memory" not in last


def test_windows_gets_at_most_61_workers(monkeypatch):
    assert Workers(128).processes(500, heavy=True) == (61 if sys.platform == "win32" else 128)
    monkeypatch.setattr(workers.sys, "platform", "win32")
    assert Workers(128).processes(500, heavy=True) == 61


def test_a_cluster_that_loses_every_worker_says_so(monkeypatch, caplog, local_cluster):
    monkeypatch.setattr(cluster, "_WAIT_FOR_WORKERS_SECONDS", 0.5)
    running = local_cluster(1)
    outcomes = Workers(scheduler=running.scheduler_address).run(time.sleep, [0, 100], True)
    assert next(outcomes) == (0, None)
    for worker in running.workers.values():
        os.kill(worker.pid, signal.SIGKILL)
    with pytest.raises(InputError, match="has no workers"):
        next(outcomes)
    assert "no workers; waiting" in caplog.text
