"""The sections that measure this crate alone."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from instances import Instance, from_file, random_table, weather
from markdown import duration, figure, memory_of, table, time_of
from runner import Row, Run, Runner, Section, row

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "data"

# Seconds for a solve that should end.
LIMIT = 30.0

SHORT_SOLVES = [random_table(30), random_table(100, costs="wide"), random_table(200, costs="wide")]
LONG_SOLVES = [
    random_table(60, periods=104),
    random_table(200, periods=52, costs="wide"),
    weather(100, 87_600, "0.999"),
]
ENDLESS = random_table(100, periods=365)
QUEUE_BUDGET = 4_000_000


def compare(runner: Runner, instance: Instance, this: dict[str, Any], other: dict[str, Any]) -> Run:
    """The times under two sets of options, and the ratio of the first to the second."""
    limit = {"limit": LIMIT * runner.scale}
    return runner.task(instance, "compare", this=this | limit, other=other | limit)


def largest_table(runner: Runner) -> list[Instance]:
    """The cases on the largest file among the tables, if there is a data folder."""
    cases = list(runner.cases("tables"))
    largest = max((path for path, _ in cases), key=lambda path: path.stat().st_size, default=None)
    return [
        from_file("table", path, availability=case["availability"])
        for path, case in cases
        if path == largest
    ]


def threads(runner: Runner) -> Iterator[Row]:
    for instance in SHORT_SOLVES + LONG_SOLVES:
        turns = compare(runner, instance, {"threads": 1}, {"threads": 2})
        yield row(instance, {"turns": turns})


def render_threads(rows: list[Row]) -> str:
    lines = [
        [entry["group"], duration(run["seconds"]), duration(run["other_seconds"])]
        + [figure(run["ratio"])]
        for entry in rows
        if "ratio" in (run := entry["runs"]["turns"])
    ]
    return table(["Instance", "One thread", "Two threads", "Speed-up"], lines)


def proofs(runner: Runner) -> Iterator[Row]:
    for instance in SHORT_SOLVES + LONG_SOLVES:
        turns = compare(runner, instance, {"certificate": True}, {"certificate": False})
        yield row(instance, {"turns": turns, "checked": runner.ours(instance, LIMIT, verify=True)})


def render_proofs(rows: list[Row]) -> str:
    def line(name: str, turns: Run, checked: Run) -> list[str]:
        cells = [name, duration(turns["seconds"]), f"{turns['ratio'] - 1:+.0%}"]
        if (check := checked.get("check_seconds")) is None:
            return [*cells, "no proof", ""]
        return [*cells, duration(check), figure(check / checked["seconds"])]

    header = ["Instance", "Solve, recording", "Added by recording", "Check", "Check / solve"]
    lines = (line(e["group"], **e["runs"]) for e in rows if "ratio" in e["runs"]["turns"])
    return table(header, lines)


def memory(runner: Runner) -> Iterator[Row]:
    runs = {
        "depth first, not recording" + " " * index: runner.ours(ENDLESS, limit, certificate=False)
        for index, limit in enumerate((1, 8))
    }
    yield row(ENDLESS, runs)
    wide = random_table(500, periods=52, costs="wide")
    budget = f"not recording, budget {QUEUE_BUDGET // 10**6} MB"
    runs = {
        f"{method.replace('_', ' ')}, {budget}": runner.ours(
            wide, LIMIT, method=method, certificate=False, queue_budget=QUEUE_BUDGET
        )
        for method in ("breadth_first", "best_bound")
    }
    yield row(wide, runs)
    for instance in largest_table(runner):
        yield row(instance, {"defaults": runner.ours(instance, LIMIT)})


def render_memory(rows: list[Row]) -> str:
    lines = [
        [entry["group"], name.strip(), duration(run["seconds"]), f"{run['nodes']:,}"]
        + [run["stop"] or run["status"], memory_of(run)]
        for entry in rows
        for name, run in entry["runs"].items()
        if "error" not in run
    ]
    return table(["Instance", "Search", "Time", "Nodes", "Ended by", "Memory"], lines)


def overshoot(runner: Runner) -> Iterator[Row]:
    large = [random_table(100_000), random_table(10_000, 365), random_table(100_000, 365)]
    for instance in [ENDLESS, *large, weather(100, 87_600, "0.999"), *largest_table(runner)[-1:]]:
        runs = {
            f"{name} {limit}": runner.task(instance, "solve", limit=limit, repeat=0, **options)
            for name, options in (
                ("One thread", {}),
                ("Two threads", {"threads": 2}),
                ("Paper preset", {"method": "paper"}),
            )
            for limit in (0, 0.01, 0.1, 1)
        }
        yield row(instance, runs)


def render_overshoot(rows: list[Row]) -> str:
    def worst(entry: Row, column: str) -> str:
        runs = [run for name, run in entry["runs"].items() if name.startswith(column)]
        if any("error" in run for run in runs):
            return "failed"
        return duration(max(max(run["seconds"] - run["limit"], 0) for run in runs))

    columns = ["One thread", "Two threads", "Paper preset"]
    lines = ([entry["group"], *(worst(entry, column) for column in columns)] for entry in rows)
    text = "The longest overrun of limits of 0, 0.01, 0.1 and 1 s.\n\n"
    return text + table(["Instance", *columns], lines)


def frontier(runner: Runner) -> Iterator[Row]:
    for name in ("europe-13.csv", "us-34.csv"):
        instance = from_file("table", EXAMPLES / name, availability="0")
        run = runner.task(instance, "frontier", limit=LIMIT * runner.scale)
        yield row(instance, {"default": run})


def render_frontier(rows: list[Row]) -> str:
    runs = [(entry["group"], entry["runs"]["default"]) for entry in rows]
    lines = [[name, str(run.get("points", 0)), time_of(run)] for name, run in runs]
    return table(["Table", "Proved points", "Time"], lines)


SECTIONS = {
    "threads": Section("Threads", threads, render_threads),
    "proofs": Section("Recording and checking the proof", proofs, render_proofs),
    "memory": Section("Memory", memory, render_memory),
    "limits": Section("Time limits", overshoot, render_overshoot),
    "frontier": Section("The whole frontier", frontier, render_frontier),
}
