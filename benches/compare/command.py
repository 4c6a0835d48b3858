"""Runs the command `sitediv` on an instance that is stated by its arguments."""

import json
import shlex
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from instances import Instance


def call(program: Path, folder: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [program, *arguments], cwd=folder, capture_output=True, text=True, check=False
    )


def failure(done: subprocess.CompletedProcess[str]) -> dict[str, Any]:
    error = (done.stderr + done.stdout).strip()[-300:] or f"exit status {done.returncode}"
    return {"status": "failed", "error": error}


def solve(
    program: Path, instance: Instance, limit: float, *, threads: int = 1, verify: bool = False
) -> dict[str, Any]:
    """The time is the command's own, from the parsed input to the result."""
    folder, stated = instance["folder"], shlex.split(instance["arguments"])
    with tempfile.TemporaryDirectory() as work:
        proof = Path(work, "proof")
        options = ["--json", "--time-limit", str(limit), "--threads", str(threads)]
        done = call(program, folder, "solve", *stated, *options, "--certificate", str(proof))
        if not done.stdout:
            return failure(done) | {"limit": limit}
        result = json.loads(done.stdout)
        budget = result.get("budget")
        if verify and not budget and not result["proof_dropped"]:
            checked = call(program, folder, "verify", *stated, str(proof), "--json")
            if checked.returncode != 0:
                return failure(checked) | {"limit": limit}
            if json.loads(checked.stdout)["lower_bound"] != result["lower_bound"]:
                error = "the certificate proves another bound"
                return {"status": "failed", "error": error, "limit": limit}
    is_proved = result["status"] in ("optimal", "infeasible") and (not budget or budget["proven"])
    return {
        "status": result["status"] if is_proved else "stopped",
        "seconds": result["stats"]["seconds"],
        "objective": result["objective"],
        # A budget's bound speaks of the target that was reached, which differs between runs.
        "bound": None if budget else result["lower_bound"],
        "nodes": result["stats"]["nodes"],
        "proof_dropped": result["proof_dropped"],
        "limit": limit,
    }


def export(program: Path, instance: Instance, model: Path) -> dict[str, Any]:
    stated = shlex.split(instance["arguments"])
    done = call(program, instance["folder"], "export", *stated, "--output", str(model))
    return failure(done) if done.returncode else {"status": "written"}
