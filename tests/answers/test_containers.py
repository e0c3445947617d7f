from functools import partial

import dask.array
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import liquid_acoustics as la

UNITS = pint.UnitRegistry()
# Each call with its first number left open, the unit of that number, and the result's label.
CALLS = {
    "density": (partial(la.density, "water"), "degC", "kg/m^3"),
    "impedance": (partial(la.impedance, "water"), "degC", "Pa s/m"),
    "bulk_modulus": (partial(la.bulk_modulus, "water"), "degC", "Pa"),
    "nonlinearity": (partial(la.nonlinearity, "water"), "degC", "1"),
    "speed_uncertainty": (partial(la.speed_uncertainty, "water"), "degC", "m/s"),
    "attenuation": (
        partial(la.attenuation, "seawater", frequency_mhz=0.1, unit="dB/km"),
        "degC",
        "dB/km",
    ),
    "attenuation_uncertainty": (partial(la.attenuation_uncertainty, "water", 20), "MHz", "Np/m"),
    "pressure": (la.pressure_at_depth, "m", "MPa"),
}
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


@pytest.mark.newest
@pytest.mark.parametrize("name", CALLS)
def test_every_call_takes_the_containers_and_units_that_the_speed_takes(name):
    call, unit, result_unit = CALLS[name]
    numbers = np.array([20, 25, np.nan])
    alone = [call(20), call(25.0), np.nan]
    assert type(alone[0]) is float and alone[0] != alone[1]
    series = call(pd.Series(numbers, list("abc")))
    array = call(xr.DataArray(numbers, {"x": list("abc")}, attrs={"units": unit}))
    lazy, masked = call(dask.array.from_array(numbers, 2)), call(np.ma.masked_invalid(numbers))
    converted = call(UNITS.Quantity(numbers, unit).to({"degC": "K", "MHz": "Hz", "m": "ft"}[unit]))
    for found in (call([20, 25, None]), series, array, lazy.compute(), masked.data, converted):
        np.testing.assert_allclose(found, alone, rtol=1e-12)
    assert list(series.index) == list(array["x"]) == list("abc") and masked.mask[2]
    assert (array.name, array.attrs) == (name, {"units": result_unit})
    assert call([]).shape == (0,)
    for wrong in ("20", labelled([20.0], {"units": "furlong"}), 20 * UNITS.kg):
        with pytest.raises(la.InputError):
            call(wrong)


@pytest.mark.newest
@pytest.mark.parametrize("unit", ["PSS-78", "1", "psu", "g/kg"])
def test_practical_salinity_is_taken_in_its_usual_spellings(unit):
    salinity = xr.DataArray([34.0], attrs={"units": unit})
    for call in (la.speed_of_sound, la.density, partial(la.attenuation, frequency_mhz=0.1)):
        found = call("sea water", 10, salinity_g_kg=salinity).item()
        assert found == call("sea water", 10, salinity_g_kg=34) != call("sea water", 10)


@pytest.mark.newest
def test_salinity_ph_and_latitude_take_labels_and_units():
    call = partial(la.attenuation, "sea water", 10, 0.001)
    found = call(salinity_g_kg=3.4 * UNITS.percent, ph=pd.Series([7.8], ["a"]))
    assert found["a"] == pytest.approx(call(salinity_g_kg=34, ph=7.8))
    with pytest.raises(la.InputError, match="units='%'"):
        call(salinity_g_kg=labelled([3.4], {"units": "%"}))
    for latitude in (np.pi / 6 * UNITS.rad, labelled([30.0], {"units": "degrees_north"})):
        np.testing.assert_allclose(
            la.pressure_at_depth(900, latitude), la.pressure_at_depth(900, 30)
        )
