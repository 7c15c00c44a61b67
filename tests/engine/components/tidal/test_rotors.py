import numpy as np
import pytest

from marigrid import check, load, save, simulate
from marigrid.engine.components.tidal.rotors import control, polars
from marigrid.engine.components.tidal.rotors.axial import AxialRotor, optimum_blade
from marigrid.engine.components.tidal.rotors.by_curve import CombinedRotor
from marigrid.engine.components.tidal.rotors.rotor import BETZ_LIMIT
from marigrid.engine.views.devices import changes_of, device_actions, device_charts

from plants import hourly, plant
from validation import rotors as cases

ROTORS = ("horizontal", "darrieus", "savonius", "combined", "foil", "coefficients", "power-curve")
CUBIC = [[speed, 20 * speed**3] for speed in np.linspace(0, 4, 201)]


def farm(site=None, days=1, **turbine):
    site = {"kind": "current", "profile_exponent": 0, **(site or {"steady_speed_m_per_s": 2})}
    return plant(days=days, sea=site, t={"kind": "tidal_turbine", "bus": "ac", "losses": 0, **turbine})


def figures(project):
    return simulate(project).components["t"]


def mean_kw(*site, **turbine):
    project = farm(*site, **turbine)
    return figures(project)["energy_kwh"] / (24 * project.time.days)


def checks(project):
    return [problem.check for problem in check(project) if problem.component == "t" and problem.field != "bus"]


def curve(rotor, ratios, speed=2.0):
    return rotor.coefficients(np.array(ratios, dtype=float), np.full(len(ratios), speed))


@pytest.mark.reference
@pytest.mark.parametrize("case", ["bahaj", "rm1", "rm2", "current", "level"])
def test_references_are_met(case, shared_data):
    assert [row for row in getattr(cases, f"{case}_case")().comparisons if row.misses] == []


def test_without_drag_a_many_bladed_rotor_reaches_glauerts_optimum():
    angles = np.array([-20.0, 20.0])
    ideal = polars.unbundled(polars.bundled([[polars.Table(1e6, angles, angles * 0.11, 0 * angles, np.nan * angles)]]))
    power, thrust = curve(AxialRotor(optimum_blade(10, 400, 5, ideal, 2e6), 400, ideal, 1e-6), [5])
    # Glauert's 0.570 at this ratio, less the 1.5 % that the hub's 15 % of the radius would give.
    assert power[0] == pytest.approx(0.570 * 0.985, rel=0.005) and thrust[0] == pytest.approx(8 / 9 * 0.9775, rel=0.01)


@pytest.mark.parametrize("ratio", [3, 5, 8])
def test_a_blade_that_is_laid_out_peaks_near_its_ratio_and_under_betz(ratio):
    section, ratios = polars.shipped("naca-63-415"), np.linspace(0, 14, 141)
    power = curve(AxialRotor(optimum_blade(8, 3, ratio, section, 2e6), 3, section, 1e-6), ratios).power
    assert ratios[power.argmax()] == pytest.approx(ratio, rel=0.2) and 0.4 < power.max() < BETZ_LIMIT


def test_polars_go_all_the_way_round_without_a_jump():
    section = polars.shipped("naca-0018")
    assert np.abs(np.diff(section.lift)).max() < 0.2 and section.drag.min() > 0
    lift, drag = section.at(0, np.full(3, 1e6)).coefficients(np.radians([90, 180, 365]), section.lift, section.drag)
    assert lift == pytest.approx([0, 0, 0.53], abs=0.03) and drag[0] == pytest.approx(1.3)


def test_rm2s_published_figures_are_met_without_its_files():
    ratios = np.linspace(1, 4.5, 36)
    fast, slow = (curve(cases.rm2_rotor(), ratios, speed).power.max() for speed in (1.2, 0.4))
    assert fast == pytest.approx(0.370, rel=0.15) and slow < 0.55 * fast
    assert curve(cases.rm2_rotor(strut_shape="round"), ratios, 1.0).power.max() < 0


