from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture(scope="session")
def faults():
    """Invented files that release 1.0.0 got wrong."""
    return Path(__file__).parent / "faults"


@pytest.fixture(scope="session")
def daily(faults):
    return pd.read_csv(faults / "daily.csv", index_col=0, parse_dates=True)["flow_m3s"]
