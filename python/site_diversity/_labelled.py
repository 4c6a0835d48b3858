"""A DataArray's times, sites and attributes, found as the reader of NetCDF files finds them."""

from typing import Any, NamedTuple

import numpy as np

from ._errors import InputError
from ._options import Texts, text

_SITE_HEADINGS = ("station_name", "site_name", "name", "station", "site", "location")
_ENCODED = ("scale_factor", "add_offset", "_FillValue", "missing_value", "_Unsigned")


class Packing(NamedTuple):
    """How xarray made the values out of the numbers in their file."""

    scale: float
    offset: float
    is_whole: bool

    def undo(self, values: Any) -> Any:
        """The stored numbers again. Unpacked as float32, 80 hundredths fall short of 0.8."""
        stored = (values.astype(np.float64) - self.offset) / self.scale
        whole = np.rint(stored)
        return np.where(np.abs(stored - whole) < 0.1, whole, stored) if self.is_whole else stored


class Labelled(NamedTuple):
    # With the dimensions time and site, in that order.
    data: Any
    times: Any
    names: Any
    # The other coordinates along the sites.
    beside: dict[str, Any]
    # The keywords that describe the variable to the native part.
    described: Texts
    packing: Packing | None


def variable(dataset: Any, name: str | None) -> Any:
    """A Dataset's variable, with the names and positions that xarray did not make coordinates."""
    if name not in dataset:
        names = ", ".join(map(text, dataset))
        raise InputError(f"value_column: give one of the Dataset's variables: {names}")
    labels = [
        key
        for key, own in dataset.data_vars.items()
        if key != name and (_names_sites(own) or _angle(own) or key == "valid_time")
    ]
    return dataset.set_coords(labels)[name]


def arrange(data: Any, time: str | None, site: str | None) -> Labelled:
    data = _decoded(data)
    described, packing = _describe(data)
    # A download often has a level or a version of length one.
    spare = [dim for dim in data.dims if dim not in (time or "time", site or "site")]
    if data.ndim > 2:
        data = data.squeeze([dim for dim in spare if data.sizes[dim] == 1])
    time = time or _time(data)
    along = data[time].dims if time in data.coords else (time,)
    site = site or next((dim for dim in data.dims if dim not in along), "site")
    if not along or site in along or set(data.dims) != {*along, site}:
        raise InputError(f"a record has the two dimensions time and site, not {data.dims}")
    if len(along) > 1:
        # Each step of each forecast is a sample.
        data, along = data.stack(_sample=along, create_index=False), ("_sample",)
    data = data.transpose(*along, site)
    coordinates = [own for own in data.coords.values() if own.dims == (site,)]
    names = max([data[site], *coordinates], key=_names_sites)
    beside = {
        _angle(own) or text(own.name): own.values
        for own in coordinates
        if own.name not in (names.name, "site")
    }
    labels = [text(name).strip(" \0") for name in names.values]
    times = data.indexes.get(time, data[time].values)
    return Labelled(data, times, labels, beside, described, packing)


def _decoded(data: Any) -> Any:
    """What was opened with `mask_and_scale=False` still has its packing among its attributes."""
    if not any(key in data.attrs for key in _ENCODED):
        return data
    import xarray

    return xarray.decode_cf(data.to_dataset(name="_values"))["_values"].rename(data.name)


def _describe(data: Any) -> tuple[Texts, Packing | None]:
    factors = {key: data.encoding[key] for key in _ENCODED[:2] if key in data.encoding}
    packing = None
    if factors:
        factors = {"scale_factor": 1.0, "add_offset": 0.0} | factors
        scale, offset = (float(np.ravel(factor)[0]) for factor in factors.values())
        packing = Packing(scale, offset, np.dtype(data.encoding.get("dtype", float)).kind in "iu")
    pairs = []
    for key, value in (data.attrs | factors).items():
        is_plain = isinstance(value, str | bytes | int | float | np.generic | np.ndarray)
        if is_plain or isinstance(value, list | tuple) and all(map(np.isscalar, value)):
            pairs += [text(key), " ".join(map(text, np.ravel(value).tolist()))]
    return {"variable": ["" if data.name is None else text(data.name), *pairs]}, packing


def _time(data: Any) -> str:
    """The coordinate of the samples' times. Beside `valid_time`, `time` is a forecast's start."""

    def rank(own: Any) -> tuple[bool, ...]:
        standard = own.attrs.get("standard_name")
        is_dated = own.dtype.kind == "M" or own.name in ("time", "valid_time")
        return (
            is_dated and 0 < own.ndim < data.ndim,
            own.name == "valid_time",
            standard != "forecast_reference_time",
            own.name == "time" or standard == "time",
            own.name in data.dims,
        )

    best = max(data.coords.values(), key=rank, default=None)
    return "time" if best is None or not rank(best)[0] else str(best.name)


def _names_sites(own: Any) -> int:
    """How plainly a variable names stations; 0 if it does not."""
    if own.attrs.get("cf_role") == "timeseries_id":
        return 3
    if own.dtype.kind not in "OUST":
        return 0
    return 2 if own.dims == (own.name,) else int(own.name in _SITE_HEADINGS)


def _angle(own: Any) -> str | None:
    """The heading of a latitude or a longitude in a list of sites."""
    units = text(own.attrs.get("units", ""))
    for heading, standard, side in (("lat", "latitude", "north"), ("lon", "longitude", "east")):
        names = (own.name, own.attrs.get("standard_name"))
        if heading in names or standard in names or units in (f"degrees_{side}", f"degree_{side}"):
            return f"{heading} (rad)" if units.startswith("rad") else heading
    return None
