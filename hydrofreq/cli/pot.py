import click

from hydrofreq.cli import options
from hydrofreq.cli.messages import tell
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.cli.stations import read_one
from hydrofreq.core.messages import say
from hydrofreq.methods.pot.analysis import analyse_pot
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.readers.options import ReadOptions


@click.command("pot", cls=options.Command)
@options.file_argument
@options.station_option
@options.settings_options("settings", PotSettings)
@output_options(plot="the curve, and aids to choosing the threshold")
@reading_options_without(["durations", "season"])
def command(
    file: str,
    stations: tuple[str, ...],
    settings: PotSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Design floods from a partial duration series (POT).

    Takes the peaks over a threshold of the daily or finer series in FILE, after declustering, or
    those of an NRFA .PT file, fits their sizes and their yearly counts, and gives annual design
    floods beside those from the annual maxima. A FILE of - is standard input.

    \b
    Examples:
      hydrofreq pot examples/daily.csv
      hydrofreq pot examples/daily.csv --rate 2 --plot threshold.png
      hydrofreq pot examples/daily.csv --above 150 --flow 400 --life 50
      hydrofreq pot examples/daily.csv -T 0.25,1,10
    """
    output.check([file])
    if any(word.partition("=")[0] == "--threshold" for word in options.typed_words()):
        tell(
            "note",
            say(
                "Write [[--above]] for the threshold of peaks. In other commands [[--threshold]] "
                "gives a historical period."
            ),
        )
    output.deliver(analyse_pot(read_one(file, stations, reading), settings))