def test_a_savonius_starts_a_darrieus_and_costs_it_power():
    darrieus = cases.rm2_rotor()
    alone, helped = (
        curve(one, [0.3, 3.3], 0.6).power for one in (darrieus, CombinedRotor(darrieus, 0.4, 0.67, 0.134, 1))
    )
    assert helped[0] > 3 * abs(alone[0]) and helped[1] < alone[1]


@pytest.mark.parametrize(
    ("rotor", "cp", "area"), [("savonius", 0.134, 192), ("foil", 0.4, 192), ("coefficients", 0.44, 201.06)]
)
def test_power_is_that_of_the_stream_times_the_coefficient(rotor, cp, area):
    assert mean_kw(rotor=rotor) == pytest.approx(0.5125 * area * cp * 2**3 * 0.9, rel=0.003)


def test_a_tide_yields_the_mean_cube_of_a_sine_at_any_step():
    site = {"constituents": [{"name": "S2", "major_m_per_s": 3}]}
    project = farm(site, power_curve=CUBIC)
    energies = [figures(project.updated({"time.step_s": step_s}))["energy_kwh"] for step_s in (3600, 900, 30)]
    assert energies == pytest.approx([24 * 20 * 27 * 4 / (3 * np.pi)] * 3, rel=0.01)


def test_a_measured_series_is_used_as_it_is():
    assert mean_kw({"speed": hourly([1, 2], "m/s")}, power_curve=CUBIC) == pytest.approx(20 * 4.5)


@pytest.mark.parametrize("pitches", [True, False])
def test_the_controls_settings_give_the_rating(pitches):
    project = farm()
    rotor = project.components["t"].rotor_in(project.components["sea"])
    run = control.operation(rotor, control.Drive(300, 0.9, 0.7, 4.5, 1025, pitches))
    rated = run.speed_m_per_s > 2.1
    power = rotor.coefficients(run.ratio, run.speed_m_per_s, run.pitch_deg).power
    assert (power * 0.5125 * rotor.area_m2 * run.speed_m_per_s**3 * 0.9)[rated] == pytest.approx(300, rel=0.03)
    assert run.pitch_deg[rated].all() == pitches and run.power_kw.max() <= 300


def test_nothing_comes_below_cut_in_or_above_cut_out():
    assert [mean_kw({"steady_speed_m_per_s": speed}) for speed in (0.69, 4.4, 4.51)] == pytest.approx(
        [0, 500, 0], rel=0.005
    )


def test_a_fixed_axis_takes_only_the_current_along_it():
    fixed = {"power_curve": CUBIC, "orientation": "two-way"}
    assert mean_kw(**fixed, heading_deg=30) == pytest.approx(160 * 0.5**3)
    assert mean_kw(**fixed, heading_deg=270, reverse_efficiency=0.7) == pytest.approx(160 * 0.7, rel=1e-3)
    assert mean_kw(rotor="savonius", orientation="two-way", heading_deg=0) == mean_kw(rotor="savonius")


def test_a_shroud_cubes_its_speed_up():
    bare, shrouded = (mean_kw(rotor="savonius", shroud_speed_up=factor) for factor in (1, 1.2))
    assert shrouded / bare == pytest.approx(1.2**3, rel=1e-3)


def test_the_second_row_stands_in_jensens_wake():
    behind = 1 - (1 - np.sqrt(1 - 0.8)) / (1 + 2 * 0.05 * 10) ** 2
    lost = figures(farm(rotor="savonius", count=4, rows=2))["wake_loss_fraction"]
    assert lost == pytest.approx((1 - behind**3) / 2, rel=0.003)


def test_a_tether_lies_along_the_sum_of_thrust_and_buoyancy():
    found = figures(farm(rotor="coefficients", support="tethered", buoyancy_kilonewton=500, drag_area_m2=10))
    pull = 0.5125 * 2**2 * (0.8 * 201.06 + 10)
    assert found["greatest_tension_kilonewton"] == pytest.approx(np.hypot(pull, 500), rel=0.002)
    assert found["greatest_tether_angle_deg"] == pytest.approx(np.degrees(np.arctan(pull / 500)), rel=0.003)
    assert found["greatest_depth_m"] == pytest.approx(40 - 28 * 500 / np.hypot(pull, 500), rel=0.002)


