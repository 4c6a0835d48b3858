"""Figures and tables as the documentation shows them."""

from collections.abc import Iterable, Sequence

from runner import Run, is_proved

# The key of a run's time on warm caches. That of its first solve is "seconds".
WARM = "repeated_seconds"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] + ["---:"] * (len(header) - 1)
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [header, rule, *rows])


def figure(value: float) -> str:
    """Three significant digits, in plain notation."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 100 else f"{rounded:g}"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds * 1e6)} µs"


def counted(run: Run, clock: str = "seconds") -> float:
    """The seconds that a run counts for: its limit, if it reached that."""
    return float(run[clock] if is_proved(run) else run["limit"])


def time_of(run: Run | None) -> str:
    if run is None or run["status"] == "failed":
        return "" if run is None else "failed"
    return ("" if is_proved(run) else "> ") + duration(counted(run))


def gap_of(run: Run) -> float | None:
    """The share of the objective that is not proved necessary."""
    if is_proved(run):
        return 0.0
    if not run.get("objective"):
        return None
    return float(1 - max(run.get("bound") or 0, 0) / run["objective"])


def answer_of(run: Run) -> str:
    if run["status"] in ("infeasible", "failed", "compared"):
        return str(run["status"])
    if "points" in run:
        return f"{run['points']} points"
    if run.get("objective") is None:
        return "no selection" + (f", bound {run['bound']:,.5g}" if run.get("bound") else "")
    bound, objective = (f"{round(run.get(key) or 0, 2):,.12g}" for key in ("bound", "objective"))
    return objective if is_proved(run) else f"{bound} to {objective}"


def memory_of(run: Run) -> str:
    return f"{figure(run['peak_mb'])} MB" if run.get("peak_mb") else "not measured"
