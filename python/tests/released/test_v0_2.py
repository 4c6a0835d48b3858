"""What release 0.2.0 promised: its API and its pickles.

Commit fbacb78 wrote the files in `v0_2`, so never write them again.
"""

import inspect
import json
import pickle
import typing
from pathlib import Path

import pytest

import site_diversity as sd

FOLDER = Path(__file__).with_name("v0_2")
API = json.loads((FOLDER / "api.json").read_text())
SHOWN = json.loads((FOLDER / "pickles.json").read_text())


def parameters(function):
    """The kind and the default of each parameter. Those of `**options` come from its type."""
    found = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is not parameter.VAR_KEYWORD:
            is_needed = parameter.default is parameter.empty
            found[name] = parameter.kind.name + ("" if is_needed else f" = {parameter.default!r}")
        elif options := typing.get_args(parameter.annotation):
            found |= dict.fromkeys(options[0].__annotations__, "OPTION")
    return found


@pytest.mark.parametrize("path", API)
def test_each_name_keeps_its_form(path):
    old, new = API[path], sd
    for name in path.split("."):
        new = getattr(new, name)
    assert path.split(".")[0] in sd.__all__
    if "bases" in old:
        assert set(old["bases"]) <= {base.__name__ for base in new.__mro__}
    elif "parameters" in old:
        old, new = old["parameters"], parameters(new)
        # A parameter that had to be given may gain a default.
        assert all(kind in (new[name], new[name].split(" = ")[0]) for name, kind in old.items())
        in_order = [name for name, kind in old.items() if kind.startswith("POSITIONAL")]
        assert list(new)[: len(in_order)] == in_order
        assert all(new[name] == "OPTION" or " = " in new[name] for name in new.keys() - old)
    else:
        assert not inspect.isfunction(new)


def shown(value):
    """What an object holds, by way of the API of 0.2.0."""
    match value:
        case sd.Table():
            return value.to_frame().to_dict("split")
        case sd.Record():
            solution = sd.solve(value, "75%", at_most={"region": 1})
            return {
                "counts": [value.sample_counts, value.missing_values, value.dropped_samples],
                "table": shown(value.to_table()),
                "objective": solution.objective,
                "validation": solution.validation["outage"].to_dict(),
            }
        case sd.Problem():
            return [value.sites, value.periods, value.rules, sd.solve(value).objective]
        case sd.Interrupted():
            return shown(value.result)
        case sd.InputError():
            return [str(value), value.line, value.column]
    fields = value.to_dict()
    del fields["warnings"]
    fields.get("held_out", {}).pop("reason", None)
    return fields


def assert_kept(old, new, path):
    """Every field of `old` is in `new`, with the same value."""
    if isinstance(old, dict):
        for key in old:
            assert_kept(old[key], new[key], f"{path}/{key}")
    elif isinstance(old, list):
        for index, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{path}/{index}")
    else:
        assert new == (pytest.approx(old, rel=1e-12) if isinstance(old, float) else old), path


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


@pytest.mark.filterwarnings("ignore::site_diversity.InputWarning")
@pytest.mark.parametrize("name", SHOWN)
def test_each_pickle_opens_whole_and_pickles_again(name):
    value = load(name)
    assert_kept(SHOWN[name], shown(value), name)
    assert_kept(SHOWN[name], shown(pickle.loads(pickle.dumps(value))), name)


@pytest.mark.parametrize("name", ["optimal", "infeasible", "unknown", "budget", "validation"])
def test_a_pickled_solution_still_has_its_proof(name):
    solution = load(name)
    assert solution.verify()
    assert sd.verify(solution.problem, solution.certificate())["selected"] == solution.selected


def test_a_pickled_solution_still_has_its_tree_and_its_report():
    solution = load("optimal")
    assert solution.tree().count(" -> ") == solution.stats["nodes"] - 1
    assert all(site in solution.report(time_limit=0) for site in solution.selected)


def test_a_pickle_of_a_later_release_is_refused():
    stored = (FOLDER / "problem.pickle").read_bytes()
    with pytest.raises(sd.InputError, match="release 9.2.0, later than"):
        pickle.loads(stored.replace(b"0.2.0", b"9.2.0"))
