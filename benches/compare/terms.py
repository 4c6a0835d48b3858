"""The sections on sums, a contract's terms, moving satellites and budgets, run by the command."""

from collections.abc import Callable, Iterator, Sequence

import command
from instances import by_command
from ratios import RELEASE, render_times
from runner import Row, Runner, Section, row

# Seconds for each solver.
LIMIT = 10.0

# CP-SAT has no continuous variables, which a buffer and a lost site need.
GENERAL = ("highs", "scip")

YEARS = "generate --sites 100 --samples 43800 --seed 1 --persistence 12 --costs"
YEARS_TERMS = ("each-month=0.99", "0.99 --max-outage 12h", "0.99 --survive 1")


def cases(folder: str, file: str, peers: Sequence[str]) -> Callable[[Runner], Iterator[Row]]:
    def measure(runner: Runner) -> Iterator[Row]:
        for path, case in runner.cases(folder, file):
            instance = by_command(path, case["arguments"])
            yield row(instance, runner.race(instance, LIMIT, peers), case["optimum"] or None)

    return measure


def years(runner: Runner) -> Iterator[Row]:
    folder, files = runner.model.parent, "--positions sites.csv --output hourly-100.csv"
    command.call(runner.build.command, str(folder), *f"{YEARS} {files}".split()).check_returncode()
    for terms in YEARS_TERMS:
        source = "--record hourly-100.csv --sites sites.csv --blocked-from 1"
        instance = by_command(folder, f"{source} --availability {terms}")
        yield row(instance, runner.race(instance, LIMIT, ()))


def budgets(runner: Runner) -> Iterator[Row]:
    if runner.data is not None:
        for stated in ("europe-4113-costs.csv --max-cost 600", "world-22396.csv --max-cost 5"):
            instance = by_command(runner.data / "tables", stated)
            yield row(instance, runner.race(instance, LIMIT, RELEASE))


SECTIONS = {
    "sums": Section("Sums and needs", cases("contracts", "sums.csv", GENERAL), render_times),
    "contracts": Section(
        "A contract's terms", cases("contracts", "cases.csv", GENERAL), render_times
    ),
    "years": Section("A contract's terms on five hourly years", years, render_times),
    "passes": Section("Moving satellites", cases("passes", "cases.csv", GENERAL), render_times),
    "budgets": Section("The best availability for a budget", budgets, render_times),
}
