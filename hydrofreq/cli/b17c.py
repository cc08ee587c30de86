from typing import Any

import click
from click.core import ParameterSource

from hydrofreq.cli import options
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.thresholds import threshold_option
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.record import FailedStation
from hydrofreq.methods.b17c.analysis import analyse_b17c_file
from hydrofreq.methods.b17c.model.skew import WEIGHTINGS
from hydrofreq.methods.b17c.settings import LOW_OUTLIER_TESTS, SKEW_OPTIONS, B17CSettings
from hydrofreq.methods.b17c.view import b17c_view
from hydrofreq.readers.options import ReadOptions

OWN_OPTIONS = [
    click.option("--regional-skew", type=float, metavar="G", help="Regional skew of log10 flow."),
    click.option(
        "--regional-skew-mse",
        type=float,
        metavar="MSE",
        help="Its mean square error: the square of its standard error.",
    ),
    click.option(
        "--skew",
        type=click.Choice(SKEW_OPTIONS, case_sensitive=False),
        metavar="KIND",
        help="Skew to use: station, weighted or regional.  [default: weighted if there is a "
        "regional skew, else station]",
    ),
    click.option(
        "--weighting",
        type=click.Choice(WEIGHTINGS, case_sensitive=False),
        metavar="NAME",
        help="How skews are weighted: hwn (PeakFQ 7.5 and 8), inv (PeakFQ up to 7.4.1) or erl "
        "(HEC-SSP 2.3).  [default: hwn]",
    ),
    click.option(
        "--low-outliers",
        type=click.Choice(LOW_OUTLIER_TESTS, case_sensitive=False),
        metavar="TEST",
        help="mgbt, the multiple Grubbs-Beck test, or none.  [default: mgbt]",
    ),
    click.option(
        "--low-outlier-threshold",
        type=float,
        metavar="Q",
        help="Take peaks below Q as low outliers, in place of the test.",
    ),
    click.option(
        "--keep-regulated", is_flag=True, help="Use regulated and urban peaks (codes 6 and C)."
    ),
]


def b17c_settings(**values: Any) -> B17CSettings:
    """A default that was not typed must not override a .psf."""
    context = click.get_current_context()
    for name in ("level", "plotting_position"):
        if context.get_parameter_source(name) is ParameterSource.DEFAULT:
            values[name] = None
    return B17CSettings(**values)


_OPTIONS = [
    *OWN_OPTIONS,
    threshold_option,
    options.periods_option(),
    options.level_option,
    options.plotting_position_option,
]


@click.command("b17c", cls=options.Command)
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@options.station_option
@click.option("--data", metavar="FILE", help="The peaks for a .psf, in place of the file it names.")
@options.gathered("settings", b17c_settings, _OPTIONS)
@output_options(plot="the curve and the record")
@reading_options
def command(
    file: str,
    stations: tuple[str, ...],
    data: str | None,
    settings: B17CSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Fit log-Pearson III by USGS Bulletin 17C.

    Uses the Expected Moments Algorithm, with low outliers, historical floods and a regional skew.
    FILE is any station file, a table with lower, upper and perception columns, or a PeakFQ .psf,
    whose choices these options override. Every station is analysed, unless --station names some.
    This is not USGS software.

    \b
    Examples:
      hydrofreq b17c examples/historical.csv --plot curve.png
      hydrofreq b17c examples/peakfq.psf -T 10,100,500
    """
    output.check([file])
    with_band = output.plot is not None
    results, inputs = analyse_b17c_file(file, settings, stations, reading, data, with_band)
    output.check(inputs)
    if len(results) == 1 and isinstance(results[0], FailedStation):
        raise InputError(results[0].reason)
    if output.plot and len(results) > 1:
        raise OptionError(
            f"--plot draws one station, and there are {len(results)}; choose with --station NAME"
        )
    output.deliver(b17c_view(results, settings))
