import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def example(data):
    return data.parent / "examples" / "rain_maxima.csv"


@pytest.fixture
def depths(example):
    """The example as a frame: a row for each year, a column for each duration."""
    return pd.read_csv(example, comment="#", index_col="year")


@pytest.fixture(scope="session")
def hourly():
    """Twelve years of hourly showers."""
    random = np.random.default_rng(4)
    times = pd.date_range("2001-01-01", "2012-12-31 23:00", freq="h")
    showers = np.repeat(random.random(len(times) // 6) < 0.1, 6)
    rain = (showers * random.lognormal(0, 0.9, len(times))).round(1)
    return pd.Series(rain, times, name="rain (mm)")
