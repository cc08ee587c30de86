import click

from hydrofreq.cli import options
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.methods.b17c.analysis import analyse_b17c_file, as_result
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.readers.options import ReadOptions


@click.command("b17c", cls=options.Command)
@options.file_argument
@options.station_option
@click.option("--data", metavar="FILE", help="The peaks for a .psf, in place of the file it names.")
@options.settings_options("settings", B17CSettings)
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

    Uses the Expected Moments Algorithm (EMA), with the multiple Grubbs-Beck test (MGBT) for low
    outliers, historical floods and a regional skew. FILE is any station file, a table with lower,
    upper and perception columns, or a PeakFQ .psf, whose choices these options override. Every
    station is analysed, unless --station names some. This is not USGS software.

    \b
    Examples:
      hydrofreq b17c examples/historical.csv --plot curve.png
      hydrofreq b17c examples/peakfq.psf -T 10,100,500
    """
    output.check([file])
    results, inputs = analyse_b17c_file(file, settings, stations, reading, data)
    output.check(inputs)
    if output.plot and len(results) > 1:
        raise OptionError(
            say(
                "[[--plot]] draws one station, and there are {count}; choose with "
                "[[--station NAME]]",
                count=len(results),
            )
        )
    output.deliver(as_result(results, settings))
