"""The headline figures, over all sections."""

from statistics import geometric_mean

import builds
from markdown import WARM, counted, duration, figure, table, time_of
from ratios import RELEASE, is_feasible, mean_ratio, ratio, rival
from runner import PEERS, Row, is_proved

# How many of the worst instances are listed.
WORST = 4

# Seconds below which no user notices a solve or a check.
NOTICED = 0.01


def kinds_of_work(results: dict[str, list[Row]]) -> dict[str, list[Row]]:
    def rows(section: str) -> list[Row]:
        return [
            entry for entry in results.get(section, []) if "error" not in entry["runs"]["default"]
        ]

    knapsacks = [entry for entry in rows("mps") if entry["name"].startswith("chu-beasley")]
    return {
        "Random families": rows("random"),
        "Tables from files": rows("tables"),
        "Chu-Beasley files": knapsacks,
        "Other MPS files": [entry for entry in rows("mps") if entry not in knapsacks],
        "Weather records": rows("records"),
        "Rules": [entry for entry in rows("rules") if "rules" in entry["instance"]],
        "Sums and needs": rows("sums"),
        "A contract's terms": rows("contracts"),
        "Moving satellites": rows("passes"),
        "Hard rules": rows("hard"),
        "Nearly equal costs": rows("costs"),
        "Problems that fall apart": rows("parts"),
        "Large records": rows("synthetic") + rows("two-clear"),
        "Budgets": rows("budgets"),
    }


def means(work: dict[str, list[Row]]) -> str:
    lines = [
        [name, str(sum(bool(rival(entry)) for entry in rows))]
        + [
            mean_ratio(rows, others, clock)
            for others in (PEERS, RELEASE)
            for clock in ("seconds", WARM)
        ]
        for name, members in work.items()
        if (rows := list(filter(is_feasible, members)))
    ]
    header = [
        "Work",
        "Instances with a peer",
        "Fastest peer / ours",
        "Repeated",
        f"{builds.RELEASE} / ours",
        "Repeated",
    ]
    return "Geometric means over the feasible instances:\n\n" + table(header, lines)


def noticed(rows: list[Row]) -> str:
    """The mean against the release, where either of the two keeps a user waiting."""
    rows = [
        entry
        for entry in rows
        if (old := rival(entry, RELEASE))
        and max(counted(old), counted(entry["runs"]["default"])) >= NOTICED
    ]
    text = f"On the {len(rows)} searches of {duration(NOTICED)} or more, {builds.RELEASE} / ours is"
    return f"{text} {mean_ratio(rows, RELEASE)}.\n" if rows else ""


def worst(rows: list[Row], others: tuple[str, ...], heading: str) -> str:
    compared = [entry for entry in rows if rival(entry, others)]
    # A rival that was stopped has not won, however short its limit.
    rows = [entry for entry in compared if is_proved(rival(entry, others) or {})]
    rows.sort(key=lambda entry: ratio(entry, others) or 0)
    losses = sum((ratio(entry, others) or 0) < 1 / 1.1 for entry in rows)
    lines = [
        [entry["name"], time_of(entry["runs"]["default"]), time_of(rival(entry, others))]
        + [mean_ratio([entry], others), mean_ratio([entry], others, WARM)]
        for entry in rows[:WORST]
    ]
    text = f"We are over 10% slower than {heading} on {losses} of {len(compared)} instances. The worst:\n\n"
    return text + table(["Instance", "Ours", "Theirs", "Ratio", "Repeated"], lines) if rows else ""


def checks(work: dict[str, list[Row]]) -> str:
    def line(name: str, rows: list[Row]) -> list[str]:
        runs = [entry["runs"]["default"] for entry in rows]
        pairs = [
            (c / counted(run), c)
            for run in filter(is_proved, runs)
            if (c := run.get("check_seconds"))
        ]
        if not pairs:
            return []
        share, seconds = max(pairs)
        noticed = [share for share, seconds in pairs if seconds >= NOTICED]
        mean = figure(geometric_mean(share for share, _ in pairs))
        cells = [
            mean,
            f"{figure(share)} ({duration(seconds)})",
            figure(max(noticed)) if noticed else "",
        ]
        return [name, *cells, str(sum(run["proof_dropped"] for run in runs))]

    header = [
        "Work",
        "Geometric mean",
        "Highest",
        f"Highest from {duration(NOTICED)}",
        "Proofs over budget",
    ]
    lines = list(filter(None, (line(name, rows) for name, rows in work.items())))
    text = "The time to check a certificate, over the time of its solve:\n\n"
    return text + table(header, lines) if lines else ""


def summary(results: dict[str, list[Row]]) -> str:
    work = kinds_of_work(results)
    rows = [entry for members in work.values() for entry in members]
    if not rows:
        return ""
    parts = [means(work), noticed(rows), worst(rows, PEERS, "the fastest peer")]
    parts += [worst(rows, RELEASE, builds.RELEASE)]
    return "\n".join(filter(None, [*parts, checks(work)]))
