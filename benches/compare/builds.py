"""Builds the worker and the command, from this checkout and from the last release."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORKER = Path("benches/compare/worker")

# The release that we compare with, and its commit.
RELEASE, COMMIT = "0.2.0", "fbacb78"


@dataclass(frozen=True)
class Build:
    worker: Path
    command: Path


def build(tree: Path, folder: Path) -> Build:
    """Both trees build in one place, to share their dependencies, so each result is copied."""
    command = "cargo build --release --all-features --example benchmark-worker --bin sitediv"
    command += " --message-format json-render-diagnostics"
    environment = {"CARGO_TARGET_DIR": str(ROOT / "target"), **os.environ}
    built = subprocess.run(
        command.split(), cwd=tree, env=environment, stdout=subprocess.PIPE, check=True
    )
    folder.mkdir(exist_ok=True)
    for message in map(json.loads, built.stdout.splitlines()):
        if message.get("executable"):
            shutil.copy(message["executable"], folder)
    return programs(folder)


def programs(folder: Path) -> Build:
    ending = ".exe" if os.name == "nt" else ""
    return Build(folder / f"benchmark-worker{ending}", folder / f"sitediv{ending}")


def current(output: Path) -> Build:
    return build(ROOT, output / "current")


def release(output: Path) -> Build:
    """Today's worker, on the library as it was released. It is built anew if the worker changes."""
    tree, folder = output / f"source-{RELEASE}", output / RELEASE
    if not (tree / "Cargo.toml").exists():
        archive = output / "source.tar"
        command = ["git", "archive", "--output", str(archive), COMMIT]
        if subprocess.run(command, cwd=ROOT, check=False).returncode != 0:
            sys.exit(f"Commit {COMMIT} is missing: fetch it, or leave `release` out of --solvers.")
        shutil.unpack_archive(archive, tree)
        archive.unlink()
    for source in (ROOT / WORKER).glob("*.rs"):
        copy = tree / WORKER / source.name
        if not copy.exists() or copy.read_bytes() != source.read_bytes():
            shutil.rmtree(folder, ignore_errors=True)
            copy.write_bytes(source.read_bytes())
    return programs(folder) if folder.exists() else build(tree, folder)
