"""Calling a C library that a damaged file can crash, in a process of its own."""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from hydrofreq.core.errors import InputError

_MEMORY = 4 << 30


class Crashed(Exception):
    """The process died, or ran out of time."""


def in_own_process(
    seconds: float, function: Callable[..., Any], *arguments: Any, memory: int = _MEMORY
) -> Any:
    """`function(*arguments)`, or the InputError that it raises."""
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", __name__, str(memory)],
            input=pickle.dumps((function, arguments)),
            capture_output=True,
            timeout=seconds,
            check=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.SubprocessError:
        raise Crashed from None
    result = pickle.loads(done.stdout)
    if isinstance(result, InputError):
        raise result
    return result


def _serve() -> None:
    # Not every system has such a limit, or allows it to be set.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (int(sys.argv[1]),) * 2)
    # What the library prints must not get into the answer.
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        result = function(*arguments)
    except InputError as error:
        result = error
    with answer:
        pickle.dump(result, answer)


if __name__ == "__main__":
    _serve()
