import hashlib
import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from hydrofreq.cli import b17c, options, pair, pot
from hydrofreq.cli.batch import fit_with_progress, paths_argument, worker_options
from hydrofreq.cli.fitting import fitting_options
from hydrofreq.cli.output import FILE, conclude, strict_option
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.stations import find_files, read_all
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.files import check_targets, write_files
from hydrofreq.core.record import FailedStation
from hydrofreq.core.workers import Workers
from hydrofreq.methods.b17c.analysis import analyse_b17c_file
from hydrofreq.methods.b17c.reader import is_psf
from hydrofreq.methods.pair.analysis import PairSettings
from hydrofreq.methods.pot.analysis import PotSettings
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.render.report_files import html_files, markdown_files
from hydrofreq.report.contents import MOST_STATIONS_IN_FULL, Result, compile_dossier
from hydrofreq.report.sections import Provenance, build_report, report_warnings

_WRITERS = {".html": html_files, ".htm": html_files, ".md": markdown_files}
# These change where a report goes and how soon, not what it says.
_NOT_RECORDED = ("-o", "--output", "--jobs", "--scheduler")
# Of the options of `fit`, those that Bulletin 17C has too.
_SHARED_WITH_B17C = ("return_periods", "level", "thresholds", "plotting_position")


def _command_line(words: Sequence[str]) -> str:
    kept, rest = [], iter(words)
    for word in rest:
        if word in _NOT_RECORDED:
            next(rest, None)
        elif word.partition("=")[0] not in _NOT_RECORDED and not word.startswith("-o"):
            kept.append(word)
    return shlex.join(["hydrofreq", "report", *kept])


def _checksums(files: Sequence[str], results: Sequence[Result]) -> dict[str, str]:
    """Of the bytes as they were read, where a record has them: a pipe cannot be read again."""
    sources = (one.record.source for one in results if not isinstance(one, FailedStation))
    known = {source.path: source.sha256 for source in sources if source}
    for file in files:
        with suppress(OSError):
            if file not in known and Path(file).is_file():
                known[file] = hashlib.sha256(Path(file).read_bytes()).hexdigest()
    return dict(sorted(known.items()))


def _by_bulletin(
    files: Sequence[str],
    names: Sequence[str],
    settings: FitSettings,
    reading: ReadOptions,
    own: dict[str, Any],
) -> tuple[Sequence[Result], Sequence[str]]:
    shared = {name: getattr(settings, name) for name in _SHARED_WITH_B17C}
    usual = FitSettings(**shared, seed=settings.seed)
    flags = [
        option.opts[-1]
        for option in click.get_current_context().command.params
        if getattr(settings, str(option.name), None) != getattr(usual, str(option.name), None)
    ]
    if flags:
        raise OptionError(f"a Bulletin 17C report does not take {', '.join(flags)}; leave that out")
    if len(files) > 1:
        raise OptionError(f"a Bulletin 17C report takes one file, and there are {len(files)}")
    chosen = b17c.b17c_settings(**own, **shared)
    return analyse_b17c_file(files[0], chosen, names, reading, with_band=True)


@click.command("report", cls=options.Command)
@paths_argument
@click.option("-o", "--output", type=FILE, required=True, help="The report: an .html or .md file.")
@strict_option
@options.station_option
@fitting_options
@pair.all_years_option
@pair.joint_option
@pot.rate_option
@worker_options
@click.option(
    "--b17c",
    "bulletin",
    is_flag=True,
    help="Follow Bulletin 17C, as a .psf file or any option of that section implies.",
)
@options.gathered("for_bulletin", dict, b17c.OWN_OPTIONS, section="Bulletin 17C")
@reading_options
def command(
    paths: tuple[str, ...],
    output: Path,
    strict: bool,
    stations: tuple[str, ...],
    settings: FitSettings,
    all_years: bool,
    joint: bool,
    rate: float | None,
    workers: Workers,
    bulletin: bool,
    for_bulletin: dict[str, Any],
    reading: ReadOptions,
) -> None:
    """Write a self-contained HTML or Markdown report.

    One station gives a station report, two give a pair, and more give a region with an index. A
    daily series adds peaks over a threshold. The same input gives the same bytes.

    \b
    Examples:
      hydrofreq report data/mezcala.csv -o mezcala.html
      hydrofreq report data/sinaloa.csv -T 10,100 -o sinaloa.md
    """
    write = _WRITERS.get(output.suffix.lower())
    if write is None:
        raise OptionError(f"cannot write a report to {output}; end the name in .html or .md")
    files: Sequence[str] = find_files(paths)
    check_targets([output], files)
    common = {
        "return_periods": settings.return_periods,
        "level": settings.level,
        "seed": settings.seed,
    }
    bulletin |= is_psf(files[0]) or any(
        value is not None and value is not False for value in for_bulletin.values()
    )
    plain_floods = not (bulletin or settings.minima)

    results: Sequence[Result]
    if bulletin:
        results, files = _by_bulletin(files, stations, settings, reading, for_bulletin)
    else:
        few = len(stations or files) <= MOST_STATIONS_IN_FULL
        records = read_all(
            files, stations, replace(reading, minima=settings.minima), keep_dated=few
        )
        results = fit_with_progress(
            records, settings, workers, len(records) <= MOST_STATIONS_IN_FULL
        ).stations
    if len(results) == 1 and isinstance(results[0], FailedStation):
        raise InputError(results[0].reason)
    if (all_years or joint) and not (plain_floods and len(results) == 2):
        raise OptionError(
            "--all-years and --joint are for the floods of a pair; choose two with --station"
        )

    for_pair = PairSettings(all_years=all_years, joint=joint, interval=settings.interval, **common)  # type: ignore[arg-type]
    for_pot = PotSettings(rate=rate, **common)  # type: ignore[arg-type]
    dossier = compile_dossier(results, *((for_pair, for_pot) if plain_floods else (None, None)))
    provenance = Provenance(_command_line(options.typed_words()), _checksums(files, results))
    contents = write(build_report(dossier, settings, provenance), output)
    check_targets([output], files)
    write_files(contents)
    conclude(report_warnings(dossier), [station.reason for station in dossier.failed], strict)
