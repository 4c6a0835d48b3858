"""The GIL, progress, Ctrl-C, and what must never reach the caller."""

import contextlib
import os
import pickle
import signal
import threading
import time

import numpy as np
import pytest

import site_diversity as sd
from site_diversity import _options

# Each of these stops sooner, unless the test fails.
PATIENCE = 60


class Enough(Exception):
    pass


@contextlib.contextmanager
def ctrl_c_soon():
    """Sends this process a SIGINT from a thread, which can only run while the GIL is free."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


def test_a_solve_releases_the_gil(hard):
    worker = threading.Thread(target=sd.solve, args=[hard], kwargs={"time_limit": 1})
    worker.start()
    turns = 0
    while worker.is_alive():
        turns += 1
        time.sleep(0.001)
    assert turns > 20


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_leaves_the_best_result_within_reach(hard, threads):
    with pytest.raises(KeyboardInterrupt) as caught, ctrl_c_soon():
        sd.solve(hard, time_limit=PATIENCE, threads=threads)
    solution = pickle.loads(pickle.dumps(caught.value)).result
    assert (solution.status, solution.stop_reason) == ("feasible", "cancelled")
    assert sd.evaluate(hard, solution.selected).status == "feasible"
    assert sd.solve(hard, node_limit=1).stop_reason == "node_limit"


def test_ctrl_c_stops_a_study(hard):
    with pytest.raises(sd.Interrupted) as caught, ctrl_c_soon():
        sd.frontier(hard, time_limit=PATIENCE)
    assert caught.value.result.attrs["stop_reason"] == "cancelled"


def test_progress_goes_to_a_function_that_can_stop_the_search(hard):
    seen = []

    def watch(progress):
        assert threading.current_thread() is threading.main_thread()
        seen.append(progress)
        if len(seen) > 2 and progress.nodes > seen[0].nodes:
            raise Enough

    with pytest.raises(Enough):
        sd.solve(hard, time_limit=PATIENCE, progress=watch)
    assert seen[0].seconds < seen[-1].seconds < PATIENCE
    assert seen[0].lower_bound <= seen[-1].lower_bound < seen[-1].objective <= seen[0].objective


def test_progress_is_shown_only_on_request(table, capfd):
    sd.solve(table, "99.9%")
    assert capfd.readouterr() == ("", "")
    sd.solve(table, "99.9%", progress=True)
    out, err = capfd.readouterr()
    assert out == "" and "best 471, bound 471" in err and err.endswith("\n")
    sd.frontier(table, max_cost=300, progress=True)
    assert "so far" in capfd.readouterr().err


ODD = [
    -1,
    0,
    1.5,
    2**64 - 1,
    2**70,
    1e308,
    np.nan,
    -np.inf,
    "",
    "\ud800",
    "1e-999",
    [],
    [[]],
    b"\xff",
    object(),
]


@pytest.mark.filterwarnings("ignore::site_diversity.InputWarning")
@pytest.mark.parametrize("odd", ODD, ids=ascii)
def test_an_odd_value_gives_a_result_or_an_error_of_ours(states, cover, odd):
    frame, cover = states.iloc[:6], cover.iloc[::40, :4]
    table, record = sd.Table(frame), sd.Record(cover, 1)
    calls = [
        (_options.TableOptions, lambda **given: sd.Table(frame, **given)),
        (_options.RecordOptions, lambda **given: sd.Record(cover, 1, **given)),
        (_options.SolveOptions, lambda **given: sd.solve(table, 0.5, **given)._repr_html_()),
        (_options.SolveOptions, lambda **given: sd.solve(record, 0.5, **given)._repr_html_()),
        (_options.StudyOptions, lambda **given: sd.importance(table, 0.5, **given)),
    ]
    for keywords, call in calls:
        for key in keywords.__annotations__:
            names_a_file = [OSError] * (key in ("passes", "orbit"))
            with contextlib.suppress(sd.InputError, *names_a_file):
                call(**{key: odd})
    for call in [
        sd.Table,
        lambda odd: sd.Table([[odd, 0.5]]),
        lambda odd: sd.Table([[0.5]], names=odd),
        lambda odd: sd.Table({"site": ["A"], "cost": [odd], "p1": odd}),
        lambda odd: sd.Record(odd, 1),
        lambda odd: sd.Record(cover, odd),
        lambda odd: sd.Record(cover, 1, times=odd),
        lambda odd: sd.Record([[odd]], 1, times=["2020-01-01"]),
        lambda odd: sd.Record([[1]], 1, times=[odd]),
        lambda odd: sd.solve(table, odd),
        lambda odd: sd.solve(table, max_cost=odd),
        lambda odd: sd.alternatives(table, 0.5, limit=odd),
        lambda odd: sd.evaluate(table, odd),
    ]:
        with contextlib.suppress(sd.InputError):
            call(odd)


def test_a_cut_pickle_is_an_error(table):
    native = sd.solve(table, 0.9)._answer
    (stored,) = native.__getnewargs__()
    for end in range(0, len(stored), len(stored) // 20):
        with pytest.raises(sd.InputError, match="pickle"):
            type(native)(stored[:end])
