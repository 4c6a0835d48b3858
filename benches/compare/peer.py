"""Solves one MPS or LP file with HiGHS, SCIP or CP-SAT, on one thread at gap 0, and prints JSON.

Usage: peer.py highs|scip|cpsat MODEL SECONDS

The clock covers the solver's own solve call and not the reading of the file.
"""

import json
import math
import statistics
import sys
import time
from pathlib import Path
from typing import Any

# Short solves are repeated for this long and the median is taken, as worker/measure.rs does.
REPEAT_SECONDS = 0.1

# HiGHS and SCIP use a number at least this large for "no bound".
INFINITY = 1e20


def highs(model: str, limit: float) -> dict[str, Any]:
    import highspy  # type: ignore[import-not-found, import-untyped, unused-ignore]

    solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    solver.setOptionValue("output_flag", False)
    if solver.readModel(model) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {model}")
    options = {"threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "time_limit": limit}
    for name, value in options.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            sys.exit(f"HiGHS refuses the option {name}")
    started = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - started
    statuses = {
        highspy.HighsModelStatus.kOptimal: "optimal",
        highspy.HighsModelStatus.kInfeasible: "infeasible",
        highspy.HighsModelStatus.kTimeLimit: "stopped",
    }
    info = solver.getInfo()
    return {
        "version": solver.version(),
        "status": statuses.get(solver.getModelStatus(), "failed"),
        "seconds": seconds,
        "objective": finite(info.objective_function_value),
        "bound": finite(info.mip_dual_bound),
        "nodes": info.mip_node_count,
    }


def scip(model: str, limit: float) -> dict[str, Any]:
    import pyscipopt  # type: ignore[import-not-found, import-untyped, unused-ignore]

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(model)
    solver.setParams({"lp/threads": 1, "limits/gap": 0, "limits/absgap": 0, "limits/time": limit})
    started = time.perf_counter()
    solver.optimize()
    seconds = time.perf_counter() - started
    statuses = {"optimal": "optimal", "infeasible": "infeasible", "timelimit": "stopped"}
    return {
        "version": f"{solver.getMajorVersion()}.{solver.getMinorVersion()}",
        "status": statuses.get(solver.getStatus(), "failed"),
        "seconds": seconds,
        "objective": finite(solver.getPrimalbound()),
        "bound": finite(solver.getDualbound()),
        "nodes": solver.getNTotalNodes(),
    }


def cpsat(model: str, limit: float) -> dict[str, Any]:
    """CP-SAT scales the rows to whole numbers by itself. It reads only MPS."""
    from ortools.linear_solver.python import model_builder_helper as ortools

    program = ortools.ModelBuilderHelper()
    if not program.import_from_mps_file(model):
        sys.exit(f"CP-SAT cannot read {model}")
    solver = ortools.ModelSolverHelper("sat")
    # At the default level, a single worker leaves covering rows out of its LP, and has no bound.
    parameters = "num_workers:1 absolute_gap_limit:0 linearization_level:2"
    solver.set_solver_specific_parameters(parameters)
    solver.set_time_limit_in_seconds(limit)
    started = time.perf_counter()
    solver.solve(program)
    seconds = time.perf_counter() - started
    statuses = {"OPTIMAL": "optimal", "INFEASIBLE": "infeasible"}
    statuses |= dict.fromkeys(["FEASIBLE", "NOT_SOLVED", "UNKNOWN_STATUS"], "stopped")
    found = solver.has_solution()
    return {
        "status": statuses.get(solver.status().name, "failed"),
        "seconds": seconds,
        "objective": solver.objective_value() if found else None,
        "bound": solver.best_objective_bound() if found else None,
    }


def finite(value: float) -> float | None:
    return None if math.isnan(value) or abs(value) >= INFINITY else value


def main() -> None:
    solvers = {"highs": highs, "scip": scip, "cpsat": cpsat}
    if len(sys.argv) != 4 or sys.argv[1] not in solvers or not Path(sys.argv[2]).is_file():
        sys.exit(__doc__)
    runs: list[dict[str, Any]] = []
    deadline = math.inf
    while time.perf_counter() < deadline:
        runs.append(solvers[sys.argv[1]](sys.argv[2], float(sys.argv[3])))
        if len(runs) == 1:
            deadline = time.perf_counter() + REPEAT_SECONDS - runs[0]["seconds"]
    repeated = statistics.median(run["seconds"] for run in runs)
    print(json.dumps(runs[0] | {"repeated_seconds": repeated}))


if __name__ == "__main__":
    main()
