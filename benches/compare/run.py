#!/usr/bin/env python3
"""Measures site-diversity beside HiGHS, SCIP, CP-SAT, microlp and its last release.

Each section's results are kept in a file of their own under the output folder, and the tables
and the plot are rebuilt there from all such files. See docs/performance.md.
"""

import argparse
import json
import math
import os
import platform
import subprocess
import sys
import time
import tomllib
import venv
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import alone
import builds
import hard
import plot
import publish
import rules
import terms
import versus
from builds import ROOT
from markdown import answer_of, duration
from publish import PLOT
from runner import SOLVERS, Row, Runner
from summary import summary

HERE = Path(__file__).resolve().parent
SECTIONS = versus.SECTIONS | rules.SECTIONS | terms.SECTIONS | hard.SECTIONS | alone.SECTIONS
# The version of a section's file. Results in another are measured again, not read.
FORMAT = 3


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    titles = ", ".join(f"{name} ({section.title})" for name, section in SECTIONS.items())
    add("sections", nargs="*", help=f"all by default, or any of: {titles}")
    add("--data", type=Path, help="the folder of the reference data")
    add("--output", type=Path, default=ROOT / "target" / "benchmark", help="the output folder")
    add("--solvers", nargs="*", choices=list(SOLVERS)[1:], help="the others to run; all by default")
    add("--seeds", type=int, default=5, help="instances in each random family (5)")
    add("--scale-limits", type=float, default=1.0, metavar="X", help="multiplies the time limits")
    add("--peer-limit", type=float, default=60.0, metavar="SECONDS", help="stops a peer early (60)")
    add("--largest-model", type=float, default=math.inf, metavar="MB", help="for the peers")
    add("--build-only", action="store_true", help="installs and builds, and measures nothing")
    add("--tables-only", action="store_true", help="measures nothing, and rebuilds the tables")
    add("--publish", action="store_true", help="updates docs/ and benches/results.md")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    if options.seeds < 1 or not (options.scale_limits > 0 and options.peer_limit > 0):
        parser.error("--seeds, --scale-limits and --peer-limit must be positive")
    if options.data and not any(options.data.glob("*/cases.csv")):
        parser.error(f"no folder in {options.data} has a cases.csv")
    return options


def enter_environment() -> None:
    """Unless this Python has the peers, goes on in a virtual environment, made if need be."""
    pins = (line.split("==") for line in (HERE / "requirements.txt").read_text().split())
    with suppress(PackageNotFoundError):
        if all(version(package) == pinned for package, pinned in pins):
            return
    folder = ROOT / "target" / "benchmark-venv"
    if Path(sys.prefix).resolve() == folder.resolve():
        return
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    wanted, installed = HERE / "requirements.txt", folder / "requirements.txt"
    if not installed.exists() or installed.read_text() != wanted.read_text():
        print(f"Installing the peers into {folder}", flush=True)
        venv.create(folder, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", wanted], check=True)
        installed.write_text(wanted.read_text())
    sys.exit(subprocess.run([python, *sys.argv], check=False).returncode)


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    fields = {key.strip(): value.strip() for key, _, value in (s.partition(":") for s in lines)}
    vectors = [name for name in ("avx512f", "avx2") if name in fields.get("flags", "").split()]
    rustc = subprocess.run(["rustc", "-V"], cwd=ROOT, capture_output=True, text=True, check=True)
    return ", ".join(
        [
            fields.get("model name") or platform.processor() or platform.machine(),
            f"{os.cpu_count()} cores",
            *(name.upper().replace("512F", "-512") for name in vectors[:1]),
            platform.system(),
            " ".join(rustc.stdout.split()[:2]),
            *(f"{package} {version(package)}" for package in ("highspy", "PySCIPOpt", "ortools")),
        ]
    )


def measure(name: str, runner: Runner, output: Path) -> None:
    """Stores the results after each instance, so that a run that is cut short keeps them."""
    print(f"== {SECTIONS[name].title}", flush=True)
    started = time.monotonic()
    rows: list[Row] = []
    crate = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))["package"]["version"]
    stored = {"version": FORMAT, "crate": crate, "machine": machine(), "rows": rows}
    for entry in SECTIONS[name].measure(runner):
        rows.append(entry)
        (output / f"{name}.json").write_text(json.dumps(stored, indent=1))
        outcomes = (
            f"{solver.strip()} {duration(run.get('seconds', 0))} [{answer_of(run)}]"
            for solver, run in entry["runs"].items()
        )
        print(f"{entry['name']}: {'; '.join(outcomes)}", *entry["faults"], sep="\n  ! ", flush=True)
    if not rows:
        print("Nothing to run without --data.\n")
        return
    print(f"\n{SECTIONS[name].render(rows)}\n({time.monotonic() - started:.0f} s)\n", flush=True)


def report(output: Path) -> tuple[str, dict[str, str], list[str]]:
    """The summary of the stored sections, their tables by title, and the faults in them."""
    paths = {name: output / f"{name}.json" for name in SECTIONS}
    stored: dict[str, Any] = {n: json.loads(p.read_text()) for n, p in paths.items() if p.exists()}
    stored = {name: section for name, section in stored.items() if section["version"] == FORMAT}
    if not stored:
        sys.exit(f"There are no results in {output}.")
    results: dict[str, list[Row]] = {name: section["rows"] for name, section in stored.items()}
    faults = [f"{e['name']}: {f}" for rows in results.values() for e in rows for f in e["faults"]]
    machines = "; ".join(sorted({section["machine"] for section in stored.values()}))
    verdict = "Faults:\n\n- " + "\n- ".join(faults) if faults else "No two answers disagree."
    parts = [f"Measured on {machines}. {verdict}\n", summary(results)]
    if plot.draw(results, output / PLOT):
        parts.append(f"![The fastest peer's time over ours on each instance]({PLOT})\n")
    tables = {
        SECTIONS[name].title: f"Version {section['crate']}, on {section['machine']}.\n\n"
        + SECTIONS[name].render(section["rows"])
        for name, section in stored.items()
    }
    return "\n".join(filter(None, parts)), tables, faults


def main() -> None:
    options = arguments()
    enter_environment()
    output: Path = options.output.resolve()
    output.mkdir(parents=True, exist_ok=True)
    if not options.tables_only:
        solvers = list(SOLVERS) if options.solvers is None else options.solvers
        programs = builds.current(output), builds.release(output) if "release" in solvers else None
        if options.build_only:
            return
        seeds, limits = (
            range(1, options.seeds + 1),
            (options.scale_limits, options.peer_limit, options.largest_model),
        )
        runner = Runner(
            *programs,
            output / "model.mps",
            options.data and options.data.resolve(),
            solvers,
            seeds,
            *limits,
        )
        for name in options.sections or SECTIONS:
            measure(name, runner, output)
    text, tables, faults = report(output)
    whole = "".join([text, *(f"\n## {title}\n\n{body}" for title, body in tables.items())])
    (output / "tables.md").write_text(whole, encoding="utf-8")
    if options.publish:
        publish.summary(text, output)
        publish.tables(tables, [section.title for section in SECTIONS.values()])
    print(text, f"All tables are in {output / 'tables.md'}.", sep="\n")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
