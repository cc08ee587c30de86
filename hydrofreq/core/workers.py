"""Running independent tasks here, on this machine's cores, or on a Dask cluster."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, at_least, option_field

Outcome = TypeVar("Outcome")
Outcomes = Generator[tuple[int, Outcome], None, None]

_MOST_ON_WINDOWS = 61
_STOPPING = (signal.SIGINT, signal.SIGTERM)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Workers:
    """Where work runs. `jobs` of None means every core, if there is enough work to repay them."""

    jobs: int | None = option_field(
        Option(
            "--jobs",
            "Processes to use. Unless given, a large run from the shell uses every core.",
            at_least(1),
            metavar="N",
        )
    )
    scheduler: str | None = option_field(
        Option("--scheduler", "Run on the Dask cluster at this address.", metavar="ADDRESS")
    )

    def processes(self, tasks: int, heavy: bool) -> int:
        wanted = min(self.jobs or (available_cores() if heavy else 1), tasks)
        return min(wanted, _MOST_ON_WINDOWS) if sys.platform == "win32" else wanted

    def run(
        self, function: Callable[[Any], Outcome], tasks: Sequence[Any], heavy: bool
    ) -> Outcomes[Outcome]:
        """Each task's position and result, as it finishes."""
        if self.scheduler:
            from hydrofreq.core.cluster import run_on_cluster

            yield from run_on_cluster(self.scheduler, function, tasks)
        elif (jobs := self.processes(len(tasks), heavy)) > 1:
            yield from _on_cores(jobs, function, tasks)
        else:
            yield from enumerate(map(function, tasks))


def _mask_stopping(how: str) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(getattr(signal, how), _STOPPING)


@contextmanager
def _signals_postponed() -> Iterator[None]:
    """Python drops an exception raised while it forks, so Ctrl-C must wait until that is over."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    arrived: list[int] = []
    handlers = [signal.signal(one, lambda number, _: arrived.append(number)) for one in _STOPPING]
    _mask_stopping("SIG_BLOCK")  # inherited, so a worker is deaf until it has set its own handlers
    try:
        yield
    finally:
        _mask_stopping("SIG_UNBLOCK")
        for number, handler in zip(_STOPPING, handlers, strict=True):
            signal.signal(number, handler or signal.SIG_DFL)
        for waiting in arrived[:1]:
            signal.raise_signal(waiting)


def _start_worker() -> None:
    from multiprocessing import parent_process

    def leave_with_the_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _mask_stopping("SIG_UNBLOCK")
    threading.Thread(target=leave_with_the_parent, daemon=True).start()


def _on_cores(
    jobs: int, function: Callable[[Any], Outcome], tasks: Sequence[Any]
) -> Outcomes[Outcome]:
    with _signals_postponed():
        import multiprocessing
        from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed

    bystanders, finished = set(multiprocessing.active_children()), 0
    with ProcessPoolExecutor(jobs, initializer=_start_worker) as pool:
        try:
            with _signals_postponed():
                positions = {pool.submit(function, task): i for i, task in enumerate(tasks)}
            for future in as_completed(positions):
                yield positions[future], future.result()
                finished += 1
        except BrokenExecutor:
            raise InputError(_why_broken(finished, multiprocessing.get_start_method())) from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - bystanders:
                worker.kill()
            raise


def _why_broken(finished: int, start_method: str | None) -> str:
    if start_method != "fork" and not finished:
        return say(
            "the worker processes could not start. Each imports your script again, so put the "
            'script\'s work under `if __name__ == "__main__":`; or use [[--jobs 1]]'
        )
    return say("a worker process was killed, perhaps for memory; try [[--jobs 1]]")
