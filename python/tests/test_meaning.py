"""Arrays and frames mean what their files do."""

import cftime
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import site_diversity as sd

TIMES = pd.date_range("2020-01-01", periods=4, freq="h")


def shares(data, *threshold, **options):
    record = sd.Record(data, *threshold, period="all", **options)
    return record.to_table().to_frame()["all"].to_dict()


def stations(values, name="clt", **attrs):
    coordinates = {"time": TIMES, "site": ["A", "B"]}
    return xr.DataArray(np.transpose(values), coordinates, name=name, attrs=attrs)


def test_each_site_may_have_its_own_threshold():
    frame = pd.DataFrame({"A": [0, 4, 6, 8], "B": [0, 4, 6, 8]}, TIMES)
    limits = pd.Series({"B": 7, "A": 4, "Spare": 1})
    array = stations(frame.T.values).assign_coords(limit=("site", [4, 7]))
    for found in [
        shares(frame, limits),
        shares(frame, {"A": "4", "B": 6.5}),
        shares(frame, sites=limits.to_frame("limit"), blocked_from_column="limit"),
        shares(array.chunk(site=1), blocked_from_column="limit"),
    ]:
        assert found == {"A": 0.75, "B": 0.25}
    for threshold, options, message in [
        ({"A": 4}, {}, '"B" has no threshold'),
        (None, {}, "blocked_from: give a number"),
        (4, {"clear_from": 4}, "only one of"),
        (None, {"blocked_from_column": "limit"}, "needs a list of the sites"),
    ]:
        with pytest.raises(sd.InputError, match=message):
            shares(frame, threshold, **options)


def test_samples_with_few_reports_are_left_out_and_costs_rounded():
    frame = pd.DataFrame({"A": [0, 8, 0, 8], "B": [None, None, 0, 8], "C": [None, 0, 0, 8]}, TIMES)
    assert sd.Record(frame, 6, period="all", min_reporting="50%").sample_counts == [3]
    table = sd.Table({"site": ["A"], "cost": [0.1 * 3], "p1": [0.5]}, round_costs=0.01)
    assert table.to_frame()["cost"].tolist() == [0.3]


@pytest.mark.parametrize(
    "data",
    [
        stations([[0, 1, 1, 1], [0, 0, 1, 1]], "clear_sky"),
        stations([[0, 1, 1, 1], [0, 0, 1, 1]], "x", standard_name="duration_of_sunshine"),
        stations(
            [[0, 1, 1, 1], [0, 0, 1, 1]], "m", flag_values=[0, 1], flag_meanings="cloudy clear"
        ),
        pd.DataFrame({"A_clear": [0, 1, 1, 1], "B_clear": [0, 0, 1, 1]}, TIMES),
    ],
)
def test_a_measure_of_clear_sky_needs_clear_from(data):
    with pytest.raises(sd.InputError, match="give clear_from"):
        shares(data, 1)
    assert list(shares(data, clear_from=1).values()) == [0.25, 0.5]


def test_variables_in_a_frame_are_no_sites():
    columns = {"A_cloud": [0, 8, 8, 8], "A_temp": 20, "B_cloud": [0, 0, 0, 8], "B_temp": 3}
    frame = pd.DataFrame(columns, TIMES)
    assert shares(frame, 6) == {"A": 0.75, "B": 0.25}
    assert shares(frame.assign(A_temp=[0, 0, 9, 9]), 6, value_column="temp")["A"] == 0.5
    with pytest.raises(sd.InputError, match="value_column"):
        shares(pd.DataFrame({"temp": 1, "wind": 9}, TIMES), 6)


