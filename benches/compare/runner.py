"""Names instances, starts one solver process at a time, and compares the answers."""

import csv
import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict

Instance = dict[str, Any]
Run = dict[str, Any]

SOLVERS = {
    "default": "Ours",
    "highs": "HiGHS",
    "scip": "SCIP",
    "microlp": "microlp",
    "paper": "Paper preset",
}

# Seconds for `microlp` and the paper preset, which no ratio rests on.
SHORT_LIMIT = 1.0

# Seconds that a peer gets beyond its limit, to start and to read its file, before it is killed.
GRACE = 8.0


class Row(TypedDict):
    """One instance, and what each solver or setting did on it."""

    instance: Instance
    group: str
    name: str
    runs: dict[str, Run]
    faults: list[str]


@dataclass(frozen=True)
class Runner:
    worker: Path
    model: Path
    data: Path | None
    solvers: list[str]
    seeds: range
    scale: float

    def cases(self, folder: str) -> Iterator[tuple[Path, dict[str, str]]]:
        """Each row of a data folder's `cases.csv`, with its file."""
        if self.data is not None:
            with (self.data / folder / "cases.csv").open(encoding="utf-8", newline="") as file:
                yield from ((self.data / folder / row["file"], row) for row in csv.DictReader(file))

    def task(self, instance: Instance, task: str, **options: Any) -> Run:
        arguments = [json.dumps(instance), json.dumps({"task": task} | options)]
        timeout = options["limit"] + GRACE if task == "microlp" else None
        return start([str(self.worker), *arguments], options.get("limit"), timeout)

    def ours(self, instance: Instance, limit: float, **options: Any) -> Run:
        return self.task(instance, "solve", limit=limit * self.scale, **options)

    def race(
        self, instance: Instance, limit: float, solvers: list[str], *, for_gaps: bool = False
    ) -> dict[str, Run]:
        """Runs the solvers one after another. `for_gaps` gives both peers the whole limit."""
        wanted = [name for name in solvers if name in self.solvers]
        runs = {"default": self.ours(instance, limit, verify=not for_gaps)}
        if "paper" in wanted:
            runs["paper"] = self.ours(instance, SHORT_LIMIT, method="paper")
        if not {"highs", "scip", "microlp"} & set(wanted):
            return runs
        model = instance["path"] if instance["kind"] == "mps" else str(self.model)
        if instance["kind"] != "mps":
            exported = self.task(instance, "export", path=model)
            if exported["status"] == "failed":
                sys.exit(f"cannot export {instance}: {exported['error']}")
        limit *= self.scale
        for name in ("highs", "scip"):
            if name in wanted:
                script = str(Path(__file__).with_name("peer.py"))
                command = [sys.executable, script, name, model, str(limit)]
                runs[name] = start(command, limit, limit + GRACE)
                # Only the faster of the two counts, so the second need not outlast the first.
                if is_proved(runs[name]) and not for_gaps:
                    limit = min(limit, max(runs[name]["seconds"], SHORT_LIMIT * self.scale))
        if "microlp" in wanted:
            exported = {"kind": "mps", "path": model}
            runs["microlp"] = self.task(exported, "microlp", limit=SHORT_LIMIT * self.scale)
        return runs


@dataclass(frozen=True)
class Section:
    title: str
    measure: Callable[[Runner], Iterator[Row]]
    render: Callable[[list[Row]], str]


def start(command: list[str], limit: float | None, timeout: float | None) -> Run:
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=timeout, check=False)
    except subprocess.TimeoutExpired:
        return {"status": "stopped", "seconds": limit, "limit": limit}
    if done.returncode != 0:
        error = done.stderr.strip()[-300:] or f"exit status {done.returncode}"
        return {"status": "failed", "error": error, "limit": limit}
    run: Run = json.loads(done.stdout.splitlines()[-1])
    return run | {"limit": limit}


def random_table(
    sites: int, periods: int = 12, availability: str = "0.999", costs: bool = False, seed: int = 1
) -> Instance:
    shape = {"sites": sites, "periods": periods, "availability": availability}
    return {"kind": "random", **shape, "costs": costs, "seed": seed}


def weather(sites: int, hours: int, availability: str, seed: int = 1) -> Instance:
    shape = {"sites": sites, "hours": hours, "availability": availability}
    return {"kind": "weather", **shape, "seed": seed}


def from_file(kind: str, path: Path, **fields: str) -> Instance:
    return {"kind": kind, "path": str(path), **fields}


def describe(instance: Instance) -> str:
    """An instance's name, without its seed."""
    target = f"{float(instance.get('availability', 0)) * 100:.10g}%"
    if instance["kind"] == "random":
        parts = [f"K = {instance['sites']:,}"]
        parts += [f"T = {instance['periods']}"] * (instance["periods"] != 12)
        parts += ["costs"] * instance["costs"] + [target] * (target != "99.9%")
    elif instance["kind"] == "weather":
        parts = [f"{instance['sites']} sites by {instance['hours']:,} hours", target]
    else:
        parts = [Path(instance["path"]).stem]
        parts += [f"from {instance.get('blocked_from')}"] * (instance["kind"] == "record")
        parts += [target] * (target != "0%")
    return ", ".join(parts)


def is_proved(run: Run) -> bool:
    return run["status"] in ("optimal", "infeasible")


def interval(run: Run) -> tuple[float, float]:
    """Where a run says that the optimum lies."""
    if run["status"] == "infeasible":
        return float("inf"), float("inf")
    upper = float("inf") if run.get("objective") is None else run["objective"]
    return upper if run["status"] == "optimal" else run.get("bound") or 0.0, upper


def row(instance: Instance, runs: dict[str, Run], optimum: str | None = None) -> Row:
    """The runs on one instance, with each contradiction among them and the known optimum."""
    claims = {name: interval(run) for name, run in runs.items()}
    if optimum is not None:
        known = float("inf") if optimum == "infeasible" else float(optimum)
        claims["cases.csv"] = (known, known)
    # The peers' figures are only as good as their tolerance of 1e-6.
    faults = [
        f"{first} proves {lower:g}, but {second} reaches {upper:g}"
        for first, (lower, _) in claims.items()
        for second, (_, upper) in claims.items()
        if lower > upper * (1 + 1e-6) + 1e-4
    ]
    faults += [f"{name} failed: {run['error']}" for name, run in runs.items() if "error" in run]
    group = describe(instance)
    name = f"{group}, seed {instance['seed']}" if "seed" in instance else group
    return {"instance": instance, "group": group, "name": name, "runs": runs, "faults": faults}
