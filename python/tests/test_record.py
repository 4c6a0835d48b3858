import datetime
import tracemalloc

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import site_diversity as sd


def hourly(**columns):
    frame = pd.DataFrame(columns)
    return frame.set_axis(pd.date_range("2020-01-01", periods=len(frame), freq="h"))


def shares(record):
    return record.to_table().to_frame()


def samples(record):
    """All that a record holds: the model for another solver has each sample."""
    figures = sd.evaluate(record, record.sites[:2]).to_dict()
    return sd.Problem(record, 0.9).export(), figures["record"], figures["years"]


def data_array(frame):
    return xr.DataArray(frame.tz_localize(None).rename_axis(index="time", columns="site"))


@pytest.mark.parametrize(
    "shape",
    [
        lambda frame: frame,
        lambda frame: frame.reset_index(),
        lambda frame: frame.sample(frac=1, random_state=1),
        lambda frame: frame.astype(bool),
        lambda frame: frame.astype({"S2": "float32", "S3": "Int8", "S9": "boolean", "S11": object}),
        lambda frame: frame.tz_convert("Asia/Kolkata"),
        lambda frame: frame.set_axis(frame.index.tz_convert("America/Denver").astype(str)),
        lambda frame: frame.tz_localize(None).to_period("h"),
        lambda frame: dict(frame.items()),
        data_array,
        lambda frame: (
            data_array(frame).T.rename(time="valid_time", site="station").expand_dims("level")
        ),
        lambda frame: data_array(frame).chunk(time=1000, site=5),
    ],
)
def test_each_shape_gives_the_record_of_the_file(data, cover, shape):
    assert samples(sd.Record(shape(cover), 1)) == samples(
        sd.read_record(data / "synthetic-record.csv", 1)
    )


def test_shares_agree_with_pandas():
    values = np.random.default_rng(1).random((9000, 70), np.float32)
    values[values < 0.02] = np.nan
    frame = hourly(**{f"S{at}": column for at, column in enumerate(values.T)})
    expected = (~(frame < 0.5)).groupby(frame.index.month).mean().T
    record = sd.Record(frame, 0.5)
    assert record.missing_values == np.isnan(values).sum()
    np.testing.assert_allclose(shares(record), expected, rtol=1e-12)


@pytest.mark.parametrize("kind", [np.float16, np.float32, "Float32", np.float64])
@pytest.mark.parametrize(
    ("threshold", "share"),
    [
        (0.7, 0.5),
        (np.float32(0.7), 0.5),
        ("0.70000000000000000001", 0.25),
        (0.1, 0.75),
        (0.100000001, 0.5),
    ],
)
def test_a_float_meets_the_threshold_as_its_shortest_decimal(kind, threshold, share):
    # As float32, 0.7 is a little less than that, and 0.1 a little more.
    frame = hourly(A=[0.0, 0.1, 0.7, 0.9], B=[0.0, 0.1, 0.7, 0.9]).astype({"A": kind})
    assert list(shares(sd.Record(frame, threshold, period="all"))["all"]) == [share, share]


def test_nan_is_missing():
    frame = hourly(A=[0, np.nan, np.nan, 8, 0], B=pd.array([8, 0, None, 0, 0]))
    record = sd.Record(frame, 6, period="all")
    assert (record.sample_counts, record.missing_values, record.dropped_samples) == ([4], 1, 1)
    assert list(shares(record)["all"]) == [0.5, 0.25]
    record = sd.Record(frame, 6, period="all", drop_incomplete=True)
    assert (record.sample_counts, record.missing_values, record.dropped_samples) == ([3], 0, 2)


def test_a_code_is_refused_until_it_is_declared():
    frame = hourly(A=[0, 8, 0], B=[0, 0, -99.9]).astype("float32")
    with pytest.raises(sd.InputError, match=r'site "B" at 2020-01-01.02:00.*missing="-99.9"'):
        sd.Record(frame, 6, period="all")
    assert sd.Record(frame, 6, period="all", missing=-99.9).missing_values == 1


@pytest.mark.parametrize("convert", [lambda times: times, pd.DatetimeIndex, pd.Series])
def test_times_with_a_zone_go_to_utc(convert):
    zone = datetime.timezone(datetime.timedelta(hours=9))
    times = [datetime.datetime(2021, 1, 1, hour, tzinfo=zone) for hour in (7, 8, 9)]
    record = sd.Record([[0], [8], [0]], 6, times=convert(times), names=["Tokyo"], period="year")
    assert (record.sites, record.periods, record.sample_counts) == (
        ["Tokyo"],
        ["2020", "2021"],
        [2, 1],
    )


