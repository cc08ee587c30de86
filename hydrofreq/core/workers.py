"""Running independent tasks here, on this machine's cores, or on a Dask cluster."""

from __future__ import annotations

import os
import signal
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from hydrofreq import __version__
from hydrofreq.core.errors import InputError, OptionError

Result = TypeVar("Result")
Outcomes = Generator[tuple[int, Result], None, None]

_CONNECT_SECONDS = 10
_WAIT_FOR_WORKERS_SECONDS = 60


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Workers:
    """Where work runs. `jobs` of None means every core, if there is enough work to repay them."""

    jobs: int | None = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise OptionError(f"--jobs is {self.jobs}; give 1 or more")

    def run(
        self, function: Callable[[Any], Result], tasks: Sequence[Any], heavy: bool
    ) -> Outcomes[Result]:
        """Each task's position and result, as it finishes."""
        jobs = min(self.jobs or (available_cores() if heavy else 1), len(tasks))
        if self.scheduler:
            yield from _on_cluster(self.scheduler, function, tasks)
        elif jobs > 1:
            yield from _on_cores(jobs, function, tasks)
        else:
            yield from enumerate(map(function, tasks))


def _leave_signals_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _on_cores(
    jobs: int, function: Callable[[Any], Result], tasks: Sequence[Any]
) -> Outcomes[Result]:
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
    from multiprocessing import active_children

    bystanders = set(active_children())
    with ProcessPoolExecutor(jobs, initializer=_leave_signals_to_the_parent) as pool:
        try:
            positions = {pool.submit(function, task): index for index, task in enumerate(tasks)}
            for future in as_completed(positions):
                yield positions[future], future.result()
        except BrokenExecutor:
            raise InputError(
                "a worker process was killed, perhaps for memory; try --jobs 1"
            ) from None
        except BaseException:
            for worker in set(active_children()) - bystanders:
                worker.terminate()
            raise


def _checked(version: str, function: Callable[[Any], Result], task: Any) -> Result:
    if version != __version__:
        raise InputError(
            f"a worker has hydrofreq {__version__}, not {version}; install the same on all"
        )
    return function(task)


def _on_cluster(
    address: str, function: Callable[[Any], Result], tasks: Sequence[Any]
) -> Outcomes[Result]:
    """Tasks carry their data, so no disk is shared. Dask reruns those of a lost worker."""
    try:
        import distributed
    except ImportError:
        raise OptionError(
            "--scheduler needs Dask; in the project's folder, run: pip install '.[dask]'"
        ) from None
    from concurrent.futures import CancelledError
    from functools import partial

    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}); give the address that "
            "`dask scheduler` prints"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_SECONDS)
            # Bound into the function, a task stays whole: Dask takes dataclass arguments apart.
            futures = [
                client.submit(partial(_checked, __version__, function, task), pure=False)
                for task in tasks
            ]
            positions = {future.key: index for index, future in enumerate(futures)}
            for future in distributed.as_completed(futures, loop=client.loop):
                yield positions[future.key], future.result()
        except (
            OSError,
            ImportError,
            CancelledError,
            RuntimeError,
            distributed.KilledWorker,
            distributed.TimeoutError,
        ) as error:
            raise InputError(
                f"the Dask cluster at {address} could not do the work ({error!r}); check that it "
                "has workers, and that they and the scheduler have hydrofreq installed"
            ) from None
