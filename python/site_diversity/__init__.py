"""Picks the cheapest set of satellite ground stations that keeps a link available in every period,
and proves that no cheaper set exists.

>>> import site_diversity as sd
>>> table = sd.Table({"site": ["Coast", "Desert"], "jan": [0.45, 0.08], "jul": [0.1, 0.25]})
>>> solution = sd.solve(table, "95%")
>>> solution.status, solution.selected, solution.verify()
('optimal', ['Coast', 'Desert'], True)

Keywords are the options of the command `sitediv`, with underscores.
"""

from ._errors import CertificateError, InputError, InputWarning, InternalError, Interrupted
from ._native import __version__
from ._passes import passes
from ._problem import Problem, read_mps
from ._progress import Progress
from ._record import Record, read_record
from ._results import Evaluation, Solution
from ._rules import Linear, Monotone
from ._solve import evaluate, solve, verify
from ._studies import alternatives, frontier, importance
from ._table import Table, read_table

__all__ = [
    "CertificateError",
    "Evaluation",
    "InputError",
    "InputWarning",
    "InternalError",
    "Interrupted",
    "Linear",
    "Monotone",
    "Problem",
    "Progress",
    "Record",
    "Solution",
    "Table",
    "__version__",
    "alternatives",
    "evaluate",
    "frontier",
    "importance",
    "passes",
    "read_mps",
    "read_record",
    "read_table",
    "solve",
    "verify",
]
