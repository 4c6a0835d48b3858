"""The sections on caps, distances, satellites and M of N."""

from collections.abc import Iterator

from instances import from_arguments
from markdown import answer_of, figure, memory_of, table, time_of
from ratios import RELEASE, render_times
from runner import PEERS, Row, Runner, Section, row

LIMIT = 60.0

# A case beyond `cases.csv`, whose optimum no other program has confirmed.
MANY_CLEAR = "gateways-122.csv --availability 0.9999 --min-clear 10"

WORLD = "../tables/world-22396.csv --availability 0.9999"


def rules(runner: Runner) -> Iterator[Row]:
    for folder, case in runner.cases("rules"):
        instance = from_arguments(folder, case["arguments"])
        yield row(instance, runner.race(instance, LIMIT, RELEASE + PEERS), case["optimum"])
    if runner.data is not None:
        instance = from_arguments(runner.data / "rules", MANY_CLEAR)
        yield row(instance, runner.race(instance, LIMIT, ["threads"]))


def distances(runner: Runner) -> Iterator[Row]:
    if runner.data is not None:
        for rule in ("", *(f"--min-distance {km}" for km in (100, 1000, 5000))):
            instance = from_arguments(runner.data / "rules", f"{WORLD} {rule}")
            yield row(instance, {"default": runner.ours(instance, LIMIT, repeat=0, verify=True)})


def render_distances(rows: list[Row]) -> str:
    runs = [(entry["name"], entry["runs"]["default"]) for entry in rows]
    plain = runs[0][1].get("peak_mb")
    lines = [
        [name, answer_of(run), time_of(run), memory_of(run)]
        + [f"{figure(run['peak_mb'] - plain)} MB" if plain and run.get("peak_mb") else ""]
        for name, run in runs
    ]
    return table(["Case", "Optimum", "Time", "Memory", "Added by the rule"], lines)


SECTIONS = {
    "rules": Section("Rules", rules, render_times),
    "distances": Section("Memory of the distance rule", distances, render_distances),
}
