"""What the package adds: to a small solve, and on the way from an array to a record."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
import xarray as xr

import site_diversity as sd

SITES, HOURS = 100, 350_000


def small_solve() -> None:
    table = sd.read_table(Path(__file__).parents[2] / "examples/data/europe-13.csv")
    calls, searches = [], []
    for _ in range(1000):
        start = time.perf_counter()
        solution = sd.solve(table, "99%")
        _ = solution.status, solution.selected
        calls.append(time.perf_counter() - start)
        searches.append(solution.stats["seconds"])
    added = median(call - search for call, search in zip(calls, searches, strict=True))
    print(
        f"A solve of 13 sites: {median(calls) * 1e3:.2f} ms, of which the call adds {added * 1e3:.2f}"
    )


def measure(name: str, convert: Callable[[], object]) -> None:
    walls, cpus = [], []
    for _ in range(5):
        wall, cpu = time.perf_counter(), time.process_time()
        convert()
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    tracemalloc.start()
    convert()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"{name:34}{median(walls):.2f} s ({median(cpus):.2f} s of CPU), {peak / 1e6:.0f} MB in Python"
    )


def large_records() -> None:
    random = np.random.default_rng(1)
    times = pd.date_range("1980-01-01", periods=HOURS, freq="h", name="time")
    sites = pd.Index([f"S{number}" for number in range(SITES)], name="site")
    oktas = random.integers(0, 9, (HOURS, SITES), np.uint8)
    cover = random.random((HOURS, SITES), np.float32) * 8
    holed = np.where(random.random((HOURS, SITES), np.float32) < 0.01, np.nan, cover)
    print(
        f"A record of {SITES} sites by {HOURS:,} hours, which is {cover.nbytes / 1e6:.0f} MB in float32:"
    )
    for name, data in [
        ("DataFrame, uint8", pd.DataFrame(oktas, times, sites)),
        ("DataFrame, float32", pd.DataFrame(cover, times, sites)),
        ("DataFrame, float32, 1% NaN", pd.DataFrame(holed, times, sites)),
        ("DataFrame, float64", pd.DataFrame(cover, times, sites, dtype=np.float64)),
        ("DataArray, float32", xr.DataArray(cover, [times, sites])),
        (
            "DataArray, float32, in 10 chunks",
            xr.DataArray(cover, [times, sites]).chunk(time=35_000),
        ),
    ]:
        measure(name, partial(sd.Record, data, blocked_from=3))


if __name__ == "__main__":
    small_solve()
    large_records()
