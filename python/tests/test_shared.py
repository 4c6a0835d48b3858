"""The reference cases, each by way of its file and by way of a DataFrame."""

import csv
import shlex
from pathlib import Path

import pandas as pd
import pytest

import site_diversity as sd

SHARED = Path(__file__).parents[3] / "shared/data"

pytestmark = [
    pytest.mark.filterwarnings("ignore::site_diversity.InputWarning"),
    pytest.mark.parametrize("as_frame", [False, True], ids=["file", "frame"]),
]


def cases(folder, name="cases.csv"):
    with open(SHARED / folder / name, encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert rows
    return [pytest.param(SHARED / folder, row, id=" ".join(row.values())[:90]) for row in rows]


def frame(path, **options):
    return pd.read_csv(path, index_col=0, **options)


def record(path, blocked_from, as_frame, sites=None, **options):
    if not as_frame:
        return sd.read_record(path, blocked_from, sites=sites, **options)
    samples = frame(path, parse_dates=True, comment="#")
    return sd.Record(samples, blocked_from, sites=sites and frame(sites), **options)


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


def solve(folder, arguments, as_frame):
    """Solves with the keywords that stand for the command's arguments."""
    path, *flags = map(shlex.split, f" {arguments}".split(" --"))
    options = {}
    for flag, *values in flags:
        value = values[0] if len(values) == 1 else values or True
        options.setdefault(flag.replace("-", "_"), []).append(value)
    if "correlation" in options:
        (options["correlation"],) = options["correlation"]
    if "passes" in options:
        passes = folder / options["passes"][0]
        options["passes"] = pd.read_csv(passes, comment="#") if as_frame else passes
    if path:
        path = folder / path[0]
        return sd.solve(sd.Table(frame(path)) if as_frame else sd.read_table(path), **options)
    sites = folder / options.pop("sites")[0] if "sites" in options else None
    path, threshold = folder / options.pop("record")[0], options.pop("blocked_from", [None])[0]
    keys = options.keys() & {"blocked_from_column", "min_reporting"}
    source = record(path, threshold, as_frame, sites, **{key: options.pop(key)[0] for key in keys})
    return sd.solve(source, **options)


@pytest.mark.parametrize(
    ("folder", "case"),
    cases("rules")
    + cases("contracts", "sums.csv")
    + cases("contracts")
    # The larger missions take the same road, and longer.
    + [case for case in cases("passes") if "world-122" not in case.values[1]["arguments"]],
)
def test_rules_and_terms(folder, case, as_frame):
    check(solve(folder, case["arguments"], as_frame), case["optimum"])


@pytest.mark.parametrize(("folder", "case"), cases("rain")[:2])
def test_rain(folder, case, as_frame):
    solution = solve(folder, case["arguments"], as_frame)
    assert float(case["least"]) <= solution.objective <= float(case["most"])
    assert solution.verify()
