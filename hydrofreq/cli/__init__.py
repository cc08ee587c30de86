"""The command line. Each command is a module, imported only when it is run."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
from contextlib import ExitStack
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec
from typing import Any, NoReturn

import click

from hydrofreq import __version__
from hydrofreq.core.errors import HydrofreqError, OptionError
from hydrofreq.core.files import discard_stdout
from hydrofreq.core.messages import in_shell, say

# Listed here, and not read from the modules, so that `--help` imports no numerical library.
QUESTIONS = {
    "What is the design flood?": {
        "fit": "Design floods with confidence limits for one station.",
        "b17c": "Fit log-Pearson III by USGS Bulletin 17C.",
        "pot": "Design floods from a partial duration series (POT).",
        "hydrograph": "A design hydrograph, with the right peak and volumes.",
    },
    "How much water is there?": {
        "flow-duration": "Q95 and the other percentiles of daily flows.",
    },
    "Can I trust this record?": {
        "series": "Show the annual values as read, and what was left out.",
        "check": "Test a record for trend, breaks, dependence and outliers.",
        "trend": "Nonstationary floods, changing with time or a covariate.",
        "counts": "Fit distributions to the number of floods a year.",
    },
    "Can other stations help?": {
        "network": "Floods at short records and ungauged sites, from all gauges.",
        "pair": "Joint probability at two stations, with a copula.",
        "pool": "Pool stations by the index-flood method.",
    },
    "How hard does it rain?": {
        "idf": "Rainfall IDF curves and design storms (hyetographs).",
    },
    "How do I run many sites?": {
        "region": "Fit every station in files or folders.",
        "grid": "Fit every cell or reach of NetCDF or Zarr files.",
        "compare": "Show what moved between two runs, and why.",
    },
    "Which method should I use?": {
        "simulate": "Study estimators and limits by Monte Carlo.",
    },
    "How do I start, and hand in?": {
        "example": "Write the sample files that the examples use.",
        "report": "Write a report in HTML, Word or Markdown.",
    },
}
COMMANDS = {name: text for group in QUESTIONS.values() for name, text in group.items()}

_INTERRUPTED, _PIPE_CLOSED, _TERMINATED = 130, 141, 143


def _defer_numpy_tools() -> None:
    """SciPy imports all of NumPy, and its tools for Fortran and tests are a tenth of a short run.

    They are left to load if they are ever used.
    """
    if "numpy" in sys.modules:
        return
    numpy = import_module("numpy")
    for name in ("f2py", "testing"):
        if name not in vars(numpy) and (spec := find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = vars(numpy)[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in COMMANDS:
            return None
        _defer_numpy_tools()
        return import_module(f"hydrofreq.cli.{name.replace('-', '_')}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        widest = max(map(len, COMMANDS))
        for question, commands in QUESTIONS.items():
            formatter.write(f"\n{question}\n")
            with formatter.indentation():
                formatter.write_dl([(name.ljust(widest), text) for name, text in commands.items()])

    def invoke(self, ctx: click.Context) -> Any:
        # Held outside the root context, which Click closes before an error reaches here.
        with in_shell(), ExitStack() as ctx.obj:
            return self._invoke(ctx)

    def _invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except HydrofreqError as error:
            _fail(ctx, str(error), 2 if isinstance(error, OptionError) else 1)
        except MemoryError:
            _fail(ctx, say("out of memory; split the input, or ask for fewer samples"), 1)
        except KeyboardInterrupt:
            _fail(ctx, say("interrupted"), _INTERRUPTED)
        except BrokenPipeError:
            discard_stdout()
            ctx.exit(_PIPE_CLOSED)


def _keep_language(ctx: click.Context, param: click.Parameter, language: str | None) -> None:
    """`--lang` belongs to the commands, but is understood before one too."""
    ctx.default_map = {name: {"lang": language} for name in COMMANDS}


def _fail(ctx: click.Context, message: str, status: int) -> NoReturn:
    from hydrofreq.cli.messages import tell

    tell("error", message)
    ctx.exit(status)


@click.group("hydrofreq", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="hydrofreq")
@click.option("--lang", metavar="CODE", expose_value=False, callback=_keep_language, hidden=True)
def cli() -> None:
    """Flood-frequency analysis: design floods with confidence limits that hold.

    \b
    To start:
      hydrofreq example
      hydrofreq fit data/mezcala.csv

    Exit status: 0 done; 1 no answer, or it cannot be written; 2 wrong usage; 3 done, but a station
    of a batch failed or --strict met a warning.
    """


def main() -> None:
    # The matrices are small: a pool of threads costs more to start than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Results are many small objects without cycles; looking for cycles often is a tenth of a run.
    gc.set_threshold(200_000)
    # Leaving by an exception lets half-written files be cleared away.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):
        # Under PYTHONUNBUFFERED a write may take only part of its bytes, and nobody is told.
        sys.stdout = open(sys.stdout.fileno(), "w", encoding=sys.stdout.encoding, closefd=False)  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        cli(prog_name="hydrofreq")
    finally:
        # Python would search every object for cycles on its way out: a tenth of a short run.
        gc.freeze()
