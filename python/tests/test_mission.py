"""Satellites that move."""

import pickle

import pandas as pd
import pytest

import site_diversity as sd

SITES = pd.DataFrame(
    {"lat": [78.2, 48.1, -72.0, 5.3], "lon": [15.4, 11.3, 2.5, -52.8], "cost": [9, 4, 10, 3]},
    index=["Svalbard", "Munich", "Troll", "Kourou"],
)
SPAN = "2025-03-01..2025-03-11"
ORBIT = "sun-synchronous:700km:10:30"
DOWNLINK = {"data_per_day": "2Tb", "link_rate": "1Gb/s", "buffer": "2Tb"}


@pytest.fixture
def sky():
    return sd.Record.clear(SITES, SPAN)


def test_the_availability_is_the_share_of_the_time_in_a_pass(sky):
    passes = sd.passes(ORBIT, SITES, ("2025-03-01", pd.Timestamp("2025-03-11")), min_elevation=20)
    seconds = (passes["end"] - passes["start"]).dt.total_seconds().groupby(passes["site"]).sum()
    evaluation = sd.evaluate(sky, "Munich", orbit=ORBIT, min_elevation=20)
    assert evaluation.periods["availability"].tolist() == [pytest.approx(seconds["Munich"] / 864e3)]
    assert seconds["Svalbard"] > seconds["Munich"] > seconds["Kourou"] > 0
    assert 0 < len(sd.passes(ORBIT, SITES, SPAN, min_elevation=20, sun_below=-6)) < len(passes)


def test_an_orbit_and_its_passes_give_the_same_network(sky, tmp_path):
    passes = sd.passes(ORBIT, SITES, SPAN)
    passes.to_csv(tmp_path / "passes.csv", index=False)
    solutions = [
        sd.solve(sky, delivered="95%", **DOWNLINK, **source)
        for source in ({"orbit": ORBIT}, {"passes": passes}, {"passes": tmp_path / "passes.csv"})
    ]
    for solution in pickle.loads(pickle.dumps(solutions)):
        assert solution.status == "optimal" and solution.verify()
        assert solution.periods.equals(solutions[0].periods)
        assert solution.mission["measure"] == "delivered"


def test_the_buffer_bridges_the_gaps():
    # A site's one pass a day empties the buffer, which holds half a day's data.
    days = pd.date_range("2025-03-01", periods=10)
    starts = {"Munich": days + pd.Timedelta("11h"), "Kourou": days + pd.Timedelta("23h")}
    rows = [(site, at, at + pd.Timedelta("1h")) for site, own in starts.items() for at in own]
    passes = pd.DataFrame(rows, columns=["site", "start", "end"])
    sky, link = sd.Record.clear(SITES, SPAN), DOWNLINK | {"buffer": "1Tb", "passes": passes}
    assert sd.solve(sky, delivered="50%", **link).selected == ["Kourou"]
    assert sd.solve(sky, delivered="100%", **link).selected == ["Munich", "Kourou"]
    assert sd.solve(sky, "50%", passes=passes, in_view_only=True).selected == ["Kourou"]
    assert sd.solve(sky, "1%", passes=passes, max_outage="12h").selected == ["Munich", "Kourou"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"orbit": "circular:550:53:1"}, "^orbit: "),
        ({"orbit": ORBIT, "min_elevation": 91}, "^min_elevation: "),
        ({"orbit": ORBIT, "delivered": 0.9}, "^delivered needs"),
        ({"orbit": ORBIT, **DOWNLINK}, "delivered in place of availability"),
        ({"orbit": ORBIT, "buffer": "1Tb"}, "go together"),
        ({"orbit": ORBIT, "buffer": 5}, '^buffer: "5"'),
        ({"in_view_only": True}, "need passes or an orbit"),
        ({"passes": {"site": ["Oslo"], "start": ["2025-03-01"], "end": ["2025-03-02"]}}, "Oslo"),
    ],
)
def test_a_bad_mission_is_named(sky, options, message):
    with pytest.raises(sd.InputError, match=message):
        sd.solve(sky, "1%", **options)


def test_a_table_or_a_bad_span_is_refused(table):
    with pytest.raises(sd.InputError, match="need a Record"):
        sd.solve(table, "1%", orbit=ORBIT)
    for span in ("2025-03-01", "2025-03-02..2025-03-01", ("2025-03-01", "soon")):
        with pytest.raises(sd.InputError, match="span"):
            sd.Record.clear(SITES, span)
