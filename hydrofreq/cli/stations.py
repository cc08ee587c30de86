"""From the files and names on the command line to records."""

from collections.abc import Sequence

from hydrofreq.errors import OptionError
from hydrofreq.readers import ReadOptions, pick_stations, read_stations
from hydrofreq.record import Record


def read_one(file: str, names: Sequence[str], reading: ReadOptions) -> Record:
    if len(names) > 1:
        raise OptionError(
            f"--station is given {len(names)} times, and this command takes one station; "
            "`hydrofreq region` takes several"
        )
    (record,) = pick_stations(read_stations(file, reading), names, file)
    return record