@pytest.mark.parametrize("offset", [0, 327.65])
@pytest.mark.parametrize(
    "decode", [xr.decode_cf, lambda raw: raw, lambda raw: xr.decode_cf(raw).chunk()]
)
def test_packed_values_and_their_valid_range(offset, decode):
    zero = round(-offset * 100)
    stored = np.array([[0, 79, 80, 101], [0, 0, 0, 80]], np.int16) + np.int16(zero)
    factors = {"scale_factor": np.float32(0.01), "add_offset": np.float32(offset)}
    raw = stations(stored, valid_range=np.int16([zero, zero + 100]), **factors).to_dataset()
    with pytest.warns(sd.InputWarning, match="valid range"):
        record = sd.Record(decode(raw), 0.8, value_column="clt", period="all")
    assert record.to_table().to_frame()["all"].tolist() == [0.5, 0.25]
    assert record.missing_values == 1


def test_values_a_hair_below_the_threshold_are_doubted():
    tenths = np.float32([0, 80, 80, 80]) * np.float32(0.01)
    with pytest.warns(sd.InputWarning, match="float's noise"):
        shares(pd.DataFrame({"A": tenths, "B": np.float32([0, 1, 1, 1])}, TIMES), 0.8)


def test_valid_time_dates_a_forecast():
    starts = pd.to_datetime(["2019-12-31 12:00", "2019-12-31 18:00"])
    steps = pd.to_timedelta([12, 15], "h")
    array = xr.DataArray(np.zeros((2, 2, 1)), {"time": starts, "step": steps, "site": ["A"]})
    array = array.assign_coords(valid_time=array.time + array.step)
    array[0] = 1
    for data, count in [(array, 4), (array.isel(step=0), 2), (array.isel(step=[0]), 2)]:
        record = sd.Record(data, 1, period="year")
        assert (record.periods, record.sample_counts) == (["2020"], [count])


def test_stations_have_the_names_and_positions_of_their_file():
    values = xr.DataArray([[0, 1]] * 4, {"time": TIMES}, ("time", "station"))
    dataset = xr.Dataset(
        {
            "clt": values,
            "code": ("station", [b"AB", b"C "], {"cf_role": "timeseries_id"}),
            "clat": (
                "station",
                np.radians([40, 50]),
                {"standard_name": "latitude", "units": "rad"},
            ),
            "x": ("station", [5, 6], {"units": "degrees_east"}),
        }
    )
    table = sd.Record(dataset, 1, value_column="clt", period="all").to_table().to_frame()
    assert table.to_dict("split")["index"] == ["AB", "C"]
    assert table.values.tolist() == [[40, 5, 0], [50, 6, 1]]


def test_another_calendar_is_refused():
    times = [cftime.Datetime360Day(2020, 1, day) for day in (1, 2, 3, 4)]
    with pytest.raises(sd.InputError, match='calendar "360_day"'):
        shares(stations([[0, 1, 1, 1], [0, 0, 1, 1]]).assign_coords(time=times), 1)


@pytest.mark.parametrize(
    "convert", [pl.from_pandas, pa.table, lambda frame: frame.to_records(index=False)]
)
def test_other_tables_keep_their_column_names(convert):
    cloud = {"Teide": np.float32([0, 0.7, 0.7, np.nan]), "Nemea": [0.0, 0, 0, 1]}
    assert shares(convert(pd.DataFrame({"time": TIMES, **cloud})), 0.7) == {
        "Teide": 0.75,
        "Nemea": 0.25,
    }
    table = sd.Table(convert(pd.DataFrame({"site": ["A"], "cost": [0.5], "jan": [0.25]})))
    assert table.to_frame().to_dict() == {"cost": {"A": 0.5}, "jan": {"A": 0.25}}


def test_a_list_of_masked_rows_keeps_its_mask_and_its_width():
    rows = list(np.ma.masked_equal(np.float32([[0, 0.7], [0.5, 0], [0, 0], [0.7, 0.5]]), 0.5))
    for data in (rows, [list(row) for row in rows]):
        assert shares(data, 0.7, times=TIMES) == {"S1": 0.5, "S2": 0.5}
    with pytest.raises(sd.InputError, match="missing"):
        sd.Table(rows)
