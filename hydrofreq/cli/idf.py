import click

from hydrofreq.cli import options
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.methods.idf.analysis import read_and_analyse
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.readers.options import ReadOptions


@click.command("idf", cls=options.Command)
@options.file_argument
@options.station_option
@options.settings_options("settings", IdfSettings)
@output_options(plot="the curves and the annual maxima")
@reading_options_without(["durations"])
def command(
    file: str,
    stations: tuple[str, ...],
    settings: IdfSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Rainfall IDF curves and design storms (hyetographs).

    Fits intensity-duration-frequency curves. FILE is a series of rain at any step, a table of
    annual maxima by duration, or one of Environment Canada's IDF files. Gives design depths and
    intensities with their limits, and the equations that drainage manuals ask for. A FILE of - is
    standard input.

    \b
    Examples:
      hydrofreq idf examples/rain_maxima.csv --plot idf.png
      hydrofreq idf examples/rain_maxima.csv --model separate --dist gumbel
      hydrofreq idf examples/rain_maxima.csv --storm 2h -T 25 -o storm.csv
      hydrofreq idf examples/daily_rain.csv --hour-ratio 0.4 --storm 1h --warming 2
    """
    output.check([file, *settings.files])
    output.deliver(read_and_analyse(file, stations, reading, settings))
