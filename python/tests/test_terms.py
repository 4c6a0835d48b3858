"""A contract's terms, shared rain and missing values."""

import math
import pickle
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import site_diversity as sd


def is_out(cover, solution):
    return cover[solution.selected].all(axis=1)


@pytest.mark.parametrize(
    "targets", [{"each-month": 0.9, "year": "98%"}, ["each-month=90", "year=0.98"]]
)
def test_several_targets_all_hold(cover, targets):
    solution = sd.solve(sd.Record(cover, 1), targets)
    out = is_out(cover, solution)
    assert out.resample("MS").mean().max() <= 0.1 and out.resample("YS").mean().max() <= 0.02
    assert len(solution.periods) == 36 + 3 and solution.verify()
    eased = solution.problem.with_target({"each-month": 0.5, "year": 0.5})
    assert len(eased.rules) == 2 and sd.solve(eased).objective < solution.objective


def test_a_network_survives_any_loss(states, table):
    chosen = states.loc[sd.solve(table, "99%", survive=1).selected, "jan":]
    assert all(chosen.drop(site).prod().max() <= 0.01 for site in chosen.index)


def test_capacities_meet_the_demand(cover):
    sites = pd.DataFrame({"rate": [1.5, 4] * 8}, index=cover.columns)
    record = sd.Record(cover, 1, sites=sites, number_column="rate", period="all")
    solution = sd.solve(record, "80%", demand=5.5, capacity_column="rate")
    carried = (1 - cover[solution.selected]) @ sites["rate"][solution.selected]
    assert solution.periods["outage"].tolist() == [pytest.approx((carried < 5.5).mean())]
    assert solution.status == "optimal" and solution.verify()


@pytest.mark.parametrize("longest", ["48h", timedelta(days=2), pd.Timedelta("2D")])
def test_no_outage_is_longer(cover, longest):
    record = sd.Record(cover, 1, period="all")
    free, bound = sd.solve(record, "70%"), sd.solve(record, "70%", max_outage=longest)
    seconds = [own.to_dict()["record"]["longest_outage"]["seconds"] for own in (bound, free)]
    assert seconds[0] <= 48 * 3600 < seconds[1]


def test_the_strategies_and_a_margin_with_confidence(table, cover):
    assert sd.solve(table, "99.9%", queue="best-bound", strategies=True).objective == 471
    record = sd.Record(cover, 1, period="all")
    fields = sd.solve(record, "90%", confidence="80%", best_margin=True).to_dict()
    assert fields["held_out"]["supported"] and fields["best_margin"]["proven"]


# Two cheap sites lie 10 km apart.
NEIGHBOURS = {
    "site": ["A", "B", "Far"],
    "lat": [48, 48.09, 40],
    "lon": [11, 11, -4],
    "cost": [1, 1.5, 5],
    "year": [0.01, 0.01, 0.01],
}


def test_shared_rain_parts_neighbours():
    table = sd.Table(NEIGHBOURS)
    with pytest.warns(sd.InputWarning, match='correlation="rain"'):
        assert sd.solve(table, "99.95%").selected == ["A", "B"]
    for correlation in ("rain", lambda km: math.exp(-km / 100)):
        solution = pickle.loads(pickle.dumps(sd.solve(table, "99.95%", correlation=correlation)))
        assert solution.selected == ["A", "Far"] and solution.verify()
        assert solution.correlation["independent"]["selected"] == ["A", "B"]
        assert solution.periods["standard_error"].gt(0).all()
    assert sd.solve(table, "99.95%", correlation=lambda _: 0).selected == ["A", "B"]
    with pytest.raises(ZeroDivisionError):
        sd.solve(table, "99.95%", correlation=lambda km: km / 0)


def test_missing_values_that_decide_the_answer_draw_a_warning():
    times = pd.date_range("2020-01-01", periods=100, freq="h")
    cover = pd.DataFrame({"A": 0.0, "B": np.arange(100) // 50}, index=times)
    cover.loc[times[35:55], "A"] = np.nan
    cover.loc[times[30], "A"] = 1
    record = sd.Record(cover, 1, period="all")
    with pytest.warns(sd.InputWarning, match="min_reporting"):
        solution = sd.solve(record, "90%")
    assert (solution.objective, solution.missing["objective_if_clear"]) == (2, 1)


def test_the_report_has_a_title_and_the_threshold_after_pickling(cover):
    solution = pickle.loads(pickle.dumps(sd.solve(sd.Record(cover, 0.625), "80%")))
    page = solution.report(title="Feeder links", time_limit=0)
    assert "<title>Feeder links" in page and "0.625" in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"availability": "week=99%"}, "^availability: .*week"),
        ({"availability": {"week": 0.9}}, '^availability: period "week"'),
        ({"availability": ["all=99%", "all=98%"]}, "^availability: "),
        ({"survive": -1}, "^survive: "),
        ({"demand": 5}, "capacity_column"),
        ({"demand": 5, "capacity_column": "rate"}, '^capacity_column: .*"rate"'),
        ({"max_outage": "6h"}, "^max_outage: .*record"),
        ({"correlation": "snow"}, '^correlation: "snow"'),
        ({"correlation": lambda _: 2}, "^correlation: "),
        ({"method": "greedy", "strategies": True}, "strategies"),
    ],
)
def test_a_bad_term_is_named(table, options, message):
    with pytest.raises(sd.InputError, match=message):
        sd.solve(table, **{"availability": 0.99, **options})
