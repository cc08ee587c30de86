from typing import Any

import click

from hydrofreq.cli import options
from hydrofreq.cli.fitting import dist_option, method_option
from hydrofreq.cli.messages import progress
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.core import defaults
from hydrofreq.core.errors import OptionError
from hydrofreq.methods.simulate.result import run_study
from hydrofreq.methods.simulate.settings import POPULATIONS, Design, Population
from hydrofreq.methods.simulate.view import simulate_view
from hydrofreq.readers import ReadOptions, pick_stations, read_stations


def _parameters(ctx: click.Context, param: click.Parameter, text: str | None) -> dict[str, float]:
    try:
        pairs = (entry.split("=") for entry in (text or "").replace(",", " ").split())
        return {name: float(value) for name, value in pairs}
    except ValueError:
        raise click.BadParameter(f"{text!r} is not like loc=100,scale=30") from None


@click.command("simulate", cls=options.Command)
@click.argument("file", required=False, type=click.Path(allow_dash=True, readable=False))
@options.station_option
@click.option(
    "--population",
    type=click.Choice(POPULATIONS, case_sensitive=False),
    metavar="NAME",
    help="What to sample from: any name that --dist takes, or bev11, bev12 or bev22 for a pair.  "
    "[default: the fit selected for FILE, else gumbel]",
)
@click.option(
    "--parameters",
    metavar="NAME=X,...",
    callback=_parameters,
    help="Its parameters, named as `fit` prints them; for a pair loc1, scale1, loc2, scale2, m.",
)
@click.option(
    "--sizes",
    type=options.Numbers(int),
    metavar="N,...",
    help="Years in a sample.  [default: as many as FILE has, else 30]",
)
@click.option(
    "--neighbour-years", type=int, metavar="N", help="Years at a pair's second station, if more."
)
@click.option(
    "--samples",
    type=int,
    metavar="N",
    default=Design.samples,
    show_default=True,
    help="Samples of each size.",
)
@dist_option
@method_option
@options.periods_option([defaults.HEADLINE_PERIOD])
@options.level_option
@options.interval_option
@options.seed_option
@output_options()
@reading_options
def command(
    file: str | None,
    stations: tuple[str, ...],
    population: str | None,
    parameters: dict[str, float],
    sizes: tuple[int, ...] | None,
    output: Output,
    reading: ReadOptions,
    **design_options: Any,
) -> None:
    """Study estimators and limits by Monte Carlo.

    Draws samples from a population, given or fitted to FILE, and reports the bias, RMSE and
    efficiency of each estimator, the coverage of its limits, and how each selection rule fares.

    \b
    Examples:
      hydrofreq simulate data/mezcala.csv --samples 500
      hydrofreq simulate --population gev --parameters loc=100,scale=30,shape=0.1
      hydrofreq simulate --population bev11 --sizes 15 --neighbour-years 60
    """
    output.check([file] if file else [])
    if file is None:
        if stations:
            raise OptionError("--station picks from a FILE, and none is given")
        source, length = Population.given(population, parameters), Design.sizes[0]
    elif parameters or len(stations) > 2:
        raise OptionError(
            "a FILE gives the parameters, from one station or two; leave out the rest"
        )
    else:
        records = pick_stations(read_stations(file, reading), stations, file)
        source, length = Population.fitted(population, records), min(record.n for record in records)
    design = Design(source, sizes or (length,), **design_options)
    with progress("Simulating", design.samples * len(design.sizes)) as advance:
        study = run_study(design, advance)
    output.deliver(simulate_view(study))
