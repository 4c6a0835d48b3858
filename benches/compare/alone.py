"""The sections that measure this crate alone."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from markdown import answer_of, duration, figure, memory_of, table, time_of
from runner import (
    Instance,
    Row,
    Run,
    Runner,
    Section,
    from_file,
    is_proved,
    random_table,
    row,
    weather,
)

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "data"

# Seconds for a solve that should end.
LIMIT = 30.0

# How often each side of a comparison takes its turn.
TURNS = 7

SHORT_SOLVES = [random_table(30), random_table(100, costs=True), random_table(200, costs=True)]
LONG_SOLVES = [
    random_table(60, periods=104),
    random_table(200, periods=52, costs=True),
    weather(100, 87_600, "0.999"),
]
ENDLESS = random_table(100, periods=365)
QUEUE_BUDGET = 4_000_000


def quotient(top: Run, bottom: Run) -> float | None:
    return top["seconds"] / bottom["seconds"] if is_proved(top) and is_proved(bottom) else None


def times(value: float | None) -> str:
    return "not measured" if value is None else figure(value)


def in_turns(runner: Runner, instance: Instance, **sides: dict[str, Any]) -> dict[str, list[Run]]:
    """Runs the sides in turn, so that a change in the machine's speed falls on all alike."""
    turns = [
        {name: runner.ours(instance, LIMIT, **options) for name, options in sides.items()}
        for _ in range(TURNS)
    ]
    return {name: [turn[name] for turn in turns] for name in sides}


def medians(sides: dict[str, list[Run]]) -> dict[str, Run]:
    """Each side's median run, or else one that failed."""

    def median(runs: list[Run]) -> Run:
        failed = [run for run in runs if "error" in run]
        return failed[0] if failed else sorted(runs, key=lambda run: run["seconds"])[len(runs) // 2]

    return {name: median(runs) for name, runs in sides.items()}


def largest_table(runner: Runner) -> list[Instance]:
    """The cases on the largest file among the tables, if there is a data folder."""
    cases = list(runner.cases("tables"))
    largest = max((path for path, _ in cases), key=lambda path: path.stat().st_size, default=None)
    return [
        from_file("table", path, availability=case["availability"])
        for path, case in cases
        if path == largest
    ]


def synthetic(runner: Runner) -> Iterator[Row]:
    for sites, hours, seeds in ((60, 43_800, 3), (100, 87_600, 1)):
        for availability in ("0.99", "0.999"):
            for seed in runner.seeds[:seeds]:
                instance = weather(sites, hours, availability, seed)
                yield row(instance, {"default": runner.ours(instance, LIMIT)})


def render_synthetic(rows: list[Row]) -> str:
    runs = [(entry["name"], entry["runs"]["default"]) for entry in rows]
    lines = [[name, answer_of(run), time_of(run), memory_of(run)] for name, run in runs]
    return table(["Record", "Optimum", "Time", "Memory"], lines)


def threads(runner: Runner) -> Iterator[Row]:
    for instance in SHORT_SOLVES + LONG_SOLVES:
        sides = in_turns(runner, instance, one={"threads": 1}, two={"threads": 2})
        entry = row(instance, medians(sides))
        if len({tuple(run["selected"]) for run in sides["two"] if is_proved(run)}) > 1:
            entry["faults"].append("two runs on two threads chose different sites")
        yield entry


def render_threads(rows: list[Row]) -> str:
    runs = [(entry["group"], entry["runs"]["one"], entry["runs"]["two"]) for entry in rows]
    lines = [[name, time_of(a), time_of(b), times(quotient(a, b))] for name, a, b in runs]
    return table(["Instance", "One thread", "Two threads", "Speed-up"], lines)


def proofs(runner: Runner) -> Iterator[Row]:
    for instance in SHORT_SOLVES + LONG_SOLVES:
        sides = in_turns(runner, instance, off={"certificate": False}, on={"verify": True})
        yield row(instance, medians(sides))


def render_proofs(rows: list[Row]) -> str:
    def line(name: str, off: Run, on: Run) -> list[str]:
        cost, check = quotient(on, off), on.get("check_seconds")
        added = "not measured" if cost is None else f"{cost - 1:+.0%}"
        if check is None:
            return [name, time_of(off), time_of(on), added, "no proof", ""]
        relative = figure(check / on["seconds"])
        return [name, time_of(off), time_of(on), added, duration(check), relative]

    header = ["Instance", "Not recording", "Recording", "Added", "Check", "Check / solve"]
    return table(header, (line(e["group"], e["runs"]["off"], e["runs"]["on"]) for e in rows))


def memory(runner: Runner) -> Iterator[Row]:
    runs = {
        "depth first, not recording" + " " * index: runner.ours(ENDLESS, limit, certificate=False)
        for index, limit in enumerate((1, 4, 16))
    }
    yield row(ENDLESS, runs)
    wide = random_table(500, periods=52, costs=True)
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
            for limit in (0, 0.01, 0.1, 0.5)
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
    text = "The longest overrun of limits of 0, 10, 100 and 500 ms.\n\n"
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
    "synthetic": Section("Synthetic records", synthetic, render_synthetic),
    "threads": Section("Threads", threads, render_threads),
    "proofs": Section("Recording and checking the proof", proofs, render_proofs),
    "memory": Section("Memory", memory, render_memory),
    "limits": Section("Time limits", overshoot, render_overshoot),
    "frontier": Section("The whole frontier", frontier, render_frontier),
}
