"""Solving a problem, judging a given network, and checking a proof."""

import json
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._errors import InputError, warn
from ._options import File, Names, Rules, SolveOptions, Target, texts
from ._problem import Source, pose
from ._progress import run
from ._results import Evaluation, Solution


def solve(
    source: Source,
    availability: Target | None = None,
    *,
    previous: Solution | None = None,
    **options: Unpack[SolveOptions],
) -> Solution:
    """Finds the cheapest set of sites that meets the target in every period, and proves it.

    Rules: `require`, `exclude`, `at_most`, `at_least`, `sum_at_most`, `sum_at_least`, `needs`,
    `linear`, `max_sites`, `min_distance`, and your own `check` of the chosen sites' names.
    The link: `satellite`, `min_elevation`, `min_clear`, `demand` with `capacity_column`, `survive`,
    `max_outage`, and on a table `correlation`.
    Satellites that move: `passes`, `orbit`, `sun_below`, `in_view_only`, and in place of
    `availability`, `delivered` with `data_per_day`, `link_rate` and `buffer`.
    Other questions: `best_margin`, `confidence`, or `max_cost` in place of a target.
    Limits: `time_limit`, `node_limit`, `gap`, `threads`.
    The search: `method`, `branch`, `queue`, `heuristic`, `lp`, `strategies`, whether to record a
    `certificate` or a `tree`, and the `previous` solution of a problem that has since been edited.

    `progress` is `True` or a function that takes a `Progress`. An infeasible problem and a stop at
    a limit are results. Ctrl-C raises `Interrupted`, which holds the best result so far.
    """
    rest: dict[str, Any] = dict(options)
    problem = pose(source, availability, rest, needs_target=rest.get("max_cost") is None)
    progress = rest.pop("progress", None)
    if not isinstance(previous, Solution | None):
        raise InputError("previous: give a Solution")
    start = previous._answer if previous else None
    solution = run(partial(_native.solve, problem, start, texts(rest)), progress, Solution)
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
