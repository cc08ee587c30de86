"""Work on a Dask cluster, which fails in the open when the cluster cannot do it."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from hydrofreq import __version__
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.extras import how_to_install
from hydrofreq.core.messages import say

_CONNECT_SECONDS = 10
_WAIT_FOR_WORKERS_SECONDS = 60

_log = logging.getLogger("hydrofreq")


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A Dask client. The cluster's own failures come out as an InputError."""
    try:
        import distributed
    except ImportError:
        raise OptionError(
            say("[[--scheduler]] needs Dask. {advice}", advice=how_to_install("dask"))
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            say(
                "cannot reach a Dask scheduler at {address} ({cause}); give the address that "
                "`dask scheduler` prints",
                address=address,
                cause=str(error),
            )
        ) from None
    with client:
        try:
            yield client
        except (
            OSError,
            ImportError,
            CancelledError,
            RuntimeError,
            distributed.KilledWorker,
        ) as error:
            raise InputError(
                say(
                    "the Dask cluster at {address} could not do the work ({cause}); check that it "
                    "has workers, and that they and the scheduler have hydrofreq installed",
                    address=address,
                    cause=repr(error),
                )
            ) from None


def as_finished(client: Any, futures: Iterable[Any]) -> Iterator[Any]:
    """Dask would wait for ever once every worker is lost. This says so, and then gives up."""
    pending, alone_since = set(futures), None
    while pending:
        if done := [future for future in pending if future.done()]:
            pending.difference_update(done)
            alone_since = None
            yield from done
            continue
        with suppress(TimeoutError):
            next(iter(pending)).exception(timeout=1)
            continue
        if client.nthreads():
            alone_since = None
        elif alone_since is None:
            alone_since = time.monotonic()
            _log.warning(
                say(
                    "The Dask cluster has no workers; waiting {seconds} seconds for one.",
                    seconds=_WAIT_FOR_WORKERS_SECONDS,
                )
            )
        elif time.monotonic() - alone_since > _WAIT_FOR_WORKERS_SECONDS:
            raise InputError(
                say("the Dask cluster has no workers; start some, or leave out [[--scheduler]]")
            )


def _checked(version: str, function: Callable[[Any], Any], task: Any) -> Any:
    if version != __version__:
        raise InputError(
            say(
                "a worker has hydrofreq {theirs}, not {ours}; install the same on all",
                theirs=__version__,
                ours=version,
            )
        )
    return function(task)


def run_on_cluster(
    address: str, function: Callable[[Any], Any], tasks: Sequence[Any]
) -> Iterator[tuple[int, Any]]:
    """Tasks carry their data, so no disk is shared. Dask reruns those of a lost worker."""
    with connected(address) as client:
        # Bound into the function, a task stays whole: Dask takes dataclass arguments apart.
        positions = {
            client.submit(partial(_checked, __version__, function, task), pure=False): index
            for index, task in enumerate(tasks)
        }
        while positions:
            for future in as_finished(client, list(positions)):
                # A result is lost with its worker, and is then made again.
                with suppress(TimeoutError):
                    outcome = future.result(timeout=_CONNECT_SECONDS)
                    yield positions.pop(future), outcome
