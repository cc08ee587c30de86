import pytest
import thesis

from hydrofreq.readers import read_stations
from hydrofreq.readers.options import ReadOptions


@pytest.fixture(scope="session")
def gauges():
    """The thesis's 25 paired stations, by name."""
    files = (str(thesis.DATA / f"{name}.csv") for name in ("sinaloa", "papaloapan"))
    return {one.station: one for file in files for one in read_stations(file, ReadOptions())}
