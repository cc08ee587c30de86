import click

from hydrofreq.cli import options
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.methods.pair.analysis import analyse_pair
from hydrofreq.methods.pair.reader import read_pair
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.readers.options import ReadOptions


@click.command("pair", cls=options.Command)
@click.argument("files", metavar="FILE [FILE]", nargs=-1, required=True, type=options.INPUT)
@options.station_option
@options.settings_options("settings", PairSettings)
@output_options(plot="the pairs with their contours, and each station's curves")
@reading_options_without(["name"])
def command(
    files: tuple[str, ...],
    stations: tuple[str, ...],
    settings: PairSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Joint probability at two stations, with a copula.

    Takes two stations of one FILE, or one from each of two. Fits them jointly on the years that
    both have, and sets that beside each station's own fits. A neighbour sharpens a station's
    floods only through the years that the station lacks: use --all-years for that. To draw on
    many stations at once, see `hydrofreq network`.

    \b
    Examples:
      hydrofreq pair data/papaloapan.csv --station Canton --station "La Estrella"
      hydrofreq pair data/sinaloa.csv --station Urique --station Chinipas --joint
    """
    output.check(files)
    first, second = read_pair(files, stations, reading)
    output.deliver(analyse_pair(first, second, settings))
