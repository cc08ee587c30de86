"""Whatever a file holds, it gives records or an InputError. benchmarks/fuzzing.py tries more."""

import random
from collections import Counter

import numpy as np
import pytest
from format_damage import damaged, samples, some_options

from hydrofreq.core.errors import InputError
from hydrofreq.core.record import Record
from hydrofreq.readers import read_stations
from hydrofreq.readers.source.extras import is_netcdf


def test_damaged_files_are_read_or_refused(write):
    chance, outcomes = random.Random(1), Counter()
    # Each NetCDF file starts a process, so it is tried only once.
    for sample in samples() + [each for each in samples() if not is_netcdf(each)] * 5:
        try:
            stations = read_stations(write(damaged(sample, chance)), some_options(chance))
        except InputError as error:
            assert "river.csv" in str(error)
            outcomes["refused"] += 1
        else:
            assert all(np.isfinite(s.values).all() for s in stations if isinstance(s, Record))
            outcomes["read"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > 40


def test_an_agencys_names_that_are_not_whole_columns_are_refused(write):
    with pytest.raises(InputError):
        read_stations(write(b"<DtObsHydro>x;<ResObsHydro>x\na;b\nc;d\n"))
