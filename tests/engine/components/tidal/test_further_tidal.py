"""Records as measured, chart datum, flow curves, and the rotors with two rows of blades or with cyclic pitch."""

import numpy as np
import pytest
from ocean_records import gauge

from marigrid import check, simulate
from marigrid.engine.components.tidal.current import Current
from marigrid.engine.components.tidal.rotors.contra_rotating import ContraRotatingRotor
from marigrid.engine.components.tidal.tidal_turbine import TidalTurbine
from marigrid.engine.views.devices import device_charts

from plants import genset, load, plant
from validation import rotors

RATIOS = np.arange(2.0, 9.0)
AREAS = ((-4.0, 8.8), (0.0, 12.7), (4.0, 13.3))


def by_the_sea(site, unit, days=1):
    return plant(days=days, sea=site, town=load(100), diesel=genset(200), unit={"bus": "ac", **unit})


def lagoon(**fields):
    return by_the_sea({"kind": "tide"}, {"kind": "tidal_range", **fields}, days=2)


def energy_kwh(project):
    return simulate(project).components["unit"]["energy_kwh"]


def named(project):
    return {(problem.check, problem.field) for problem in check(project)}


def power(ratios=RATIOS, **fields):
    return TidalTurbine(**fields).rotor_in(Current()).coefficients(ratios, np.full(len(ratios), 2.0)).power


def test_a_tide_as_measured_has_its_surge_and_a_predicted_one_has_not():
    def mean_level_m(**fields):
        site = {"kind": "tide", "given_by": "record", "record": gauge(surge=1, level_m=3), **fields}
        return simulate(by_the_sea(site, {"kind": "tidal_range"})).series["sea.sea_level_m"].mean()

    surge_m = 20_000 * np.sqrt(np.pi) / 86_400
    assert mean_level_m(as_measured=True) - mean_level_m() == pytest.approx(surge_m, rel=0.15)


def test_a_current_as_measured_gives_the_cube_of_its_readings():
    record = gauge(days=1.8, east_m_per_s=1.2, north_m_per_s=0)
    site = {"kind": "current", "given_by": "record", "record": record, "as_measured": True, "profile_exponent": 0}
    curve = [[speed, 10 * speed**3] for speed in np.arange(0, 3, 0.02)]
    project = by_the_sea(site, {"kind": "tidal_turbine", "rotor": "power-curve", "power_curve": curve, "losses": 0})
    cubes = np.hypot(record["east_m_per_s"], record["north_m_per_s"])[48:97] ** 3
    assert energy_kwh(project) == pytest.approx(10 * np.trapezoid(cubes, dx=0.5), rel=0.01)
    assert "record-filled" in dict(named(project.updated({"time.days": 2})))
    assert "record-does-not-cover-period" in dict(named(project.updated({"time.start": "2026-01-01"})))


def test_an_area_curve_on_chart_datum_gives_what_it_gives_on_mean_sea_level():
    on_datum = [(level + 5.2, area) for level, area in AREAS]
    usual_kwh = energy_kwh(lagoon(area_curve=AREAS))
    assert energy_kwh(lagoon(area_curve=on_datum, mean_level_above_datum_m=5.2)) == pytest.approx(usual_kwh)
    assert energy_kwh(lagoon(area_curve=on_datum)) < 0.9 * usual_kwh


def test_a_flow_curve_at_one_efficiency_gives_what_that_efficiency_gives_and_cannot_make_energy():
    heads = np.arange(1, 9, 0.1)

    def curves(efficiency):
        flows = 1000 * heads**1.5 / (1.025 * 9.80665 * heads * efficiency)
        return {"turbine": "power-curve", "power_curve": np.c_[heads, 1000 * heads**1.5].tolist()}, np.c_[heads, flows]

    fields, flows = curves(0.8)
    by_flow, by_efficiency = lagoon(**fields, flow_curve=flows.tolist()), lagoon(**fields, overall_efficiency=0.8)
    assert energy_kwh(by_flow) == pytest.approx(energy_kwh(by_efficiency), rel=0.005)
    assert "flow_curve" in {field for _, field in named(lagoon(**fields, flow_curve=curves(1.2)[1].tolist()))}


def test_a_rotor_of_over_a_hundred_metres_gives_what_its_area_does():
    site = {"kind": "current", "given_by": "steady", "water_depth_m": 500, "profile_exponent": 0}
    unit = {"kind": "tidal_turbine", "rotor": "coefficients", "support": "floating", "hub_depth_m": 100}
    large, small = (energy_kwh(by_the_sea(site, unit | {"diameter_m": size, "rated_kw": 5e4})) for size in (150, 50))
    assert large == pytest.approx(9 * small)


def test_a_curve_of_cp_says_at_which_current_it_holds():
    charts = device_charts(by_the_sea({"kind": "current"}, {"kind": "tidal_turbine"}), "unit")
    assert any("Cp" in heading and "m/s" in heading for chart in charts for heading in map(str, chart.rows()[0]))


def test_contra_rotating_rotors_reduce_to_one_keep_to_betz_and_recover_the_swirl():
    one = TidalTurbine().rotor_in(Current())
    alone = ContraRotatingRotor(one.blade, one.blades, one.polars, one.viscosity_m2_per_s, rear_blades=0)
    assert alone.coefficients(RATIOS[1:], np.full(6, 2.0)).power == pytest.approx(power(RATIOS[1:]), abs=0.02)
    assert power(blades=6).max() < power(rear_blades=3).max() < 16 / 27


def test_cyclic_pitch_helps_a_slow_darrieus_rotor_and_keeps_to_the_limit_of_two_discs():
    slow, ratios = {"rotor": "darrieus", "chord_m": 2.2, "taper": 1}, np.arange(1, 3.6, 0.5)
    fixed, pitched = power(ratios, **slow), power(ratios, **slow, pitch_amplitude_deg=8)
    assert pitched[0] > fixed[0] and fixed.max() < pitched.max() < 16 / 25
    assert power(ratios, **slow, pitch_amplitude_deg=1e-6) == pytest.approx(fixed, abs=1e-4)


def test_a_darrieus_rotor_with_wide_blades_peaks_as_in_the_tow_tank():
    assert abs(rotors.rvat_case().comparisons[0].difference) < 0.15


def test_constituents_without_a_direction_are_warned_of_where_it_changes_the_answer():
    def project(*directions, **turbine):
        rows = [
            {"name": name, "major_m_per_s": speed} | ({"direction_deg": towards} if towards else {})
            for (name, speed), towards in zip((("M2", 2), ("S2", 0.6)), directions, strict=True)
        ]
        return by_the_sea({"kind": "current", "constituents": rows}, {"kind": "tidal_turbine", **turbine})

    def warned(project):
        return [(one.component, one.field) for one in check(project) if one.check == "no-direction"]

    facing_east = {"orientation": "two-way", "heading_deg": 90}
    assert energy_kwh(project(None, None, **facing_east)) == 0
    assert warned(project(None, None, **facing_east)) == [("unit", "heading_deg")]
    assert warned(project(90, None)) == [("sea", "constituents")]
    assert not warned(project(360, 360, **facing_east)) + warned(project(90, 360)) + warned(project(5, None))
    # An array that faces the stream gets the same from any direction.
    array = {"orientation": "two-way", "count": 4, "rows": 2}
    assert energy_kwh(project(None, None, **array)) == pytest.approx(energy_kwh(project(90, 90, **array)))
    assert not warned(project(None, None, **array))
