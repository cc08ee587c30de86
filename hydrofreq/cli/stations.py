"""From the files and names on the command line to records."""

from collections.abc import Sequence

from hydrofreq.cli.messages import progress, tell
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.readers import ReadOptions, pick_stations, read_stations
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.folders import read_files, station_files
from hydrofreq.readers.records.selection import as_asked


def read_one(file: str, names: Sequence[str], reading: ReadOptions) -> Record:
    if len(names) > 1:
        raise OptionError(
            say(
                "[[--station]] is given {count} times, and this command takes one station; "
                "[[hydrofreq region]] takes several",
                count=len(names),
            )
        )
    (record,) = as_asked(pick_stations(read_stations(file, reading), names, file), reading)
    return record


def find_files(paths: Sequence[str]) -> list[str]:
    files, passed_over = station_files(paths)
    if passed_over:
        tell("note", say("Not read, as not station files: {files}.", files=list_some(passed_over)))
    return files


def read_all(
    files: Sequence[str], names: Sequence[str], reading: ReadOptions, keep_dated: bool = False
) -> list[Record | FailedStation]:
    with progress(say("Reading"), len(files)) as advance:
        return read_files(files, names, reading, keep_dated, advance)
