"""The two stations of a pair, and a file that lists pairs by name."""

from collections.abc import Sequence

from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.readers import ReadOptions, read_stations
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.pick import pick_stations
from hydrofreq.readers.records.origin import Station


def read_pair(files: Sequence[str], names: Sequence[str], reading: ReadOptions) -> list[Record]:
    """Two stations of one file, or one of each of two. A lone name goes where it is needed."""
    if len(files) > 2 or len(names) > 2:
        extra = say("[[--station]] {count} times", count=len(names))
        raise OptionError(
            say(
                "a pair has two stations, and you gave {extra}; [[hydrofreq region]] takes several",
                extra=say("{count} files", count=len(files)) if len(files) > 2 else extra,
            )
        )
    found = {file: read_stations(file, reading) for file in dict.fromkeys(files)}
    if len(files) == 1:
        return _two_of(found[files[0]], names, files[0])
    wanted = [[name] for name in names]
    if len(names) < 2:
        wanted = [[], list(names)] if len(found[files[0]]) == 1 else [list(names), []]
        if all(len(stations) == 1 for stations in found.values()) and names:
            raise OptionError(say("each file holds one station; leave out [[--station]]"))
    return [
        pick_stations(found[file], name, file)[0] for file, name in zip(files, wanted, strict=True)
    ]


def _two_of(stations: Sequence[Station], names: Sequence[str], path: str) -> list[Record]:
    if len(stations) == 1:
        raise InputError(
            say("{path} holds one station; give its neighbour's file as well", path=path)
        )
    if len(names) == 1:
        raise OptionError(say("[[--station]] is given once; give it twice, once for each station"))
    held = [one.station for one in stations]
    if not names and len(held) > 2:
        raise InputError(
            say(
                "{path} holds {count:,} stations: {names}. Choose two with [[--station NAME]].",
                path=path,
                count=len(held),
                names=list_some(held),
            )
        )
    return pick_stations(stations, names or held, path)
