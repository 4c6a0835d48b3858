"""Sweeps targets over one weather record on a Dask cluster.

    pip install pandas xarray "dask[array,distributed]"
    python dask_sweep.py

The cloud cover is made up, chunk by chunk, where `xarray.open_mfdataset` would give real data. The
cluster is local; for several machines, give `Client` the address of their scheduler.
"""

import dask.array as da
import numpy as np
import pandas as pd
import xarray as xr
from dask.distributed import Client, LocalCluster

import site_diversity as sd

SITES, YEAR, YEARS = 24, 8760, 4
TARGETS = ["90%", "95%", "99%", "99.5%", "99.9%"]


def cloud_cover() -> xr.DataArray:
    """Hourly cover from 0 to 1, a year to a chunk, of which all the sites share a part."""
    random = da.random.default_rng(1)
    own = random.random((YEARS * YEAR, SITES), chunks=(YEAR, SITES), dtype=np.float32)
    shared = random.random((YEARS * YEAR, 1), chunks=(YEAR, 1), dtype=np.float32)
    climate = np.linspace(-0.1, 0.2, SITES, dtype=np.float32)
    return xr.DataArray(
        (0.75 * own + 0.25 * shared + climate).clip(0, 1),
        dims=("time", "site"),
        coords={
            "time": pd.date_range("2021-01-01", periods=YEARS * YEAR, freq="h"),
            "site": [f"S{number + 1}" for number in range(SITES)],
            # Clear sites are dear.
            "cost": ("site", np.arange(SITES, 0, -1) + 20),
        },
    )


def main() -> None:
    local = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with local as cluster, Client(cluster) as client:
        # The workers reduce the chunks, and send back two bits a value.
        record = sd.Record(cloud_cover(), blocked_from=0.6)
        print(record)
        shared = client.scatter(record, broadcast=True)
        futures = [client.submit(sd.solve, shared, target, time_limit=60) for target in TARGETS]
        solutions: list[sd.Solution] = client.gather(futures)

    # Each proof came back with its solution, so no worker has to be trusted.
    rows = [(own.status, own.objective, len(own.selected), own.verify()) for own in solutions]
    print(pd.DataFrame(rows, index=TARGETS, columns=["status", "cost", "sites", "verified"]))


if __name__ == "__main__":
    main()
