"""Solving a problem, judging a given network, and checking a proof."""

import json
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._errors import warn
from ._options import File, Names, Rules, SolveOptions, Target, texts
from ._problem import Source, pose
from ._progress import run
from ._results import Evaluation, Solution


def solve(
    source: Source, availability: Target | None = None, **options: Unpack[SolveOptions]
) -> Solution:
    """Finds the cheapest set of sites that meets the target in every period, and proves it.

    Rules: `require`, `exclude`, `at_most`, `at_least`, `max_sites`, `min_distance`, `satellite`,
    `min_elevation`, `min_clear`. Limits: `time_limit`, `node_limit`, `gap`, `threads`. Other
    questions: `best_margin`, `confidence`, or `max_cost` in place of a target. The search:
    `method`, `branch`, `queue`, `heuristic`, `lp`, and whether to record a `certificate` or a `tree`.

    `progress` is `True` or a function that takes a `Progress`. An infeasible problem and a stop at
    a limit are results. Ctrl-C raises `Interrupted`, which holds the best result so far.
    """
    rest: dict[str, Any] = dict(options)
    problem = pose(source, availability, rest, needs_target=rest.get("max_cost") is None)
    progress = rest.pop("progress", None)
    solution = run(partial(_native.solve, problem, texts(rest)), progress, Solution)
    warn(solution._answer.doubts)
    return solution


def evaluate(
    source: Source, site: Names, availability: Target | None = None, **rules: Unpack[Rules]
) -> Evaluation:
    """Shows how the network of the named sites fares in each period, and which rules it breaks."""
    rest: dict[str, Any] = dict(rules)
    problem = pose(source, availability, rest, needs_target=False)
    answer = _native.evaluate(problem, texts({"site": site, **rest}))
    warn(answer.doubts)
    return Evaluation(answer)


def verify(
    source: Source,
    certificate: File | bytes,
    availability: Target | None = None,
    **rules: Unpack[Rules],
) -> dict[str, Any]:
    """Checks a certificate against its problem, and raises `CertificateError` unless it holds.

    Returns what it proves: the `status`, `objective`, `lower_bound` and `selected`.
    """
    rest: dict[str, Any] = dict(rules)
    problem = pose(source, availability, rest)
    proof = certificate if isinstance(certificate, bytes) else Path(certificate).read_bytes()
    return dict(json.loads(problem.verify(proof, texts(rest))))
