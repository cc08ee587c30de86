from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from hydrofreq.cli import options
from hydrofreq.cli.batch import worker_options
from hydrofreq.cli.messages import progress
from hydrofreq.cli.output import FILE, FORMATS, Output, is_report, strict_option, title_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.core.messages import say
from hydrofreq.core.options import options_of, refuse, settings_from
from hydrofreq.core.workers import Workers
from hydrofreq.methods.grid.files import analyse_files
from hydrofreq.methods.grid.settings import READING_FIELDS, GridSettings, Selection
from hydrofreq.presentation.title_block import TitleBlock
from hydrofreq.readers.options import ReadOptions

_PATH = click.Path(readable=False, path_type=Path)


def _outputs(
    output: Path, plot: Path | None, format: str | None, strict: bool, title_block: dict[str, Any]
) -> tuple[Path | None, Output]:
    """Where the cells' fits go, if they are kept, and where their summary does."""
    titles = settings_from(TitleBlock, title_block)
    if not is_report(output):
        return output, Output(format, None, strict, plot, titles)
    if format:
        refuse(["--format"], say("a report takes the place of the summary"))
    return None, Output(None, output, strict, plot, titles)


_output_options = options.option_group(
    "outputs",
    _outputs,
    [
        click.option(
            "-o",
            "--output",
            type=_PATH,
            required=True,
            cls=options.CommonOption,
            help="Where to write: a .nc or a .zarr, or a report alone to .html or .docx.",
        ),
        click.option(
            "--plot",
            type=FILE,
            cls=options.CommonOption,
            help="Map the 100-year value, or the nearest in -T (.png, .svg, .pdf).",
        ),
        click.option(
            "--format",
            type=click.Choice(FORMATS),
            cls=options.CommonOption,
            help="Form of the summary.  [default: table]",
        ),
        strict_option,
    ],
    section="Output",
    groups=["title_block"],
)


@click.command("grid", cls=options.Command)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=_PATH)
@options.settings_options("selection", Selection)
@options.settings_options("settings", GridSettings)
@worker_options
@title_options
@_output_options
@reading_options_without(options_of(ReadOptions).keys() - READING_FIELDS)
def command(
    files: tuple[Path, ...],
    selection: Selection,
    settings: GridSettings,
    workers: Workers,
    outputs: tuple[Path | None, Output],
    reading: ReadOptions,
) -> None:
    """Fit every cell or reach of NetCDF or Zarr files.

    FILE holds annual extremes, or daily or hourly values that are reduced as `series` reduces them.
    Several files are stretches of time of one field. Every cell gets the GEV by L-moments, unless
    another fit is named. The output has estimate, lower, upper, n and status on the same grid.

    \b
    Examples:
      hydrofreq grid examples/rain.nc -o design.nc --plot map.png
      hydrofreq grid examples/rain.nc -o design.zarr -T 10,100 --dist gumbel
      hydrofreq grid examples/rain.nc -o design.nc --flow 150 --gis
    """
    target, summary = outputs
    summary.check(files)
    reading = replace(reading, minima=settings.minima)
    bar = partial(progress, say("Fitting"))
    with ExitStack() as stack:
        if target is None:
            if selection.gis:
                refuse(["--gis"], say("a report is written, and no grid"))
            target = Path(stack.enter_context(TemporaryDirectory())) / "fits.nc"
        summary.deliver(
            analyse_files(files, target, selection, settings, reading, workers, bar, may_spawn=True)
        )
