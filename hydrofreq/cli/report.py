from pathlib import Path
from typing import Any

import click

from hydrofreq.cli.accept import conclude, strict_option
from hydrofreq.cli.batch import paths_argument
from hydrofreq.cli.messages import progress
from hydrofreq.cli.options import (
    Command,
    CommonOption,
    command_line,
    keyword_options,
    station_option,
)
from hydrofreq.cli.output import FILE, title_options
from hydrofreq.cli.stations import find_files
from hydrofreq.core.files import check_targets
from hydrofreq.core.workers import Workers
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.report.analyses import contents_of_files
from hydrofreq.report.settings import SHARED_WITH_B17C, Request, Sections
from hydrofreq.report.writing import check_format, write


@click.command("report", cls=Command)
@paths_argument
@click.option(
    "-o",
    "--output",
    type=FILE,
    required=True,
    cls=CommonOption,
    help="The report: .html, .docx, .md or .xlsx.",
)
@strict_option
@station_option
@keyword_options("workers", Workers)
@title_options
@keyword_options("sections", Sections, "Further analyses")
@keyword_options("fitting", FitSettings, "Fitting")
@keyword_options("bulletin", B17CSettings, "Bulletin 17C", omit=SHARED_WITH_B17C)
@keyword_options("reading", ReadOptions, "Reading the file (all inferred unless given)")
def command(
    paths: tuple[str, ...],
    output: Path,
    strict: bool,
    stations: tuple[str, ...],
    **groups: dict[str, Any],
) -> None:
    """Write a report in HTML, Word or Markdown.

    One station's report opens with its answer, followed by the evidence and appendices. A region's
    opens with a summary, and gives each station a page. Daily flows add peaks over a threshold,
    hourly rain adds intensity curves, and a clear trend adds fits that change with time. The same
    input gives the same bytes.

    \b
    Examples:
      hydrofreq report data/mezcala.csv -o mezcala.docx --title "Balsas bridge"
      hydrofreq report data/sinaloa.csv -T 10,100 -o sinaloa.html
    """
    check_format(output)
    request = Request.of({k: v for group in groups.values() for k, v in group.items()}, stations)
    files = find_files(paths)
    check_targets([output], files)
    contents = contents_of_files(files, request, progress)
    warnings = write(
        contents, output, request.title_block, command_line(), request.workers, progress
    )
    conclude(warnings, contents.main.failures(), strict)
