"""NetCDF on grids, and ERA5's conventions."""

import io
import zipfile
from datetime import UTC, datetime

import h5py
import numpy as np
import pytest
from scipy.io import netcdf_file

from marigrid import InputError
from marigrid.projects.import_hints import Hints, hinted
from marigrid.projects.readers.tables.parsing import parse_file
from marigrid.projects.readers.weather.weather import SEA_UNITS, interpret_weather

DAY_S = int(datetime(2024, 3, 1, tzinfo=UTC).timestamp())
NORTH, EAST = [50.25, 50.0], [359.5, 359.75, 0.0]
POINTS = np.arange(6.0).reshape(2, 3)
SUN = np.maximum(0, 600 * np.sin((np.arange(48) % 24 - 6.5) * np.pi / 12)).round()
"""W/m² in the hour that ends at each stamp."""


def netcdf(version, variables, hours=range(48), time_units="hours since 2024-03-01 00:00:0.0", **time_attributes):
    """`variables` have (values, attributes), on time, latitude and longitude."""
    scales = {
        "time": (np.array(hours, float), {"units": time_units, **time_attributes}),
        "latitude": (np.array(NORTH), {"units": "degrees_north"}),
        "longitude": (np.array(EAST), {"units": "degrees_east"}),
    }
    shape, file = (len(hours), 2, 3), io.BytesIO()
    if version == 4:
        with h5py.File(file, "w") as root:
            for name, (values, attributes) in (scales | variables).items():
                root[name] = values if name in scales else np.broadcast_to(values, shape)
                root[name].attrs.update(attributes)
                if name in scales:
                    root[name].make_scale(name)
                for axis, scale in enumerate(() if name in scales else scales):
                    root[name].dims[axis].attach_scale(root[scale])
        return file.getvalue()
    with netcdf_file(file, "w") as root:
        for name, (values, _) in scales.items():
            root.createDimension(name, len(values))
        for name, (values, attributes) in (scales | variables).items():
            stored = root.createVariable(name, np.asarray(values).dtype, (name,) if name in scales else tuple(scales))
            stored[:] = values
            for key, value in attributes.items():
                setattr(stored, key, value)
        root.flush()
        return file.getvalue()


def over_time(values):
    return np.asarray(values, float)[:, None, None]


WEATHER = {
    "t2m": ((100 * POINTS).astype(np.int16), {"units": "K", "scale_factor": 0.01, "add_offset": 283.15}),
    "u100": (np.array(-6.0), {"units": "m s**-1"}),
    "v100": (np.array(8.0), {"units": "m s**-1"}),
}
RADIATION = {"ssrd": (over_time(SUN * 3600), {"units": "J m**-2"})}


@pytest.mark.parametrize("version", [3, 4])
def test_era5_gives_the_nearest_point_with_accumulations_before_their_stamps(weather, version):
    found = weather(netcdf(version, WEATHER | RADIATION), point=[50.02, -0.27])
    assert found["air_temperature"].mean == pytest.approx(14, abs=1e-4)
    assert (found["wind_speed"].mean, found["wind_height_m"]) == (10, 100)
    assert found["wind_speed"].start_s == DAY_S - 1800
    assert (found["ghi"].start_s, found["ghi"].values.tolist()) == (DAY_S - 3600, SUN.tolist())
    assert (found["latitude_deg"], found["longitude_deg"]) == (50.02, -0.27)


def test_the_projects_place_picks_the_point_and_a_place_off_the_grid_is_never_taken(weather, write):
    path = write(netcdf(4, WEATHER))
    for place, expected in (((50.25, -0.5), 10), ((50.0, 0.1), 15)):
        with hinted(Hints(place=place)):
            temperature = weather(path)["air_temperature"]
        assert (temperature.mean, temperature.reference["point"]) == (pytest.approx(expected), list(place))
    with pytest.raises(InputError, match=r"6 points.*Set point"):
        weather(path)
    with hinted(Hints(place=(40, 0))), pytest.raises(InputError, match=r"1,112 km.*Which point"):
        weather(path)
    with pytest.raises(InputError, match="within the file's grid"):
        weather(path, point="40, 0")


def test_waves_and_sea_temperature_come_from_the_nearest_point_at_sea(write, read):
    at_sea = np.where(POINTS < 4, POINTS + 1, -32767.0)
    variables = {
        name: (np.where(at_sea > 0, at_sea + more, at_sea), {"units": unit, "_FillValue": -32767.0})
        for name, more, unit in (("swh", 0, "m"), ("mwp", 5, "s"), ("sst", 283.15, "K"))
    }
    path, settings = write(netcdf(3, variables)), {"point": [50.0, -0.2]}
    sea = interpret_weather(parse_file(path, settings), settings, SEA_UNITS).sea_fields()
    assert (sea["height"].mean, sea["period"].mean, sea["period_kind"]) == (4, 9, "energy")
    assert "50° N, 0.5° W, 21 km" in sea["height"].notes[0]
    assert read(path, "degC", **settings).mean == pytest.approx(14)


def test_the_files_of_one_download_are_joined(weather):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("instant.nc", netcdf(4, WEATHER))
        archive.writestr("accum.nc", netcdf(4, RADIATION))
    found = weather(packed.getvalue(), point=[50, 0])
    assert (found["ghi"].mean, found["wind_speed"].mean) == (pytest.approx(SUN.mean()), 10)


