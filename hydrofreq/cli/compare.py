import click

from hydrofreq.cli import options
from hydrofreq.cli.output import Output, output_options
from hydrofreq.methods.compare.analysis import compare_runs
from hydrofreq.methods.compare.reader import read_run
from hydrofreq.methods.compare.settings import CompareSettings


@click.command("compare", cls=options.Command)
@click.argument("old", type=options.INPUT)
@click.argument("new", type=options.INPUT)
@options.settings_options("settings", CompareSettings)
@output_options()
def command(old: str, new: str, settings: CompareSettings, output: Output) -> None:
    """Show what moved between two runs, and why.

    OLD and NEW are the JSON of any command that gives design values, from any release; - is
    standard input. The status is 3 if a value moved by more than the tolerance, or a station failed
    or went missing. With -o NAME.md, it writes Markdown for a pull request.

    \b
    Examples:
      hydrofreq compare examples/floods_2023.json examples/floods_2024.json
      hydrofreq compare examples/floods_2023.json examples/floods_2024.json -o changes.md
    """
    output.check([old, new])
    output.deliver(compare_runs(read_run(old), read_run(new), settings))
