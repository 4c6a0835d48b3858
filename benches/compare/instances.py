"""Names the instances that the worker can build, and their rules."""

import argparse
import shlex
from pathlib import Path
from typing import Any

Instance = dict[str, Any]

COSTS = {
    "unit": "",
    "wide": "costs",
    "close": "costs 1,000 to 1,050",
    "one_dearer": "costs 100 and one 101",
    "one_noisy": "costs 0.3 and one 0.30000000000000004",
}


def random_table(
    sites: int, periods: int = 12, availability: str = "0.999", costs: str = "unit", seed: int = 1
) -> Instance:
    shape = {"sites": sites, "periods": periods, "availability": availability}
    return {"kind": "random", **shape, "costs": costs, "seed": seed}


def weather(
    sites: int, hours: int = 43_800, availability: str = "0.999", costs: str = "unit", seed: int = 1
) -> Instance:
    shape = {"sites": sites, "hours": hours, "persistence": 12, "availability": availability}
    return {"kind": "weather", **shape, "costs": costs, "seed": seed}


def from_file(kind: str, path: Path, **fields: str) -> Instance:
    return {"kind": kind, "path": str(path), **fields}


def by_command(folder: Path, arguments: str) -> Instance:
    """A problem that the command states and solves itself, when run in `folder`."""
    return {"kind": "command", "folder": str(folder), "arguments": arguments}


def from_arguments(folder: Path, arguments: str) -> Instance:
    """The problem that these arguments of `sitediv solve` state, when run in `folder`."""
    parser = argparse.ArgumentParser(argument_default=argparse.SUPPRESS)
    for flag in ("table", "record", "sites", "availability", "blocked-from"):
        parser.add_argument(f"--{flag}")
    # A table comes first. Any later bare word is the value of a rule.
    words = arguments.split()
    if not words[0].startswith("--"):
        words.insert(0, "--table")
    given, rest = parser.parse_known_args(words)
    fields = vars(given)
    kind = "record" if "record" in fields else "table"
    path = folder / fields.pop(kind)
    sites = folder / fields.pop("sites") if "sites" in fields else path
    if kind == "record" and sites != path:
        fields["sites"] = str(sites)
    return with_rules(from_file(kind, path, **fields), " ".join(rest), sites)


def with_rules(instance: Instance, flags: str, sites: Path | None = None) -> Instance:
    return instance | {"rules": flags, "sites_file": sites and str(sites)} if flags else instance


def for_worker(instance: Instance) -> tuple[Instance, dict[str, Any]]:
    """The instance's data, and its rules."""
    parser = argparse.ArgumentParser(argument_default=argparse.SUPPRESS)
    for flag in ("at-most", "at-least"):
        parser.add_argument(f"--{flag}", nargs=2, action="append")
    for flag in ("max-sites", "min-clear"):
        parser.add_argument(f"--{flag}", type=int)
    for flag in ("min-distance", "min-elevation"):
        parser.add_argument(f"--{flag}", type=float)
    parser.add_argument("--satellite", action="append")
    data = instance.copy()
    rules = vars(parser.parse_args(data.pop("rules", "").split()))
    for key in {"at_most", "at_least"} & set(rules):
        rules[key] = [(int(count), column) for count, column in rules[key]]
    return data, rules | {"sites": data.pop("sites_file", None)}


def describe(instance: Instance) -> str:
    """An instance's name, without its seed."""
    if instance["kind"] == "command":
        return describe_arguments(instance["arguments"])
    target = f"{float(instance.get('availability', 0)) * 100:.10g}%"
    costs = COSTS[instance.get("costs", "unit")]
    match instance["kind"]:
        case "random":
            periods = f"T = {instance['periods']}" * (instance["periods"] != 12)
            parts = [f"K = {instance['sites']:,}", periods, costs, target * (target != "99.9%")]
        case "blocks":
            parts = [f"{instance['blocks']} tables of K = {instance['sites']}", costs]
        case "triangles":
            parts = [f"{instance['count']} triangles"]
        case "weather":
            parts = [f"{instance['sites']:,} sites by {instance['hours']:,} hours", costs, target]
        case kind:
            threshold = f"from {instance.get('blocked_from')}" * (kind == "record")
            parts = [Path(instance["path"]).stem, threshold, target * (target != "0%")]
    rules = f"`{instance['rules']}`" if "rules" in instance else ""
    return ", ".join(filter(None, [*parts, rules]))


def describe_arguments(arguments: str) -> str:
    """The input's name and the terms, without the options that only say where the data is."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    for flag in ("record", "sites"):
        parser.add_argument(f"--{flag}")
    given, rest = parser.parse_known_args(shlex.split(arguments))
    name = Path(given.record or rest.pop(0)).name.split(".")[0]
    return f"{name}, `{shlex.join(rest)}`"
