"""The sections on everyday problems: random tables, files, and growth with size."""

from collections.abc import Callable, Iterator, Sequence

from instances import from_file, random_table
from ratios import render_families, render_gaps, render_times
from runner import PEERS, Row, Runner, Section, row

# Seconds that HiGHS, SCIP and the default preset get for one instance.
LIMIT = 60.0
SCALING_LIMIT = 10.0

FAMILIES = [
    *(random_table(sites) for sites in (30, 60, 100, 200, 500)),
    *(random_table(sites, costs="wide") for sites in (100, 200)),
    random_table(100, availability="0.99999"),
    random_table(60, periods=52),
]
SITES = (100, 1_000, 10_000, 100_000)
PERIODS = (12, 26, 52, 365)

MAIN = ("release", *PEERS)
ALL = (*MAIN, "microlp", "paper")


def random_families(runner: Runner) -> Iterator[Row]:
    for family in FAMILIES:
        for seed in runner.seeds:
            instance = family | {"seed": seed}
            yield row(instance, runner.race(instance, LIMIT, ALL))


def files(folder: str, kind: str, solvers: Sequence[str]) -> Callable[[Runner], Iterator[Row]]:
    def measure(runner: Runner) -> Iterator[Row]:
        for path, case in runner.cases(folder):
            fields = {key: case[key] for key in ("availability", "blocked_from") if key in case}
            instance = from_file(kind, path, **fields)
            if case["optimum"] != "refused":
                yield row(instance, runner.race(instance, LIMIT, solvers), case["optimum"])

    return measure


def scaling(runner: Runner) -> Iterator[Row]:
    instances = [random_table(sites) for sites in SITES]
    instances += [random_table(sites, costs="wide") for sites in SITES[1:]]
    for instance in instances + [random_table(SITES[0], periods) for periods in PERIODS[1:]]:
        yield row(instance, runner.race(instance, SCALING_LIMIT, MAIN, for_gaps=True))


SECTIONS = {
    "random": Section("Random families", random_families, render_families),
    "tables": Section("Tables from files", files("tables", "table", ALL), render_times),
    "mps": Section("MPS files", files("mps", "mps", ALL), render_times),
    "records": Section("Weather records", files("records", "record", MAIN), render_times),
    "scaling": Section("Growth with sites and periods", scaling, render_gaps),
}
