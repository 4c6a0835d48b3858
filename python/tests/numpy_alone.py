"""A script for an environment that has the package and NumPy, and nothing else."""

import doctest
import importlib.metadata
import importlib.resources
import pickle

import numpy as np

import site_diversity as sd

installed = {package.name.replace("_", "-") for package in importlib.metadata.distributions()}
assert installed == {"numpy", "site-diversity"}, installed
shipped = {file.name for file in importlib.resources.files(sd).iterdir()}
assert {"py.typed", "_native.pyi"} <= shipped, shipped
assert doctest.testmod(sd) == (0, 4)

solution = sd.solve(sd.Table(np.full((4, 2), 0.1, np.float32), names=list("ABCD")), "99.9%")
solution = pickle.loads(pickle.dumps(solution))
assert (solution.status, solution.objective, solution.verify()) == ("optimal", 3, True)
assert solution.to_dict()["periods"][0]["met"]
assert "<html" in solution.report()

times = np.arange("2020-01-01", "2020-01-04", dtype="datetime64[D]")
record = sd.Record([[8, 0, 8], [0, 8, 8], [1, np.nan, 0]], 6, times=times, period="all")
assert sd.solve(record, 1).selected == ["S1", "S2"]

try:
    print(solution.periods)
except ImportError as error:
    assert "pip install pandas" in str(error)
else:
    raise AssertionError("pandas is here")
print(f"site-diversity {sd.__version__} works with NumPy alone")
