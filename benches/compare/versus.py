"""The sections that set this crate beside other solvers."""

from collections.abc import Callable, Iterator
from statistics import geometric_mean

from markdown import answer_of, counted, duration, figure, gap_of, memory_of, table, time_of
from runner import SOLVERS, Row, Run, Runner, Section, from_file, is_proved, random_table, row

# Seconds that HiGHS, SCIP and the default preset get for one instance.
LIMIT = 60.0
SCALING_LIMIT = 10.0

FAMILIES = [
    *(random_table(sites) for sites in (30, 60, 100, 200, 500)),
    *(random_table(sites, costs=True) for sites in (100, 200)),
    random_table(100, availability="0.99999"),
    random_table(60, periods=52),
]
MIDDLE_FAMILIES = ("K = 60", "K = 100", "K = 200")
SITES = (100, 1_000, 10_000, 100_000)
PERIODS = (12, 26, 52, 365)
PEERS = ("highs", "scip")


def random_families(runner: Runner) -> Iterator[Row]:
    for family in FAMILIES:
        for seed in runner.seeds:
            instance = family | {"seed": seed}
            yield row(instance, runner.race(instance, LIMIT, list(SOLVERS)))


def files(folder: str, kind: str, solvers: list[str]) -> Callable[[Runner], Iterator[Row]]:
    def measure(runner: Runner) -> Iterator[Row]:
        for path, case in runner.cases(folder):
            fields = {key: case[key] for key in ("availability", "blocked_from") if key in case}
            instance = from_file(kind, path, **fields)
            if case["optimum"] != "refused":
                runs = runner.race(instance, LIMIT, solvers)
                yield row(instance, runs, case["optimum"])

    return measure


def scaling(runner: Runner) -> Iterator[Row]:
    instances = [random_table(sites) for sites in SITES]
    instances += [random_table(sites, costs=True) for sites in SITES[1:]]
    for instance in instances + [random_table(SITES[0], periods) for periods in PERIODS[1:]]:
        yield row(instance, runner.race(instance, SCALING_LIMIT, list(PEERS), for_gaps=True))


def best_peer(entry: Row, peers: tuple[str, ...] = PEERS) -> Run | None:
    """The faster peer's run; none if no peer, or the default preset, gave a time."""
    runs = [run for name, run in entry["runs"].items() if name in peers and "error" not in run]
    if "error" in entry["runs"]["default"]:
        return None
    return min(runs, key=lambda run: (not is_proved(run), counted(run)), default=None)


def ratio(entry: Row, peers: tuple[str, ...] = PEERS) -> float | None:
    peer = best_peer(entry, peers)
    return None if peer is None else counted(peer) / counted(entry["runs"]["default"])


def mean_ratio(rows: list[Row], peers: tuple[str, ...] = PEERS) -> str:
    """The geometric mean, marked by the side on which limits leave the true value."""
    ratios = [value for entry in rows if (value := ratio(entry, peers)) is not None]
    if not ratios or len(ratios) < len(rows):
        return "not measured"
    peer_stopped = any(not is_proved(best_peer(entry, peers) or {}) for entry in rows)
    we_stopped = any(not is_proved(entry["runs"]["default"]) for entry in rows)
    if peer_stopped and we_stopped:
        return f"{figure(geometric_mean(ratios))} (both at limits)"
    return ("> " if peer_stopped else "< " if we_stopped else "") + figure(geometric_mean(ratios))


def mean_time(runs: list[Run]) -> str:
    if any("error" in run for run in runs):
        return "failed"
    stopped = sum(not is_proved(run) for run in runs)
    mean = duration(geometric_mean(map(counted, runs)))
    return f"> {mean} ({stopped})" if stopped else mean