def test_era5_lands_sums_from_midnight_become_each_hours_own(weather):
    hours = np.roll(SUN, -1)
    sums = (3600 * hours).reshape(2, 24).cumsum(axis=1).ravel()
    ghi = weather(netcdf(4, {"ssrd": (over_time(sums), {"units": "J m**-2"})}, range(1, 49)), point=[50, 0])["ghi"]
    assert (ghi.start_s, ghi.values.tolist()) == (DAY_S, hours.tolist())


def test_every_third_hour_of_era5_still_holds_one_hours_energy(weather):
    file = netcdf(4, {"ssrd": (over_time(SUN[::3] * 3600), {"units": "J m**-2"})}, range(0, 48, 3))
    ghi = weather(file, point=[50, 0])["ghi"]
    assert (ghi.values.tolist(), ghi.start_s) == (pytest.approx(SUN[::3]), DAY_S - 7200)


def test_era5s_monthly_means_are_joules_a_day(weather):
    file = netcdf(4, {"ssrd": (np.array(18e6), {"units": "J m**-2"})}, range(12), "months since 2023-01-01")
    assert weather(file, point=[50, 0])["monthly_ghi_kwh_per_m2"] == (5.0,) * 12


@pytest.mark.parametrize(
    ("units", "calendar", "first"),
    [
        ("hours since 1-1-1 00:00:0.0", "standard", 17067072 + 27819 * 24),  # NCEP's 1948 begins at 17067072.
        ("hours since 2023-01-01", "noleap", (365 + 59) * 24),
        ("hours since 2024-03-01T09:00:00+09:00", "gregorian", 0),
    ],
)
def test_other_cf_files_are_read_by_standard_names_and_calendars(weather, units, calendar, first):
    wind = {
        name: (np.array(speed), {"units": "m s-1", "standard_name": f"{side}ward_wind"})
        for name, speed, side in (("a", 3.0, "east"), ("b", 4.0, "north"))
    }
    found = weather(netcdf(3, wind, range(first, first + 24), units, calendar=calendar), point=[50, 0])
    assert (found["wind_speed"].mean, found["wind_speed"].start_s) == (5, DAY_S)


def test_a_grid_written_as_a_table_gives_one_point(weather):
    rows = [
        f"2024-03-01 {hour:02}:00:00,{north},1.5,{280.15 + north - 50},-3,4" for hour in range(24) for north in (50, 51)
    ]
    found = weather(["valid_time,latitude,longitude,t2m,u10,v10", *rows], point=[50.9, 1.5])
    assert (found["air_temperature"].mean, found["wind_speed"].mean) == pytest.approx((8, 5))
    by_rows = weather(["valid_time,latitude,longitude,t2m,u10,v10", *rows], where={"latitude": 50})
    assert by_rows["air_temperature"].mean == pytest.approx(7)


@pytest.mark.parametrize("version", [3, 4])
def test_a_cut_file_is_refused(weather, version):
    with pytest.raises(InputError, match="damaged or cut short"):
        weather(netcdf(version, RADIATION)[:-700], point=[50, 0])


def air(values, **attributes):
    described = {"standard_name": "air_temperature", "units": "degC"} | attributes
    return {"tas": (np.asarray(values)[:, None, None], described)}


@pytest.mark.parametrize(
    ("usual", "odd", "attributes"),
    [
        (10.0, -77.0, {"missing_value": "-77"}),
        (10.0, -77.0, {"valid_min": -50.0}),
        (10.0, 55.0, {"valid_range": np.array([-50.0, 45.0])}),
        (np.int16(100), np.int16(550), {"scale_factor": 0.1, "valid_max": np.int16(450)}),
        (np.int16(100), np.int16(550), {"scale_factor": 0.1, "valid_range": np.array([-50.0, 45.0])}),
        (np.int16(10_000), np.int16(-32767), {"scale_factor": 0.001}),
    ],
)
def test_values_that_the_file_marks_as_invalid_are_missing(write, usual, odd, attributes):
    path = write(netcdf(4, air([usual] * 5 + [odd] + [usual] * 42, **attributes)))
    (column,) = parse_file(path, {"point": [50, 0]}).tables[0].columns
    assert np.flatnonzero(column.blank()).tolist() == [5] and np.nanmean(column.numbers) == pytest.approx(10)


@pytest.mark.parametrize(
    ("units", "per_hour"),
    [("ms since 2024-03-01", 3.6e6), ("hours  after  2024/03/01_00:00", 1), ("weeks since 2024-3-1", 1 / 168)],
)
def test_rarer_spellings_of_the_time_axis(write, units, per_hour):
    path = write(netcdf(4, air(np.ones(48)), hours=per_hour * np.arange(48), time_units=units))
    assert parse_file(path, {"point": [50, 0]}).tables[0].clock.ms[47] == 1000 * (DAY_S + 47 * 3600)


def test_a_time_axis_that_is_unclear_or_repeats_itself_is_named(write):
    with pytest.raises(InputError, match="JST', which is not understood"):
        parse_file(write(netcdf(4, air(np.ones(48)), time_units="hours since 2024-03-01 09:00 JST")), {})
    path = write(netcdf(4, air(np.arange(4.0)), hours=[0, 1, 1, 2]))
    assert "different values for the same time" in parse_file(path, {"point": [50, 0]}).tables[0].columns[0].warnings[0]
