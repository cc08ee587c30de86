import click

from hydrofreq.cli import options
from hydrofreq.cli.messages import progress
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_flags, given_flags, refuse
from hydrofreq.methods.simulate.analysis import run_study
from hydrofreq.methods.simulate.settings import SimulationSettings
from hydrofreq.readers import ReadOptions, pick_stations, read_stations
from hydrofreq.readers.records.selection import as_asked


@click.command("simulate", cls=options.Command)
@click.argument("file", required=False, type=options.INPUT)
@options.station_option
@options.settings_options("settings", SimulationSettings)
@output_options(plot="each estimator's error")
@reading_options
def command(
    file: str | None,
    stations: tuple[str, ...],
    settings: SimulationSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Study estimators and limits by Monte Carlo.

    Draws samples from a population, given or fitted to FILE, and reports the bias, RMSE and
    efficiency of each estimator, the coverage of its limits, and how each selection rule fares.

    \b
    Examples:
      hydrofreq simulate data/mezcala.csv --samples 500
      hydrofreq simulate --population gev --parameters loc=100,scale=30,shape=0.1 --samples 500
      hydrofreq simulate --population bev11 --sizes 15 --neighbour-years 60 --samples 500
    """
    output.check([file] if file else [])
    if file is None:
        idle = given_flags({"--station": stations}) + changed_flags(reading)
        refuse(idle, say("no file is given"))
    records = (
        as_asked(pick_stations(read_stations(file, reading), stations, file), reading)
        if file
        else []
    )
    design = settings.design(records)
    with progress(say("Simulating"), design.samples * len(design.sizes)) as advance:
        study = run_study(design, advance)
    output.deliver(study)
