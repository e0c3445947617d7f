import dask.array
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import liquid_acoustics as la

UNITS = pint.UnitRegistry()
AT_20_C = pytest.approx(1482.358, abs=5e-4)


@pytest.mark.parametrize("t", [20, 20.0, np.float32(20), np.uint8(20), np.array(20)])
def test_scalars_give_a_float(t):
    found = la.speed_of_sound("water", t)
    assert type(found) is float and found == AT_20_C


@pytest.mark.parametrize("dtype", ["int8", "uint64", "float16", "float32", "longdouble", "object"])
def test_any_dtype_broadcasts(dtype):
    found = la.speed_of_sound("water", np.array([[20], [30]], dtype), [0.1, 10, 20])
    assert (found.shape, found.dtype) == ((2, 3), np.float64)
    assert found[0, 0] == AT_20_C


def test_empty_input():
    assert la.speed_of_sound("water", []).shape == (0,)
    assert la.attenuation("water", np.empty((0, 3)), 5).shape == (0, 3)


def test_float32_range_ends_are_inside():
    assert la.speed_of_sound("water", np.float32(30.68), model="greenspan_3e_22") == 1510.6


@pytest.mark.parametrize("dtype", ["Int64", "Float64", "float64", "double[pyarrow]", "object"])
def test_a_series_keeps_its_index_and_its_gaps(dtype):
    found = la.speed_of_sound("water", pd.Series([20, None], ["a", "b"], dtype))
    assert found["a"] == AT_20_C
    assert found.isna().to_dict() == {"a": False, "b": True}


def test_series_with_different_indexes_are_refused():
    with pytest.raises(la.InputError, match="different indexes"):
        la.speed_of_sound("water", pd.Series([20, 30]), pd.Series([1, 2], [1, 0]))


def test_a_masked_value_stays_masked_even_if_out_of_range():
    found = la.speed_of_sound("water", np.ma.array([20, -999], mask=[False, True]))
    assert found[0] == AT_20_C and found.mask.tolist() == [False, True]


def test_xarray_keeps_coordinates_and_names_its_own_unit():
    t = xr.DataArray([20, 30], {"time": [1, 2]}, name="t", attrs={"units": "degC"})
    t["time"].attrs["units"] = "s"
    found = la.speed_of_sound("water", t, xr.DataArray([0.1, 5, 9], {"depth": [0, 500, 900]}))
    assert found.sel(time=1, depth=0).item() == AT_20_C
    assert (found.name, found.attrs) == ("speed_of_sound", {"units": "m/s"})
    assert (found["time"].attrs, t.attrs) == ({"units": "s"}, {"units": "degC"})
    assert la.attenuation("water", t, 5, unit="dB/cm").attrs == {"units": "dB/cm"}


def test_pint_quantities_are_converted():
    kelvin = UNITS.Quantity(np.array([293.15]), "K")
    assert la.speed_of_sound("water", UNITS.Quantity(68, "degF"), 1 * UNITS.bar) == AT_20_C
    assert la.speed_of_sound("water", [293.15 * UNITS.K])[0] == AT_20_C
    assert la.speed_of_sound("water", xr.DataArray(kelvin, dims="x")).item() == AT_20_C
    assert la.attenuation("water", 20, 1000 * UNITS.kHz) == pytest.approx(25.3e-3)
    with pytest.raises(la.InputError, match="cannot be converted"):
        la.speed_of_sound("water", 20 * UNITS.m)


@pytest.mark.parametrize("t", ["20", True, [20, "30"], 1j, None, [[1], [1, 2]], {"t": 20}])
def test_other_input_is_refused(t):
    with pytest.raises(la.InputError, match="temperature_c"):
        la.speed_of_sound("water", t)


def labelled(data, attrs):
    series = pd.Series(data)
    series.attrs = attrs
    return series


@pytest.mark.parametrize(
    "wrap", [xr.DataArray, lambda data, attrs: xr.Variable("x", data, attrs), labelled]
)
@pytest.mark.parametrize(
    ("name", "unit"), [("pressure_mpa", "bar"), ("pressure_mpa", "mPa"), ("temperature_c", "degF")]
)
def test_a_unit_attribute_is_not_ignored(wrap, name, unit):
    with pytest.raises(la.InputError, match=f"units='{unit}'"):
        la.speed_of_sound(
            "water", **{"temperature_c": 20, name: wrap([10.0], attrs={"units": unit})}
        )


@pytest.mark.parametrize(
    "frequency", [2e6 * np.pi * UNITS("rad/s"), 6e7 * UNITS.rpm, 1e9 * UNITS.mHz]
)
def test_an_angular_frequency_is_turned_into_cycles(frequency):
    assert la.attenuation("water", 20, frequency) == pytest.approx(25.3e-3)


def test_dask_arrays_stay_lazy():
    computed = []

    def load(block):
        computed.append(block.size)
        return block

    t = dask.array.full(6, 20.0, chunks=3).map_blocks(load, meta=np.empty(0))
    results = [
        la.speed_of_sound("water", t, [[0.1], [5]]),
        la.speed_of_sound("water", xr.DataArray(t, dims="x"), 0.1).data,
    ]
    assert all(isinstance(result, dask.array.Array) for result in results) and not computed
    assert [result.compute().flat[0] for result in results] == [AT_20_C] * 2
    with pytest.raises(la.InputError, match="out_of_range"):
        la.speed_of_sound("water", t, out_of_range="clip")


@pytest.mark.parametrize(
    "t",
    [
        np.zeros(3),
        xr.DataArray(np.zeros(3), dims="x"),
        dask.array.zeros(3),
        xr.Variable("x", np.zeros(3)),
    ],
)
@pytest.mark.parametrize("p", [np.ones(2), xr.DataArray(np.ones(2), dims="x")])
def test_shapes_that_do_not_fit_raise_our_own_error(t, p):
    with pytest.raises(la.InputError):
        la.speed_of_sound("water", t, p)
