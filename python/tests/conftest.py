from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import site_diversity as sd

DATA = Path(__file__).parents[2] / "examples/data"


@pytest.fixture(scope="session")
def data():
    return DATA


@pytest.fixture
def states():
    return pd.read_csv(DATA / "us-34-states.csv", index_col="site")


@pytest.fixture
def table(states):
    return sd.Table(states)


@pytest.fixture
def cover():
    """Three years of 16 sites, with 1 for blocked."""
    return pd.read_csv(
        DATA / "synthetic-record.csv", index_col="time", parse_dates=True, comment="#"
    )


@pytest.fixture(scope="session")
def hard():
    """A problem that no search proves within a test."""
    return sd.Problem(sd.Table(np.random.default_rng(1).uniform(0.5, 1, (600, 60))), "99.999%")