def test_sites_come_from_a_frame_a_file_or_coordinates(data, cover):
    sites = pd.read_csv(data / "synthetic-sites.csv", index_col="site")
    array = data_array(cover).assign_coords(lat=("site", sites["lat"]), lon=("site", sites["lon"]))
    records = [
        sd.Record(cover, 1, sites=sites[::-1]),
        sd.Record(cover, 1, sites=data / "synthetic-sites.csv"),
        sd.Record(array, 1),
    ]
    for record in records:
        pd.testing.assert_frame_equal(shares(record)[["lat", "lon"]], sites)


def test_coordinates_that_say_nothing_of_cost_or_place_do_no_harm(cover):
    array = data_array(cover).assign_coords(
        height=("site", range(16)), zone=("site", list("ab") * 8)
    )
    solution = sd.solve(sd.Record(array, 1), "80%", at_most={"zone=a": 0})
    assert solution.selected and all(int(name[1:]) % 2 == 0 for name in solution.selected)


def test_chunks_are_reduced_one_by_one(cover):
    sizes = []

    def load(chunk):
        sizes.append(chunk.size)
        return chunk

    def scheduler(graph, keys, **options):
        results = dask.get(graph, keys, **options)
        assert "ndarray" not in repr([type(own) for own in dask.core.flatten(results)])
        return results

    array = data_array(cover).chunk(time=1095)
    array.data = array.data.map_blocks(load, meta=array.data._meta)
    with dask.config.set(scheduler=scheduler):
        assert sum(sd.Record(array, 1).sample_counts) == 4380
    assert sizes == [1095 * 16] * 4


@pytest.mark.parametrize("shape", [lambda frame: frame, data_array])
def test_the_values_are_never_copied_whole(shape):
    values = np.random.default_rng(1).random((100_000, 100), np.float32)
    data = shape(pd.DataFrame(values, pd.date_range("2000", periods=len(values), freq="h")))
    tracemalloc.start()
    sd.Record(data, 0.5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < values.nbytes / 4


def test_a_wrong_unit_and_a_short_series_are_doubted(cover):
    with pytest.warns(sd.InputWarning, match="no value reaches blocked_from 50"):
        sd.Record(cover, 50)
    with pytest.warns(sd.InputWarning, match='different years.*"S3".*min_reporting'):
        sd.Record(cover.assign(S3=cover["S3"].loc["2002":]), 1)


def test_a_step_brings_times_together():
    times = pd.to_datetime(["2020-01-01 05:53", "2020-01-01 06:10"])
    record = sd.Record(
        pd.DataFrame({"A": [2, None], "B": [None, 7]}, times), 6, step="1h", period="all"
    )
    assert (record.sample_counts, record.missing_values) == ([1], 0)


def test_several_files_join(tmp_path):
    (tmp_path / "Teide.csv").write_text("time,cloud\n2020-01-01,2\n2020-01-02,8\n")
    (tmp_path / "Nemea.csv").write_text("time,cloud\n2020-01-01,7\n2020-01-02,0\n")
    for paths in (tmp_path, sorted(tmp_path.iterdir())):
        assert sd.solve(sd.read_record(paths, 6, period="all"), 1).selected == ["Nemea", "Teide"]
    with pytest.raises(FileNotFoundError, match="absent.csv"):
        sd.read_record(tmp_path / "absent.csv", 6)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (hourly(A=[0, 8], B=["0", "cloudy"]), 'site "B": "cloudy" is not a number'),
        (hourly(A=[0, 8], B=[1, 2]).set_axis(["A", "A"], axis=1), 'site "A" is repeated'),
        (hourly(A=[0, 8]).reset_index(drop=True), "no times"),
        (hourly(A=[0, 8]).set_axis(pd.to_datetime(["2020", None])), "sample 2 has no time"),
        (
            hourly(A=[0, 8]).set_axis(["2020-01-01", "01/02/2020"]),
            'sample 2: "01/02/2020" is not a time',
        ),
        (hourly(A=[0, 8]).set_axis(pd.to_datetime(["2020", "2020"])), 'repeated for site "A"'),
        (hourly(A=[np.nan, np.nan]), "every sample is missing"),
        (hourly(A=[]), "no samples"),
        (hourly(), "no sites"),
        (hourly(A=[0, 8]).stack(), "long form"),
        (hourly(site=[1, 2], cloud=[0, 8]), "long form"),
        ({"time": np.array([0, 2**61], "M8[s]"), "A": [0, 8]}, "sample 2.*time"),
        (xr.DataArray(np.zeros((2, 2, 2))), "two dimensions"),
        ("clouds.csv", "read_record"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(frame, message):
    with pytest.raises(sd.InputError, match=message):
        sd.Record(frame, 6)
