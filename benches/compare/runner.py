"""Starts one solver process at a time, and compares the answers."""

import csv
import json
import math
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any, TypedDict

import command
from builds import RELEASE, Build
from instances import Instance, describe, for_worker

Run = dict[str, Any]

SOLVERS = {
    "default": "Ours",
    "threads": "Two threads",
    "release": RELEASE,
    "highs": "HiGHS",
    "scip": "SCIP",
    "cpsat": "CP-SAT",
    "microlp": "microlp",
    "paper": "Paper preset",
}
PEERS = ("highs", "scip", "cpsat")

# Seconds for `microlp` and the paper preset, which no ratio rests on.
SHORT_LIMIT = 1.0

# Seconds that a peer gets beyond its limit before it is killed: to start, and to read each MB.
GRACE, GRACE_PER_MB = 5.0, 0.2

# This crate and its release take turns, a process each: this many, unless that takes too long.
TURNS, TURNS_SECONDS, TURN_REPEAT = 7, 0.7, 0.01


class Row(TypedDict):
    """One instance, and what each solver or setting did on it."""

    instance: Instance
    group: str
    name: str
    runs: dict[str, Run]
    faults: list[str]


@dataclass(frozen=True)
class Runner:
    build: Build
    release: Build | None
    model: Path
    data: Path | None
    solvers: list[str]
    seeds: range
    scale: float
    peer_limit: float
    largest_model: float = math.inf

    def cases(self, folder: str, name: str = "cases.csv") -> Iterator[tuple[Path, dict[str, str]]]:
        """Each row of a data folder's list of cases, with its file, or else the folder."""
        if self.data is not None:
            with (self.data / folder / name).open(encoding="utf-8", newline="") as file:
                for case in csv.DictReader(file):
                    yield self.data / folder / case.get("file", ""), case

    def task(
        self, instance: Instance, task: str, build: Build | None = None, **options: Any
    ) -> Run:
        arguments = map(json.dumps, [*for_worker(instance), {"task": task} | options])
        timeout = options["limit"] + GRACE if task == "microlp" else None
        return start([str((build or self.build).worker), *arguments], options.get("limit"), timeout)

    def ours(self, instance: Instance, limit: float, **options: Any) -> Run:
        if instance["kind"] == "command":
            program = options.pop("build", self.build).command
            options.pop("repeat", None)
            return command.solve(program, instance, limit * self.scale, **options)
        return self.task(instance, "solve", limit=limit * self.scale, **options)

    def in_turns(
        self, instance: Instance, limit: float, solvers: Sequence[str] = (), *, verify: bool = True
    ) -> dict[str, Run]:
        """Runs our builds in turn, so that a change in the machine's speed falls on all alike."""
        sides: dict[str, dict[str, Any]] = {"default": {"verify": verify}}
        if "threads" in solvers:
            sides["threads"] = {"threads": 2}
        if "release" in solvers:
            sides["release"] = {"build": self.release}
        turns: dict[str, list[Run]] = {name: [] for name in sides}
        deadline = time.monotonic() + TURNS_SECONDS
        for turn in range(TURNS):
            for name in list(sides)[:: -1 if turn % 2 else 1]:
                turns[name].append(self.ours(instance, limit, repeat=TURN_REPEAT, **sides[name]))
            if time.monotonic() > deadline:
                break
        return {name: typical(runs) for name, runs in turns.items()}

    def export(self, instance: Instance) -> Path | None:
        """The peers' model, unless the problem has no linear form or that is too large."""
        if instance["kind"] == "mps":
            return Path(instance["path"])
        if instance["kind"] == "command":
            exported = command.export(self.build.command, instance, self.model)
        else:
            exported = self.task(instance, "export", path=str(self.model))
        if refusal := exported.get("error"):
            if not re.search("not linear|coefficients", refusal):
                sys.exit(f"cannot export {instance}: {refusal}")
            return None
        return self.model if self.model.stat().st_size <= self.largest_model * 1e6 else None

    def race(
        self, instance: Instance, limit: float, solvers: Sequence[str], *, for_gaps: bool = False
    ) -> dict[str, Run]:
        """Runs the solvers one after another. `for_gaps` gives each peer the whole limit."""
        wanted = [name for name in solvers if name in self.solvers]
        runs = self.in_turns(instance, limit, wanted, verify=not for_gaps)
        if "paper" in wanted:
            runs["paper"] = self.ours(instance, SHORT_LIMIT, method="paper", repeat=0)
        if not {*PEERS, "microlp"} & set(wanted) or not (model := self.export(instance)):
            return runs
        limit = limit * self.scale if for_gaps else min(limit * self.scale, self.peer_limit)
        grace = GRACE + GRACE_PER_MB * model.stat().st_size / 1e6
        # Only the fastest counts, so none need outlast an earlier one. It saves time to begin with
        # the likeliest, which is SCIP on very wide tables.
        is_wide = runs["default"].get("sites", 0) > 10_000
        for name in sorted(PEERS, key=lambda name: is_wide and name != "scip"):
            if name in wanted:
                script = str(Path(__file__).with_name("peer.py"))
                arguments = [sys.executable, script, name, str(model), str(limit)]
                runs[name] = start(arguments, limit, limit + grace)
                if is_proved(runs[name]) and not for_gaps:
                    limit = min(limit, max(runs[name]["seconds"], SHORT_LIMIT * self.scale))
        if "microlp" in wanted:
            exported = {"kind": "mps", "path": str(model)}
            runs["microlp"] = self.task(exported, "microlp", limit=SHORT_LIMIT * self.scale)
        return runs


@dataclass(frozen=True)
class Section:
    title: str
    measure: Callable[[Runner], Iterator[Row]]
    render: Callable[[list[Row]], str]


def start(words: list[str], limit: float | None, timeout: float | None) -> Run:
    try:
        done = subprocess.run(words, capture_output=True, text=True, timeout=timeout, check=False)
    except subprocess.TimeoutExpired:
        return {"status": "stopped", "seconds": limit, "limit": limit}
    if done.returncode != 0:
        error = done.stderr.strip()[-300:] or f"exit status {done.returncode}"
        return {"status": "failed", "error": error, "limit": limit}
    run: Run = json.loads(done.stdout.splitlines()[-1])
    return run | {"limit": limit}


def typical(runs: list[Run]) -> Run:
    """The first run that failed or was stopped, or else the first with the median of each time."""
    for run in runs:
        if not is_proved(run):
            return run
    keys = [key for key, value in runs[0].items() if key.endswith("seconds") and value is not None]
    return runs[0] | {key: median(run[key] for run in runs) for key in keys}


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
