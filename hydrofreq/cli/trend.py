from dataclasses import replace

import click

from hydrofreq.cli.batch import paths_argument, worker_options
from hydrofreq.cli.messages import progress
from hydrofreq.cli.options import Command, settings_options, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.stations import find_files
from hydrofreq.core.messages import say
from hydrofreq.core.workers import Workers
from hydrofreq.methods.trend.analysis import analyse_trends
from hydrofreq.methods.trend.reader import covariate_file_of, read_with_covariates
from hydrofreq.methods.trend.settings import TrendSettings
from hydrofreq.readers import ReadOptions


@click.command("trend", cls=Command)
@paths_argument
@station_option
@settings_options("settings", TrendSettings)
@worker_options
@output_options(plot="the moving quantiles and the residuals")
@reading_options
def command(
    paths: tuple[str, ...],
    stations: tuple[str, ...],
    settings: TrendSettings,
    workers: Workers,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Nonstationary floods, changing with time or a covariate.

    The answer is stationary unless the evidence for change is clear. With several stations, false
    discoveries are controlled across them; one that fails is listed, and the exit status is 3.

    \b
    Examples:
      hydrofreq trend examples/urbanising.csv
      hydrofreq trend examples/urbanising.csv --life 50 --flow 300 --extrapolate
      hydrofreq trend examples/urbanising.csv --covariate-file examples/paved.csv
      hydrofreq trend data/sinaloa.csv --station Zopilote --station Chinipas
    """
    files, settings = find_files(paths), covariate_file_of(settings)
    output.check([*files, *filter(None, [settings.covariate_file])])
    reading = replace(reading, minima=settings.minima)
    found, covariates = read_with_covariates(files, stations, reading, settings)
    with progress(say("Fitting"), len(found)) as advance:
        result = analyse_trends(found, settings, covariates, workers, advance)
    output.deliver(result)
