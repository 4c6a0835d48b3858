"""Ratios of times, and the tables that set solvers side by side."""

from collections.abc import Callable, Sequence
from statistics import geometric_mean

from markdown import answer_of, counted, duration, figure, gap_of, memory_of, table, time_of
from runner import PEERS, SOLVERS, Row, Run, is_proved

RELEASE = ("release",)

# A column's heading, and its cell for an instance.
Column = tuple[str, Callable[[Row], str]]


def rival(entry: Row, others: Sequence[str] = PEERS) -> Run | None:
    """The fastest of `others`; none if none of them, or the default preset, gave a time."""
    runs = [run for name, run in entry["runs"].items() if name in others and "error" not in run]
    if "error" in entry["runs"]["default"]:
        return None
    return min(runs, key=lambda run: (not is_proved(run), counted(run)), default=None)


def ratio(entry: Row, others: Sequence[str] = PEERS, clock: str = "seconds") -> float | None:
    other = rival(entry, others)
    return other and counted(other, clock) / counted(entry["runs"]["default"], clock) or None


def has_clock(entry: Row, clock: str) -> bool:
    """The command solves once, so its runs have no time on warm caches."""
    return clock == "seconds" or entry["instance"]["kind"] != "command"


def is_feasible(entry: Row) -> bool:
    return all(run["status"] != "infeasible" for run in entry["runs"].values())


def mean_ratio(rows: list[Row], others: Sequence[str] = PEERS, clock: str = "seconds") -> str:
    """The geometric mean, marked by the side on which limits leave the true value."""
    rows = [entry for entry in rows if rival(entry, others) and has_clock(entry, clock)]
    if not rows:
        return ""
    mean = figure(geometric_mean(ratio(entry, others, clock) or 0 for entry in rows))
    they_stopped = any(not is_proved(rival(entry, others) or {}) for entry in rows)
    we_stopped = any(not is_proved(entry["runs"]["default"]) for entry in rows)
    if they_stopped and we_stopped:
        return f"{mean} (both at limits)"
    return ("> " if they_stopped else "< " if we_stopped else "") + mean


def mean_time(runs: list[Run]) -> str:
    if any("error" in run for run in runs):
        return "failed"
    stopped = sum(not is_proved(run) for run in runs)
    mean = duration(geometric_mean(map(counted, runs)))
    return f"> {mean} ({stopped})" if stopped else mean


def solvers_in(rows: list[Row]) -> list[str]:
    return [name for name in SOLVERS if any(name in entry["runs"] for entry in rows)]


def grouped(rows: list[Row]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for entry in rows:
        groups.setdefault(entry["group"], []).append(entry)
    return groups


def limit_of(rows: list[Row]) -> str:
    return duration(rows[0]["runs"]["default"]["limit"])


def render_families(rows: list[Row]) -> str:
    names = solvers_in(rows)
    lines = [
        [
            group,
            *(mean_time([entry["runs"][name] for entry in members]) for name in names),
            mean_ratio(members),
            mean_ratio([min(members, key=lambda entry: ratio(entry) or 0)]),
        ]
        for group, members in grouped(rows).items()
    ]
    return (
        f"Geometric means over seeds 1 to {rows[-1]['instance']['seed']}. "
        "In brackets: how many runs were stopped, and count at their limit.\n\n"
    ) + table(["Family", *(SOLVERS[name] for name in names), "Ratio", "Least ratio"], lines)


def render_times(rows: list[Row], *more: Column) -> str:
    names = solvers_in(rows)
    lines = [
        [
            entry["name"],
            answer_of(entry["runs"]["default"]),
            *(time_of(entry["runs"].get(name)) for name in names),
            mean_ratio([entry]),
            *(cell(entry) for _, cell in more),
        ]
        for entry in rows
    ]
    header = ["Case", "Optimum", *(SOLVERS[name] for name in names), "Ratio"]
    return table([*header, *(heading for heading, _ in more)], lines)


def render_gaps(rows: list[Row], *more: Column) -> str:
    def outcome(run: Run | None) -> str:
        if run is None:
            return ""
        if is_proved(run):
            return f"{answer_of(run)} in {time_of(run)}"
        gap = gap_of(run)
        return answer_of(run) + ("" if gap is None else f" (gap {gap:.0%})")

    names = solvers_in(rows)
    lines = [
        [
            entry["group"],
            memory_of(entry["runs"]["default"]),
            *(outcome(entry["runs"].get(name)) for name in names),
            *(cell(entry) for _, cell in more),
        ]
        for entry in rows
    ]
    header = ["Instance", "Our memory", *(SOLVERS[name] for name in names)]
    return (
        f"The optimum and its time, or the lower bound and best selection after {limit_of(rows)}."
        " Memory includes the certificate.\n\n"
    ) + table([*header, *(heading for heading, _ in more)], lines)
