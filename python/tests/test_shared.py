"""The reference cases, each by way of its file and by way of a DataFrame."""

import csv
import shlex
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

import site_diversity as sd

SHARED = Path(__file__).parents[3] / "shared/data"

pytestmark = [
    pytest.mark.filterwarnings("ignore::site_diversity.InputWarning"),
    pytest.mark.parametrize("as_frame", [False, True], ids=["file", "frame"]),
]


def cases(folder):
    with open(SHARED / folder / "cases.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert rows
    return [pytest.param(SHARED / folder, row, id=" ".join(row.values())[:90]) for row in rows]


def frame(path, **options):
    return pd.read_csv(path, index_col=0, **options)


def record(path, blocked_from, as_frame, sites=None):
    if not as_frame:
        return sd.read_record(path, blocked_from, sites=sites)
    return sd.Record(frame(path, parse_dates=True), blocked_from, sites=sites and frame(sites))


def check(solution, optimum):
    if optimum == "infeasible":
        assert (solution.status, solution.objective, solution.selected) == ("infeasible", None, [])
    else:
        assert (solution.status, solution.objective) == ("optimal", float(optimum))
        assert solution.periods["met"].all()
    assert solution.verify() is True


@pytest.mark.parametrize(("folder", "case"), cases("tables") + cases("edge"))
def test_tables(folder, case, as_frame):
    path = folder / case["file"]
    # Some edge cases have more digits than a float.
    kind = str if folder.name == "edge" else None
    table = sd.Table(frame(path, dtype=kind)) if as_frame else sd.read_table(path)
    check(sd.solve(table, case["availability"]), case["optimum"])


@pytest.mark.parametrize(("folder", "case"), cases("records"))
def test_records(folder, case, as_frame):
    samples = record(folder / case["file"], int(case["blocked_from"]), as_frame)
    check(sd.solve(samples, float(case["availability"])), case["optimum"])


@pytest.mark.parametrize(("folder", "case"), cases("rules"))
def test_rules(folder, case, as_frame):
    path, *flags = map(shlex.split, f" {case['arguments']}".split(" --"))
    options = {}
    for flag, *values in flags:
        options.setdefault(flag.replace("-", "_"), []).append(
            values[0] if len(values) == 1 else values
        )
    if path:
        path = folder / path[0]
        source = sd.Table(frame(path)) if as_frame else sd.read_table(path)
    else:
        sites = folder / options.pop("sites")[0] if "sites" in options else None
        path = folder / options.pop("record")[0]
        source = record(path, options.pop("blocked_from")[0], as_frame, sites)
    check(sd.solve(source, **options), case["optimum"])


def test_packed_tenths_reach_the_threshold_by_either_road(as_frame):
    path = SHARED / "providers/decoded.nc"
    if as_frame:
        samples = sd.Record(xr.load_dataset(path)["clt"], 0.8, period="all")
    else:
        samples = sd.read_record(path, 0.8, period="all")
    periods = sd.evaluate(samples, ["Ardwyn", "Belcarra"]).periods
    assert periods["availability"].tolist() == pytest.approx([0.983333], abs=1e-6)
