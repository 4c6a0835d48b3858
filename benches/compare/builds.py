"""Builds the worker, against this checkout and against release 0.1.0."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORKER = Path("benches/compare/worker")

# The commit of release 0.1.0.
RELEASE = "93e6447"

# What stands for worker/rules.rs there. The release is given no instance with rules.
NO_RULES = """\
use {crate::Outcome, crate::instance::Positions, site_diversity::Problem};
pub(crate) fn apply(problem: Problem, _: Positions, _: &str) -> Outcome<Problem> { Ok(problem) }
pub(crate) fn trim(problem: Problem) -> Outcome<Problem> { Ok(problem) }
"""


def build(tree: Path, copy: Path) -> Path:
    """Both trees build in one folder, to share their dependencies, so each result is copied."""
    command = "cargo build --release --all-features --example benchmark-worker"
    command += " --message-format json-render-diagnostics"
    environment = {"CARGO_TARGET_DIR": str(ROOT / "target"), **os.environ}
    built = subprocess.run(
        command.split(), cwd=tree, env=environment, stdout=subprocess.PIPE, check=True
    )
    messages = map(json.loads, built.stdout.splitlines())
    program = next(Path(message["executable"]) for message in messages if message.get("executable"))
    return Path(shutil.copy(program, copy.with_suffix(program.suffix)))


def current(output: Path) -> Path:
    return build(ROOT, output / "worker")


def release(output: Path) -> Path:
    """The same worker, on the library as it was released."""
    tree = output / "release"
    if not (tree / "Cargo.toml").exists():
        archive = tree.with_suffix(".tar")
        command = ["git", "archive", "--output", str(archive), RELEASE]
        if subprocess.run(command, cwd=ROOT, check=False).returncode != 0:
            sys.exit(f"Commit {RELEASE} is missing: fetch it, or leave `release` out of --solvers.")
        shutil.unpack_archive(archive, tree)
        archive.unlink()
    for source in (ROOT / WORKER).glob("*.rs"):
        text = NO_RULES if source.name == "rules.rs" else source.read_text(encoding="utf-8")
        copy = tree / WORKER / source.name
        if not copy.exists() or copy.read_text(encoding="utf-8") != text:
            copy.write_text(text, encoding="utf-8")
    return build(tree, output / "worker-release")