def test_fast_shallow_blades_cavitate_until_they_are_slowed_or_lowered():
    fast = {"design_tip_speed_ratio": 9, "rated_kw": 2000, "support": "floating", "hub_depth_m": 9}
    site = {"steady_speed_m_per_s": 2.7, "water_depth_m": 100}
    assert checks(farm(site, **fast)) == ["cavitation"] and figures(farm(site, **fast))["cavitation_hours"] == 24
    assert (
        checks(farm(site, **fast | {"design_tip_speed_ratio": 3.5}))
        == checks(farm(site, **fast | {"hub_depth_m": 80}))
        == []
    )
    assert figures(farm(rotor="savonius"))["cavitation_hours"] is None


@pytest.mark.parametrize(
    ("turbine", "expected"),
    [
        ({"hub_height_m": 5}, "rotor-not-in-water"),
        ({"support": "floating", "hub_depth_m": 5}, "rotor-not-in-water"),
        ({"support": "tethered", "buoyancy_kilonewton": 20}, "rotor-not-in-water"),
        ({"cut_in_m_per_s": 5}, "cut-out-below-cut-in"),
        ({"cut_out_m_per_s": 1.5}, "cut-out-reached"),
        ({"rotor": "horizontal-table"}, "impossible-blade"),
        ({"blade": [{"span_m": 0}, {"span_m": 9}]}, "impossible-blade"),
        ({"blade": [{"span_m": 0}, {"span_m": 7, "section": 2}]}, "missing-polars"),
        ({"rotor": "power-curve", "diameter_m": 8}, "above-betz"),
        ({"shroud_speed_up": 1.5}, "above-betz"),
        ({"control": "stall", "fixed_speed_rpm": 12, "rated_kw": 200}, "overloaded"),
        ({"rotor": "darrieus", "strut_shape": "round", "struts_per_blade": 4}, "no-power"),
    ],
)
def test_a_mistaken_turbine_is_named(turbine, expected):
    assert checks(farm(**turbine)) == [expected]


def test_a_turbine_without_a_site_says_what_to_add():
    (problem,) = check(plant(t={"kind": "tidal_turbine", "bus": "ac"}))
    assert "Add a Current" in problem.message


def test_a_blade_turned_into_a_table_runs_alike_and_is_saved(tmp_path):
    project = farm()
    (action,) = device_actions(project, "t")
    tabled = project.updated(changes_of(action, "t"))
    assert figures(tabled)["energy_kwh"] == pytest.approx(figures(project)["energy_kwh"], rel=1e-4)
    angles = np.arange(-5.0, 13)
    tabled = tabled.updated({"t.polars": polars.bundled([[polars.Table(1e6, angles, angles / 10, 0.01, np.nan)]])})
    for name in ("farm.toml", "farm.mgrid"):
        save(tmp_path / name, tabled)
        assert load(tmp_path / name) == tabled


@pytest.mark.parametrize("rotor", ROTORS)
def test_every_rotor_has_its_view(rotor):
    charts = {chart.title: chart.rows() for chart in device_charts(farm(rotor=rotor, support="tethered"), "t")}
    assert {"Power curve", "Tether", "One turbine"} <= set(charts)
    assert ("Power and thrust coefficients" in charts) == (rotor != "power-curve")
    assert ("Blade loads" in charts) == (rotor in ("horizontal", "darrieus", "combined"))


@pytest.mark.parametrize(("best", "share"), [(0.12, 1), (0.24, 0.75), (0.08, 0.75)])
def test_a_foil_at_a_fixed_frequency_is_on_the_parabola_through_its_best_reduced_frequency(best, share):
    # 14.4 strokes a minute with a chord of 1 m in 2 m/s are a reduced frequency of 0.12.
    found_kw = mean_kw(rotor="foil", fixed_speed_rpm=14.4, foil_reduced_frequency=best)
    assert found_kw == pytest.approx(0.5125 * 192 * 0.4 * share * 2**3 * 0.9, rel=0.003)
