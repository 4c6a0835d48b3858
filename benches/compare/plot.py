"""Draws each instance's ratio, and the growth with sites and periods."""

from pathlib import Path
from typing import Any

from markdown import counted
from ratios import ratio, rival
from runner import PEERS, SOLVERS, Row, is_proved
from summary import kinds_of_work
from versus import PERIODS, SITES

COLOURS = {"default": "#0072b2", "highs": "#d55e00", "scip": "#009e73", "cpsat": "#cc79a7"}


def draw(results: dict[str, list[Row]], path: Path) -> bool:
    """Says whether there was anything to draw."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    groups = {
        label: rows for label, rows in kinds_of_work(results).items() if any(map(rival, rows))
    }
    scaling = results.get("scaling", [])
    layout = [["ratios", "ratios"]] * 2 * bool(groups)
    layout += [["sites", "periods"], ["sites memory", "periods memory"]] * bool(scaling)
    if not layout:
        return False

    figure = Figure(figsize=(8.5, 2.5 * len(layout)), layout="constrained")
    axes: Any = figure.subplot_mosaic(layout)  # type: ignore[arg-type, unused-ignore]
    if groups:
        draw_ratios(axes["ratios"], groups)
    if scaling:
        for varied, fixed, value in (
            ("sites", "periods", PERIODS[0]),
            ("periods", "sites", SITES[0]),
        ):
            rows = [
                e
                for e in scaling
                if (e["instance"][fixed], e["instance"]["costs"]) == (value, "unit")
            ]
            draw_growth(axes[varied], axes[f"{varied} memory"], rows, varied)
            axes[varied].set_title(f"{value} {fixed} (hollow: stopped at the limit)", fontsize=10)
    # Text stays text, and the same results give the same file.
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "benchmark"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
    return True


def draw_ratios(axes: Any, groups: dict[str, list[Row]]) -> None:
    for level, rows in enumerate(groups.values()):
        for entry in rows:
            if peer := rival(entry):
                marker = "o" if is_proved(peer) else ">"
                mark(axes, ratio(entry), level, "default", entry, marker=marker, alpha=0.7)
    axes.set_yticks(range(len(groups)), list(groups))
    axes.invert_yaxis()
    axes.axvline(1, color="black", linewidth=1)
    axes.set(xscale="log", xlabel="The fastest peer's time over ours (triangle: peer at its limit)")
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.grid(alpha=0.3)


def draw_growth(time: Any, memory: Any, rows: list[Row], varied: str) -> None:
    sizes = [entry["instance"][varied] for entry in rows]
    for name in ("default", *PEERS):
        if all(name in entry["runs"] for entry in rows):
            seconds = [counted(entry["runs"][name]) for entry in rows]
            time.plot(sizes, seconds, color=COLOURS[name], label=SOLVERS[name])
            for size, value, entry in zip(sizes, seconds, rows, strict=True):
                mark(time, size, value, name, entry, marker="o")
    peaks = [entry["runs"]["default"].get("peak_mb") for entry in rows]
    memory.plot(sizes, peaks, color=COLOURS["default"], marker="o")
    memory.set_ylim(bottom=0)
    time.set_yscale("log")
    time.legend(frameon=False)
    for axes, label in ((time, "Seconds"), (memory, "Our memory, MB")):
        axes.set(xscale="log", xlabel=varied.capitalize(), ylabel=label)
        axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
        axes.set_xticks([], minor=True)
        axes.grid(alpha=0.3)


def mark(axes: Any, x: float | None, y: float, solver: str, entry: Row, **style: Any) -> None:
    fill = COLOURS[solver] if is_proved(entry["runs"][solver]) else "white"
    axes.plot(x, y, color=COLOURS[solver], markerfacecolor=fill, **style)