def solvers_in(rows: list[Row]) -> list[str]:
    return [name for name in SOLVERS if all(name in entry["runs"] for entry in rows)]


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
        f"Geometric means over seeds 1 to {rows[-1]['instance']['seed']}, with a limit of {limit_of(rows)}. "
        "In brackets: how many runs were stopped, and count at their limit.\n\n"
    ) + table(["Family", *(SOLVERS[name] for name in names), "Ratio", "Least ratio"], lines)


def render_files(rows: list[Row]) -> str:
    names = solvers_in(rows)
    lines = [
        [
            entry["name"],
            answer_of(entry["runs"]["default"]),
            *(time_of(entry["runs"][name]) for name in names),
            mean_ratio([entry]),
        ]
        for entry in rows
    ]
    header = ["Case", "Optimum", *(SOLVERS[name] for name in names), "Ratio"]
    return f"The limit is {limit_of(rows)}.\n\n{table(header, lines)}"


def render_scaling(rows: list[Row]) -> str:
    def outcome(run: Run) -> str:
        gap = gap_of(run)
        if is_proved(run):
            return f"{answer_of(run)} in {time_of(run)}"
        return answer_of(run) + ("" if gap is None else f" (gap {gap:.0%})")

    names = solvers_in(rows)
    lines = [
        [
            entry["group"],
            memory_of(entry["runs"]["default"]),
            *(outcome(entry["runs"][name]) for name in names),
        ]
        for entry in rows
    ]
    return (
        f"The optimum and its time, or the lower bound and best selection after {limit_of(rows)}."
        " Memory includes the certificate.\n\n"
    ) + table(["Table", "Our memory", *(SOLVERS[name] for name in names)], lines)


def first_runs(rows: list[Row]) -> list[Row]:
    """The same rows with each solver's first time, on cold caches, in place of its median."""

    def cold(entry: Row) -> Row:
        copy = entry.copy()
        copy["runs"] = {
            name: run | {"seconds": run.get("first_seconds")} for name, run in entry["runs"].items()
        }
        return copy

    return list(map(cold, rows))


def summary(results: dict[str, list[Row]]) -> str:
    """The headline ratios, and the instances on which we gain least."""
    random, tables, mps, records = (results.get(name, []) for name in RATIO_SECTIONS)
    middle = [entry for entry in random if entry["group"] in MIDDLE_FAMILIES]
    knapsacks = [entry for entry in mps if entry["name"].startswith("chu-beasley")]
    means = [
        ("Random families", random, PEERS),
        ("Random tables of 60 to 200 sites, against HiGHS", middle, PEERS[:1]),
        ("Tables from files", tables, PEERS),
        ("Chu-Beasley files", knapsacks, PEERS),
        ("Other MPS files", [entry for entry in mps if entry not in knapsacks], PEERS),
        ("Weather records, against HiGHS", records, PEERS[:1]),
    ]
    lines = [
        [name, str(len(rows)), mean_ratio(rows, peers), mean_ratio(first_runs(rows), peers)]
        for name, rows, peers in means
        if rows
    ]
    timed = [entry for entry in random + tables + mps + records if best_peer(entry)]
    if not timed:
        return ""
    least = [
        [entry["name"], time_of(entry["runs"]["default"]), time_of(best_peer(entry))]
        + [mean_ratio([entry])]
        for entry in sorted(timed, key=lambda entry: ratio(entry) or 0)[:6]
    ]
    return (
        table(["Work", "Instances", "Ratio, geometric mean", "First runs only"], lines)
        + "\nWhere we gain least:\n\n"
        + table(["Instance", "Ours", "Faster peer", "Ratio"], least)
    )


RATIO_SECTIONS = ("random", "tables", "mps", "records")

SECTIONS = {
    "random": Section("Random families", random_families, render_families),
    "tables": Section("Tables from files", files("tables", "table", list(SOLVERS)), render_files),
    "mps": Section("MPS files", files("mps", "mps", list(SOLVERS)), render_files),
    "records": Section("Weather records", files("records", "record", ["highs"]), render_files),
    "scaling": Section("Growth with sites and periods", scaling, render_scaling),
}
