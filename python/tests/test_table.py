import decimal

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import site_diversity as sd


def small(**columns):
    return pd.DataFrame({"jan": [0.1, 0.2, 0.3], **columns}, index=["A", "B", "C"])


def test_a_frame_is_taken_as_its_file_is(data, states):
    table = sd.Table(states)
    assert table.sites == list(states.index)
    pd.testing.assert_frame_equal(table.to_frame(), states.drop(columns="state"), check_dtype=False)
    assert table.to_frame().equals(sd.read_table(data / "us-34-states.csv").to_frame())
    assert any('"state"' in note for note in table.notes)


@pytest.mark.parametrize(
    "shape",
    [
        lambda frame: frame.reset_index(),
        lambda frame: frame.reset_index().to_dict("list"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(str),
        lambda frame: frame.rename_axis(columns="month").stack().rename("outage"),
        lambda frame: xr.DataArray(frame.rename_axis(columns="period")).T,
    ],
)
def test_other_shapes_give_the_same_table(states, shape):
    outages = states.loc[:, "jan":]
    pd.testing.assert_frame_equal(sd.Table(shape(outages)).to_frame(), outages)


def test_keywords_are_the_options_of_the_reader():
    clear = pd.DataFrame({"A": [90, 80, 5], "B": [75, 50, 7]}, index=["jan", "feb", "capex"])
    table = sd.Table(
        clear, sites_in="columns", percent=True, values="availability", cost_column="capex"
    )
    assert table.to_frame().to_dict("list") == {
        "cost": [5, 7],
        "jan": [0.1, 0.25],
        "feb": [0.2, 0.5],
    }


def test_names_come_back_as_they_went_in():
    names = ['a "b", c', "#1", "=sum", "two\nlines", "Łódź", "NA", "12"]
    assert sd.Table(pd.DataFrame({"p1": 0.5}, index=names)).sites == names
    assert sd.Table(pd.DataFrame({"p1": 0.5}, index=[7, 9])).sites == ["7", "9"]


@pytest.mark.parametrize("kind", [np.float16, np.float32, "Float32", np.float64])
def test_a_float_means_its_shortest_decimal(kind):
    frame = pd.DataFrame({"p1": [0.1] * 4, "p2": 0.01}).astype({"p1": kind})
    assert sd.solve(sd.Table(frame), "99.9%").objective == 3


def test_a_widened_float32_is_another_number():
    narrow = np.full((4, 1), 0.1, np.float32)
    assert sd.solve(sd.Table(narrow), np.float32(0.999)).objective == 3
    assert sd.solve(sd.Table(narrow), pd.Series({"p1": 0.999}, dtype="float32")).objective == 3
    with pytest.warns(sd.InputWarning, match="within rounding of 0.1"):
        assert sd.solve(sd.Table(narrow.astype(float)), "99.9%").objective == 4


def test_decimals_keep_every_digit():
    cells = [[decimal.Decimal("0.1")]] * 2 + [[decimal.Decimal("0.10000000000000000000000001")]]
    with pytest.warns(sd.InputWarning, match="within rounding"):
        assert sd.solve(sd.Table(cells), "99.9%").status == "infeasible"


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (small(feb=[0.1, np.nan, 0.3]), r'^site "B", column "feb": the value is missing \(NaN\)'),
        (small(feb=pd.array([0.1, 0.2, None])), r'^site "C", column "feb": the value is missing'),
        (small(feb=np.nan), r'^site "A", column "feb": the value is missing'),
        (np.ma.masked_equal([[0.1, 0.2]], 0.2), r'^site "S1", column "p2": the value is missing'),
        (small(feb=[0.1, 12, 0.3]), r'^site "B", column "feb": .*between 0 and 1.*percent'),
        (small(feb=[0.1, 0.2, -0.3]), r'^site "C", column "feb": .*negative'),
        (small(feb=[np.inf, 0.2, 0.3]), r'^site "A", column "feb": .*finite'),
        (small(cost=[1, np.nan, 3]), r'^site "B", column "cost": the value is missing'),
        (small(lat=[0, 91, 0], lon=0), r'^site "B", column "lat": "91" is not a latitude'),
        (small(price=[1, 2, 3]), r'cost_column="price"'),
        (small().set_axis(list("ABA")), r'site "A" is repeated: row 1 has'),
        (pd.DataFrame({"p1": [np.nan, 0.1]}, index=["N", "E"]), '^site "N", column "p1": '),
        (pd.DataFrame({"A": 0.1, "B": 0.2}, index=["jan", "feb", "mar"]), 'sites_in="columns"'),
        (small().iloc[:0], "no sites"),
        ({"site": ["A", "B"], "jan": [0.1]}, 'column "jan" does not have one value for each'),
        ("sites.csv", "read_table"),
    ],
)
def test_bad_input_names_the_site_and_the_cause(frame, message):
    with pytest.raises(sd.InputError, match=message) as caught:
        sd.Table(frame)
    assert isinstance(caught.value, ValueError)


def test_a_doubt_is_a_warning_at_the_callers_line():
    with pytest.warns(sd.InputWarning, match="Mean") as caught:
        assert sd.Table(small().set_axis(["A", "B", "Mean"])).sites == ["A", "B"]
    assert caught[0].filename == __file__


def test_a_column_of_numbers_can_group():
    frame = pd.DataFrame({"wet": [0.1, 0.1, 0.2, 0.5], "ring": [1, 1, 0, 0]}, index=list("ABCD"))
    table = sd.Table(frame, group_column="ring")
    assert sd.solve(table, 0.98, at_most={"ring=1": 1}, exclude="B").selected == ["A", "C"]
    with pytest.raises(sd.InputError, match='group_column="ring"'):
        sd.solve(sd.Table(frame), 0.98, at_most={"ring": 1})


def test_a_file_is_refused_by_line_and_column(tmp_path):
    path = tmp_path / "sites.csv"
    with pytest.raises(FileNotFoundError):
        sd.read_table(path)
    path.write_text("site;jan\nA;0,5\nB;-0,1\n")
    with pytest.raises(sd.InputError, match="sites.csv: line 3, column 2") as caught:
        sd.read_table(path, delimiter=";", decimal="comma")
    assert (caught.value.line, caught.value.column) == (3, 2)
