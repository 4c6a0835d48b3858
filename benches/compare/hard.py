"""The sections on problems for which a user waits."""

from collections.abc import Iterator
from functools import partial

import builds
from instances import Instance, from_arguments, random_table, weather, with_rules
from markdown import WARM, answer_of, counted, duration, figure
from ratios import RELEASE, mean_ratio, render_gaps, render_times
from runner import PEERS, Row, Runner, Section, row

# Seconds for each solver.
LIMIT = 5.0
RECORD_LIMIT = 40.0
GAP_LIMIT = 10.0
FIRST_LIMIT = 1.0
THOUSAND_LIMIT = 60.0

OURS = ("threads", "release")
NOISY = random_table(300, costs="one_noisy")
SATELLITES = "--satellite 120W --satellite 0E --satellite 120E"


def beside(runner: Runner, instance: Instance, simpler: list[Instance]) -> Row:
    """Also notes our time on all of some simpler instances, with cold caches counted once."""
    runs = runner.race(instance, LIMIT, OURS + PEERS)
    others = [runner.in_turns(other, LIMIT)["default"] for other in simpler]
    runs["default"]["simpler_seconds"] = counted(others[0]) + sum(
        counted(o, WARM) for o in others[1:]
    )
    return row(instance, runs)


def render_beside(heading: str, rows: list[Row]) -> str:
    def cell(entry: Row) -> str:
        run = entry["runs"]["default"]
        seconds = run["simpler_seconds"]
        return f"{duration(seconds)} (× {figure(counted(run) / seconds)})"

    return render_times(rows, (heading, cell))


def costs(runner: Runner) -> Iterator[Row]:
    seeds = runner.seeds[:3]
    instances = [random_table(k, costs="close", seed=seed) for k in (100, 200) for seed in seeds]
    instances += [with_rules(instances[-1], "--at-most 1 group")]
    for instance in [*instances, random_table(500, costs="one_dearer"), NOISY]:
        yield beside(runner, instance, [instance | {"costs": "unit"}])


def parts(runner: Runner) -> Iterator[Row]:
    yield beside(
        runner, {"kind": "triangles", "count": 20}, [{"kind": "triangles", "count": 1}] * 20
    )
    tables = [random_table(100, costs="wide", seed=seed) for seed in (1, 2, 3)]
    shape = {key: value for key, value in tables[0].items() if key != "periods"}
    blocks = shape | {"kind": "blocks", "blocks": len(tables)}
    yield beside(runner, blocks | {"apart": False}, tables)
    yield beside(runner, with_rules(blocks | {"apart": True}, SATELLITES), tables)


def synthetic(runner: Runner) -> Iterator[Row]:
    """The peers take long to prove nothing here, so they get only the smallest records."""
    sizes = [(sites, costs) for sites in (80, 100, 200) for costs in ("unit", "wide")]
    instances = [weather(sites, costs=costs, seed=n) for n, (sites, costs) in enumerate(sizes, 1)]
    for instance in [*instances, with_rules(instances[3], "--min-distance 300")]:
        solvers = OURS + PEERS if instance["sites"] == 80 else OURS
        yield row(instance, runner.race(instance, RECORD_LIMIT, solvers))


def stopped(runner: Runner) -> Iterator[Row]:
    for sites, costs in ((300, "wide"), (400, "unit"), (1000, "unit"), (1000, "wide")):
        instance, solvers = weather(sites, costs=costs), RELEASE + PEERS * (sites == 300)
        yield row(instance, runner.race(instance, GAP_LIMIT, solvers, for_gaps=True))


def hard(runner: Runner) -> Iterator[Row]:
    for folder, case in runner.cases("hard"):
        if case["optimum"]:
            instance = from_arguments(folder, case["arguments"])
            yield row(instance, runner.race(instance, LIMIT, RELEASE + PEERS), case["optimum"])


def open_cases(runner: Runner) -> Iterator[Row]:
    for folder, case in runner.cases("hard"):
        if not case["optimum"]:
            instance = from_arguments(folder, case["arguments"])
            runs = runner.race(instance, GAP_LIMIT, RELEASE + PEERS, for_gaps=True)
            yield row(instance, runs | {"first": runner.ours(instance, FIRST_LIMIT, repeat=0)})


def render_open_cases(rows: list[Row]) -> str:
    heading = f"Ours after {duration(rows[0]['runs']['first']['limit'])}"
    return render_gaps(rows, (heading, lambda entry: answer_of(entry["runs"]["first"])))


def two_clear(runner: Runner) -> Iterator[Row]:
    instance = with_rules(weather(100, availability="0.995", costs="wide", seed=4), "--min-clear 2")
    yield row(instance, runner.race(instance, GAP_LIMIT, RELEASE + PEERS))


def thousand(runner: Runner) -> Iterator[Row]:
    for costs in ("unit", "wide"):
        instance = weather(1000, costs=costs)
        yield row(instance, runner.race(instance, THOUSAND_LIMIT, (), for_gaps=True))


def render_synthetic(rows: list[Row]) -> str:
    return render_times(rows, (f"{builds.RELEASE} / ours", lambda e: mean_ratio([e], RELEASE)))


SECTIONS = {
    "hard": Section("Hard rules", hard, render_times),
    "open": Section("Rules with no known optimum", open_cases, render_open_cases),
    "costs": Section("Nearly equal costs", costs, partial(render_beside, "Ours, unit costs")),
    "parts": Section(
        "Problems that fall apart", parts, partial(render_beside, "Ours, part by part")
    ),
    "synthetic": Section("Large records", synthetic, render_synthetic),
    "two-clear": Section("Two sites clear on a large record", two_clear, render_synthetic),
    "stopped": Section("Very large records", stopped, render_gaps),
    "thousand": Section("A thousand sites in a minute", thousand, render_gaps),
}
